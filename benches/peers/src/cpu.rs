//! The races on the CPU.

use std::hint::black_box;

use deboor::cpu::{Polylines, Tessellator, Vertex};
use deboor::glam::{DVec3, Vec2, Vec3A};
use deboor::spline::Point;
use rayon::ThreadPoolBuilder;

use crate::flatteners::{Kurbo, Lyon, VelloCommon};
use crate::nurbs::Curvo;
use crate::report::{Entry, Report};
use crate::suite::Workload;
use crate::timing::{race, timed};
use crate::{Result, SECONDS, TOLERANCE};

/// The speed on two threads is taken on runs that follow each other for this long.
const BURST_MS: f64 = 100.0;

/// A tessellator with its input and its last output.
pub trait Contestant: Send {
    /// Makes all polylines afresh.
    fn run(&mut self);
    /// The polylines and the segments.
    fn counts(&self) -> [usize; 2];
    fn polyline(&self, index: usize) -> Vec<DVec3>;

    /// A run, in the form that a race takes.
    fn lap(&mut self) -> Result {
        self.run();
        Ok(())
    }

    /// Measures the last output, which took `ms`.
    fn entry(&self, workload: &Workload, ms: f64) -> Entry {
        let [polylines, segments] = self.counts();
        let deviation = workload.reference().deviation(polylines, |index| self.polyline(index));
        Entry { ms, segments, deviation: Some(deviation) }
    }
}

struct Ours<V> {
    tessellator: Tessellator<V>,
    output: Polylines<V>,
}

impl<V: Vertex + Point> Contestant for Ours<V> {
    fn run(&mut self) {
        let summary = self.tessellator.tessellate(black_box(TOLERANCE), &mut self.output);
        assert_eq!(summary.map(|it| it.tolerance), Ok(TOLERANCE), "the tolerance was not met");
    }

    fn counts(&self) -> [usize; 2] {
        let polylines = self.output.ends().len();
        [polylines, self.output.vertices().len() - polylines]
    }

    fn polyline(&self, index: usize) -> Vec<DVec3> {
        let lines = self.output.iter().nth(index).into_iter();
        lines.flat_map(|(_, points)| points.iter().map(Point::to_dvec3)).collect()
    }
}

pub fn compare(workload: &Workload, report: &mut Report) -> Result {
    match workload.is_planar() {
        true => compare_as::<Vec2>(workload, report),
        false => compare_as::<Vec3A>(workload, report),
    }
}

fn compare_as<V: Vertex + Point>(workload: &Workload, report: &mut Report) -> Result {
    let [lyon, kurbo, vello, curvo, threads] =
        ["lyon", "kurbo", "vello_common", "curvo", "threads"]
            .map(|name| report.wants(&format!("cpu/{name}"), workload));
    if !(lyon || kurbo || vello || curvo || threads) {
        return Ok(());
    }
    let (one, scene) = (ThreadPoolBuilder::new().num_threads(1).build()?, &workload.scene);
    let (tessellator, prepare_ms) = one.install(|| timed(|| Tessellator::<V>::new(scene)));
    let mut ours = Ours { tessellator, output: Polylines::new() };
    ours.run();
    let measured = ours.entry(workload, 0.0);

    let mut against = |comparison, peer: &mut dyn Contestant| -> Result {
        let [ms, peer_ms] =
            one.install(|| race(SECONDS, [&mut || ours.lap(), &mut || peer.lap()]))?;
        let entries = [Entry { ms, ..measured }, peer.entry(workload, peer_ms)];
        report.race(comparison, workload, entries, prepare_ms);
        Ok(())
    };
    if let Some(paths) = workload.paths() {
        if lyon {
            against("cpu/lyon", &mut Lyon::new(paths))?;
        }
        if kurbo {
            against("cpu/kurbo", &mut Kurbo::new(paths))?;
        }
        if vello && let Some(mut peer) = VelloCommon::new(paths) {
            against("cpu/vello_common", &mut peer)?;
        }
    } else if curvo
        && let Some(deviation) = measured.deviation
        && let Some(mut peer) = Curvo::new(workload, deviation)?
    {
        against("cpu/curvo", &mut peer)?;
    }
    if threads { scale(workload, ours, report) } else { Ok(()) }
}

/// Our time on one thread, beside that on two and that of only filling the output.
fn scale<V: Vertex + Point>(workload: &Workload, mut ours: Ours<V>, report: &mut Report) -> Result {
    let pool = |threads| ThreadPoolBuilder::new().num_threads(threads).build();
    let (one, two) = (pool(1)?, pool(2)?);
    let mut twin = Ours { tessellator: ours.tessellator.clone(), output: Polylines::new() };
    let mut buffer = ours.output.vertices().to_vec();
    let vertex = buffer[0];
    let mut fill = || {
        black_box(&mut buffer).fill(black_box(vertex));
        Ok(())
    };
    let [alone, filling] = one.install(|| race(SECONDS, [&mut || ours.lap(), &mut fill]))?;
    let mut figures = vec![("one thread ms", alone), ("over filling the output", alone / filling)];
    // On less work, waking the pool would be all that is measured.
    if alone > 0.2 {
        // A system may wake both threads on one core, and take milliseconds to part them.
        let laps = (BURST_MS / alone).ceil() as u32;
        let burst = |ours: &mut Ours<V>| (0..laps).try_for_each(|_| ours.lap());
        let (mut single, mut double) =
            (|| one.install(|| burst(&mut ours)), || two.install(|| burst(&mut twin)));
        let [single, double] = race(SECONDS, [&mut single, &mut double])?;
        figures.push(("speed on two threads (target 1.6)", single / double));
    }
    report.note("cpu/threads", workload, figures);
    Ok(())
}
