//! The compute stages as middleware.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::task::Poll;

use glam::{DAffine3, DVec2};
use wgpu::BufferUsages;

use super::frame::{Frame, Surface};
use super::output::Batch;
use super::pick::{Found, Hit, Query};
use super::readback::{Pending, Stats, Status};
use crate::gpu::device::buffer::Growing;
use crate::gpu::device::flight::Flights;
use crate::gpu::device::{catch, lock};
use crate::gpu::draw::passes::Look;
use crate::gpu::pipelines::Pipelines;
use crate::gpu::resident::Resident;
use crate::gpu::resident::bound_points::HostPoints;
use crate::scene::{CurveId, Error, Sampling, Scene, View};
use crate::spline::Point;

mod collect;
mod record;

/// What the views of one scene have in common.
#[derive(Debug)]
struct Shared {
    resident: Resident,
    host_points: Option<HostPoints>,
    flights: Flights,
    /// The views that have been made so far.
    views: u64,
}

/// What a `prepare` works with.
pub(crate) struct Host<'a> {
    pub device: &'a wgpu::Device,
    pub queue: &'a wgpu::Queue,
    pub encoder: &'a mut wgpu::CommandEncoder,
}

/// Turns a scene into polylines on the device, for a [`Renderer`](crate::gpu::Renderer) or for the
/// host's own shaders.
///
/// It keeps a copy of the scene on the device and uploads only what edits have changed. A `prepare`
/// with nothing changed records no work, and one that fails records nothing at all. Output that does
/// not fit its buffers is made coarser for that frame; see [`poll`](Self::poll).
#[derive(Debug)]
pub struct Tessellator {
    shared: Arc<Mutex<Shared>>,
    pipelines: Pipelines,
    /// Its number among the views that share the scene.
    view: u64,
    pub(crate) batches: Vec<Batch>,
    state: Growing,
    timer: Option<(wgpu::QuerySet, wgpu::Buffer)>,
    /// The frame and the version of the scene that the batches hold, if they are to be kept.
    current: Option<(Frame, u64)>,
    to_world: DAffine3,
    pending: VecDeque<Pending>,
    must_redraw: bool,
    /// Whether the last frame that came back fitted at its own tolerance.
    has_room: bool,
    over_budget: Option<Error>,
    /// Whether `poll` has yet to tell of that.
    is_budget_news: bool,
    lost: Option<Error>,
    /// The pick that the next frame is to run, and the number of the newest one.
    query: Option<Query>,
    query_serial: u64,
    answer: Poll<Option<Found>>,
    stats: Stats,
    /// Keeps each vertex's span and parameter even where no stroke needs them.
    pub(crate) keeps_details: bool,
}

impl Tessellator {
    /// A tessellator with nothing uploaded. Shaders are compiled when a scene first needs them.
    ///
    /// # Errors
    /// [`Error::Device`] if the device's limits are below WebGPU's defaults in what it needs.
    pub fn new(device: &wgpu::Device) -> Result<Self, Error> {
        Self::with_pipelines(&Pipelines::new(device, None)?)
    }

    /// A tessellator on the device of `pipelines`, which compiles only what they lack.
    ///
    /// # Errors
    /// [`Error::Device`] if the device is lost or out of memory.
    pub fn with_pipelines(pipelines: &Pipelines) -> Result<Self, Error> {
        let device = pipelines.device();
        let (resident, flights) = (Resident::new(device), Flights::default());
        let shared = Shared { resident, host_points: None, flights, views: 0 };
        catch(device, || Ok(Self::sharing(device, Arc::new(Mutex::new(shared)), pipelines)))
    }

    /// A tessellator for another view of the same scene, which shares this one's copy of it and its
    /// shaders.
    #[must_use]
    pub fn share(&self, device: &wgpu::Device) -> Self {
        Self::sharing(device, Arc::clone(&self.shared), &self.pipelines)
    }

    fn sharing(device: &wgpu::Device, shared: Arc<Mutex<Shared>>, pipelines: &Pipelines) -> Self {
        let view = {
            let mut shared = lock(&shared);
            shared.views += 1;
            shared.views
        };
        Self {
            shared,
            pipelines: pipelines.clone(),
            view,
            batches: Vec::new(),
            state: state_buffer(device),
            timer: None,
            current: None,
            to_world: DAffine3::IDENTITY,
            pending: VecDeque::new(),
            must_redraw: false,
            has_room: false,
            over_budget: None,
            is_budget_news: false,
            lost: None,
            query: None,
            query_serial: 0,
            answer: Poll::Pending,
            stats: Stats::default(),
            keeps_details: false,
        }
    }

    /// Its shaders, for compiling ahead or for other tessellators.
    pub fn pipelines(&self) -> &Pipelines {
        &self.pipelines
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
        let frame = Frame::camera(scene, view, Surface::default())?;
        self.run(Host { device, queue, encoder }, scene, frame, None, |_, _| Ok(()))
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
        let frame = Frame::world(sampling, origin.to_dvec3())?;
        self.run(Host { device, queue, encoder }, scene, frame, None, |_, _| Ok(()))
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
    /// [`Error::Budget`] if the newest frame that has finished could not keep to
    /// [`View::max_segments`]; it was drawn with the fewest segments instead. [`Error::Device`] from
    /// the time that the device is lost, and once for what a browser has found wrong with earlier
    /// calls.
    pub fn poll(&mut self, device: &wgpu::Device) -> Result<Status, Error> {
        let is_unjudged = self.collect(device)?;
        let status = match (self.pending.is_empty() && !is_unjudged, self.must_redraw) {
            (false, _) => Status::Waiting,
            (true, true) => Status::Redraw,
            (true, false) => Status::Done,
        };
        // A host that animates always has a frame on its way, and must hear of it all the same.
        let tells = match status {
            Status::Waiting => std::mem::take(&mut self.is_budget_news),
            status => status == Status::Done,
        };
        self.over_budget.clone().filter(|_| tells).map_or(Ok(status), Err)
    }

    /// Makes the next `prepare` run every stage even if nothing changed, for benchmarks.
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

    /// Asks the next [`prepare`](Self::prepare) for the curve that is seen at `pixel`, counted from
    /// the viewport's top-left corner, or else for the nearest whose stroke comes within `radius`
    /// pixels of it. Earlier requests then go unanswered.
    pub fn request_pick(&mut self, pixel: impl Point, radius: f64) {
        let pixel: DVec2 = pixel.to_dvec3().truncate();
        let usable = pixel.as_vec2().is_finite() && radius >= 0.0;
        self.query_serial += 1;
        let serial = self.query_serial;
        self.query =
            usable.then(|| Query { serial, pixel, radius, ids: Vec::new(), host_points: false });
        self.answer = if usable { Poll::Pending } else { Poll::Ready(None) };
    }

    /// The answer to [`request_pick`](Self::request_pick), once, after a [`poll`](Self::poll) or a
    /// later `prepare` has taken it in.
    pub fn take_pick(&mut self, scene: &Scene) -> Poll<Option<Hit>> {
        std::mem::replace(&mut self.answer, Poll::Pending).map(|found| found?.hit(scene))
    }

    /// From now on, every `prepare` takes the control points of these curves from
    /// `points`, a storage buffer that the host's own shaders may write.
    ///
    /// It holds a `vec4<f32>` for each of [`Curve::points`](crate::Curve::points), curve after
    /// curve; w is ignored. Expansion, culling and merging follow the new points. Their precision is that of
    /// f32 at any zoom, and [`Stats::tolerance`] says what that allows. `prepare` fails if a curve
    /// is missing or `interpolated`, or the buffer is too small. This holds for all views that
    /// [`share`](Self::share) the scene.
    pub fn bind_points(&mut self, ids: &[CurveId], points: &wgpu::Buffer) {
        self.unbind_points();
        lock(&self.shared).host_points = Some(HostPoints::new(ids, points));
    }

    /// Goes back to the scene's own control points.
    pub fn unbind_points(&mut self) {
        let mut shared = lock(&self.shared);
        if shared.host_points.take().is_some() {
            shared.resident.forget();
        }
    }

    pub(crate) fn allow_march(&self, is_allowed: bool) {
        lock(&self.shared).resident.may_march = is_allowed;
    }

    /// Allocates and compiles all that a frame needs, with the draws of `look`, and lets
    /// `plan_draws` do the same. Only if all of that succeeds is anything recorded.
    pub(crate) fn run<T>(
        &mut self,
        host: Host,
        scene: &Scene,
        frame: Frame,
        look: Option<Look>,
        plan_draws: impl FnOnce(&[Batch], &Resident) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Host { device, queue, encoder } = host;
        self.collect(device)?;
        let shared = Arc::clone(&self.shared);
        let shared = &mut *lock(&shared);
        (self.stats.uploaded_bytes, self.stats.dispatches) = (0, 0);
        shared.flights.land();
        let planned = catch(device, || {
            shared.resident.sync(device, scene)?;
            if let Some(host_points) = &mut shared.host_points {
                host_points.link(device, queue, scene, &mut shared.resident)?;
            }
            let is_stale = self.current != Some((frame, shared.resident.version))
                || self.query.is_some()
                || shared.host_points.is_some();
            let plan = is_stale.then(|| self.plan(device, queue, scene, frame, look, shared));
            Ok((plan.transpose()?, plan_draws(&self.batches, &shared.resident)?))
        });
        let (plan, draws) = planned.inspect_err(|_| self.start_afresh(device, shared))?;
        shared.flights.take_off(encoder, self.view, shared.resident.version, plan.is_some());
        if let Some(plan) = plan {
            self.record(encoder, plan);
            (self.current, self.to_world) =
                (Some((frame, shared.resident.version)), frame.to_world());
            (self.query, self.must_redraw) = (None, false);
        }
        crate::gpu::device::browser::destroy_after(encoder);
        Ok(draws)
    }

    /// Lets go of every buffer, since one that the device refused would fail again.
    fn start_afresh(&mut self, device: &wgpu::Device, shared: &mut Shared) {
        shared.resident.forget();
        self.batches.clear();
        self.current = None;
        (self.stats.scene_bytes, self.stats.output_bytes) = (0, 0);
        // If this is refused too, the next frame says so.
        _ = catch(device, || {
            self.state = state_buffer(device);
            Ok(())
        });
    }
}

fn state_buffer(device: &wgpu::Device) -> Growing {
    Growing::new(device, "deboor state", BufferUsages::STORAGE | BufferUsages::COPY_SRC)
}
