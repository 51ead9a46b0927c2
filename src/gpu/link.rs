//! Control points that the host writes on the GPU.

use super::buffer::filled;
use super::layout::Link;
use super::resident::Resident;
use crate::scene::{CurveId, Error, Scene};
use crate::spline::{Curve, Definition};

#[derive(Debug)]
pub(super) struct HostPoints {
    ids: Vec<CurveId>,
    pub source: wgpu::Buffer,
    /// The arrangement of chunks that the pages' links were made for.
    linked: Option<u64>,
}

impl HostPoints {
    pub fn new(ids: &[CurveId], source: &wgpu::Buffer) -> Self {
        Self { ids: ids.to_vec(), source: source.clone(), linked: None }
    }

    /// Tells each page which of its chunks take their points from where.
    pub fn link(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        scene: &Scene,
        resident: &mut Resident,
    ) -> Result<(), Error> {
        if self.linked == Some(resident.arrangement) {
            return Ok(());
        }
        let mut links = vec![Vec::new(); resident.pages.len()];
        let mut base = 0_u64;
        for id in &self.ids {
            let curve = &scene.get(*id)?.curve;
            let (shift, period) = (first_of_net(curve)?, curve.points().len() as u32);
            for (page, stroke) in resident.parts(*id) {
                let (links, page) = (&mut links[page], &resident.pages[page]);
                links.extend(page.strokes[stroke].chunks().map(|chunk| Link {
                    chunk: chunk as u32,
                    base: base as u32,
                    first: shift + page.chunks[chunk].first_point,
                    period,
                }));
            }
            base += u64::from(period);
        }
        if 16 * base > self.source.size()
            || !self.source.usage().contains(wgpu::BufferUsages::STORAGE)
        {
            let reason = format!(
                "needs a storage buffer of at least {} bytes, for {base} points",
                16 * base
            );
            return Err(Error::invalid("points", reason));
        }
        for (page, mut links) in resident.pages.iter_mut().zip(links) {
            links.sort_unstable_by_key(|link| link.chunk);
            if links.windows(2).any(|pair| pair[0].chunk == pair[1].chunk) {
                return Err(Error::invalid("ids", "a curve is named twice"));
            }
            let upload =
                || filled(device, queue, "deboor links", wgpu::BufferUsages::STORAGE, &links);
            page.links = (!links.is_empty()).then(upload).map(|buffer| (links, buffer));
        }
        self.linked = Some(resident.arrangement);
        Ok(())
    }
}

/// Which control point is the first point of the curve's net.
fn first_of_net(curve: &Curve) -> Result<u32, Error> {
    if curve.type_name() != "bspline" {
        let reason = format!(
            "only a bspline's points can be written on the GPU, not those of `{}`",
            curve.type_name()
        );
        return Err(Error::invalid("ids", reason));
    }
    let definition = curve.is_closed().then(|| curve.definition());
    let Some(Definition::BSpline(closed)) = definition.as_deref() else { return Ok(0) };
    let first_span = closed.intervals.iter().position(|interval| *interval > 0.0).unwrap_or(0);
    Ok((first_span as i64 - closed.degree as i64 / 2).rem_euclid(closed.points.len() as i64) as u32)
}
