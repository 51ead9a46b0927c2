//! What a figure was measured on.

/// The processor's model where the system tells it, and the threads that may run at once.
pub fn processor() -> String {
    let listing = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = listing.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model.trim());
    match std::thread::available_parallelism().map_or(1, usize::from) {
        1 => format!("{model}, 1 thread"),
        threads => format!("{model}, {threads} threads"),
    }
}
