//! The surfaces' part in tessellating a document.

use crate::io::{Document, Error, PolylineWriter, SurfaceItem};
use crate::scene::{Sampling, TessellateOptions};

impl Document {
    /// The sampling of [`TessellateOptions::for_scene`], over bounds that hold the surfaces too.
    pub fn default_sampling(&self) -> Sampling {
        let mut sampling = TessellateOptions::for_scene(&self.scene).sampling;
        if self.visible_surfaces().next().is_some()
            && let (Some([low, high]), Sampling::Tolerance(tolerance)) =
                (self.bounds(), &mut sampling)
        {
            let resolvable = 1e-12 * low.abs().max(high.abs()).max_element();
            *tolerance = tolerance.max(1e-4 * low.distance(high)).max(resolvable);
        }
        sampling
    }

    fn visible_surfaces(&self) -> impl Iterator<Item = (usize, &SurfaceItem)> {
        self.surfaces.iter().enumerate().filter(|(_, item)| item.visible)
    }
}

impl PolylineWriter<'_> {
    /// Writes a mesh for each visible surface. Returns the triangles, and the tolerance that was met.
    ///
    /// # Errors
    /// For the first surface that cannot be meshed so, and those of [`write_mesh`](Self::write_mesh).
    pub fn write_meshes(
        &mut self,
        document: &Document,
        sampling: Sampling,
    ) -> Result<(usize, f64), Error> {
        let (mut triangles, mut met) = (0, 0.0);
        for (index, SurfaceItem { surface, .. }) in document.visible_surfaces() {
            let (option, mesh) = match sampling {
                Sampling::Tolerance(tolerance) => ("--tolerance", surface.mesh(tolerance)),
                Sampling::Segments(steps) => {
                    ("--segments", surface.mesh_with_segments(steps as usize))
                }
            };
            let mesh = mesh.map_err(|error| {
                Error::from(error).at(format_args!("surface {index}: {option}"))
            })?;
            self.write_mesh(index, &mesh)?;
            (triangles, met) = (triangles + mesh.triangles.len(), mesh.tolerance.max(met));
        }
        Ok((triangles, met))
    }
}
