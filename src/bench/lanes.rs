//! How well the de Boor stage would fill the lanes of a hardware GPU.

use crate::gpu::{Headless, LARGE_GPU};
use crate::scene::{Error, Sampling, Scene, TessellateOptions};

const GROUP: usize = 32;

/// The share of the lanes' steps that do work, when 32 lanes go in step and each waits while a
/// neighbour loads its next span. Loading one control point is a step, as emitting a vertex is.
///
/// It replays the stage's loop, as it is laid out for a large GPU, over this adapter's output.
pub fn busy_share(gpu: &mut Headless, scene: &Scene, tolerance: f64) -> Result<f64, Error> {
    // For each vertex, how far its window of control points is from the scene's start.
    let (mut windows, mut before, mut base) = (Vec::new(), None, 0);
    let items: Vec<_> = scene.iter().collect();
    let options = TessellateOptions::new(Sampling::Tolerance(tolerance)).with_parameters(true);
    gpu.tessellate(scene, &options, |line| {
        let net = items[line.curve].curve.net();
        if let Some(earlier) = before.replace(line.curve).filter(|curve| *curve != line.curve) {
            base += items[earlier].curve.net().points.len() + net.degree;
        }
        let first = |t: &f64| net.knots.partition_point(|knot| knot < t).max(net.degree + 1);
        windows.extend(
            line.parameters.unwrap_or_default().iter().map(|t| (base + first(t), 2 * net.degree)),
        );
        Ok::<_, Error>(())
    })?;
    let (lanes, run) = LARGE_GPU.shape(windows.len() as u32);
    let (mut busy, mut issued) = (0, 0);
    for group in windows.chunks(GROUP * run) {
        for turn in 0..run {
            let steps = (0..GROUP).filter_map(|lane| {
                let vertex = (lane - lane % lanes) * run + lane % lanes + turn * lanes;
                let (window, size) = *group.get(vertex)?;
                Some(1 + if turn == 0 { size } else { size.min(window - group[vertex - lanes].0) })
            });
            busy += steps.clone().sum::<usize>();
            issued += GROUP * steps.max().unwrap_or(0);
        }
    }
    Ok(busy as f64 / issued.max(1) as f64)
}
