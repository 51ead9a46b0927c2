//! Each operation keeps the curve, and gives the type and the number of points that it promises.

use deboor::glam::{DAffine3, DVec3};
use deboor::spline::*;
use fastrand::Rng;

use crate::cases::{self, assert_near, assert_part, assert_same, parameters, size};

const PRECISION: f64 = 1e-10;

/// A parameter inside the longest span.
fn inside(curve: &Curve) -> f64 {
    let length = |span: &Span| span.end - span.start;
    let span = curve.net().spans().max_by(|a, b| length(a).total_cmp(&length(b))).unwrap();
    span.start + 0.375 * length(&span)
}

fn multidegree(curve: &Curve) -> MultiDegree {
    match curve.definition().into_owned() {
        Definition::MultiDegree(definition) => definition,
        other => panic!("a {} curve", other.type_name()),
    }
}

fn is_plain(curve: &Curve) -> bool {
    curve.net().weights.is_none() && curve.net().spans().filter(|span| span.starts_run).count() == 1
}

#[test]
fn conversions() {
    for (name, curve) in cases::all() {
        let (degree, spans) = (curve.degree(), curve.span_count());
        for result in [curve.to_bspline(), curve.to_bezier(), curve.to_clamped()] {
            let result = result.expect(&name);
            assert_same(&result, &curve, PRECISION, &name);
            assert_eq!(
                (result.type_name(), result.degree(), result.span_count()),
                ("bspline", degree, spans)
            );
        }
        let closed = curve.is_closed() && curve.domain()[0] == 0.0;
        assert_eq!(curve.to_bspline().unwrap().is_closed(), closed, "{name}");
        let start = curve.point(curve.domain()[0]).unwrap();
        assert_near(
            curve.to_clamped().unwrap().points()[0],
            start,
            PRECISION * size(&curve),
            &name,
        );
        let mixed = curve.to_multidegree().expect(&name);
        assert_same(&mixed, &curve, PRECISION, &name);
        if is_plain(&curve) {
            assert_eq!(multidegree(&mixed).closed, curve.is_closed(), "{name}");
            let count = curve.to_bezier().unwrap().points().len();
            assert_eq!(count, degree * spans + usize::from(!closed), "{name}");
        }
        if curve.type_name() == "interpolated" {
            let design = curve.to_tensioned().unwrap();
            assert_eq!(design.type_name(), "tensioned");
            assert_same(&design, &curve, PRECISION, &name);
        }
    }
}

#[test]
fn insertion_adds_a_point_and_removal_takes_it_away() {
    for (name, curve) in cases::all() {
        let t = inside(&curve);
        let finer = curve.with_knots_inserted(&[t]).expect(&name);
        assert_same(&finer, &curve, PRECISION, &name);
        assert_eq!(finer.span_count(), curve.span_count() + 1, "{name}");
        if curve.type_name() != "md" {
            assert_eq!(finer.type_name(), curve.type_name(), "{name}");
            assert_eq!(finer.points().len(), curve.points().len() + 1, "{name}");
        }
        let back = finer.with_knot_removed(t).expect(&name);
        assert_same(&back, &curve, 1e-9, &name);
        assert!(back.points().len() < finer.points().len(), "{name}");
        if curve.type_name() != "md" && curve.type_name() != "bspline" && !name.contains("extreme")
        {
            for (found, expected) in back.points().iter().zip(curve.points()) {
                assert_near(*found, *expected, 1e-8 * size(&curve), &name);
            }
        }
    }
}

#[test]
fn a_knot_goes_in_until_the_joint_is_a_corner() {
    for (name, curve) in cases::all() {
        let [start, end] = curve.domain();
        for t in [inside(&curve), start, end, curve.net().spans().last().unwrap().start] {
            let (mut finer, mut times) = (curve.clone(), 0);
            while let Ok(next) = finer.with_knots_inserted(&[t]) {
                assert_same(&next, &curve, PRECISION, &name);
                (finer, times) = (next, times + 1);
                assert!(times <= curve.degree(), "{name}");
            }
            let at_once = curve.with_knots_inserted(&vec![t; times]).expect(&name);
            assert_same(&at_once, &curve, PRECISION, &name);
            assert_eq!(at_once.points().len(), finer.points().len(), "{name}");
            let message = curve.with_knots_inserted(&vec![t; times + 1]).unwrap_err().to_string();
            assert!(message.contains("no further knot"), "{name}: {message}");
        }
        assert!(matches!(
            curve.with_knots_inserted(&[end + 1.0]),
            Err(Error::OutsideDomain { .. })
        ));
    }
}

#[test]
fn insertion_leaves_unclamped_ends_alone() {
    let knots = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
    let curve =
        Curve::new(BSpline::new(3, cases::points(&mut Rng::with_seed(1), 4)).with_knots(knots));
    let finer = curve.unwrap().with_knots_inserted(&[3.5]).unwrap();
    assert_eq!(finer.net().knots, [0.0, 1.0, 2.0, 3.0, 3.5, 4.0, 5.0, 6.0, 7.0]);
}

#[test]
fn halving_and_the_minimal_form_undo_each_other() {
    for (name, curve) in cases::all() {
        let finer = curve.halved().expect(&name);
        assert_same(&finer, &curve, PRECISION, &name);
        assert_eq!(finer.span_count(), 2 * curve.span_count(), "{name}");
        let least = finer.minimal().expect(&name);
        assert_same(&least, &curve, 1e-9, &name);
        if curve.type_name() != "md" && curve.degree() <= 7 && !name.contains("extreme") {
            assert_eq!(least.type_name(), curve.type_name(), "{name}");
            assert!(least.points().len() <= curve.points().len(), "{name}");
        }
    }
}

#[test]
fn an_md_curve_stays_one_where_it_can() {
    for case in
        cases::exact().iter().filter(|case| ["md-13", "md-12-open-corner"].contains(&&*case.name))
    {
        assert_eq!(case.curve.halved().unwrap().type_name(), "md", "{}", case.name);
    }
}

#[test]
fn elevation() {
    for (name, curve) in cases::all() {
        let room = MAX_DEGREE - curve.degree();
        for by in [room.min(1), room] {
            let raised = curve.elevated(by).expect(&name);
            assert_same(&raised, &curve, PRECISION, &name);
            assert_eq!(
                (raised.degree(), raised.is_closed()),
                (curve.degree() + by, curve.is_closed())
            );
        }
        assert!(
            matches!(curve.elevated(room + 1), Err(Error::Degree { degree: 16, .. })),
            "{name}"
        );
        assert!(curve.elevated(usize::MAX).is_err());
        assert!(matches!(curve.elevated_segment(curve.span_count(), 1), Err(Error::NoSuch { .. })));
        if room >= 2 && is_plain(&curve) {
            let (last, mut before) =
                (curve.span_count() - 1, multidegree(&curve.to_multidegree().unwrap()));
            for (step, segment) in curve.elevation_steps(&[last, 0]).unwrap().iter().zip([last, 0])
            {
                assert_same(step, &curve, PRECISION, &name);
                before.degrees[segment] += 1;
                let after = multidegree(step);
                assert_eq!(
                    (&after.degrees, &after.continuity),
                    (&before.degrees, &before.continuity)
                );
                before = after;
            }
        }
    }
}

#[test]
fn hodographs_equal_the_derivative() {
    for (name, curve) in cases::all() {
        if curve.net().weights.is_some() && curve.degree() > 7 {
            assert!(matches!(curve.hodograph(), Err(Error::Degree { .. })));
            continue;
        }
        let hodograph = curve.hodograph().expect(&name);
        assert_eq!(hodograph.domain(), curve.domain(), "{name}");
        let shortest =
            curve.net().spans().map(|span| span.end - span.start).fold(f64::MAX, f64::min);
        for t in parameters(&curve) {
            let (found, expected) = (hodograph.point(t).unwrap(), curve.derivative(t, 1).unwrap());
            assert_near(found, expected, PRECISION * size(&curve) / shortest, &name);
        }
    }
}

#[test]
fn parts() {
    for (name, curve) in cases::all() {
        let ([start, end], t) = (curve.domain(), inside(&curve));
        let (before, after) = curve.split(t).expect(&name);
        assert_eq!((before.domain(), after.domain()), ([start, t], [t, end]), "{name}");
        let middle = curve.trimmed(start.midpoint(t), t.midpoint(end)).expect(&name);
        let last = curve.trimmed(curve.net().spans().last().unwrap().start, end).expect(&name);
        for part in [before, after, middle, last] {
            assert_part(&part, &curve, PRECISION, &name);
        }
        assert!(curve.split(start).is_err() && curve.split(end + 1.0).is_err());
        assert!(curve.trimmed(t, f64::NAN).is_err());
    }
}

#[test]
fn reversal() {
    for (name, curve) in cases::all() {
        let (reversed, [start, end]) = (curve.reversed().expect(&name), curve.domain());
        assert!(reversed.type_name() == curve.type_name() || curve.type_name() == "md", "{name}");
        for span in curve.net().spans() {
            let t = span.start + 0.3 * (span.end - span.start);
            let found = reversed.point(start + (end - t)).unwrap();
            assert_near(found, curve.point(t).unwrap(), PRECISION * size(&curve), &name);
        }
    }
}

#[test]
fn the_minimal_form_finds_degrees_and_continuities_in_bezier_points() {
    for (name, curve) in cases::all() {
        let least = curve.to_bezier().unwrap().to_multidegree().unwrap().minimal().expect(&name);
        assert_same(&least, &curve, 1e-9, &name);
        if curve.degree() <= 7
            && !name.contains("extreme")
            && least.is_closed() == curve.is_closed()
        {
            let promised = curve.to_multidegree().unwrap();
            assert!(least.points().len() <= promised.points().len(), "{name}");
        }
    }
}

#[test]
fn small_errors_do_not_add_up_in_the_minimal_form() {
    // Each point is within the slack of its neighbours' chord, but the whole bends far more.
    let curve =
        Curve::polyline((0..=4000).map(|i| [f64::from(i), 1e-7 * f64::from(i * i)])).unwrap();
    let least = curve.minimal().unwrap();
    assert!(least.points().len() < curve.points().len());
    assert_same(&curve, &least, 1.1e-10, "parabola");
}

/// A rounded rectangle with corners of three sizes and one sharp one, as a font would store it:
/// 4 lines and 3 quadratics, all written as cubics.
fn outline() -> Curve {
    let corners = [
        [0, 0],
        [70, 0],
        [100, 0],
        [100, 30],
        [100, 50],
        [100, 60],
        [90, 60],
        [25, 60],
        [0, 60],
        [0, 35],
    ];
    let points = corners.map(|[x, y]| [f64::from(x), f64::from(y)]);
    let pieces = MultiDegree::new(points, [1, 2, 1, 2, 1, 2, 1], [0; 7]).with_closed(true);
    let turn = DAffine3::from_rotation_z(0.3);
    Curve::new(pieces)
        .unwrap()
        .elevated_segment(1, 1)
        .unwrap()
        .to_bezier()
        .unwrap()
        .transformed(turn)
        .unwrap()
}

fn farthest(from: &Curve, to: &Curve) -> f64 {
    let distance = |t| to.nearest(from.point(t).unwrap()).unwrap().distance;
    parameters(from).into_iter().map(distance).fold(0.0, f64::max)
}

#[test]
fn reparametrizing_shares_smooth_joints() {
    let given = outline();
    let mixed = given.to_multidegree().unwrap();
    // Ten points as lines and quadratics, less one: at (100, 50) both speeds are 20 already.
    assert_eq!([&given, &mixed.minimal().unwrap()].map(|curve| curve.points().len()), [21, 9]);
    for (curve, count) in [(&given, 15), (&mixed, 4)] {
        let compact = curve.reparametrized(0.0).unwrap();
        assert_eq!((compact.points().len(), compact.type_name()), (count, curve.type_name()));
        assert!(
            compact.is_closed()
                && farthest(&compact, &given).max(farthest(&given, &compact)) < 1e-9
        );
    }
    let round = |point: &DVec3| point.round();
    let mut rounded = mixed.minimal().unwrap();
    rounded.set_points(&rounded.points().iter().map(round).collect::<Vec<_>>()).unwrap();
    assert!(rounded.reparametrized(0.0).unwrap().points().len() > 7);
    for tolerance in [0.1, 0.3, 2.0] {
        let compact = rounded.reparametrized(tolerance).unwrap();
        assert!(farthest(&compact, &rounded).max(farthest(&rounded, &compact)) <= tolerance);
        assert!(tolerance < 2.0 || compact.points().len() == 4);
    }
    assert!(given.reparametrized(-1.0).is_err() && given.reparametrized(f64::NAN).is_err());
}

#[test]
fn reparametrizing_keeps_any_shape() {
    for (name, curve) in cases::all().into_iter().step_by(3) {
        let pieces = curve.to_bezier().unwrap().to_multidegree().unwrap();
        for (given, tolerance) in [(&curve, 0.0), (&pieces, 0.0), (&pieces, 0.5)] {
            let compact = given.reparametrized(tolerance).expect(&name);
            assert!(compact.points().len() <= given.points().len(), "{name}");
            let distance = farthest(&compact, given).max(farthest(given, &compact));
            assert!(distance <= tolerance + 1e-9 * size(&curve), "{name}: {distance}");
        }
    }
}
