//! Files in and out, and the frame of the command.

mod command;
mod common;
mod damaged;
mod dxf;
#[cfg(feature = "font")]
mod font;
mod obj;
mod outputs;
mod ply;
mod saved;
mod scene_file;
mod schema;
mod strands;
#[cfg(feature = "svg")]
mod svg;
mod tables;
mod trx;
#[cfg(feature = "usd")]
mod usd;
mod values;
mod vtk;
