//! The workloads.

use std::path::Path;
use std::sync::OnceLock;

use deboor::Scene;
use deboor::glam::{DVec2, DVec3};
use deboor::io::ReadOptions;
use deboor::spline::{BSpline, Definition, Label, Md, Tensioned};
use fastrand::Rng;
use kurbo::BezPath;

use crate::{Result, TOLERANCE, outline};
use deboor::bench::reference::Reference;
use deboor::bench::timing::timed;
use deboor::bench::workloads::{self, SPANS, bspline, definitions, walk};

/// Outputs are measured against about this many spans.
const CHECKED_SPANS: usize = 10_000;

pub struct Workload {
    pub name: String,
    pub scene: Scene,
    /// The time to validate and expand the curves.
    pub expand_ms: f64,
    reference: OnceLock<Reference>,
    paths: OnceLock<Option<Vec<BezPath>>>,
}

impl Workload {
    pub fn new(name: impl Into<String>, definitions: Vec<Definition>) -> Result<Self> {
        let (scene, expand_ms) = timed(|| workloads::expand(definitions));
        let (reference, paths) = Default::default();
        Ok(Self { name: name.into(), scene: scene?, expand_ms, reference, paths })
    }

    /// Expands a scene's curves again, to time that.
    pub fn of(name: impl Into<String>, scene: &Scene) -> Result<Self> {
        Self::new(name, scene.iter().map(|item| item.curve.definition().into_owned()).collect())
    }

    /// At most the first `curves` curves, under a name that says so.
    pub fn head(&self, curves: usize) -> Result<Self> {
        let name = match curves >= self.scene.len() {
            true => self.name.clone(),
            false => format!("{}, first {curves}", self.name),
        };
        Self::of(name, &workloads::head(&self.scene, curves)?)
    }

    /// The curves as 2D libraries take them, if they can.
    pub fn paths(&self) -> Option<&[BezPath]> {
        self.paths.get_or_init(|| outline::paths(self)).as_deref()
    }

    pub fn reference(&self) -> &Reference {
        self.reference.get_or_init(|| Reference::new(&self.scene, TOLERANCE, CHECKED_SPANS))
    }

    pub fn is_rational(&self) -> bool {
        self.scene.iter().any(|item| item.curve.net().weights.is_some())
    }

    pub fn is_planar(&self) -> bool {
        workloads::is_planar(&self.scene)
    }
}

/// The built-in workloads of `curves` curves, then the files.
pub fn all(curves: usize, files: &[String]) -> Result<Vec<Workload>> {
    let from_files: Vec<_> = files.iter().map(|file| read(file.as_ref())).collect::<Result<_>>()?;
    let mut list = Vec::new();
    for step in [15.0, 60.0, 600.0] {
        let cubics = definitions(curves, |rng, _| bspline(rng, 3, step, false));
        list.push(Workload::new(format!("cubic-{step}px"), cubics)?);
    }
    list.push(Workload::new("md", definitions(curves, |rng, _| md(rng)))?);
    list.push(Workload::new("tensioned", definitions(curves, |rng, _| tensioned(rng)))?);
    list.push(Workload::new("skewed", definitions(curves, skewed))?);
    for degree in [3, 5, 9] {
        // curvo is slow enough to need fewer.
        let nurbs = definitions(curves.div_ceil(5), |rng, _| bspline(rng, degree, 60.0, true));
        list.push(Workload::new(format!("rational-{degree}"), nurbs)?);
    }
    list.extend(from_files);
    Ok(list)
}

fn read(path: &Path) -> Result<Workload> {
    let scene = deboor::io::read(path, &ReadOptions::default())?.into_drawing()?;
    let scene = workloads::fitted(&scene)?;
    if scene.is_empty() {
        return Err(format!("{}: no curves", path.display()).into());
    }
    Workload::of(path.file_name().unwrap_or_default().to_string_lossy(), &scene)
}

/// A closed MD-spline of lines and cubics, with a quadratic at some vertices.
fn md(rng: &mut Rng) -> Md {
    const POINTS: usize = SPANS * 3 / 4;
    let edges: Vec<_> = (0..POINTS).map(|_| if rng.u8(0..4) == 0 { 1 } else { 3 }).collect();
    let edges: Vec<_> = edges.iter().map(|&k| Some(Label::new(0.5 + rng.f64(), k))).collect();
    let vertices: Vec<_> = (0..POINTS).map(|i| (i % 3 == 0).then(|| Label::new(1.0, 2))).collect();
    Md::new(walk(rng, POINTS, 60.0, false))
        .with_closed(true)
        .with_edges(edges)
        .with_vertices(vertices)
}

fn tensioned(rng: &mut Rng) -> Tensioned {
    let mu: Vec<_> = (1..SPANS).map(|_| 0.5 * 4f64.powf(rng.f64())).collect();
    let nu: Vec<_> = (1..SPANS).map(|_| 20.0 * rng.f64()).collect();
    Tensioned::new(walk(rng, SPANS + 3, 60.0, false)).with_mu(mu).with_nu(nu)
}

/// 99 curves of one segment a span, then a zigzag for which Wang's bound asks about 900 a span.
fn skewed(rng: &mut Rng, index: usize) -> BSpline {
    let mut curve = bspline(rng, 3, if index % 100 == 99 { 600.0 } else { 0.5 }, false);
    if index % 100 == 99 {
        let mut swing: DVec3 = (4e5 * DVec2::from_angle(6.0 * rng.f64())).extend(0.0);
        for point in &mut curve.points {
            swing = -swing;
            *point += swing;
        }
    }
    curve
}
