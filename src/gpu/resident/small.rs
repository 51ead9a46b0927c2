//! Small scenes, whose shaders take longer to compile than a hundred of their frames take to run.

use super::records::Kind;
use crate::scene::Scene;

const FEW_POINTS: usize = 4096;
/// Each thread of the march adds up the counts of all chunks.
const FEW_CURVES: usize = 512;

/// The few shaders that draw a small scene. They depend on the scene alone, so that neither its
/// history of edits nor the size of a page changes a picture.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Small {
    /// One kind serves every chunk.
    pub kind: Kind,
    /// The stage that measures dashes need take no other curves.
    pub dashed: Kind,
    /// Whether one shader can stand for all the stages.
    pub marches: bool,
}

impl Small {
    pub fn of(scene: &Scene) -> Option<Self> {
        let (mut all, mut dashed, mut points) = (None, None, 0);
        for item in scene.iter() {
            let net = item.curve.net();
            points += net.points.len();
            if points > FEW_POINTS {
                return None;
            }
            let kind = Kind::new(net.degree, net.weights.is_some());
            all = Some(kind.with(all));
            dashed = if item.style.dash.is_some() { Some(kind.with(dashed)) } else { dashed };
        }
        let marches = scene.len() <= FEW_CURVES;
        all.map(|kind| Self { kind, dashed: dashed.unwrap_or(kind), marches })
    }
}
