//! Polylines from the compute shaders, streamed in bounded memory.

use glam::{DVec3, Vec3};

use super::Headless;
use super::pieces::{self, Piece};
use crate::gpu::Tessellator;
use crate::gpu::compute::frame::check_steps;
use crate::gpu::resident::records::Detail;
use crate::scene::tessellation::{check_vertices, scene_rounding, visible_nets};
use crate::scene::{Error, Polyline, Sampling, Scene, Style, Summary, TessellateOptions};

/// A round ends at this many pieces, or when they could take this many vertices.
const PIECES_A_ROUND: usize = 1 << 13;
const VERTICES_A_ROUND: f64 = 4e6;

/// A piece on its way, with its place in the scene.
struct Entry {
    curve: usize,
    piece: Piece,
    /// For the last piece of a closed curve, the curve's first point.
    closing: Option<DVec3>,
}

impl Headless {
    /// Tessellates the visible curves with the compute shaders, and hands their polylines to `sink`
    /// in scene order, as `cpu::tessellate` does.
    ///
    /// Curves go up in pieces that are small enough for f32 to meet the tolerance, each measured
    /// from an f64 origin of its own.
    ///
    /// # Errors
    /// Those of [`TessellateOptions::validate`], [`Error::Invalid`] for more than 131,072 segments a
    /// span or [`TessellateOptions::MAX_VERTICES`] in all, [`Error::Device`] if the device fails,
    /// and the sink's first error.
    pub fn tessellate<E: From<Error>>(
        &mut self,
        scene: &Scene,
        options: &TessellateOptions,
        mut sink: impl FnMut(Polyline<'_>) -> Result<(), E>,
    ) -> Result<Summary, E> {
        options.validate(scene)?;
        let rounding = scene_rounding(scene);
        let (sampling, asked) = match options.sampling {
            Sampling::Tolerance(tolerance) => {
                (Sampling::Tolerance(tolerance - rounding), tolerance)
            }
            Sampling::Segments(steps) => (check_steps(steps).map(|()| options.sampling)?, 0.0),
        };
        let mut tessellator = match self.tessellator.take() {
            Some(tessellator) => tessellator,
            None => Tessellator::with_pipelines(&self.pipelines()?)?,
        };
        tessellator.keeps_details = options.parameters;
        let mut round = Round {
            headless: self,
            tessellator,
            sampling,
            entries: Vec::new(),
            most_vertices: 0.0,
            summary: Summary::default(),
        };

        for (curve, net) in visible_nets(scene) {
            round.summary.curves += 1;
            round.summary.spans += net.spans().count() as u64;
            let mut first = None;
            pieces::for_each::<E>(&net, sampling, &mut |piece| {
                // Before the push, so that a curve's last piece is still here to be closed.
                if round.entries.len() == PIECES_A_ROUND
                    || round.most_vertices + piece.most_vertices > VERTICES_A_ROUND
                {
                    round.finish(&mut sink)?;
                }
                first.get_or_insert(piece.ends[0]);
                round.most_vertices += piece.most_vertices;
                round.entries.push(Entry { curve, piece, closing: None });
                Ok(())
            })?;
            if let Some(last) = round.entries.last_mut().filter(|_| net.closed) {
                last.closing = first;
            }
        }
        round.finish(&mut sink)?;
        let Round { tessellator, summary, .. } = round;
        self.tessellator = Some(tessellator);
        // Adding the rounding back must not turn the tolerance that was asked for into a larger one.
        let met = if summary.tolerance <= asked - rounding {
            asked
        } else {
            summary.tolerance + rounding
        };
        Ok(Summary { tolerance: met, ..summary })
    }
}

struct Round<'a> {
    headless: &'a Headless,
    tessellator: Tessellator,
    sampling: Sampling,
    entries: Vec<Entry>,
    most_vertices: f64,
    summary: Summary,
}

impl Round<'_> {
    fn finish<E: From<Error>>(
        &mut self,
        sink: &mut impl FnMut(Polyline<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let Self { headless, tessellator, entries, summary, .. } = self;
        let mut scene = Scene::new();
        for entry in entries.iter() {
            scene.add(entry.piece.shape.clone(), Style::default())?;
        }
        let (sampling, unit) = match self.sampling {
            Sampling::Tolerance(tolerance) => (Sampling::Tolerance(1.0), tolerance),
            steps => (steps, entries.iter().map(|entry| entry.piece.unit).fold(0.0, f64::max)),
        };
        headless.settle(
            tessellator,
            |tessellator| tessellator,
            |tessellator, encoder| {
                tessellator.prepare_world(
                    &headless.device,
                    &headless.queue,
                    encoder,
                    &scene,
                    sampling,
                    DVec3::ZERO,
                )
            },
        )?;
        summary.tolerance = summary.tolerance.max(tessellator.stats().tolerance * unit);
        summary.segments += tessellator.stats().segments;
        check_vertices("tolerance", summary.segments)?;

        // A piece is one chunk, so it is one run of one batch.
        let mut entries = entries.drain(..);
        let (mut points, mut parameters) = (Vec::new(), Vec::new());
        for batch in tessellator.batches() {
            let vertices = headless.vertices_of(batch)?;
            let kept = if tessellator.keeps_details { vertices.len() } else { 0 };
            let mut details = headless.download_first::<Detail>(&batch.details, kept)?.into_iter();
            for (run, Entry { curve, piece, closing }) in
                vertices.chunk_by(|_, next| !next.starts_run()).zip(&mut entries)
            {
                points.clear();
                points.push(piece.ends[0]);
                points.extend(run[1..run.len() - 1].iter().map(|vertex| {
                    piece.origin + Vec3::from(vertex.position).as_dvec3() * piece.unit
                }));
                points.push(closing.unwrap_or(piece.ends[1]));
                parameters.clear();
                parameters.extend(details.by_ref().take(run.len()).map(|detail| {
                    let [start, end] = [0, 1].map(|side| piece.breaks[detail.span as usize + side]);
                    if detail.t == 1.0 {
                        end
                    } else {
                        (start + (end - start) * f64::from(detail.t)).min(end)
                    }
                }));
                let skipped = usize::from(!piece.starts_run);
                let parameters = parameters.get(skipped..).filter(|_| tessellator.keeps_details);
                sink(Polyline {
                    curve,
                    points: &points[skipped..],
                    parameters,
                    continues: !piece.starts_run,
                })?;
            }
        }
        self.most_vertices = 0.0;
        Ok(())
    }
}
