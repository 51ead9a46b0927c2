//! Shen, Yin and Tan's definition of the basis, and their claims about degree elevation.

use deboor::spline::*;
use fastrand::Rng;

use crate::cases::{self, assert_near, parameters};

/// An open curve whose continuities the paper's knots can express.
fn random(seed: u64) -> MultiDegree {
    let rng = &mut Rng::with_seed(seed);
    let degrees: Vec<usize> = (0..4).map(|_| rng.usize(1..=5)).collect();
    let orders: Vec<usize> = degrees.windows(2).map(|p| rng.usize(0..p[0].min(p[1]))).collect();
    let count = degrees.iter().sum::<usize>() - orders.iter().sum::<usize>() + 1;
    let breaks = knots_from_intervals(0.0, &cases::lengths(rng, 4, 0.0));
    MultiDegree::new(cases::points(rng, count), degrees, orders).with_breaks(breaks)
}

/// For each segment, the coefficients of the powers of the parameter since its start.
type Function = Vec<[f64; 7]>;

fn horner(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The integral from the left, scaled to end at 1; that of zero is a step at segment `start`.
fn ramp(function: &Function, start: usize, lengths: &[f64]) -> Function {
    let (mut ramp, mut total) = (function.clone(), 0.0);
    for (piece, &length) in ramp.iter_mut().zip(lengths) {
        *piece = std::array::from_fn(|k| if k == 0 { total } else { piece[k - 1] / k as f64 });
        total = horner(piece, length);
    }
    for (segment, piece) in ramp.iter_mut().enumerate() {
        if total == 0.0 {
            piece[0] = f64::from(segment >= start);
        } else {
            *piece = piece.map(|coefficient| coefficient / total);
        }
    }
    ramp
}

/// Equation 1: each level integrates the one below.
fn basis_by_integration(curve: &MultiDegree) -> Vec<Function> {
    let (degrees, lengths) = (&curve.degrees, intervals_from_knots(&curve.breaks));
    let (top, count) = (*degrees.iter().max().unwrap(), degrees.len());
    // The segment at whose start each knot lies.
    let mut knots = vec![0; degrees[0] + 1];
    for (j, order) in curve.continuity.iter().enumerate() {
        knots.extend(vec![j + 1; degrees[j + 1] - order]);
    }
    knots.extend(vec![count; top + 1]);
    let mut below: Vec<Function> = Vec::new();
    for level in 0..=top {
        let function = |i: usize| {
            let mut function = vec![[0.0; 7]; count];
            let height = degrees.get(knots[i]).map_or(0, |degree| degree + level);
            if height == top && knots[i] < knots[i + 1] {
                function[knots[i]][0] = 1.0;
            } else if height > top {
                let [up, down] = [i, i + 1].map(|i| ramp(&below[i], knots[i], &lengths));
                for (j, piece) in function.iter_mut().enumerate() {
                    *piece = std::array::from_fn(|k| up[j][k] - down[j][k]);
                }
            }
            function
        };
        below = (0..knots.len() - 1 - level).map(function).collect();
    }
    below
}

#[test]
fn the_basis_is_that_of_equation_1() {
    for seed in 0..100 {
        let given = random(seed);
        let (expected, curve) = (basis_by_integration(&given), Curve::new(given.clone()).unwrap());
        for (segment, span) in curve.net().spans().enumerate() {
            let offset = 0.37 * (span.end - span.start);
            let found = curve.basis(span.start + offset, 0).unwrap();
            assert_eq!(found.len(), given.degrees[segment] + 1, "seed {seed}");
            for (i, value) in found {
                let expected = horner(&expected[i][segment], offset);
                assert!((value - expected).abs() < 1e-10, "seed {seed}: {value} for {expected}");
            }
        }
    }
}

#[test]
fn each_elevation_cuts_corners_and_the_order_does_not_matter() {
    for seed in 0..100 {
        let (curve, mut order) = (Curve::new(random(seed)).unwrap(), [0, 1, 1, 3, 3, 3]);
        Rng::with_seed(seed).shuffle(&mut order);
        let steps = curve.elevation_steps(&order).unwrap();
        for (before, after) in [&curve].into_iter().chain(&steps).zip(&steps) {
            assert_eq!(after.points().len(), before.points().len() + 1);
            for (leg, point) in before.points().windows(2).zip(&after.points()[1..]) {
                let detour = leg[0].distance(*point) + point.distance(leg[1]);
                assert!(detour - leg[0].distance(leg[1]) < 1e-12, "seed {seed}");
            }
        }
        let raise = |curve: Curve, (j, by)| curve.elevated_segment(j, by).unwrap();
        let at_once = [(3, 3), (0, 1), (1, 2)].into_iter().fold(curve, raise);
        for (found, expected) in steps[5].points().iter().zip(at_once.points()) {
            assert_near(*found, *expected, 1e-12, "polygon");
        }
    }
}

#[test]
fn to_a_bspline_and_back() {
    for seed in 0..100 {
        let given = Curve::new(random(seed)).unwrap();
        let back = given.to_bspline().unwrap().to_multidegree().unwrap().minimal().unwrap();
        assert_eq!(parameters(&back), parameters(&given), "seed {seed}");
        assert_eq!(back.points().len(), given.points().len(), "seed {seed}");
        for (found, expected) in back.points().iter().zip(given.points()) {
            assert_near(*found, *expected, 1e-9, "polygon");
        }
    }
}
