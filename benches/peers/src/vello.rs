//! vello, drawing strokes of 1 px.

use deboor::Scene;
use deboor::bench::rig::canvas;
use deboor::bench::workloads::PICTURE;
use deboor::gpu::Headless;
use deboor::scene::Item;
use deboor::wgpu;
use vello::kurbo::{Affine, BezPath, PathEl, Stroke};
use vello::low_level::DebugLayers;
use vello::peniko::Color;
use vello::{AaConfig, AaSupport, RenderParams, RendererOptions};

use crate::suite::Workload;
use crate::{Result, outline};

/// vello's time grows with the length of the strokes. On a software adapter, control polygons of
/// this many pixels take it some seconds.
const MOST_LENGTH: f64 = 5e5;

const PARAMS: RenderParams = RenderParams {
    base_color: Color::WHITE,
    width: PICTURE[0],
    height: PICTURE[1],
    antialiasing_method: AaConfig::Area,
};

pub struct Vello {
    renderer: vello::Renderer,
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub canvas: wgpu::TextureView,
    scene: vello::Scene,
}

impl Vello {
    pub fn new(gpu: &Headless) -> Result<Self> {
        let options =
            RendererOptions { antialiasing_support: AaSupport::area_only(), ..Default::default() };
        // Its debug layers draw, though none is on.
        let usage = wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::RENDER_ATTACHMENT;
        Ok(Self {
            renderer: vello::Renderer::new(gpu.device(), options)?,
            device: gpu.device().clone(),
            queue: gpu.queue().clone(),
            canvas: canvas(gpu, usage),
            scene: vello::Scene::new(),
        })
    }

    fn encode(&mut self, curves: &Scene) {
        let y_up = Affine::FLIP_Y.then_translate((0.0, f64::from(PICTURE[1])).into());
        let mut path = BezPath::new();
        outline::elements(curves, |element| path.push(element));
        self.scene.reset();
        // A path for each curve lets it skip most tiles.
        let is_same_curve = |_: &PathEl, next: &PathEl| !matches!(next, PathEl::MoveTo(_));
        for curve in path.elements().chunk_by(is_same_curve) {
            self.scene.stroke(&Stroke::new(1.0), y_up, Color::BLACK, None, &curve);
        }
    }

    /// Gives the lines that the strokes flatten to, if they fit its buffers.
    fn load(&mut self, curves: &Scene) -> Result<Option<usize>> {
        self.encode(curves);
        let Self { renderer, device, queue, canvas, scene } = self;
        #[expect(deprecated, reason = "no other call tells of an overflow")]
        let frame = renderer.render_to_texture_async(
            device,
            queue,
            scene,
            canvas,
            &PARAMS,
            DebugLayers::none(),
        );
        let used = vello::util::block_on_wgpu(device, frame)?.ok_or("vello gave no counts")?;
        Ok((used.failed == 0).then_some(used.lines as usize))
    }

    /// A whole frame, from the control points.
    pub fn run(&mut self, curves: &Scene) -> Result {
        self.encode(curves);
        let Self { renderer, device, queue, canvas, scene } = self;
        renderer.render_to_texture(device, queue, scene, canvas, &PARAMS)?;
        device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }

    /// As many of the workload's first curves as it can finish soon, and its lines for them.
    pub fn load_most(&mut self, whole: &Workload) -> Result<(Workload, usize)> {
        let mut length = 0.0;
        let is_within = |item: &&Item| {
            let before = length;
            length +=
                item.curve.net().points.array_windows().map(|[a, b]| a.distance(*b)).sum::<f64>();
            before < MOST_LENGTH
        };
        let mut curves = whole.scene.iter().take_while(is_within).count();
        while curves > 0 {
            let part = whole.head(curves)?;
            if let Some(lines) = self.load(&part.scene)? {
                return Ok((part, lines));
            }
            curves /= 2;
        }
        Err(format!("vello finishes no part of {}", whole.name).into())
    }
}
