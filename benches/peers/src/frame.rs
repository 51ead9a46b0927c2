//! The races of a whole frame of 1 px strokes.

use deboor::bench::rig::{Job, Rig};
use deboor::bench::workloads::{PICTURE, view};
use deboor::glam::DVec3;
use deboor::gpu::Headless;
use deboor::scene::RenderOptions;
use deboor::wgpu;

use crate::by_hand::ByHand;
use crate::cpu::Contestant;
use crate::report::{Output, PeerTimes, Report};
use crate::suite::Workload;
use crate::vello::Vello;
use crate::{Result, SECONDS, TOLERANCE};

pub const BY_HAND: &str = "frame/by-hand";
pub const VELLO: &str = "frame/vello";

/// More curves than this only blacken the picture, and take a software adapter many seconds.
const MOST_CURVES: usize = 2000;

/// A picture with more of its ink in the wrong place is not the same work.
const MOST_ERROR: f64 = 0.3;

/// Whether the peers have a form for the curves, and all are in view: only we would cull the others.
pub fn suits(workload: &Workload) -> bool {
    let corner = DVec3::new(PICTURE[0].into(), PICTURE[1].into(), 0.0);
    let is_inside =
        |[low, high]: [DVec3; 2]| low.min_element().min((corner - high).min_element()) > -0.5;
    workload.paths().is_some() && workload.scene.bounds().is_some_and(is_inside)
}

pub fn against_by_hand(rig: &mut Rig, whole: &Workload, report: &mut Report) -> Result {
    let workload = whole.head(MOST_CURVES)?;
    let mut peer = ByHand::new(&rig.gpu, &workload)?;
    let (theirs, canvas) = (peer.lyon.output(&workload), peer.canvas.clone());
    compare(
        BY_HAND,
        rig,
        &workload,
        (&mut |gpu| peer.run(gpu, &workload.scene), theirs, &canvas),
        report,
    )
}

pub fn against_vello(
    rig: &mut Rig,
    vello: &mut Vello,
    whole: &Workload,
    report: &mut Report,
) -> Result {
    let (workload, segments) = vello.load_most(whole)?;
    let (theirs, canvas) = (Output { segments, deviation: None }, vello.canvas.clone());
    compare(VELLO, rig, &workload, (&mut |_| vello.run(&workload.scene), theirs, &canvas), report)
}

/// A frame of the peer, what it flattens the curves to, and where it draws.
type Peer<'a> = (&'a mut dyn FnMut(&Headless) -> Result, Output, &'a wgpu::TextureView);

fn compare(
    comparison: &'static str,
    rig: &mut Rig,
    workload: &Workload,
    (frame, theirs, their_canvas): Peer,
    report: &mut Report,
) -> Result {
    let (scene, view) = (&workload.scene, view(1.0).with_tolerance(TOLERANCE));
    let (times, peer_ms) = rig.race(SECONDS, scene, Job::Draw(view), frame)?;
    let segments = rig.rerun(scene, Job::Draw(view))?.segments as usize;
    let deviation = Some(rig.polylines(scene)?.deviation(workload.reference()));
    let peer_times = PeerTimes { whole: Some(peer_ms), prepared: Some(peer_ms) };
    report.race(
        comparison,
        workload,
        (times, Output { segments, deviation }),
        (peer_times, theirs),
    );

    let exact = deboor::cpu::render(scene, &view.with_tolerance(0.01), &RenderOptions::default())?;
    let mut figures = Vec::new();
    for (title, canvas) in [("our ink error %", &rig.canvas), ("the peer's", their_canvas)] {
        let error = ink_error(&pixels(&rig.gpu, canvas.texture())?, &exact.rgba);
        if error > MOST_ERROR {
            report.fault(format!(
                "{comparison} {}: {title} is {:.0}",
                workload.name,
                100.0 * error
            ));
        }
        figures.push((title, 100.0 * error));
    }
    report.note(comparison, workload, figures);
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
