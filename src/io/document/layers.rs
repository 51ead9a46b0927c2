//! A document's layers: the groups that an SVG editor marks as such, or else the curves' names.

use std::collections::HashMap;
use std::sync::Arc;

use crate::CurveId;
use crate::io::Document;
use crate::scene::Item;

/// Curves that are shown and hidden together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layer {
    /// Its name.
    pub name: Arc<str>,
    /// Whether any of its curves is visible.
    pub visible: bool,
    /// The curves that a switch for the layer acts on. If some of the layer's curves are visible,
    /// the others are not listed: they are hidden for a reason of their own.
    pub curves: Vec<CurveId>,
}

impl Document {
    /// The layers, in the order of their first curves. A curve is on its SVG layer, or else on the
    /// layer of its name, which in a CAD drawing is its layer's. One with neither is on none.
    pub fn layers(&self) -> Vec<Layer> {
        let (mut layers, mut places) = (Vec::new(), HashMap::new());
        for item in self.scene.iter() {
            let Some(name) = self.groups.layer_of(item) else { continue };
            let place = *places.entry(name).or_insert_with(|| {
                layers.push(Layer { name: name.clone(), visible: false, curves: Vec::new() });
                layers.len() - 1
            });
            let layer = &mut layers[place];
            if item.visible && !layer.visible {
                layer.visible = true;
                layer.curves.clear();
            }
            if item.visible == layer.visible {
                layer.curves.push(item.id);
            }
        }
        layers
    }
}

/// An SVG group that is a layer.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub label: Arc<str>,
    pub parent: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Groups {
    pub list: Vec<Group>,
    /// The first and the last of consecutive curves, and their innermost group; in scene order.
    pub runs: Vec<([CurveId; 2], usize)>,
}

impl Groups {
    /// Puts the latest curves, given from the last to the first, into a group.
    #[cfg(feature = "svg")]
    pub fn add(&mut self, mut curves: impl Iterator<Item = CurveId>, group: usize) {
        let Some(last) = curves.next() else { return };
        self.runs.push(([curves.last().unwrap_or(last), last], group));
    }

    pub fn layer_of<'a>(&'a self, item: &'a Item) -> Option<&'a Arc<str>> {
        self.around(item.id).next().map(|(_, group)| &group.label).or(item.name.as_ref())
    }

    /// The groups that hold a curve, with their places in the list, from the innermost outwards.
    pub fn around(&self, id: CurveId) -> impl Iterator<Item = (usize, &Group)> {
        let run = self.runs.get(self.runs.partition_point(|([_, last], _)| *last < id));
        let innermost = run.filter(|([first, _], _)| *first <= id).map(|run| run.1);
        std::iter::successors(innermost, |index| self.list[*index].parent)
            .map(|index| (index, &self.list[index]))
    }
}
