//! A scene as the lines, quadratics and cubics that 2D libraries take.

use deboor::glam::DVec2;
use kurbo::{BezPath, Point};

use crate::deviation::span_point;
use crate::suite::Workload;

/// One path for each polyline, with every span at its true degree; `None` if there is no such form.
pub fn paths(workload: &Workload) -> Option<Vec<BezPath>> {
    let is_cubic = workload.scene.iter().all(|item| item.curve.net().degree <= 3);
    if !is_cubic || workload.is_rational() || !workload.is_planar() {
        return None;
    }
    let to_kurbo = |point: DVec2| Point::new(point.x, point.y);
    let mut paths: Vec<BezPath> = Vec::new();
    for net in workload.scene.iter().map(|item| item.curve.net()) {
        for span in net.spans() {
            let at = |third| span_point(&net, span.first, third / 3.0).truncate();
            let [from, early, late, to] = [0.0, 1.0, 2.0, 3.0].map(at);
            let first = (18.0 * early - 9.0 * late - 5.0 * from + 2.0 * to) / 6.0;
            let second = (18.0 * late - 9.0 * early - 5.0 * to + 2.0 * from) / 6.0;
            if span.starts_run {
                paths.push(BezPath::new());
                paths.last_mut()?.move_to(to_kurbo(from));
            }
            let path = paths.last_mut()?;
            let (apex, other_apex) = (1.5 * first - 0.5 * from, 1.5 * second - 0.5 * to);
            if apex.distance(other_apex) > 1e-7 {
                path.curve_to(to_kurbo(first), to_kurbo(second), to_kurbo(to));
            } else if apex.distance(from.midpoint(to)) > 1e-7 {
                path.quad_to(to_kurbo(apex), to_kurbo(to));
            } else {
                path.line_to(to_kurbo(to));
            }
        }
    }
    Some(paths)
}
