//! Argument types that several commands share. Each function here is a clap `value_parser`.

use std::str::FromStr;

/// Where the work is done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Backend {
    /// A hardware GPU if there is one that works, or else the CPU
    #[default]
    Auto,
    /// Compute shaders on wgpu's adapter; fails if there is none
    Gpu,
    /// Vector instructions on all cores
    Cpu,
}

/// Finite numbers with commas between them.
#[derive(Clone, Debug)]
pub struct Numbers(pub Vec<f64>);

impl FromStr for Numbers {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.split(',').map(finite).collect::<Result<_, _>>().map(Self)
    }
}

/// Exactly `N` finite numbers with commas between them.
pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let Numbers(list) = text.parse()?;
    let found = list.len();
    list.try_into().map_err(|_| format!("expected {N} numbers with commas between, found {found}"))
}

pub fn finite(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("{text:?} is not a finite number"))
}

pub fn positive(text: &str) -> Result<f64, String> {
    Some(finite(text)?).filter(|value| *value > 0.0).ok_or_else(|| "it must be above 0".into())
}
