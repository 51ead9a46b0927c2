//! `deboor._native`: the library's types for the Python package, which gives them their arguments'
//! defaults and hands over only contiguous arrays of the right types.

mod arrays;
mod curve;
mod definition;
mod drawing;
mod engines;
mod error;
mod lines;
mod many;
mod runtime;
mod scene;
mod style;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // The library turns a panic in another crate's reader into an error; that error says it all.
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().name() != Some(deboor::io::READER_THREAD) {
            print(panic);
        }
    }));
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("DeviceError", module.py().get_type::<error::DeviceError>())?;
    module.add_class::<curve::Curve>()?;
    module.add_class::<scene::Scene>()?;
    module.add_function(wrap_pyfunction!(scene::read, module)?)?;
    module.add_class::<drawing::Picture>()?;
    module.add_function(wrap_pyfunction!(drawing::render, module)?)?;
    module.add_function(wrap_pyfunction!(lines::tessellate, module)?)?;
    module.add_function(wrap_pyfunction!(lines::write_polylines, module)?)?;
    module.add_function(wrap_pyfunction!(engines::adapters, module)?)
}
