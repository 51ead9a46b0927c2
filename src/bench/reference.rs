//! Checks a whole output against a sample of its curves.

use crate::Scene;
use glam::DVec3;

use super::deviation::{deviation, trace};
use super::workloads::span_count;

/// Traces of curves spread evenly through a scene.
#[derive(Debug)]
pub struct Reference {
    /// Each with the index of its polyline.
    traces: Vec<(usize, Vec<DVec3>)>,
    polylines: usize,
}

impl Reference {
    /// Traces all curves, or about `spans` spans of them, to a hundredth of `tolerance`.
    pub fn new(scene: &Scene, tolerance: f64, spans: usize) -> Self {
        let share = spans as f64 / span_count(scene) as f64;
        let (mut traces, mut polylines) = (Vec::new(), 0);
        for (index, item) in scene.iter().enumerate() {
            let net = item.curve.net();
            // The golden ratio falls in step with no pattern of the scene.
            if (index as f64 * std::f64::consts::GOLDEN_RATIO).fract() < share {
                traces.extend((polylines..).zip(trace(&net, tolerance / 100.0)));
            }
            polylines += net.spans().filter(|span| span.starts_run).count();
        }
        Self { traces, polylines }
    }

    /// The largest deviation of an output with `count` polylines; infinite if any are missing.
    pub fn deviation(&self, count: usize, mut polyline: impl FnMut(usize) -> Vec<DVec3>) -> f64 {
        if count != self.polylines {
            return f64::INFINITY;
        }
        let each = self.traces.iter().map(|(index, trace)| deviation(trace, &polyline(*index)));
        each.fold(0.0, f64::max)
    }
}
