//! The races on the adapter, which is opened only if one of them is wanted.

use deboor::bench::rig::{Rig, describe};
use deboor::gpu::Headless;

use crate::report::Report;
use crate::suite::Workload;
use crate::vello::Vello;
use crate::{Result, frame, textbook};

pub fn compare(workloads: &[Workload], report: &mut Report) -> Result {
    let wanted = |comparison| workloads.iter().filter(|it| report.wants(comparison, it)).collect();
    let [stages, mut by_hand, mut frames]: [Vec<_>; 3] =
        [textbook::COMPARISON, frame::BY_HAND, frame::VELLO].map(wanted);
    by_hand.retain(|workload| frame::suits(workload));
    frames.retain(|workload| frame::suits(workload));
    if stages.is_empty() && by_hand.is_empty() && frames.is_empty() {
        return Ok(());
    }
    let mut rig = Rig::new(Headless::new()?)?;
    report.adapter = Some(describe(rig.gpu.adapter()));
    for workload in stages {
        textbook::compare(&mut rig, workload, report)?;
    }
    for workload in by_hand {
        frame::against_by_hand(&mut rig, workload, report)?;
    }
    if !frames.is_empty() {
        let mut vello = Vello::new(&rig.gpu)?;
        for workload in frames {
            frame::against_vello(&mut rig, &mut vello, workload, report)?;
        }
    }
    Ok(())
}
