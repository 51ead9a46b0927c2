//! Tensor products and their meshes.

use std::collections::HashMap;

use deboor::glam::{DVec3, dvec3};
use deboor::spline::*;
use fastrand::Rng;

use crate::cases::{self, assert_near, parameters};

fn without_points(curve: &Curve) -> Definition {
    let mut definition = curve.definition().into_owned();
    definition.points_mut().clear();
    definition
}

/// Random surfaces, each with a curve of either direction.
fn surfaces() -> impl Iterator<Item = (String, Surface, [Curve; 2])> {
    (0..60).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let mut curves = std::iter::repeat_with(|| cases::random(&mut rng));
        let [u, v] = [(); 2].map(|_| curves.find(|c| c.type_name() != "interpolated").unwrap());
        let grid = u.points().iter().map(|_| cases::points(&mut rng, v.points().len()));
        let definition = SurfaceDefinition::new(grid, without_points(&u), without_points(&v));
        (format!("seed {seed}"), Surface::new(definition).unwrap(), [u, v])
    })
}

fn with_points(curve: &Curve, points: &[DVec3]) -> Curve {
    let mut curve = curve.clone();
    curve.set_points(points).unwrap();
    curve
}

#[test]
fn a_surface_is_a_curve_of_curves() {
    for (name, surface, [u, v]) in surfaces() {
        assert_eq!(Surface::new(surface.definition()).unwrap(), surface);
        let expanded = surface.to_bspline().unwrap();
        assert_eq!(expanded.definition().u, without_points(&u.to_bspline().unwrap()));
        for t in parameters(&v).into_iter().step_by(3) {
            let row = |row: &Vec<DVec3>| with_points(&v, row).point(t).unwrap();
            let across = with_points(&u, &surface.points().iter().map(row).collect::<Vec<_>>());
            cases::assert_same(&surface.isoline(Direction::V, t).unwrap(), &across, 1e-12, &name);
            for s in parameters(&u).into_iter().step_by(3) {
                let expected = across.point(s).unwrap();
                assert_near(surface.point(s, t).unwrap(), expected, 1e-11, &name);
                assert_near(expanded.point(s, t).unwrap(), expected, 1e-11, &name);
                let along = surface.isoline(Direction::U, s).unwrap();
                let slope = surface.derivative(s, t, [0, 1]).unwrap();
                assert_near(slope, along.derivative(t, 1).unwrap(), 1e-9, &name);
            }
        }
        assert_eq!(surface.isolines().len(), 32);
    }
}

#[test]
fn bounds_are_tight() {
    for (name, surface, _) in surfaces().step_by(3) {
        let ([low, high], mesh) = (surface.bounds(), surface.mesh(0.3).unwrap());
        let least = mesh.positions.iter().copied().reduce(DVec3::min).unwrap();
        let most = mesh.positions.iter().copied().reduce(DVec3::max).unwrap();
        for gap in [least - low, high - most] {
            assert!(gap.min_element() > -1e-4 && gap.max_element() <= 0.3, "{name}: {gap}");
        }
    }
    let arc = Curve::arc([3.0, 0.0], 1.0, 0.3, 6.0).unwrap();
    let [low, high] = revolved(&arc).bounds();
    assert_near(low, dvec3(-4.0, -4.0, -1.0), 1e-5, "torus");
    assert_near(high, -low, 1e-5, "torus");
}

#[test]
fn meshes_keep_the_tolerance() {
    let mut worst = 0.0_f64;
    for (index, (name, surface, curves)) in surfaces().enumerate() {
        let mesh = if index % 4 == 3 { surface.mesh_with_segments(6) } else { surface.mesh(0.4) };
        let mesh = mesh.unwrap();
        let tolerance = mesh.tolerance;
        assert!(index % 4 == 3 || tolerance == 0.4);
        assert!(mesh.normals.iter().all(|normal| normal.is_normalized()), "{name}");
        for triangle in mesh.triangles.iter().step_by(mesh.triangles.len() / 150 + 1) {
            let corners = triangle.map(|i| mesh.positions[i as usize]);
            let mut places = triangle.map(|i| mesh.parameters[i as usize]);
            let start = places[0];
            for (place, axis) in [(1, 0), (1, 1), (2, 0), (2, 1)] {
                if places[place][axis] < start[axis] {
                    places[place][axis] = curves[axis].domain()[1];
                }
            }
            for [a, b, c] in
                [[0.34, 0.33, 0.33], [0.49, 0.49, 0.02], [0.49, 0.02, 0.49], [0.02, 0.49, 0.49]]
            {
                let place = a * places[0] + b * places[1] + c * places[2];
                let expected = surface.point(place.x, place.y).unwrap();
                // The weights of a rational patch move the match within the triangle.
                let distance = distance_to_triangle(expected, corners);
                assert!(distance <= tolerance, "{name}: {distance}");
                worst = worst.max(distance / tolerance);
            }
        }
    }
    assert!(worst > 0.3, "the meshes are needlessly fine: {worst}");
}

fn distance_to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (normal, edges) = ((b - a).cross(c - a).normalize(), [(a, b), (b, c), (c, a)]);
    if edges.iter().all(|&(p, q)| (q - p).cross(point - p).dot(normal) >= 0.0) {
        return (point - a).dot(normal).abs();
    }
    let to_edge = |(p, q): (DVec3, DVec3)| {
        point.distance(p.lerp(q, ((point - p).dot(q - p) / p.distance_squared(q)).clamp(0.0, 1.0)))
    };
    edges.map(to_edge).into_iter().fold(f64::INFINITY, f64::min)
}

/// The surface that a profile in the xy plane sweeps around the y axis, laid along z.
fn revolved(profile: &Curve) -> Surface {
    let circle = Curve::circle([0.0, 0.0], 1.0).unwrap();
    let row =
        |c: &DVec3| profile.points().iter().map(|p| dvec3(c.x * p.x, c.y * p.x, p.y)).collect();
    let grid: Vec<Vec<DVec3>> = circle.points().iter().map(row).collect();
    Surface::new(SurfaceDefinition::new(grid, without_points(&circle), without_points(profile)))
        .unwrap()
}

#[test]
fn a_torus_has_no_open_edge() {
    let mesh = revolved(&Curve::circle([3.0, 0.0], 1.0).unwrap()).mesh(0.01).unwrap();
    let mut edges = HashMap::new();
    for &[a, b, c] in &mesh.triangles {
        for edge in [(a, b), (b, c), (c, a)] {
            assert!(edges.insert(edge, ()).is_none());
        }
        let [p, q, r] = [a, b, c].map(|i| mesh.positions[i as usize]);
        assert!((q - p).cross(r - p).normalize().dot(mesh.normals[a as usize]) > 0.99);
    }
    assert!(edges.keys().all(|&(a, b)| edges.contains_key(&(b, a))));
    assert_eq!(mesh.triangles.len(), 2 * mesh.positions.len());
    for (position, normal) in mesh.positions.iter().zip(&mesh.normals) {
        assert_near(*normal, position - 3.0 * position.with_z(0.0).normalize(), 1e-12, "normal");
    }
}

#[test]
fn a_sphere_has_normals_at_its_poles() {
    let half = std::f64::consts::FRAC_PI_2;
    let mesh =
        revolved(&Curve::arc([0.0, 0.0], 1.0, -half, 2.0 * half).unwrap()).mesh(0.01).unwrap();
    for (position, normal) in mesh.positions.iter().zip(&mesh.normals) {
        assert_near(*normal, *position, 1e-5, "normal");
    }
}

#[test]
fn edits_equal_starting_over() {
    for (name, mut surface, curves) in surfaces() {
        for (direction, curve) in [Direction::U, Direction::V].into_iter().zip(&curves) {
            let result = surface.set_tension(direction, 0, 2.0, 30.0);
            assert_eq!(result, curve.clone().set_tension(0, 2.0, 30.0), "{name}");
        }
        surface.set_point([1, 0], [1.0, 2.0, 3.0]).unwrap();
        assert_eq!(Surface::new(surface.definition()).unwrap(), surface, "{name}");
    }
}

#[test]
fn bad_surfaces_and_tolerances_are_refused() {
    let line = || BSpline::new(1, SurfaceDefinition::NO_POINTS);
    let grid = vec![vec![DVec3::ZERO, DVec3::X], vec![DVec3::Y, DVec3::ONE]];
    let good = SurfaceDefinition::new(&grid, line(), line());
    let says = |edit: fn(&mut SurfaceDefinition), words: &str| {
        let mut definition = good.clone();
        edit(&mut definition);
        let message = Surface::new(definition).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    };
    says(|surface| surface.points[1].push(DVec3::Z), "ragged: row 1");
    says(|surface| surface.points[1][0].x = f64::NAN, "row 1");
    says(|surface| surface.points.clear(), "points");
    says(|surface| surface.v = BSpline::new(3, SurfaceDefinition::NO_POINTS).into(), "v: points");
    says(
        |surface| surface.u = Interpolated::new(SurfaceDefinition::NO_POINTS).into(),
        "u: the type",
    );
    says(|surface| surface.isolines[0] = usize::MAX, "isolines");
    let surface = Surface::new(good).unwrap();
    for tolerance in [0.0, -1.0, f64::NAN, 1e-200, 1e-12] {
        assert!(surface.mesh(tolerance).unwrap_err().to_string().contains("tolerance"));
    }
    assert!(surface.mesh_with_segments(usize::MAX).unwrap_err().to_string().contains("segments"));
    assert_eq!(surface.mesh_with_segments(3).unwrap().triangles.len(), 18);
}
