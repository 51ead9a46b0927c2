//! Timing that is fair between contestants. The crate's benchmarks include this file too.

use std::time::Instant;

/// Quick work is repeated until a sample takes this long, so that the clock does not matter.
const SAMPLE_MS: f64 = 2.0;

/// Slow work gets this few samples; quick work as many as fit the time, up to the most.
const ROUNDS: [usize; 2] = [3, 41];

/// The result of some work, and the milliseconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64() * 1e3)
}

/// Warms the contestants up, lets them take turns for about `seconds`, and gives the median
/// milliseconds of each.
pub fn race<const N: usize>(seconds: f64, mut contestants: [&mut dyn FnMut(); N]) -> [f64; N] {
    // The first run also grows buffers and compiles shaders.
    let warm = contestants.each_mut().map(|work| (work(), timed(work).1.max(1e-4)).1);
    let repeats = warm.map(|time| (SAMPLE_MS / time).ceil());
    let round: f64 = warm.iter().zip(repeats).map(|(time, repeats)| time * repeats).sum();
    let mut samples = [const { Vec::new() }; N];
    for _ in 0..((1e3 * seconds / round) as usize).clamp(ROUNDS[0], ROUNDS[1]) {
        for ((work, repeats), samples) in contestants.iter_mut().zip(repeats).zip(&mut samples) {
            samples.push(timed(|| (0..repeats as u32).for_each(|_| work())).1 / repeats);
        }
    }
    samples.map(median)
}

/// The middle one of some samples.
pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
