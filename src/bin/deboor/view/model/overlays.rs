//! What is drawn over the curves to explain them.

use deboor::glam::DVec3;
use deboor::scene::Item;
use deboor::spline::BSpline;
use deboor::{Color, Curve, Error, Scene, Style};

use super::{Viewer, segments};

pub const ACCENT: Color = Color::rgb(20, 115, 230);
pub const NET: Color = Color::rgb(0, 160, 130);
pub const JOINT: Color = Color::rgb(235, 105, 20);

/// Past this many spans, overlays on all curves would only hide them.
const MOST_SPANS_FOR_ALL: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overlays {
    pub polygon: bool,
    pub net: bool,
    pub joints: bool,
    /// Whether those three are on every curve, or only on the selected one.
    pub on_all: bool,
    pub vertices: bool,
}

impl Default for Overlays {
    fn default() -> Self {
        Self { polygon: true, net: false, joints: true, on_all: false, vertices: false }
    }
}

impl Viewer {
    pub fn can_overlay_all(&self) -> bool {
        self.drawing.spans <= MOST_SPANS_FOR_ALL
    }

    /// The curves that have overlays, the selected one first.
    pub fn overlaid(&self) -> impl Iterator<Item = &Item> {
        let scene = self.drawing.scene();
        let selected = self.selection.map(|selection| selection.id);
        let all = (self.overlays.on_all && self.can_overlay_all()).then(|| scene.iter());
        let others =
            all.into_iter().flatten().filter(move |item| item.visible && Some(item.id) != selected);
        selected.and_then(|id| scene.get(id).ok()).into_iter().chain(others)
    }

    /// The lines of the overlays, as curves: the renderer then clips them at any zoom.
    pub fn overlay_scene(&self) -> Result<Scene, Error> {
        let mut scene = Scene::new();
        if let Some((selection, curve)) = self.selected() {
            let glow = |opacity| Style::new(Color::rgba(255, 200, 0, opacity), 11.0);
            scene.add(curve.clone(), glow(50))?;
            if let Some(segment) = segment_alone(curve, selection.segment) {
                scene.add(segment, glow(110))?;
            }
        }
        let mut add = |points: &[DVec3], closed, color| {
            let legs = Curve::new(BSpline::new(1, points).with_closed(closed))?;
            scene.add(legs, Style::new(color, 1.0))
        };
        for Item { curve, .. } in self.overlaid() {
            if self.overlays.net {
                add(curve.net().points, false, NET)?;
            }
            if self.overlays.polygon {
                add(curve.points(), curve.is_closed(), ACCENT)?;
            }
        }
        Ok(scene)
    }
}

fn segment_alone(curve: &Curve, segment: usize) -> Option<Curve> {
    let (net, first) = (curve.net(), segments::span(curve, segment)?.first);
    let points = first..first + net.degree + 1;
    let alone = BSpline::new(net.degree, &net.points[points.clone()])
        .with_knots(&net.knots[first..points.end + net.degree + 1])
        .with_weights(net.weights.map_or(&[][..], |weights| &weights[points]));
    Curve::new(alone).ok()
}
