//! SVG.

#[cfg(feature = "svg")]
mod cascade;
#[cfg(feature = "svg")]
mod css;
#[cfg(feature = "svg")]
mod read;
#[cfg(feature = "svg")]
mod restyle;
#[cfg(feature = "svg")]
mod survey;
#[cfg(feature = "svg")]
mod transform;
mod write;
#[cfg(feature = "svg")]
mod xml;

#[cfg(feature = "svg")]
pub(super) use read::read;
pub(super) use write::Writer;

const SVG: &str = "http://www.w3.org/2000/svg";
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
