//! The races on the CPU.

use std::cell::RefCell;
use std::hint::black_box;

use deboor::Scene;
use deboor::bench::cpu::race_cpu;
use deboor::bench::timing::race;
use deboor::cpu::{Polylines, Tessellator, Vertex};
use deboor::glam::{DVec3, Vec2, Vec3A};
use deboor::spline::Point;
use rayon::ThreadPoolBuilder;

use crate::flatteners::{Kurbo, Lyon, VelloCommon};
use crate::nurbs::Curvo;
use crate::report::{Output, PeerTimes, Report};
use crate::suite::Workload;
use crate::{Result, SECONDS, TOLERANCE};

/// The speed on two threads is taken on runs that follow each other for this long.
const BURST_MS: f64 = 100.0;

/// A peer with its input and its last output.
pub trait Contestant: Send {
    /// Makes all polylines afresh, from curves that are ready in its own form.
    fn run(&mut self);
    /// The same from the control nets.
    fn run_whole(&mut self, scene: &Scene);
    /// The polylines and the segments.
    fn counts(&self) -> [usize; 2];
    fn polyline(&self, index: usize) -> Vec<DVec3>;

    /// Measures the last output.
    fn output(&self, workload: &Workload) -> Output {
        let [polylines, segments] = self.counts();
        let deviation = workload.reference().deviation(polylines, |index| self.polyline(index));
        Output { segments, deviation: Some(deviation) }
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
    let mut lines = Polylines::<V>::new();
    Tessellator::new(scene).tessellate(TOLERANCE, &mut lines)?;
    let all: Vec<_> = lines.iter().map(|(_, points)| points).collect();
    let polyline = |index: usize| all[index].iter().map(Point::to_dvec3).collect();
    let deviation = workload.reference().deviation(all.len(), polyline);
    let ours = Output { segments: lines.vertices().len() - all.len(), deviation: Some(deviation) };

    let mut against = |comparison, peer: &mut dyn Contestant| -> Result {
        let (times, [whole, prepared]) = one.install(|| {
            let peer = RefCell::new(&mut *peer);
            let lap = |is_whole: bool| -> Result {
                match is_whole {
                    true => peer.borrow_mut().run_whole(scene),
                    false => peer.borrow_mut().run(),
                }
                Ok(())
            };
            race_cpu::<V, _>(SECONDS, scene, TOLERANCE, [&mut || lap(true), &mut || lap(false)])
        })?;
        let peer_times = PeerTimes { whole: Some(whole), prepared: Some(prepared) };
        report.race(comparison, workload, (times, ours), (peer_times, peer.output(workload)));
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
    } else if curvo && let Some(mut peer) = Curvo::new(workload, deviation)? {
        against("cpu/curvo", &mut peer)?;
    }
    if threads { scale::<V>(workload, report) } else { Ok(()) }
}

/// How much faster two threads are than one.
fn scale<V: Vertex>(workload: &Workload, report: &mut Report) -> Result {
    let pool = |threads| ThreadPoolBuilder::new().num_threads(threads).build();
    let (one, two, kept) = (pool(1)?, pool(2)?, Tessellator::<V>::new(&workload.scene));
    let mut figures = Vec::new();
    for (title, is_first) in [("first time", true), ("prepared", false)] {
        let lap = |output: &mut Polylines<V>| -> Result {
            let fresh = is_first.then(|| Tessellator::new(&workload.scene));
            fresh.as_ref().unwrap_or(&kept).tessellate(black_box(TOLERANCE), output)?;
            Ok(())
        };
        let (mut a, mut b) = (Polylines::new(), Polylines::new());
        let [alone] = one.install(|| race(0.0, [&mut || lap(&mut a)]))?;
        // A system may wake both threads on one core, and take milliseconds to part them.
        let laps = (BURST_MS / alone).ceil() as u32;
        let burst = |output: &mut Polylines<V>| (0..laps).try_for_each(|_| lap(output));
        let (mut single, mut double) =
            (|| one.install(|| burst(&mut a)), || two.install(|| burst(&mut b)));
        let [single, double] = race(SECONDS, [&mut single, &mut double])?;
        figures.push((title, single / double));
    }
    report.note("cpu/threads: times faster on two", workload, figures);
    Ok(())
}
