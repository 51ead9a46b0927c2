//! What `deboor bench`, the benchmarks and the tests measure with. It may change in any release.

pub mod cpu;
pub mod deviation;
#[cfg(feature = "gpu")]
pub mod lanes;
pub mod machine;
pub mod reference;
#[cfg(feature = "gpu")]
pub mod rig;
pub mod table;
pub mod timing;
pub mod workloads;
