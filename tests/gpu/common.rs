//! Devices, scenes and measurements that the tests share.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use deboor::glam::{DVec2, DVec3};
use deboor::gpu::{Headless, Status, Tessellator};
use deboor::scene::{Picture, RenderOptions};
use deboor::{Camera, Color, Curve, Error, Scene, Style, View, cpu, wgpu};
use fastrand::Rng;

pub fn open(limits: wgpu::Limits) -> Headless {
    let adapters = Headless::adapters();
    let adapter = adapters.first().expect("GPU tests need an adapter; scripts/test installs one");
    Headless::with_adapter(adapter, limits).unwrap()
}

/// One device with the default limits, so that each shader is compiled once.
pub fn gpu() -> MutexGuard<'static, Headless> {
    static GPU: LazyLock<Mutex<Headless>> =
        LazyLock::new(|| Mutex::new(open(wgpu::Limits::default())));
    GPU.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Backend {
    Gpu,
    /// The GPU with the shaders of a large scene, which a small one would not reach.
    Stages,
    Cpu,
}

pub const BACKENDS: [Backend; 3] = [Backend::Gpu, Backend::Stages, Backend::Cpu];

/// The same picture, from a scene that is not small.
pub fn enlarged(scene: &Scene) -> Scene {
    let at = scene.iter().next().map_or(DVec3::ZERO, |item| item.curve.points()[0]);
    let mut large = scene.clone();
    let ballast = large.add(Curve::polyline(vec![at; 5000]).unwrap(), Style::default()).unwrap();
    large.set_visible(ballast, false).unwrap();
    large
}

pub fn options() -> RenderOptions {
    RenderOptions::default().with_background(Color::TRANSPARENT).with_polylines(true)
}

impl Backend {
    pub fn render_with(
        self,
        scene: &Scene,
        view: &View,
        options: &RenderOptions,
    ) -> Result<Picture, Error> {
        match self {
            Self::Gpu => gpu().render(scene, view, options),
            Self::Stages => gpu().render(&enlarged(scene), view, options),
            Self::Cpu => cpu::render(scene, view, options),
        }
    }

    pub fn try_render(self, scene: &Scene, view: &View) -> Result<Picture, Error> {
        self.render_with(scene, view, &options())
    }

    pub fn render(self, scene: &Scene, view: &View) -> Picture {
        self.try_render(scene, view).unwrap()
    }
}

/// Runs `prepare` until the buffers have stopped growing.
pub fn settle(
    gpu: &Headless,
    tessellator: &mut Tessellator,
    prepare: impl Fn(&mut Tessellator, &mut wgpu::CommandEncoder) -> Result<(), Error>,
) {
    loop {
        gpu.submit(|encoder| prepare(tessellator, encoder)).unwrap();
        if tessellator.poll(gpu.device()).unwrap() == Status::Done {
            return;
        }
    }
}

pub fn prepare(gpu: &Headless, tessellator: &mut Tessellator, scene: &Scene, view: &View) {
    settle(gpu, tessellator, |tessellator, encoder| {
        tessellator.prepare(gpu.device(), gpu.queue(), encoder, scene, view)
    });
}

pub fn scene_of(curves: impl IntoIterator<Item = Curve>, style: &Style) -> Scene {
    let mut scene = Scene::new();
    for curve in curves {
        scene.add(curve, style.clone()).unwrap();
    }
    scene
}

/// A view in which a unit is a pixel, with y up.
pub fn pixels(side: u32) -> View {
    View::new(Camera::window([0.0, 0.0], [f64::from(side); 2]), [side; 2])
}

/// A cubic B-spline on a random walk in the plane.
pub fn walk(rng: &mut Rng, start: DVec2, step: f64, points: usize) -> Curve {
    let points = (0..points).scan(start, |at, _| {
        *at += DVec2::from_angle(rng.f64() * std::f64::consts::TAU) * step;
        Some(*at)
    });
    Curve::bspline(3, points.collect::<Vec<_>>()).unwrap()
}

/// Walks of 2 to 70 spans that start in a square of this side.
pub fn walks(seed: u64, count: usize, side: f64, step: f64) -> Scene {
    let mut rng = Rng::with_seed(seed);
    let curves = (0..count).map(|_| {
        let (start, points) = (DVec2::new(rng.f64(), rng.f64()) * side, rng.usize(5..74));
        walk(&mut rng, start, step, points)
    });
    scene_of(curves, &Style::default())
}

pub fn lines(picture: &Picture) -> Vec<(usize, Vec<DVec3>)> {
    picture.polylines().map(|line| (line.curve, line.points.to_vec())).collect()
}

pub fn rgba(picture: &Picture, x: u32, y: u32) -> [u8; 4] {
    picture.rgba.as_chunks().0[(y * picture.size[0] + x) as usize]
}

pub fn opacity(picture: &Picture, x: u32, y: u32) -> f64 {
    f64::from(rgba(picture, x, y)[3]) / 255.0
}

pub fn distance_to_segment(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    let t = (point - a).dot(b - a) / a.distance_squared(b).max(1e-300);
    point.distance(a.lerp(b, t.clamp(0.0, 1.0)))
}

pub fn distance_to(point: DVec2, segments: &[[DVec2; 2]]) -> f64 {
    segments.iter().map(|ends| distance_to_segment(point, *ends)).fold(f64::INFINITY, f64::min)
}

/// `count` steps of a curve between two parameters, in pixels; those behind the eye are left out.
pub fn trace(curve: &Curve, [from, to]: [f64; 2], count: u32, view: &View) -> Vec<[DVec2; 2]> {
    let at = |step| (from + (to - from) * f64::from(step) / f64::from(count)).min(to);
    let points: Vec<_> =
        (0..=count).map(|step| view.project(curve.point(at(step)).unwrap())).collect();
    points.windows(2).filter_map(|pair| Some([pair[0]?, pair[1]?])).collect()
}

fn drawn(picture: &Picture, curve: usize) -> Vec<[DVec2; 2]> {
    (picture.polylines().filter(|line| line.curve == curve))
        .flat_map(|line| line.points.windows(2).map(|pair| [0, 1].map(|i| pair[i].truncate())))
        .collect()
}

fn farthest_in_view(
    picture: &Picture,
    points: impl Iterator<Item = DVec2>,
    from: &[[DVec2; 2]],
) -> f64 {
    let size = DVec2::new(picture.size[0].into(), picture.size[1].into());
    let in_view = |point: &DVec2| point.cmpge(DVec2::ZERO).all() && point.cmple(size).all();
    points.filter(in_view).map(|point| distance_to(point, from)).fold(0.0, f64::max)
}

/// How far a trace gets from what was drawn of a curve, within the view.
pub fn missing(picture: &Picture, curve: usize, trace: &[[DVec2; 2]]) -> f64 {
    farthest_in_view(picture, trace.iter().map(|ends| ends[0]), &drawn(picture, curve))
}

/// The same in both directions.
pub fn stray(picture: &Picture, curve: usize, trace: &[[DVec2; 2]]) -> f64 {
    let probe = |[a, b]: [DVec2; 2]| [0.0, 0.3, 0.5, 0.8].map(|t| a.lerp(b, t));
    let probes = drawn(picture, curve).into_iter().flat_map(probe);
    farthest_in_view(picture, probes, trace).max(missing(picture, curve, trace))
}

/// Asserts that every curve is drawn within the tolerance that the picture reports.
pub fn assert_within(picture: &Picture, scene: &Scene, view: &View, steps_a_span: u32) {
    for (place, item) in scene.iter().enumerate() {
        let spans = item.curve.net().spans();
        // The curve may jump at a span's end, so the trace stops just short of it.
        let part = |start: f64, end: f64| [start, end - (end - start) * 1e-9];
        let trace: Vec<_> = spans
            .flat_map(|span| trace(&item.curve, part(span.start, span.end), steps_a_span, view))
            .collect();
        let (found, allowed) = (stray(picture, place, &trace), picture.tolerance * 1.02);
        assert!(found <= allowed, "curve {place} strays {found} px, past {allowed}");
    }
}
