//! curvo, the peer on NURBS.

use curvo::prelude::{NurbsCurve3D, Tessellation};
use deboor::Scene;
use deboor::glam::DVec3;
use nalgebra::{Point3, Point4};

use crate::Result;
use crate::cpu::Contestant;
use crate::suite::Workload;

pub struct Curvo {
    curves: Vec<NurbsCurve3D<f64>>,
    /// Its threshold of flatness, which is not a distance.
    setting: f64,
    /// Its call returns a new vector for each curve.
    output: Vec<Vec<Point3<f64>>>,
}

impl Curvo {
    /// At the loosest setting whose measured deviation is at most `deviation`. `None` if a curve
    /// has a jump, or no setting reaches that.
    pub fn new(workload: &Workload, deviation: f64) -> Result<Option<Self>> {
        let curves = convert(&workload.scene)?;
        let is_near = |setting: f64| {
            let polyline = |index: usize| widen(&curves[index].tessellate(Some(setting)));
            workload.reference().deviation(curves.len(), polyline) <= deviation
        };
        // Its probing makes the deviation jump about, so the search is a scan, not a bisection.
        let mut settings = (0..80).map(|step| 1e4 * 0.7f64.powi(step));
        let setting = settings.find(|&setting| is_near(setting));
        Ok(setting.map(|setting| Self { curves, setting, output: Vec::new() }))
    }
}

fn convert(scene: &Scene) -> Result<Vec<NurbsCurve3D<f64>>> {
    let mut curves = Vec::new();
    for net in scene.iter().map(|item| item.curve.net()) {
        let weight = |index: usize| net.weights.map_or(1.0, |weights| weights[index]);
        let points = net.points.iter().enumerate();
        let points =
            points.map(|(i, point)| Point4::from((point.extend(1.0) * weight(i)).to_array()));
        curves.push(NurbsCurve3D::try_new(net.degree, points.collect(), net.knots.to_vec())?);
    }
    Ok(curves)
}

fn widen(points: &[Point3<f64>]) -> Vec<DVec3> {
    points.iter().map(|point| DVec3::new(point.x, point.y, point.z)).collect()
}

impl Contestant for Curvo {
    fn run(&mut self) {
        self.output.clear();
        self.output.extend(self.curves.iter().map(|curve| curve.tessellate(Some(self.setting))));
    }

    fn run_whole(&mut self, scene: &Scene) {
        self.curves = convert(scene).expect("these curves were converted before");
        self.run();
    }

    fn counts(&self) -> [usize; 2] {
        [self.output.len(), self.output.iter().map(|points| points.len() - 1).sum()]
    }

    fn polyline(&self, index: usize) -> Vec<DVec3> {
        widen(&self.output[index])
    }
}
