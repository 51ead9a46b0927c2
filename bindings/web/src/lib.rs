//! The WebAssembly half of the npm package. It converts types; `ts/` holds what needs the page.
#![cfg(target_family = "wasm")]

#[cfg(feature = "draw")]
mod bench;
#[cfg(feature = "draw")]
mod camera;
#[cfg(feature = "draw")]
mod canvas;
#[cfg(feature = "draw")]
mod lines;
#[cfg(feature = "draw")]
mod memory;
#[cfg(feature = "read")]
mod read;
#[cfg(feature = "draw")]
mod scene;

use wasm_bindgen::JsError;

type Result<T = ()> = std::result::Result<T, JsError>;
