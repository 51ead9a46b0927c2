//! The surfaces' part of `deboor tessellate`: meshes where the format has faces, or else isolines.

use std::path::Path;

use deboor::io::{Document, Format, PolylineWriter, SurfaceItem};
use deboor::scene::{Sampling, TessellateOptions};

use crate::failure::{Failure, Result, warn};

/// Turns the surfaces into their isolines, unless `output` can hold meshes.
pub fn for_output(document: Document, output: &Path) -> Result<Document> {
    let has_faces = matches!(Format::from_path(output), Some(Format::Obj | Format::Ply));
    if has_faces || visible(&document).next().is_none() {
        return Ok(document);
    }
    let output = output.display();
    warn(format_args!("{output}: surfaces are written as isolines; .obj and .ply hold meshes"));
    Ok(document.with_isolines()?)
}

/// The default for the curves, over bounds that hold the surfaces too.
pub fn default_options(document: &Document) -> TessellateOptions {
    let mut options = TessellateOptions::for_scene(&document.scene);
    let boxes = visible(document).map(|(_, item)| item.surface.bounds());
    if let Some([low, high]) = boxes.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
        && let Sampling::Tolerance(tolerance) = &mut options.sampling
    {
        let curves = document.scene.bounds().unwrap_or([low, high]);
        let diagonal = low.min(curves[0]).distance(high.max(curves[1]));
        let resolvable = 1e-12 * low.abs().max(high.abs()).max_element();
        *tolerance = tolerance.max(1e-4 * diagonal).max(resolvable);
    }
    options
}

/// What the meshes came to.
#[derive(Default)]
pub struct Written {
    pub triangles: usize,
    pub tolerance: f64,
}

/// Writes a mesh for each visible surface of the document that was read from `file`.
pub fn write(
    writer: &mut PolylineWriter,
    document: &Document,
    sampling: Sampling,
    file: &Path,
) -> Result<Written> {
    let mut written = Written::default();
    for (index, SurfaceItem { surface, .. }) in visible(document) {
        let (option, mesh) = match sampling {
            Sampling::Tolerance(tolerance) => ("--tolerance", surface.mesh(tolerance)),
            Sampling::Segments(steps) => ("--segments", surface.mesh_with_segments(steps as usize)),
            _ => return Err(Failure::new("surfaces need --tolerance or --segments")),
        };
        let blame =
            |error| Failure::in_file(file, format_args!("surface {index}: {option}: {error}"));
        let mesh = mesh.map_err(blame)?;
        writer.write_mesh(index, &mesh)?;
        written.triangles += mesh.triangles.len();
        written.tolerance = written.tolerance.max(mesh.tolerance);
    }
    Ok(written)
}

fn visible(document: &Document) -> impl Iterator<Item = (usize, &SurfaceItem)> {
    document.surfaces.iter().enumerate().filter(|(_, item)| item.visible)
}
