//! Files in and out, and the frame of the command.

mod command;
mod common;
mod damaged;
#[cfg(feature = "cad")]
mod dwg;
mod dxf;
#[cfg(feature = "font")]
mod font;
mod hidden;
mod obj;
mod outputs;
mod ply;
mod saved;
mod scene_file;
mod schema;
mod strands;
#[cfg(feature = "svg")]
mod svg;
#[cfg(feature = "svg")]
mod svg_css;
mod tables;
mod true_size;
mod trx;
#[cfg(feature = "usd")]
mod usd;
mod values;
mod vtk;
