//! The workloads.

use std::cell::OnceCell;
use std::path::Path;

use deboor::Scene;
use deboor::glam::{DVec2, DVec3};
use deboor::io::ReadOptions;
use deboor::spline::{BSpline, Definition, Label, Md, Tensioned};
use fastrand::Rng;

use crate::reference::Reference;
use crate::timing::timed;
use crate::workloads::{self, SPANS, bspline, definitions, walk};
use crate::{Result, TOLERANCE};

const CURVES: usize = 10_000;

/// curvo is slow enough to need fewer.
const RATIONAL_CURVES: usize = 2_000;

/// Outputs are measured against about this many spans.
const CHECKED_SPANS: usize = 10_000;

pub struct Workload {
    pub name: String,
    pub scene: Scene,
    /// The time to validate and expand the curves.
    pub expand_ms: f64,
    reference: OnceCell<Reference>,
}

impl Workload {
    pub fn new(name: impl Into<String>, definitions: Vec<Definition>) -> Result<Self> {
        let (scene, expand_ms) = timed(|| workloads::expand(definitions));
        Ok(Self { name: name.into(), scene: scene?, expand_ms, reference: OnceCell::new() })
    }

    pub fn reference(&self) -> &Reference {
        self.reference.get_or_init(|| Reference::new(&self.scene, TOLERANCE, CHECKED_SPANS))
    }

    pub fn is_rational(&self) -> bool {
        self.scene.iter().any(|item| item.curve.net().weights.is_some())
    }

    pub fn is_planar(&self) -> bool {
        self.scene.iter().all(|item| item.curve.points().iter().all(|point| point.z == 0.0))
    }
}

/// The built-in workloads, then the files.
pub fn all(files: &[String]) -> Result<Vec<Workload>> {
    let from_files: Vec<_> = files.iter().map(|file| read(file.as_ref())).collect::<Result<_>>()?;
    let mut list = Vec::new();
    for step in [15.0, 60.0, 600.0] {
        list.push(cubics(CURVES, step)?);
    }
    list.push(Workload::new("md", definitions(CURVES, |rng, _| md(rng)))?);
    list.push(Workload::new("tensioned", definitions(CURVES, |rng, _| tensioned(rng)))?);
    list.push(Workload::new("skewed", definitions(CURVES, skewed))?);
    for degree in [3, 5, 9] {
        let curves = definitions(RATIONAL_CURVES, |rng, _| bspline(rng, degree, 60.0, true));
        list.push(Workload::new(format!("rational-{degree}"), curves)?);
    }
    list.extend(from_files);
    Ok(list)
}

pub fn cubics(curves: usize, step: f64) -> Result<Workload> {
    let definitions = definitions(curves, |rng, _| bspline(rng, 3, step, false));
    Workload::new(format!("cubic-{step}px"), definitions)
}

fn read(path: &Path) -> Result<Workload> {
    let scene = deboor::io::read(path, &ReadOptions::default())?.into_drawing()?;
    let scene = workloads::fitted(&scene)?;
    if scene.is_empty() {
        return Err(format!("{}: no curves", path.display()).into());
    }
    let definitions = scene.iter().map(|item| item.curve.definition().into_owned()).collect();
    Workload::new(path.file_name().unwrap_or_default().to_string_lossy(), definitions)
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
