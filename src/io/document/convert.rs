//! Operations on all of a document.

use crate::io::{Document, Error};
use crate::scene::{Conversion, Operations};

impl Document {
    /// Applies the operations to every curve, as [`Scene::convert`](crate::Scene::convert) does, and
    /// returns a warning if the surfaces cannot take them. `progress` is called before each curve.
    ///
    /// # Errors
    /// For the first curve or surface that fails. Those before it have been converted.
    pub fn convert(
        &mut self,
        operations: &Operations,
        mut progress: impl FnMut(usize),
    ) -> Result<Vec<String>, Error> {
        let ids: Vec<_> = self.scene.iter().map(|item| item.id).collect();
        for (index, id) in ids.into_iter().enumerate() {
            progress(index);
            self.scene.convert(id, operations).map_err(|error| {
                let is_option =
                    matches!(error, crate::Error::Invalid { field, .. } if field != "points");
                Error::invalid(format!(
                    "curve {index}: {}{error}",
                    if is_option { "--" } else { "" }
                ))
            })?;
        }
        let mut rest = operations.clone();
        if rest.to.take_if(|to| *to == Conversion::BSpline).is_some() {
            for (index, item) in self.surfaces.iter_mut().enumerate() {
                let blame = |error| Error::from(error).at(format_args!("surface {index}"));
                item.surface = item.surface.to_bspline().map_err(blame)?;
            }
        }
        let is_lost = !self.surfaces.is_empty() && rest != Operations::default();
        Ok(Vec::from_iter(is_lost.then(|| "only --to bspline applies to surfaces".into())))
    }
}
