//! Local edits.

use std::ops::Range;

use deboor::glam::DVec3;
use deboor::spline::*;
use fastrand::Rng;

use crate::cases;

#[track_caller]
fn assert_edit(before: &Curve, after: &Curve, changed: &[Range<usize>; 2], name: &str) {
    assert_eq!(&Curve::new(after.definition().into_owned()).unwrap(), after, "{name}");
    assert_eq!(before.net().knots, after.net().knots, "{name}");
    for (i, (old, new)) in before.net().points.iter().zip(after.net().points).enumerate() {
        assert!(old == new || changed.iter().any(|range| range.contains(&i)), "{name}: {i}");
    }
}

#[test]
fn moving_points_equals_starting_over() {
    let mut rng = Rng::with_seed(1);
    for (name, before) in cases::all() {
        let points = cases::points(&mut rng, before.points().len());
        let mut curve = before.clone();
        for (index, &point) in points.iter().enumerate() {
            let before = curve.clone();
            let changed = curve.set_point(index, point).unwrap();
            assert_edit(&before, &curve, &changed, &name);
        }
        let mut at_once = before;
        at_once.set_points(&points).unwrap();
        assert_eq!((&at_once, at_once.points()), (&curve, &points[..]), "{name}");
    }
}

#[test]
fn a_tension_edit_moves_seven_points() {
    for (name, mut curve) in cases::all() {
        let joints = match &*curve.definition() {
            Definition::Tensioned(curve) => curve.mu.len(),
            Definition::Interpolated(curve) => curve.mu.len(),
            _ => 0,
        };
        for joint in 0..joints {
            let before = curve.clone();
            let changed = curve.set_tension(joint, 1.25, 3.0).unwrap();
            assert_edit(&before, &curve, &changed, &name);
            let count = changed[0].len() + changed[1].len();
            assert!(
                curve.type_name() == "interpolated" || count <= 7 + usize::from(curve.is_closed())
            );
        }
        assert!(curve.set_tension(joints, 1.0, 0.0).is_err(), "{name}");
    }
}

#[test]
fn edits_of_long_curves_are_local() {
    let (count, points) = (3000, cases::points(&mut Rng::with_seed(2), 3000));
    let labels = |degree| vec![Some(Label::new(1.0, degree)); count];
    let definitions: [Definition; 4] = [
        BSpline::new(5, &points).with_closed(true).into(),
        Md::new(&points).with_vertices(labels(2)).with_edges(labels(3)).with_closed(true).into(),
        MultiDegree::new(&points, [3, 5].repeat(750), vec![2; 1500]).with_closed(true).into(),
        Tensioned::new(&points).with_ends(Ends::Closed).into(),
    ];
    for definition in definitions {
        let mut curve = Curve::new(definition).unwrap();
        for index in [0, 1, 1500, count - 1] {
            let [a, b] = curve.set_point(index, DVec3::ONE).unwrap();
            assert!((1..=20).contains(&(a.len() + b.len())), "{}: {a:?} {b:?}", curve.type_name());
        }
    }
}

#[test]
fn a_failed_edit_changes_nothing() {
    for (name, before) in cases::all() {
        let (mut curve, count) = (before.clone(), before.points().len());
        assert!(curve.set_point(count, DVec3::ZERO).is_err());
        assert!(curve.set_point(0, DVec3::NAN).is_err());
        assert!(curve.set_points(&vec![DVec3::ZERO; count + 1]).is_err());
        assert!(curve.set_points(&vec![DVec3::INFINITY; count]).is_err());
        assert!(curve.set_tension(0, 1.0, -1e9).is_err());
        assert!(curve.set_tension(0, 1.0, f64::NAN).is_err());
        assert_eq!(curve, before, "{name}");
    }
}

#[test]
fn a_plane_curve_stays_so_until_it_leaves_the_plane() {
    let mut curve = Curve::polygon([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).unwrap();
    curve.set_point(0, DVec3::X).unwrap();
    assert!(curve.is_planar());
    curve.set_point(0, DVec3::Z).unwrap();
    assert!(!curve.is_planar());
}
