//! The races on the adapter, which is opened only if one of them is wanted.

use deboor::gpu::Headless;

use crate::frame::{self, Vello};
use crate::report::Report;
use crate::rig::{Rig, describe};
use crate::suite::Workload;
use crate::{Result, textbook};

pub fn compare(workloads: &[Workload], report: &mut Report) -> Result {
    let wanted = |comparison| workloads.iter().filter(|it| report.wants(comparison, it)).collect();
    let [stages, mut frames]: [Vec<_>; 2] = [textbook::COMPARISON, frame::COMPARISON].map(wanted);
    frames.retain(|workload| frame::suits(workload));
    if stages.is_empty() && frames.is_empty() {
        return Ok(());
    }
    let mut rig = Rig::new(Headless::new()?)?;
    report.adapter = Some(describe(rig.gpu.adapter()));
    for workload in stages {
        textbook::compare(&mut rig, workload, report)?;
    }
    if !frames.is_empty() {
        let mut vello = Vello::new(&rig.gpu)?;
        for workload in frames {
            frame::compare(&mut rig, &mut vello, workload, report)?;
        }
    }
    Ok(())
}
