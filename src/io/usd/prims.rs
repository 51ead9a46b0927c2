//! The composed prims as a graph in which all copies of a part share one node. Its size is known
//! before any copy is made.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use openusd::sdf::{Path, Specifier};
use openusd::usd::{Prim, Stage};

use super::assets::MAX_DEPTH;
use super::curves::{self, Strand};
use super::damaged;
use super::transform::{Transform, rotation};
use super::values::{counts, numbers, vectors, word_or};
use crate::Color;
use crate::io::builder::{Builder, Size};
use crate::io::error::{Error, Result, bail};

/// Types that hold no shape, so that nothing is lost with them.
const SHAPELESS: [&str; 10] = [
    "",
    "Xform",
    "Scope",
    "Material",
    "Shader",
    "NodeGraph",
    "Camera",
    "GeomSubset",
    "SkelRoot",
    "RenderSettings",
];

#[derive(Default)]
pub(super) struct Node {
    pub transform: Transform,
    /// The colour of the curves below that have none of their own.
    pub color: Option<Color>,
    pub curves: Vec<Strand>,
    pub skipped: Option<String>,
    pub children: Vec<Child>,
    pub size: Size,
    height: usize,
}

pub(super) struct Child {
    pub name: Rc<str>,
    /// Where a point instancer puts it.
    pub placement: DAffine3,
    pub node: Rc<Node>,
}

pub(super) struct Composer<'a, 'b> {
    stage: &'a Stage,
    builder: &'a mut Builder<'b>,
    /// Prims that are composed of the same specs are alike. `None` marks one that is being read.
    nodes: HashMap<Vec<(String, Path)>, Option<Rc<Node>>>,
}

impl<'a, 'b> Composer<'a, 'b> {
    pub fn new(stage: &'a Stage, builder: &'a mut Builder<'b>) -> Self {
        Self { stage, builder, nodes: HashMap::new() }
    }

    pub fn root(mut self) -> Result<Node> {
        let children = self.children(&self.stage.prim(Path::abs_root()), 0)?;
        Ok(Node { children, ..Node::default() }.measured())
    }

    fn children(&mut self, parent: &Prim, depth: usize) -> Result<Vec<Child>> {
        let mut children = Vec::new();
        for prim in parent.children().map_err(damaged)? {
            if prim.specifier().map_err(damaged)? == Some(Specifier::Def)
                && prim.is_active().map_err(damaged)?
            {
                children.push(self.child(&prim, depth + 1)?);
            }
        }
        Ok(children)
    }

    fn child(&mut self, prim: &Prim, depth: usize) -> Result<Child> {
        let path = prim.path();
        let too_deep = || Error::limit(format!("prims nest past the limit of {MAX_DEPTH}"));
        let specs = prim.prim_stack().map_err(|error| damaged(error).at(path))?;
        let node = match self.nodes.get(&specs) {
            Some(Some(node)) => node.clone(),
            Some(None) => bail!("{path} contains itself"),
            None if depth > MAX_DEPTH => return Err(too_deep()),
            None => {
                self.nodes.insert(specs.clone(), None);
                let node = Rc::new(self.node(prim, depth)?.measured());
                self.nodes.insert(specs, Some(node.clone()));
                node
            }
        };
        if node.height > MAX_DEPTH {
            return Err(too_deep());
        }
        Ok(Child {
            name: path.name().unwrap_or_default().into(),
            placement: DAffine3::IDENTITY,
            node,
        })
    }

    fn node(&mut self, prim: &Prim, depth: usize) -> Result<Node> {
        let kind =
            prim.type_name().map_err(damaged)?.map(|kind| kind.to_string()).unwrap_or_default();
        let mut node = Node::default();
        let (mut is_drawn, mut instances) = (false, Vec::new());
        self.builder.entity(prim.path(), |builder| {
            if word_or(prim, "visibility", "")? == "invisible" {
                node.skipped = Some("invisible prim".into());
                return Ok(());
            }
            node.transform = Transform::of(prim)?;
            node.color = curves::constant_color(prim)?;
            is_drawn = true;
            match kind.as_str() {
                "BasisCurves" | "NurbsCurves" => node.curves = curves::read(prim, &kind, builder)?,
                "PointInstancer" => instances = placements(prim)?,
                kind if SHAPELESS.contains(&kind) || kind.ends_with("Light") => {}
                kind => node.skipped = Some(kind.into()),
            }
            Ok(())
        })?;
        if is_drawn {
            node.children = match kind.as_str() {
                "PointInstancer" => self.instances(prim, instances, depth)?,
                _ => self.children(prim, depth)?,
            };
        }
        Ok(node)
    }

    fn instances(
        &mut self,
        prim: &Prim,
        instances: Vec<(usize, DAffine3)>,
        depth: usize,
    ) -> Result<Vec<Child>> {
        let mut prototypes = Vec::new();
        for target in prim.relationship("prototypes").targets().map_err(damaged)? {
            let prototype = self.stage.prim(target);
            let exists = prototype.is_valid().map_err(damaged)?;
            prototypes.push(exists.then(|| self.child(&prototype, depth + 1)).transpose()?);
        }
        let place = |(index, placement): &(usize, DAffine3)| {
            let Child { name, node, .. } = prototypes.get(*index)?.as_ref()?;
            Some(Child { name: name.clone(), placement: *placement, node: node.clone() })
        };
        let children: Vec<_> = instances.iter().filter_map(place).collect();
        if let lost @ 1.. = instances.len() - children.len() {
            self.builder
                .fault(format_args!("{}: {lost} instances have no prototype", prim.path()))?;
        }
        Ok(children)
    }
}

impl Node {
    fn measured(mut self) -> Self {
        let points = self.curves.iter().map(|strand| strand.curve.points().len() as u64).sum();
        self.size = Size { curves: self.curves.len() as u64, points };
        for child in &self.children {
            self.size.add(child.node.size, 1);
            self.height = self.height.max(child.node.height + 1);
        }
        // An empty prim costs time too.
        self.size.curves = self.size.curves.max(1);
        self
    }
}

/// The prototype and the place of each of a point instancer's visible instances.
fn placements(prim: &Prim) -> Result<Vec<(usize, DAffine3)>> {
    let (prototypes, positions) = (counts(prim, "protoIndices")?, vectors(prim, "positions")?);
    if positions.len() != prototypes.len() {
        bail!("it has {} positions for {} instances", positions.len(), prototypes.len());
    }
    let turns = match numbers(prim, "orientationsf")? {
        none if none.is_empty() => numbers(prim, "orientations")?,
        turns => turns,
    };
    let (scales, ids) = (vectors(prim, "scales")?, numbers(prim, "ids")?);
    let hidden: HashSet<_> =
        numbers(prim, "invisibleIds")?.into_iter().map(|id| id as i64).collect();
    let shown = (0..positions.len())
        .filter(|i| !hidden.contains(&ids.get(*i).map_or(*i as i64, |id| *id as i64)));
    let place = |i: usize| {
        let turn = turns.get(4 * i..4 * i + 4).map_or(DAffine3::IDENTITY, rotation);
        let scale = DAffine3::from_scale(scales.get(i).copied().unwrap_or(DVec3::ONE));
        (prototypes[i], DAffine3::from_translation(positions[i]) * turn * scale)
    };
    Ok(shown.map(place).collect())
}
