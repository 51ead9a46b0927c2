//! Orders a frame of the curves whenever the last one is out of date, and takes it in.

use std::task::Poll;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use deboor::glam::DVec2;
use deboor::gpu::Stats;
use deboor::wgpu::FilterMode;
use deboor::{CurveId, Error, View};

use super::screen::Screen;
use super::studio::{Order, Studio, texture};
use super::{MOST_FAILURES, NEW_DEVICE};
use crate::view::model::{Click, NoticeKind, Overlays, REACH, Viewer};
use crate::view::ui::Figures;

/// A frame that takes longer is announced.
const PATIENCE: Duration = Duration::from_millis(400);

/// All that the curves and the overlays' lines depend on.
#[derive(Clone, Copy, PartialEq)]
struct Content {
    /// Ids are never reused, so the first tells one drawing from another. Then its edits and looks.
    drawing: (Option<CurveId>, u64, u64),
    segment: Option<(CurveId, usize)>,
    overlays: Overlays,
}

/// With its view, and whether it is dark.
type Frame = (Content, View, bool);

fn wanted(viewer: &Viewer) -> Frame {
    let drawing = &viewer.drawing;
    let content = Content {
        drawing: (
            drawing.scene().iter().next().map(|item| item.id),
            drawing.revision(),
            drawing.looks,
        ),
        segment: viewer.selection.map(|selection| (selection.id, selection.segment)),
        overlays: viewer.overlays,
    };
    (content, viewer.view(), viewer.dark)
}

/// A frame on its way.
struct Job {
    thread: JoinHandle<Result<(Studio, bool), Error>>,
    started: Instant,
    /// Unless it only picks.
    view: Option<View>,
    click: Option<Click>,
    hover: Option<DVec2>,
}

pub struct Picture {
    id: egui::TextureId,
    /// Away during a job, and not made before the first.
    studio: Option<Studio>,
    job: Option<Job>,
    ordered: Option<Frame>,
    /// The last frame was drawn coarser than it can be.
    is_coarse: bool,
    probed: Option<DVec2>,
    /// Failed devices since the last good frame.
    failures: u32,
    shown: Option<View>,
    stats: Stats,
    color_range: Option<[f64; 2]>,
    frame_time: Option<Duration>,
}

impl Picture {
    pub fn new(screen: &mut Screen) -> Self {
        let device = &screen.gpu.device;
        Self {
            id: screen.egui.register_native_texture(
                device,
                &texture(device, [1, 1]),
                FilterMode::Nearest,
            ),
            studio: None,
            job: None,
            ordered: None,
            is_coarse: false,
            probed: None,
            failures: 0,
            shown: None,
            stats: Stats::default(),
            color_range: None,
            frame_time: None,
        }
    }

    pub fn figures<'a>(&self, screen: &'a Screen) -> Figures<'a> {
        let Self { id: picture, shown: view, stats, color_range, frame_time, .. } = *self;
        let is_drawing = self.is_slow();
        Figures {
            picture,
            view,
            color_range,
            is_drawing,
            adapter: &screen.adapter_name,
            stats,
            frame_time,
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.job.is_some()
    }

    pub fn is_slow(&self) -> bool {
        self.job.as_ref().is_some_and(|job| job.view.is_some() && job.started.elapsed() > PATIENCE)
    }

    /// Starts a frame if one is needed and none is on its way.
    pub fn order(&mut self, screen: &Screen, viewer: &mut Viewer) {
        let frame @ (content, view, _) = wanted(viewer);
        let paints = self.ordered != Some(frame) || self.is_coarse;
        let hover = viewer
            .hover
            .filter(|pixel| viewer.click.is_none() && (paints || self.probed != Some(*pixel)));
        if self.job.is_some() || !(paints || hover.is_some() || viewer.click.is_some()) {
            return;
        }
        let before =
            self.ordered.replace(frame).map(|frame| frame.0).filter(|_| self.studio.is_some());
        let lines = (before != Some(content)).then(|| viewer.overlay_scene());
        let lines =
            lines.map(|lines| lines.inspect_err(|error| viewer.notify(NoticeKind::Error, error)));
        let (click, reach) = (viewer.click.take(), REACH * viewer.navigation.scale());
        let order = Order {
            document: viewer.drawing.document().clone(),
            lines: lines.map(Result::unwrap_or_default),
            view,
            is_3d: viewer.navigation.is_3d(),
            paper: viewer.paper(),
            shows_vertices: viewer.overlays.vertices,
            pick: click
                .map(|click| (click.pixel, click.radius))
                .or(hover.map(|pixel| (pixel, reach))),
            paints,
            is_recolored: before.is_none_or(|before| before.drawing != content.drawing),
        };
        let (studio, window) = (self.studio.take(), screen.gpu.clone());
        let thread = thread::spawn(move || {
            let mut studio = studio.map_or_else(|| Studio::new(window), Ok)?;
            studio.run(order).map(|is_coarse| (studio, is_coarse))
        });
        self.job = Some(Job {
            thread,
            started: Instant::now(),
            view: paints.then_some(view),
            click,
            hover,
        });
        (self.probed, self.is_coarse) = (hover.or(self.probed), false);
    }

    /// Takes in a finished frame, and says whether there was one.
    pub fn poll(&mut self, screen: &mut Screen, viewer: &mut Viewer) -> bool {
        let Some(job) = self.job.take_if(|job| job.thread.is_finished()) else { return false };
        let failed = |_| Err(Error::Device("drawing failed".into()));
        let (mut studio, is_coarse) = match job.thread.join().unwrap_or_else(failed) {
            Ok(done) => done,
            Err(error) => {
                self.failures += 1;
                self.is_coarse =
                    matches!(error, Error::Device(_)) && self.failures <= MOST_FAILURES;
                match self.is_coarse {
                    true => {
                        viewer.notify(NoticeKind::Warning, format_args!("{NEW_DEVICE}: {error}"))
                    }
                    false => viewer.notify(NoticeKind::Error, error),
                }
                return true;
            }
        };
        if job.view.is_some() {
            let (device, filter) = (&screen.gpu.device, FilterMode::Nearest);
            screen.egui.update_egui_texture_from_wgpu_texture(
                device,
                &studio.picture,
                filter,
                self.id,
            );
            (self.shown, self.frame_time) = (job.view, Some(job.started.elapsed()));
        }
        if let Poll::Ready(hit) = studio.curves.tessellator_mut().take_pick(viewer.drawing.scene())
        {
            match (job.click, job.hover) {
                (Some(click), _) if !viewer.is_pressed() => {
                    viewer.picked(click, hit.map(|hit| (hit.id, hit.parameter, hit.position)));
                }
                (_, Some(pixel)) => viewer.probed(pixel, hit),
                _ => {}
            }
        }
        (self.stats, self.color_range) = (studio.curves.tessellator().stats(), studio.color_range);
        (self.studio, self.is_coarse, self.failures) = (Some(studio), is_coarse, 0);
        true
    }
}
