//! Timing that is fair between contestants.

use std::time::Instant;

/// Quick work is repeated until a sample takes this long, so that the clock does not matter.
const SAMPLE_MS: f64 = 2.0;

/// Slow work gets this few samples; quick work as many as fit the time, up to the most.
const ROUNDS: [usize; 2] = [3, 41];

/// The milliseconds of one job, by what is ready when it starts.
#[derive(Clone, Copy, Debug)]
pub struct Times {
    /// Only the scene.
    pub first: f64,
    /// The last frame's work, but every control point is moved first.
    pub moved: f64,
    /// All that does not depend on the tolerance or the camera.
    pub prepared: f64,
}

/// The result of some work, and the milliseconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64() * 1e3)
}

/// Warms the contestants up, lets them take turns for about `seconds`, and gives the median
/// milliseconds of each.
pub fn race<E, const N: usize>(
    seconds: f64,
    mut contestants: [&mut dyn FnMut() -> Result<(), E>; N],
) -> Result<[f64; N], E> {
    let mut sample = |index: usize, repeats: f64| {
        let (result, ms) = timed(|| (0..repeats as u32).try_for_each(|_| contestants[index]()));
        result.map(|()| ms.max(1e-4) / repeats)
    };
    let (mut repeats, mut round) = ([1.0; N], 0.0);
    for (index, repeats) in repeats.iter_mut().enumerate() {
        // The first run also grows buffers and compiles shaders.
        sample(index, 1.0)?;
        let ms = sample(index, 1.0)?;
        *repeats = (SAMPLE_MS / ms).ceil();
        round += ms * *repeats;
    }
    let mut samples = [const { Vec::new() }; N];
    for _ in 0..((1e3 * seconds / round) as usize).clamp(ROUNDS[0], ROUNDS[1]) {
        for (index, samples) in samples.iter_mut().enumerate() {
            samples.push(sample(index, repeats[index])?);
        }
    }
    Ok(samples.map(median))
}

/// The middle one of some samples.
pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
