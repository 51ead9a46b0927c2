//! Curves to test with.
//!
//! `cases.jsonl` holds samples computed in rational arithmetic from each type's continuity
//! conditions, with no expansion formula. Names with "extreme" have interval ratios of 2^20.

use deboor::glam::DVec3;
use deboor::spline::*;
use fastrand::Rng;
use serde_json::Value;

pub struct Case {
    pub name: String,
    pub curve: Curve,
    pub samples: Vec<(f64, DVec3)>,
}

pub fn exact() -> Vec<Case> {
    let case = |line: &str| {
        let case: Value = serde_json::from_str(line).unwrap();
        let name = case["name"].as_str().unwrap().to_owned();
        let curve = Curve::new(definition(&case["curve"])).expect(&name);
        let sample = |row| (numbers(row)[0], DVec3::from_slice(&numbers(row)[1..]));
        Case { name, curve, samples: list(&case["samples"], sample) }
    };
    include_str!("cases.jsonl").lines().map(case).collect()
}

/// The exact cases' curves, and random ones of every type.
pub fn all() -> Vec<(String, Curve)> {
    let random = (0..400).map(|seed| (format!("seed {seed}"), random(&mut Rng::with_seed(seed))));
    exact().into_iter().map(|case| (case.name, case.curve)).chain(random).collect()
}

pub fn list<'a, T>(value: &'a Value, item: impl Fn(&'a Value) -> T) -> Vec<T> {
    value.as_array().map_or(Vec::new(), |items| items.iter().map(item).collect())
}

fn numbers(value: &Value) -> Vec<f64> {
    list(value, |number| number.as_f64().unwrap())
}

fn integer(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn point(value: &Value) -> DVec3 {
    DVec3::from_array(std::array::from_fn(|axis| value[axis].as_f64().unwrap_or(0.0)))
}

/// Reads a curve of a scene file, without the file reader and its feature.
pub fn definition(json: &Value) -> Definition {
    let (points, closed) = (list(&json["points"], point), json["closed"] == true);
    let field = |name: &str| numbers(&json[name]);
    let label =
        |label: &Value| Some(Label::new(label["interval"].as_f64()?, integer(&label["degree"])));
    match json["type"].as_str().unwrap() {
        "bspline" => BSpline::new(integer(&json["degree"]), points)
            .with_knots(field("knots"))
            .with_weights(field("weights"))
            .with_intervals(field("intervals"))
            .with_closed(closed)
            .into(),
        "md" => Md::new(points)
            .with_vertices(list(&json["vertices"], label))
            .with_edges(list(&json["edges"], label))
            .with_closed(closed)
            .into(),
        "multidegree" => MultiDegree::new(
            points,
            list(&json["degrees"], integer),
            list(&json["continuity"], integer),
        )
        .with_breaks(field("breaks"))
        .with_closed(closed)
        .into(),
        "tensioned" => Tensioned::new(points)
            .with_breaks(field("breaks"))
            .with_mu(field("mu"))
            .with_nu(field("nu"))
            .with_ends(match json["ends"].as_str() {
                Some("closed") => Ends::Closed,
                Some("floating") => Ends::Floating,
                _ => Ends::Clamped,
            })
            .into(),
        _ => {
            let mut curve = Interpolated::new(points)
                .with_breaks(field("breaks"))
                .with_mu(field("mu"))
                .with_nu(field("nu"))
                .with_closed(closed);
            curve.start_tangent = json.get("start_tangent").map(point);
            curve.end_tangent = json.get("end_tangent").map(point);
            curve.into()
        }
    }
}

pub fn points(rng: &mut Rng, count: usize) -> Vec<DVec3> {
    (0..count).map(|_| DVec3::new(rng.f64(), rng.f64(), rng.f64()) * 20.0 - 10.0).collect()
}

/// Numbers from 0.3 to 3, or zero with the chance `zeros`.
pub fn lengths(rng: &mut Rng, count: usize, zeros: f64) -> Vec<f64> {
    (0..count).map(|_| if rng.f64() < zeros { 0.0 } else { 0.3 + 2.7 * rng.f64() }).collect()
}

fn sums(rng: &mut Rng, count: usize, zeros: f64) -> Vec<f64> {
    let mut sum = rng.f64() * 10.0 - 5.0;
    let mut lengths = lengths(rng, count, zeros);
    for length in &mut lengths {
        sum += *length;
        *length = sum;
    }
    lengths
}

/// A valid curve of any type, with zero intervals, jumps and tiny polygons among them.
pub fn random(rng: &mut Rng) -> Curve {
    let (kind, closed) = (rng.u8(0..5), rng.bool());
    loop {
        if let Ok(curve) = Curve::new(attempt(rng, kind, closed)) {
            return curve;
        }
    }
}

fn attempt(rng: &mut Rng, kind: u8, closed: bool) -> Definition {
    let (count, degree) = (rng.usize(2..12), rng.usize(1..8));
    let polygon = points(rng, count);
    match kind {
        0 => {
            let weights = if rng.bool() { lengths(rng, count, 0.0) } else { Vec::new() };
            let curve = BSpline::new(degree, polygon).with_weights(weights);
            match closed {
                true => curve.with_intervals(lengths(rng, count, 0.3)).into(),
                false => curve.with_knots(sums(rng, count + degree + 1, 0.4)).into(),
            }
        }
        1 => {
            let degrees = if rng.bool() { [1, 2, 3] } else { [1, degree, degree] };
            let mut labels = |count: usize, parity: usize| -> Vec<_> {
                let label = |_| {
                    let degree = degrees[rng.usize(0..3)];
                    (degree % 2 == parity).then(|| Label::new(lengths(rng, 1, 0.2)[0], degree))
                };
                (0..count).map(label).collect()
            };
            let (vertices, edges) = (labels(count, 0), labels(count - usize::from(!closed), 1));
            Md::new(polygon).with_vertices(vertices).with_edges(edges).with_closed(closed).into()
        }
        2 => {
            let degrees: Vec<usize> = (0..rng.usize(1..7)).map(|_| rng.usize(1..=degree)).collect();
            let order = |j: usize| rng.usize(0..=degrees[j].min(degrees[(j + 1) % degrees.len()]));
            let orders: Vec<usize> = (0..degrees.len() - usize::from(!closed)).map(order).collect();
            let count = degrees.iter().sum::<usize>() - orders.iter().sum::<usize>();
            let breaks = sums(rng, degrees.len() + 1, 0.0);
            let curve =
                MultiDegree::new(points(rng, count + usize::from(!closed)), degrees, orders);
            curve.with_breaks(breaks).with_closed(closed).into()
        }
        3 => {
            let (ends, segments) = match (closed, rng.bool()) {
                (true, _) => (Ends::Closed, count),
                (_, true) => (Ends::Floating, count + 3),
                _ => (Ends::Clamped, count.max(4) - 3),
            };
            let joints = segments - usize::from(!closed);
            let curve = Tensioned::new(polygon).with_breaks(sums(rng, segments + 1, 0.0));
            let (mu, nu) = (lengths(rng, joints, 0.0), lengths(rng, joints, 0.3));
            curve.with_mu(mu).with_nu(nu).with_ends(ends).into()
        }
        _ => {
            let nu = lengths(rng, if closed { count } else { count - 2 }, 0.3);
            Interpolated::new(polygon).with_nu(nu).with_closed(closed).into()
        }
    }
}

/// The largest coordinate of the net.
pub fn size(curve: &Curve) -> f64 {
    curve.net().points.iter().map(|point| point.abs().max_element()).fold(0.0, f64::max)
}

/// Four parameters in each span, and the end of the domain.
pub fn parameters(curve: &Curve) -> Vec<f64> {
    let inside =
        |span: Span| [0.0, 0.13, 0.55, 0.9].map(|s| span.start + s * (span.end - span.start));
    curve.net().spans().flat_map(inside).chain([curve.domain()[1]]).collect()
}

#[track_caller]
pub fn assert_near(found: DVec3, expected: DVec3, tolerance: f64, name: &str) {
    assert!(found.distance(expected) <= tolerance, "{name}: found {found}, expected {expected}");
}

/// Checks that `found` is `expected` over the domain of `found`.
#[track_caller]
pub fn assert_part(found: &Curve, expected: &Curve, precision: f64, name: &str) {
    let tolerance = precision * size(expected);
    for t in parameters(found) {
        assert_near(found.point(t).unwrap(), expected.point(t).expect(name), tolerance, name);
    }
}

#[track_caller]
pub fn assert_same(found: &Curve, expected: &Curve, precision: f64, name: &str) {
    assert_eq!(found.domain(), expected.domain(), "{name}");
    assert_part(found, expected, precision, name);
}
