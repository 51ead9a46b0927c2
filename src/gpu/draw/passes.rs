//! The draws that a target takes. shaders/draw/output.wgsl says why depth needs more than one.

use wgpu::CompareFunction::{Always, GreaterEqual, LessEqual};

use crate::gpu::Target;
use crate::gpu::compute::frame::{Frame, Relief};
use crate::gpu::pipelines::sources::Shader;
use crate::gpu::resident::records::*;
use crate::scene::{Scene, Shading, View};

/// One round of draws over all batches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pass {
    flags: u32,
    writes_color: bool,
    writes_depth: bool,
}

/// All that a render pipeline is made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Draw {
    pub shader: Shader,
    pub target: Target,
    pub writes_color: bool,
    pub writes_depth: bool,
}

impl Draw {
    pub fn blends(&self) -> bool {
        !self.shader.has(MASKED | CORES)
    }
}

const PAINT: Pass = Pass { flags: 0, writes_color: true, writes_depth: false };
const PAINT_AND_DEPTH: Pass = Pass { writes_depth: true, ..PAINT };
const DEPTH: Pass = Pass { writes_color: false, ..PAINT_AND_DEPTH };
const SAMPLES: Pass = Pass { flags: ONLY_OPAQUE | MASKED, ..PAINT_AND_DEPTH };
const FULL_PIXELS: Pass = Pass { flags: ONLY_OPAQUE | CORES, ..PAINT_AND_DEPTH };
const SOFT_EDGES: Pass = Pass { flags: ONLY_OPAQUE | EDGES, ..PAINT_AND_DEPTH };
const GLASS: Pass = Pass { flags: ONLY_TRANSLUCENT, ..PAINT };

pub(crate) fn of(target: &Target, relief: Relief) -> &'static [Pass] {
    let Some((_, test)) = target.depth.filter(|_| target.depth_write) else { return &[PAINT] };
    match (relief, test) {
        (_, Always) | (Relief::Level, LessEqual | GreaterEqual) => &[PAINT_AND_DEPTH],
        // Curves in one plane must not hide each other, only what the host draws later.
        (Relief::Level | Relief::Plane, _) => &[PAINT, DEPTH],
        (Relief::Deep, _) if target.samples > 1 => &[SAMPLES, GLASS],
        (Relief::Deep, _) => &[FULL_PIXELS, SOFT_EDGES, GLASS],
    }
}

impl Pass {
    /// The draw of a page with these flags of strokes and frame, if it has anything for this pass.
    pub fn draw(&self, target: Target, flags: u32) -> Option<Draw> {
        let only = self.flags & (ONLY_OPAQUE | ONLY_TRANSLUCENT);
        let (wanted, other) = match only {
            0 => (u32::MAX, 0),
            ONLY_OPAQUE => (OPAQUE, TRANSLUCENT),
            _ => (TRANSLUCENT, OPAQUE),
        };
        // With no other strokes there are none to leave out.
        let unneeded = if flags & other == 0 { only } else { other };
        let shader = Shader::draw((flags | self.flags) & !unneeded);
        let Self { writes_color, writes_depth, .. } = *self;
        (flags & wanted != 0).then_some(Draw { shader, target, writes_color, writes_depth })
    }
}

/// What all draws of a frame have in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Look {
    target: Target,
    /// Those of the camera, the view's light and the scene's colouring.
    pub flags: u32,
}

impl Look {
    pub fn new(target: Target, frame: &Frame, scene: &Scene, view: &View) -> Self {
        let flags = flags_of([
            (TUBE, view.shading == Shading::Tube),
            (STRAND, view.shading == Shading::Strand),
            (BY_PLACE, scene.coloring().is_some_and(|coloring| coloring.by.axis().is_some())),
        ]);
        Self { target, flags: flags | frame.params().flags }
    }

    /// The draws of a page whose strokes have these flags.
    pub fn draws(self, relief: Relief, flags: u32) -> impl Iterator<Item = Draw> {
        let passes = of(&self.target, relief).iter();
        passes.filter_map(move |pass| pass.draw(self.target, flags | self.flags))
    }
}
