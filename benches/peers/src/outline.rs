//! A scene as the lines, quadratics and cubics that 2D libraries take.

use deboor::Scene;
use deboor::spline::Net;
use kurbo::{BezPath, PathEl, Point};

use crate::suite::Workload;

/// Control points nearer than this to those of a lower degree are of that degree.
const SAME: f64 = 1e-7;

/// One path for each polyline; `None` if the curves have no such form.
pub fn paths(workload: &Workload) -> Option<Vec<BezPath>> {
    let is_cubic = workload.scene.iter().all(|item| item.curve.net().degree <= 3);
    if !is_cubic || workload.is_rational() || !workload.is_planar() {
        return None;
    }
    let mut paths: Vec<BezPath> = Vec::new();
    elements(&workload.scene, |element| match (element, paths.last_mut()) {
        (PathEl::MoveTo(_), _) | (_, None) => paths.push(BezPath::from_vec(vec![element])),
        (_, Some(path)) => path.push(element),
    });
    Some(paths)
}

/// Converts every span by knot insertion, and gives it at its true degree. This is timed as part
/// of a peer's whole job.
#[inline]
pub fn elements(scene: &Scene, mut each: impl FnMut(PathEl)) {
    for net in scene.iter().map(|item| item.curve.net()) {
        for span in net.spans() {
            let (from, element) = bezier(&net, span.first);
            if span.starts_run {
                each(PathEl::MoveTo(from));
            }
            each(element);
        }
    }
}

#[inline]
fn bezier(net: &Net, first: usize) -> (Point, PathEl) {
    let points = &net.points[first..=first + net.degree];
    let point = |index: usize| Point::new(points[index].x, points[index].y);
    let share = |at: f64, low: f64, high: f64| (at - low) / (high - low);
    match net.knots[first + 1..=first + 2 * net.degree] {
        [a, b, start, end, c, d] => {
            let [early, late] = [start, end].map(|at| point(1).lerp(point(2), share(at, b, c)));
            let from = point(0).lerp(point(1), share(start, a, end));
            let from = from.lerp(early, share(start, b, end));
            let to = late.lerp(point(2).lerp(point(3), share(end, start, d)), share(end, start, c));
            let apex = from.lerp(early, 1.5);
            match apex.distance_squared(to.lerp(late, 1.5)) > SAME * SAME {
                true => (from, PathEl::CurveTo(early, late, to)),
                false => quadratic(from, apex, to),
            }
        }
        [a, start, end, b] => {
            let from = point(0).lerp(point(1), share(start, a, end));
            quadratic(from, point(1), point(1).lerp(point(2), share(end, start, b)))
        }
        _ => (point(0), PathEl::LineTo(point(1))),
    }
}

fn quadratic(from: Point, apex: Point, to: Point) -> (Point, PathEl) {
    let is_bent = apex.distance_squared(from.midpoint(to)) > SAME * SAME;
    (from, if is_bent { PathEl::QuadTo(apex, to) } else { PathEl::LineTo(to) })
}
