//! Tessellates and draws splines on the GPU, within a guaranteed distance of the true curves.
//!
//! A [`Curve`] is a B-spline or NURBS, a multi-degree spline or a tensioned spline, in f64. A
//! [`Scene`] holds curves with a [`Style`] each, and a [`View`] says how it is seen.
//!
//! | to | use | feature |
//! | --- | --- | --- |
//! | make, evaluate and convert curves | [`spline`] | none |
//! | draw in your own render pass | `gpu::Renderer` | `gpu` |
//! | draw on a texture, with depth where it is needed | `gpu::Painter` | `gpu` |
//! | feed polylines to your own shaders | `gpu::Tessellator` | `gpu` |
//! | get polylines or pictures from the GPU, blocking | `gpu::Headless` | `gpu` |
//! | get them with no adapter | `cpu::tessellate`, `cpu::Tessellator`, `cpu::render` | `cpu` |
//! | get them from whichever is best | `Engine` | `cpu`, `gpu` |
//! | fit, pan, zoom and orbit | [`scene::Navigation`] | none |
//! | read and write files | `io` | `io`, `svg`, `cad`, `font`, `usd` |
//!
//! The default features build the `deboor` command, so a library sets `default-features = false`.
//! Bad data gives an error, never a panic.
//!
//! # Geometry
//!
//! ```
//! use deboor::{Curve, glam::dvec3};
//!
//! let curve = Curve::bspline(3, [[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]])?;
//! assert_eq!(curve.domain(), [0.0, 1.0]);
//! assert_eq!(curve.point(0.5)?, dvec3(2.0, 1.5, 0.0));
//! # Ok::<(), deboor::Error>(())
//! ```
//!
//! # Polylines from the GPU
//!
//! ```
//! # #[cfg(feature = "gpu")] {
//! use deboor::scene::{Sampling, TessellateOptions};
//! use deboor::{Curve, Error, Scene, Style, gpu::Headless};
//!
//! let mut scene = Scene::new();
//! scene.add(Curve::circle([0.0, 0.0], 10.0)?, Style::default())?;
//! let options = TessellateOptions::new(Sampling::Tolerance(0.01));
//! let mut points = Vec::new();
//! Headless::new()?.tessellate(&scene, &options, |polyline| {
//!     points.extend_from_slice(polyline.points);
//!     Ok::<_, Error>(())
//! })?;
//! assert!(points.windows(2).all(|pair| pair[0].midpoint(pair[1]).length() >= 9.99));
//! # }
//! # Ok::<(), deboor::Error>(())
//! ```
//!
//! # Curves in your own pass
//!
//! ```
//! # #[cfg(feature = "gpu")]
//! # fn frame(device: &wgpu::Device, queue: &wgpu::Queue, encoder: &mut wgpu::CommandEncoder,
//! #     pass: &wgpu::RenderPassDescriptor) -> Result<(), deboor::Error> {
//! use deboor::{Camera, Color, Curve, Scene, Style, View, gpu::Renderer, wgpu};
//!
//! // Once.
//! let mut scene = Scene::new();
//! scene.add(Curve::circle([0.0, 0.0], 10.0)?, Style::new(Color::rgb(31, 119, 180), 2.0))?;
//! let mut renderer = Renderer::new(device, wgpu::TextureFormat::Bgra8UnormSrgb)?;
//!
//! // Each frame.
//! let view = View::new(Camera::window([-12.0, -12.0], [12.0, 12.0]), [1920, 1080]);
//! renderer.prepare(device, queue, encoder, &scene, &view)?;
//! renderer.render(&mut encoder.begin_render_pass(pass));
//! # Ok(()) }
//! ```

// On wasm32 wgpu's types are not `Send`, and a `File` has no `Drop`; the same code serves both.
#![cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync, clippy::drop_non_drop))]

pub mod scene;
pub mod spline;

#[cfg(feature = "cpu")]
pub mod cpu;

#[cfg(feature = "gpu")]
pub mod gpu;

#[cfg(feature = "io")]
pub mod io;

#[cfg(feature = "cpu")]
mod engine;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;

#[cfg(feature = "cpu")]
pub use engine::{Backend, Engine};
pub use glam;
#[cfg(feature = "gpu")]
pub use wgpu;

pub use scene::{Camera, Color, CurveId, Error, Scene, Style, View};
pub use spline::Curve;

#[cfg(all(doctest, feature = "gpu"))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "gpu"))]
#[doc = include_str!("../docs/embedding.md")]
struct Embedding;
