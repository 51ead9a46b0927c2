//! The source texts' own formulas and tables, as special cases of the general code.

use deboor::glam::DVec3;
use deboor::spline::*;
use fastrand::Rng;

use crate::cases::{self, assert_near};

/// Checks basis function `index` against a formula over a range.
#[track_caller]
fn assert_basis(
    degree: usize,
    knots: &[f64],
    index: usize,
    [low, high]: [f64; 2],
    formula: fn(f64) -> f64,
) {
    // Outer knots bring the whole range into the domain, and change none of the inner functions.
    let padded = [&vec![-1.0; degree], knots, &vec![2.0; degree]].concat();
    let points = vec![DVec3::ZERO; padded.len() - degree - 1];
    let curve = Curve::new(BSpline::new(degree, points).with_knots(padded)).unwrap();
    for u in [0.0, 0.3, 0.9].map(|s| low + s * (high - low)) {
        let found = curve.basis(u, 0).unwrap().into_iter().find(|term| term.0 == index + degree);
        assert!((found.unwrap().1 - formula(u)).abs() < 1e-13, "at {u}: {found:?}");
    }
}

#[test]
fn course_notes_basis_tables() {
    let knots = [0.0, 0.25, 0.5, 0.75, 1.0];
    assert_basis(1, &knots, 0, [0.0, 0.25], |u| 4.0 * u);
    assert_basis(1, &knots, 0, [0.25, 0.5], |u| 2.0 - 4.0 * u);
    assert_basis(1, &knots, 1, [0.5, 0.75], |u| 3.0 - 4.0 * u); // Misprinted as 3 − u.
    assert_basis(2, &knots, 0, [0.0, 0.25], |u| 8.0 * u * u);
    assert_basis(2, &knots, 0, [0.25, 0.5], |u| -1.5 + 12.0 * u - 16.0 * u * u);
    assert_basis(2, &knots, 0, [0.5, 0.75], |u| 4.5 - 12.0 * u + 8.0 * u * u);
    assert_basis(2, &knots, 1, [0.5, 0.75], |u| -5.5 + 20.0 * u - 16.0 * u * u); // Misprinted.
    assert_basis(2, &knots, 1, [0.75, 1.0], |u| 8.0 * (1.0 - u).powi(2));
    let knots = [0.0, 0.0, 0.0, 0.3, 0.5, 0.5, 0.6, 1.0, 1.0, 1.0];
    assert_basis(2, &knots, 3, [0.3, 0.5], |u| (5.0 * u - 1.5).powi(2));
    assert_basis(2, &knots, 3, [0.5, 0.6], |u| (6.0 - 10.0 * u).powi(2));
    assert_basis(2, &knots, 4, [0.5, 0.6], |u| 20.0 * (-2.0 + 7.0 * u - 6.0 * u * u));
    assert_basis(2, &knots, 4, [0.6, 1.0], |u| 5.0 * (1.0 - u).powi(2));
    // These three are misprinted.
    assert_basis(2, &knots, 5, [0.5, 0.6], |u| 5.0 * (2.0 * u - 1.0).powi(2));
    assert_basis(2, &knots, 5, [0.6, 1.0], |u| -1.25 * (u - 1.0) * (9.0 * u - 5.0));
    assert_basis(2, &knots, 6, [0.6, 1.0], |u| (5.0 * u - 3.0).powi(2) / 4.0);
}

#[test]
fn course_notes_insertion_examples() {
    let examples: [(usize, usize, usize, &[f64]); 2] =
        [(3, 5, 3, &[5.0 / 6.0, 0.5, 1.0 / 6.0]), (4, 8, 5, &[0.75, 0.5, 0.25, 0.0])];
    for (degree, spans, first, shares) in examples {
        let p = cases::points(&mut Rng::with_seed(1), spans + degree);
        let knot = |i: usize| (i.clamp(degree, p.len()) - degree) as f64 / spans as f64;
        let knots: Vec<f64> = (0..=p.len() + degree).map(knot).collect();
        let curve = Curve::new(BSpline::new(degree, &p).with_knots(knots)).unwrap();
        let finer = curve.with_knots_inserted(&[0.5]).unwrap();
        let (q, last) = (finer.points(), first + shares.len());
        assert_eq!((&q[..first], &q[last..]), (&p[..first], &p[last - 1..]));
        for (i, &share) in (first..).zip(shares) {
            assert_near(q[i], p[i - 1].lerp(p[i], share), 1e-13, "cut corner");
        }
    }
}

const COUNT: isize = 7;

/// A closed B-spline, with its points and intervals by wrapping index.
fn periodic(degree: usize) -> (Curve, impl Fn(isize) -> DVec3, impl Fn(isize) -> f64) {
    let mut rng = Rng::with_seed(3);
    let (p, d) =
        (cases::points(&mut rng, COUNT as usize), cases::lengths(&mut rng, COUNT as usize, 0.0));
    let curve = Curve::new(BSpline::new(degree, &p).with_intervals(&*d)).unwrap();
    (
        curve,
        move |i: isize| p[i.rem_euclid(COUNT) as usize],
        move |i: isize| d[i.rem_euclid(COUNT) as usize],
    )
}

/// Checks a closed polygon, whichever point it starts at, against the points for each index.
#[track_caller]
fn assert_polygon<const N: usize>(
    curve: Result<Curve, Error>,
    points: impl Fn(isize) -> [DVec3; N],
) {
    let (curve, expected) = (curve.unwrap(), (0..COUNT).flat_map(points).collect::<Vec<_>>());
    assert!(curve.is_closed() && curve.points().len() == expected.len());
    let start =
        curve.points().iter().position(|point| point.distance(expected[0]) < 1e-12).unwrap();
    for (found, expected) in curve.points().iter().cycle().skip(start).zip(expected) {
        assert_near(*found, expected, 1e-12, "polygon");
    }
}

#[test]
fn sederberg_1_to_3_interval_halving() {
    let (curve, p, d) = periodic(2);
    assert_polygon(curve.halved(), |i| {
        let (a, b) = (d(i), d(i + 1));
        [(a + 2.0 * b) * p(i) + a * p(i + 1), b * p(i) + (2.0 * a + b) * p(i + 1)]
            .map(|q| q / (2.0 * (a + b)))
    });
    let (curve, p, d) = periodic(3);
    let edge = |i| {
        let sum = (d(i) + 2.0 * d(i + 1)) * p(i) + (d(i) + 2.0 * d(i - 1)) * p(i + 1);
        sum / (2.0 * (d(i - 1) + d(i) + d(i + 1)))
    };
    assert_polygon(curve.halved(), |i| {
        let (a, b) = (d(i - 1), d(i));
        [(b * edge(i - 1) + (a + b) * p(i) + a * edge(i)) / (2.0 * (a + b)), edge(i)]
    });
}

#[test]
fn sederberg_4_hodographs() {
    for degree in 2..=6 {
        let (curve, p, d) = periodic(degree as usize);
        let reach = |i: isize| (i - (degree - 1) / 2..=i + degree / 2).map(&d).sum::<f64>();
        assert_polygon(curve.hodograph(), |i| [(p(i + 1) - p(i)) * degree as f64 / reach(i)]);
    }
}

#[test]
fn sederberg_5_and_6_polar_forms_of_raised_curves() {
    for degree in 1..=6 {
        let (curve, _, d) = periodic(degree);
        let t = d(0) + d(1) / 2.0;
        let arguments = cases::lengths(&mut Rng::with_seed(4), degree + 1, 0.0);
        let without =
            |i: usize| curve.polar_value(t, &[&arguments[..i], &arguments[i + 1..]].concat());
        let mean = (0..=degree).map(|i| without(i).unwrap()).sum::<DVec3>() / (degree + 1) as f64;
        assert_near(
            curve.elevated(1).unwrap().polar_value(t, &arguments).unwrap(),
            mean,
            1e-10,
            "mean",
        );
    }
}

#[test]
fn sederberg_7_degree_elevation() {
    let (curve, p, _) = periodic(1);
    assert_polygon(curve.elevated(1), |i| [p(i), p(i).midpoint(p(i + 1))]);
    let (curve, p, d) = periodic(2);
    let towards = |i, j| ((2.0 * d(i) + 3.0 * d(j)) * p(i) + d(i) * p(j)) / (3.0 * (d(i) + d(j)));
    assert_polygon(curve.elevated(1), |i| [towards(i, i - 1), towards(i, i + 1)]);
}

#[test]
fn sederberg_11_to_14_a_quadratic_among_cubics() {
    let p = cases::points(&mut Rng::with_seed(8), 5);
    let d = [0.0, 0.7, 1.1, 2.0, 0.6, 1.3, 0.9, 1.7];
    let label = |i: usize| Some(Label::new(d[i], 2 + i % 2));
    let md =
        Md::new(&p).with_closed(true).with_vertices([None, label(2), label(4), label(6), None]);
    let curve = Curve::new(md.with_edges([1, 3, 5, 7, 1].map(label))).unwrap();
    let [_, d1, d2, d3, d4, d5, d6, d7] = d;
    let q0 = ((d4 + d5) * p[1] + (d1 + d2 + d3) * p[2]) / (d1 + d2 + d3 + d4 + d5);
    let q3 = ((d5 + d6 + d7) * p[2] + (d3 + d4) * p[3]) / (d3 + d4 + d5 + d6 + d7);
    // Equation 13; equation 14 is its mirror image.
    let inner = |near: DVec3, far: DVec3, a: f64, b: f64| {
        let outer = (a + d4) * (d4 + 2.0 * b) / (a + d4 + b);
        let middle = d4 * (a + 2.0 * d4 + b) / (d4 + b);
        (outer * near + middle * p[2] + outer * a / (d4 + b) * far) / (2.0 * a + 3.0 * d4)
    };
    let (start, end) = (d1 + d2 + d3, d1 + d2 + d3 + d4);
    let polar = |arguments: [f64; 3]| curve.polar_value(start.midpoint(end), &arguments).unwrap();
    assert_near(polar([start, start, end]), inner(q0, q3, d3, d5), 1e-12, "Q1");
    assert_near(polar([start, end, end]), inner(q3, q0, d5, d3), 1e-12, "Q2");
    assert_near(polar([start - d3, start, start]), q0, 1e-12, "Q0");
    assert_near(polar([end, end, end + d5]), q3, 1e-12, "Q3");
}

#[test]
fn sederbergs_constraints_on_the_minimal_expanded_form() {
    for degree in 2..=6 {
        let (curve, p, d) = periodic(degree);
        let own: Vec<_> = (0..COUNT).map(|i| Some(Label::new(d(i), degree))).collect();
        let md = Md::new(curve.points()).with_closed(true);
        // Labels of another degree with no length must leave the B-spline as it is.
        let empty = |degree| vec![Some(Label::new(0.0, degree)); own.len()];
        let md = match degree {
            3 => md.with_vertices(empty(2)).with_edges(own),
            5 => md.with_edges(own),
            _ => md.with_edges(empty(1)).with_vertices(own),
        };
        assert_polygon(Curve::new(md).unwrap().to_bspline().unwrap().minimal(), |i| [p(i)]);
    }
}

#[test]
fn split_intervals_express_de_boors_algorithm() {
    let (curve, _, d) = periodic(3);
    let expanded = curve.with_interval_split(1, &[1.0, 0.0, 0.0, 2.0]).unwrap();
    let point = curve.point(d(0) + d(1) / 3.0).unwrap();
    assert!(expanded.points().iter().any(|other| other.distance(point) < 1e-13));
    assert_eq!(expanded.points().len(), 10);
    assert_polygon(expanded.minimal(), |i| [curve.points()[i as usize]]);
    assert!(
        curve.with_interval_split(1, &[]).is_err() && curve.with_interval_split(7, &[1.0]).is_err()
    );
}

#[test]
fn knots_and_intervals() {
    assert_eq!(intervals_from_knots(&[1.0, 2.0, 2.0, 5.0]), [1.0, 0.0, 3.0]);
    assert_eq!(knots_from_intervals(1.0, &[1.0, 0.0, 3.0]), [1.0, 2.0, 2.0, 5.0]);
    let line = Curve::polyline([[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]]).unwrap();
    assert_eq!(line.with_knot_moved(2, 0.5).unwrap().point(0.5).unwrap(), DVec3::X);
    assert!(line.with_knot_moved(2, 3.0).is_err() && line.with_knot_moved(5, 3.0).is_err());
}

#[test]
fn the_lectures_knot_sequence() {
    let knots = [0, 0, 0, 0, 1, 2, 2, 2, 4, 5, 5, 6, 7, 8, 8, 8, 8].map(f64::from);
    let points = cases::points(&mut Rng::with_seed(5), 13);
    let curve = Curve::new(BSpline::new(3, &points).with_knots(knots)).unwrap();
    let orders = [0, 1, 2, 3, 4, 5, 6, 7, 8].map(|t| curve.continuity(f64::from(t)).unwrap());
    assert_eq!(orders, [None, Some(2), Some(0), Some(3), Some(2), Some(1), Some(2), Some(2), None]);
    assert_near(curve.polar_value(3.0, &[2.0, 4.0, 5.0]).unwrap(), points[6], 1e-13, "245");
    assert_near(
        curve.polar_value(3.0, &[3.0; 3]).unwrap(),
        curve.point(3.0).unwrap(),
        1e-13,
        "333",
    );
}

#[test]
fn cohens_joint_conditions() {
    for (name, curve) in cases::all().into_iter().filter(|(name, _)| !name.contains("extreme")) {
        let Ok(design) = curve.to_tensioned() else { continue };
        let Definition::Tensioned(given) = &*design.definition() else { unreachable!() };
        let [start, end] = curve.domain();
        for ((&t, mu), nu) in given.breaks[1..].iter().zip(&given.mu).zip(&given.nu) {
            if start < t && t < end {
                let before = curve.trimmed(start, t).unwrap();
                let [first, second] = [1, 2].map(|order| before.derivative(t, order).unwrap());
                let slack = 1e-10 * cases::size(&curve) * (1.0 + nu.abs());
                assert_near(curve.derivative(t, 1).unwrap(), mu * first, slack, &name);
                assert_near(
                    curve.derivative(t, 2).unwrap(),
                    mu * mu * second + nu * first,
                    slack,
                    &name,
                );
            }
        }
    }
}

#[test]
fn cohens_knot_insertion_cuts_three_legs() {
    let mut rng = Rng::with_seed(9);
    for ends in [Ends::Clamped, Ends::Floating, Ends::Closed] {
        let (p, mu, nu) = (cases::points(&mut rng, 10), 1.5, 4.0);
        let curve = Curve::new(Tensioned::beta(&p, ends, mu, nu)).unwrap();
        // A and B of a joint between segments of lengths a and b.
        let margins = |a: f64, b: f64| {
            let lambda = mu * b / a;
            let after = (1.0 + lambda) / (lambda * lambda + lambda + nu * b * b / (2.0 * a));
            (after, lambda * lambda * after)
        };
        let ((a, b), s) = (margins(1.0, 1.0), 0.3);
        let shares = [a + 1.0 + margins(1.0, s).1, a + s, a - margins(1.0 - s, 1.0).0];
        let finer = curve.with_knots_inserted(&[curve.domain()[0] + 3.0 + s]).unwrap();
        let cut = |i: usize| p[3 + i].lerp(p[4 + i], shares[i] / (a + 1.0 + b));
        let expected = [&p[..4], &[cut(0), cut(1), cut(2)], &p[6..]].concat();
        assert_eq!((finer.type_name(), finer.points().len()), ("tensioned", expected.len()));
        for (found, expected) in finer.points().iter().zip(expected) {
            assert_near(*found, expected, 1e-12, "polygon");
        }
    }
}

#[test]
fn barskys_beta_spline_basis() {
    let (b1, b2) = (2.0, 5.0);
    let curve = Curve::new(Tensioned::beta([DVec3::ZERO; 6], Ends::Closed, b1, b2)).unwrap();
    let delta = 2.0 * b1 * b1 * b1 + 4.0 * b1 * b1 + 4.0 * b1 + b2 + 2.0;
    let expected = [2.0 * b1 * b1 * b1, 4.0 * b1 * b1 + 4.0 * b1 + b2, 2.0, 0.0];
    for ((_, found), expected) in curve.basis(1.0, 0).unwrap().into_iter().zip(expected) {
        assert!((found - expected / delta).abs() < 1e-15);
    }
}
