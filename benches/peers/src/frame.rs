//! The race of a whole frame of 1 px strokes against vello.

use deboor::glam::DVec3;
use deboor::gpu::Headless;
use deboor::scene::{Item, RenderOptions};
use deboor::wgpu;
use vello::kurbo::{Affine, BezPath, Stroke};
use vello::low_level::DebugLayers;
use vello::peniko::Color;
use vello::{AaConfig, AaSupport, RenderParams, RendererOptions};

use crate::report::{Entry, Report};
use crate::rig::{Job, Rig, canvas};
use crate::suite::Workload;
use crate::timing::race;
use crate::workloads::{PICTURE, head, view};
use crate::{Result, SECONDS, TOLERANCE};

pub const COMPARISON: &str = "frame/vello";

/// vello's time grows with the length of the strokes. On a software adapter, control polygons of
/// this many pixels take it some seconds.
const MOST_LENGTH: f64 = 5e5;

/// A picture with more of its ink in the wrong place is not the same work.
const MOST_ERROR: f64 = 0.3;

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
    canvas: wgpu::TextureView,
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

    /// Encodes the strokes, and gives the lines that they flatten to if they fit its buffers.
    fn load(&mut self, paths: &[BezPath]) -> Result<Option<usize>> {
        let Self { renderer, device, queue, canvas, scene } = self;
        let y_up = Affine::FLIP_Y.then_translate((0.0, f64::from(PICTURE[1])).into());
        scene.reset();
        paths
            .iter()
            .for_each(|path| scene.stroke(&Stroke::new(1.0), y_up, Color::BLACK, None, path));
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

    fn run(&mut self) -> Result {
        let Self { renderer, device, queue, canvas, scene } = self;
        renderer.render_to_texture(device, queue, scene, canvas, &PARAMS)?;
        device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }

    /// As many of the workload's first curves as it can finish soon, and its lines for them.
    fn load_most(&mut self, whole: &Workload) -> Result<(Workload, usize)> {
        let mut length = 0.0;
        let is_within = |item: &&Item| {
            let before = length;
            length +=
                item.curve.net().points.array_windows().map(|[a, b]| a.distance(*b)).sum::<f64>();
            before < MOST_LENGTH
        };
        let mut curves = whole.scene.iter().take_while(is_within).count();
        while curves > 0 {
            let name = match curves == whole.scene.len() {
                true => whole.name.clone(),
                false => format!("{}, first {curves}", whole.name),
            };
            let part = Workload::of(name, &head(&whole.scene, curves)?)?;
            if let Some(lines) = self.load(part.paths().unwrap_or_default())? {
                return Ok((part, lines));
            }
            curves /= 2;
        }
        Err(format!("vello finishes no part of {}", whole.name).into())
    }
}

/// Whether vello has a form for the curves, and all are in view: only we would cull the others.
pub fn suits(workload: &Workload) -> bool {
    let corner = DVec3::new(PICTURE[0].into(), PICTURE[1].into(), 0.0);
    let is_inside =
        |[low, high]: [DVec3; 2]| low.min_element().min((corner - high).min_element()) > -0.5;
    workload.paths().is_some() && workload.scene.bounds().is_some_and(is_inside)
}

pub fn compare(rig: &mut Rig, vello: &mut Vello, whole: &Workload, report: &mut Report) -> Result {
    let (workload, peer_lines) = vello.load_most(whole)?;
    let (scene, view) = (&workload.scene, view(1.0).with_tolerance(TOLERANCE));
    let upload = rig.load(scene, Job::Prepare(view))?;
    let mut segments = 0;
    let mut ours = || {
        segments = rig.rerun(scene, Job::Draw(view))?.segments as usize;
        Ok(())
    };
    let [ms, peer_ms] = race(SECONDS, [&mut ours, &mut || vello.run()])?;

    let deviation = rig.polylines(scene)?.deviation(workload.reference());
    let entries = [
        Entry { ms, segments, deviation: Some(deviation) },
        Entry { ms: peer_ms, segments: peer_lines, deviation: None },
    ];
    report.race(COMPARISON, &workload, entries, upload.prepare_ms);

    let exact = deboor::cpu::render(scene, &view.with_tolerance(0.01), &RenderOptions::default())?;
    let mut figures = Vec::new();
    for (title, canvas) in
        [("our ink error %", &rig.canvas), ("vello's ink error %", &vello.canvas)]
    {
        let error = ink_error(&pixels(&rig.gpu, canvas.texture())?, &exact.rgba);
        if error > MOST_ERROR {
            report.fault(format!(
                "{COMPARISON} {}: {title} is {:.0}",
                workload.name,
                100.0 * error
            ));
        }
        figures.push((title, 100.0 * error));
    }
    report.note("frame/pictures", &workload, figures);
    Ok(())
}

/// The sum of the differences between two grey pictures, over the ink of the second.
fn ink_error(found: &[u8], expected: &[u8]) -> f64 {
    let reds = found.iter().zip(expected).step_by(4);
    let wrong: f64 = reds.clone().map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    wrong / reds.map(|(_, red)| f64::from(255 - red)).sum::<f64>().max(1.0)
}

fn pixels(gpu: &Headless, texture: &wgpu::Texture) -> Result<Vec<u8>> {
    let row = 4 * texture.width();
    let buffer = &gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: (row * texture.height()).into(),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::COPY_SRC,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
    gpu.submit(|encoder| {
        let target = wgpu::TexelCopyBufferInfo { buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), target, texture.size());
        Ok(())
    })?;
    Ok(gpu.download(buffer.slice(..))?)
}
