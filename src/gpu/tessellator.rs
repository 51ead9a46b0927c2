//! The compute stages as middleware.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;

use glam::{DAffine3, DVec2};
use wgpu::BufferUsages;

use super::batch::Batch;
use super::buffer::{Growing, catch};
use super::frame::{Frame, Surface};
use super::link::HostPoints;
use super::pick::{Found, Hit, Query};
use super::pipelines::Pipelines;
use super::report::{Pending, Report, Stats, Status};
use super::resident::Resident;
use super::support::check_limits;
use crate::scene::{CurveId, Error, Sampling, Scene, View};
use crate::spline::Point;

mod record;

/// What the views of one scene have in common.
#[derive(Debug)]
struct Shared {
    resident: Resident,
    pipelines: Pipelines,
    host_points: Option<HostPoints>,
}

/// Turns a scene into polylines on the device, for a [`Renderer`](super::Renderer) or for the
/// host's own shaders.
///
/// It keeps a copy of the scene on the device and uploads only what edits have changed. Call one
/// `prepare` for each submission, and submit its encoder: a later call with nothing changed records
/// nothing. Output that does not fit its buffers is made coarser for that frame; see
/// [`poll`](Self::poll).
#[derive(Debug)]
pub struct Tessellator {
    shared: Arc<Mutex<Shared>>,
    batches: Vec<Batch>,
    state: Growing,
    recounts: Growing,
    timer: Option<(wgpu::QuerySet, wgpu::Buffer)>,
    /// The frame and the version of the scene that the batches hold, if they are to be kept.
    current: Option<(Frame, u64)>,
    to_world: DAffine3,
    pending: VecDeque<Pending>,
    must_redraw: bool,
    /// Whether the last frame that came back fitted at its own tolerance.
    has_room: bool,
    over_budget: Option<Error>,
    query: Option<Query>,
    answer: Poll<Option<Found>>,
    stats: Stats,
    /// Keeps each vertex's span and parameter even where no stroke needs them.
    pub(super) keeps_details: bool,
}

impl Tessellator {
    /// A tessellator with nothing uploaded. Shaders are compiled when a scene first needs them.
    ///
    /// # Errors
    /// [`Error::Device`] if the device's limits are below WebGPU's defaults in what it needs.
    pub fn new(device: &wgpu::Device) -> Result<Self, Error> {
        check_limits(&device.limits())?;
        catch(device, || {
            let shared = Shared {
                resident: Resident::new(device),
                pipelines: Pipelines::new(device),
                host_points: None,
            };
            Ok(Self::sharing(device, Arc::new(Mutex::new(shared))))
        })
    }

    /// A tessellator for another view of the same scene, which shares this one's copy of it and its
    /// shaders.
    #[must_use]
    pub fn share(&self, device: &wgpu::Device) -> Self {
        Self::sharing(device, Arc::clone(&self.shared))
    }

    fn sharing(device: &wgpu::Device, shared: Arc<Mutex<Shared>>) -> Self {
        Self {
            shared,
            batches: Vec::new(),
            state: Growing::new(
                device,
                "deboor state",
                BufferUsages::STORAGE | BufferUsages::COPY_SRC,
            ),
            recounts: Growing::new(
                device,
                "deboor recounts",
                BufferUsages::STORAGE | BufferUsages::INDIRECT,
            ),
            timer: None,
            current: None,
            to_world: DAffine3::IDENTITY,
            pending: VecDeque::new(),
            must_redraw: false,
            has_room: false,
            over_budget: None,
            query: None,
            answer: Poll::Pending,
            stats: Stats::default(),
            keeps_details: false,
        }
    }

    /// Records the tessellation of what `view` shows, within its tolerance in pixels.
    ///
    /// A vertex is (x w, y w, w) in perspective and (x, y, z) otherwise, where x and y are pixels
    /// from the middle of the picture, y down. Segments may reach behind the near plane.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an unusable view, and [`Error::Device`] if the device is lost or out
    /// of memory.
    pub fn prepare(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        scene: &Scene,
        view: &View,
    ) -> Result<(), Error> {
        self.run(device, queue, encoder, scene, Frame::camera(view, Surface::default())?)
    }

    /// Records the tessellation of the whole scene in its own space. Vertices are measured from
    /// `origin`; one near the scene keeps their digits.
    ///
    /// # Errors
    /// [`Error::Invalid`] for an unusable sampling, and [`Error::Device`] if the device is lost or
    /// out of memory.
    pub fn prepare_world(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        scene: &Scene,
        sampling: Sampling,
        origin: impl Point,
    ) -> Result<(), Error> {
        self.run(device, queue, encoder, scene, Frame::world(sampling, origin.to_dvec3())?)
    }

    /// The output of the last `prepare`, in scene order.
    pub fn batches(&self) -> &[Batch] {
        &self.batches
    }

    /// Takes the positions of the last `prepare`'s vertices to the world.
    pub fn to_world(&self) -> DAffine3 {
        self.to_world
    }

    /// The figures so far. Those that come from the device arrive through [`poll`](Self::poll) or
    /// a later `prepare`.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// Takes in what the device has finished, without blocking, and says whether to draw again.
    ///
    /// A host that draws continuously needs this only to learn of errors. One that draws on demand
    /// calls it after each submission until it is not [`Status::Waiting`].
    ///
    /// # Errors
    /// [`Error::Budget`] if the last frame could not keep to [`View::max_segments`]; it was drawn
    /// with the fewest segments instead. [`Error::Device`] if the device is lost.
    pub fn poll(&mut self, device: &wgpu::Device) -> Result<Status, Error> {
        self.collect(device)?;
        match (self.pending.is_empty(), self.must_redraw) {
            (false, _) => Ok(Status::Waiting),
            (true, true) => Ok(Status::Redraw),
            (true, false) => self.over_budget.clone().map_or(Ok(Status::Done), Err),
        }
    }

    /// Makes the next `prepare` run every stage even if nothing changed: for benchmarks, or after
    /// an encoder was dropped instead of submitted.
    pub fn invalidate(&mut self) {
        self.current = None;
    }

    /// Starts or stops filling [`Stats::times`]. Returns whether it will be filled, for which the
    /// device needs [`wgpu::Features::TIMESTAMP_QUERY`].
    pub fn set_timing(&mut self, device: &wgpu::Device, timed: bool) -> bool {
        let timed = timed && device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        self.timer = timed.then(|| record::timer(device));
        timed
    }

    /// Asks the next [`prepare`](Self::prepare) for the curve nearest to `pixel`, counted from the
    /// viewport's top-left corner, among those whose stroke comes within `radius` pixels of it.
    pub fn request_pick(&mut self, pixel: impl Point, radius: f64) {
        let pixel: DVec2 = pixel.to_dvec3().truncate();
        let usable = pixel.as_vec2().is_finite() && radius >= 0.0;
        self.query = usable.then(|| Query { pixel, radius, ids: Vec::new(), host_points: false });
        self.answer = if usable { Poll::Pending } else { Poll::Ready(None) };
    }

    /// The answer to [`request_pick`](Self::request_pick), once, after a [`poll`](Self::poll) or a
    /// later `prepare` has taken it in.
    pub fn take_pick(&mut self, scene: &Scene) -> Poll<Option<Hit>> {
        std::mem::replace(&mut self.answer, Poll::Pending).map(|found| found?.hit(scene))
    }

    /// From now on, every `prepare` takes the control points of these `bspline` curves from
    /// `points`, a storage buffer that the host's own shaders may write.
    ///
    /// It holds a `vec4<f32>` for each of [`Curve::points`](crate::Curve::points), curve after
    /// curve; w is ignored. Culling and merging follow the new points. Their precision is that of
    /// f32 at any zoom, and [`Stats::tolerance`] says what that allows. `prepare` fails if a curve
    /// is missing or of another type, or the buffer is too small. This holds for all views that
    /// [`share`](Self::share) the scene.
    pub fn bind_points(&mut self, ids: &[CurveId], points: &wgpu::Buffer) {
        self.unbind_points();
        self.lock().host_points = Some(HostPoints::new(ids, points));
    }

    /// Goes back to the scene's own control points.
    pub fn unbind_points(&mut self) {
        let mut shared = self.lock();
        if shared.host_points.take().is_some() {
            shared.resident.forget();
        }
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn run(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        scene: &Scene,
        frame: Frame,
    ) -> Result<(), Error> {
        self.collect(device)?;
        let shared = Arc::clone(&self.shared);
        let shared = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
        let result = catch(device, || {
            self.stats.uploaded_bytes = shared.resident.sync(device, queue, scene)?;
            self.stats.dispatches = 0;
            if let Some(host_points) = &mut shared.host_points {
                host_points.link(device, queue, scene, &mut shared.resident)?;
            }
            let wanted = Some((frame, shared.resident.version));
            if self.current != wanted || self.query.is_some() || shared.host_points.is_some() {
                self.record(device, queue, encoder, scene, frame, shared)?;
                (self.current, self.must_redraw, self.to_world) = (wanted, false, frame.to_world());
            }
            Ok(())
        });
        if result.is_err() {
            // Buffers that the device refused would fail again, so start afresh.
            shared.resident.forget();
            self.batches.clear();
            (self.stats.scene_bytes, self.stats.output_bytes) = (0, 0);
        }
        result
    }

    fn collect(&mut self, device: &wgpu::Device) -> Result<(), Error> {
        if !self.pending.is_empty() {
            device.poll(wgpu::PollType::Poll).map_err(|error| Error::Device(error.to_string()))?;
        }
        // Frames finish in order, so one that is passed by a later one was never submitted.
        let arrived =
            self.pending.iter().rposition(Pending::has_arrived).map_or(0, |last| last + 1);
        for pending in
            self.pending.drain(..arrived).filter(Pending::has_arrived).collect::<Vec<_>>()
        {
            let report = pending.open()?;
            report.update(&mut self.stats);
            let (budget, least) = (report.recorded.frame.budget(), self.stats.segments);
            self.over_budget = (least > budget).then_some(Error::Budget { budget, least });
            if let Some(query) = &report.recorded.query {
                self.answer = Poll::Ready(Found::in_report(&report, query));
            }
            self.has_room = report.state.round == 0;
            if !self.has_room && (self.make_room(device, &report) || report.state.first_retry > 1) {
                (self.current, self.must_redraw) = (None, true);
            }
        }
        Ok(())
    }

    /// Plans larger buffers for the pages that overflowed, and says whether a new frame gains.
    fn make_room(&mut self, device: &wgpu::Device, report: &Report) -> bool {
        let resident = &mut self.shared.lock().unwrap_or_else(PoisonError::into_inner).resident;
        // A budget of segments takes at most twice as many vertices.
        let share = 2.0 * report.recorded.frame.budget() as f64
            / report.sum(|page| page.demand).max(1) as f64;
        let most = Batch::max_capacity(device);
        let mut gains = false;
        for (index, (batch, page)) in self.batches.iter_mut().zip(&report.pages).enumerate() {
            let needed = (f64::from(page.demand) * share.min(1.0)).ceil() as u64;
            if needed > page.capacity.into() {
                let divided = needed > most
                    && report.recorded.arrangement == resident.arrangement
                    && resident.divide_pages(index, needed as f64 / most as f64);
                if !divided {
                    batch.wanted = batch.wanted.max(needed + needed / 4);
                }
                gains |= divided || u64::from(page.capacity) < most;
            }
        }
        gains
    }
}
