import pickle

import numpy as np
import pytest
from deboor import Curve
from numpy.testing import assert_allclose
from scipy import interpolate

RNG = np.random.default_rng(1)
POINTS = RNG.normal(size=(12, 3))
X = np.cumsum(RNG.uniform(0.2, 1, 12))
LOOP = np.vstack([POINTS[:-1], POINTS[:1]])

FIVE_TYPES = [
    Curve.bspline(3, POINTS, weights=X),
    Curve.md(POINTS, edges=[(0.5, 1), (1, 3), (1, 3)] * 4, closed=True),
    Curve.multidegree(POINTS[:7], [2, 3, 3], [1, 1]),
    Curve.tensioned(POINTS, nu=[3] * 8),
    Curve.interpolated(POINTS[:, :2], start_tangent=[1, 0]),
]

FITTED = {
    "interpolating": interpolate.make_interp_spline(X, POINTS, k=5),
    "on another axis": interpolate.make_interp_spline(X, POINTS.T, axis=1),
    "periodic": interpolate.make_interp_spline(X, LOOP, bc_type="periodic"),
    "periodic from 0": interpolate.make_interp_spline(X - X[0], LOOP, k=4, bc_type="periodic"),
    "derivative": interpolate.make_interp_spline(X, POINTS).derivative(),
    "cubic pieces": interpolate.CubicSpline(X, POINTS),
    "periodic pieces": interpolate.CubicSpline(X, LOOP, bc_type="periodic"),
    "monotone": interpolate.PchipInterpolator(X, POINTS),
}


@pytest.mark.parametrize("name", FITTED)
def test_scipys_splines_keep_their_points_both_ways(name):
    spline, curve = FITTED[name], Curve.from_scipy(FITTED[name])
    t = np.linspace(*curve.domain, 301)
    expected = spline(t).T if name == "on another axis" else spline(t)
    assert np.ptp(t) == pytest.approx(np.ptp(X))
    assert curve.closed == name.startswith("periodic")
    assert_allclose(curve(t), expected, rtol=0, atol=1e-12)
    assert_allclose(curve.to_scipy()(t), expected, rtol=0, atol=1e-12)


@pytest.mark.parametrize("periodic", [0, 1])
def test_the_tuples_of_splprep_and_splrep(periodic):
    t = np.linspace(0, 1, 101)
    tck, _ = interpolate.splprep(LOOP.T, s=0.5, per=periodic)
    assert_allclose(Curve.from_scipy(tck)(t).T, interpolate.splev(t, tck), rtol=0, atol=1e-12)
    tck, t = interpolate.splrep(X, LOOP[:, 0], per=periodic), np.linspace(X[0], X[-1], 101)
    assert_allclose(Curve.from_scipy(tck)(t).T, [t, interpolate.splev(t, tck)], rtol=0, atol=1e-12)


@pytest.mark.parametrize("values", [POINTS * 1j, np.hstack([POINTS, POINTS])])
def test_what_no_curve_can_hold_is_refused(values):
    with pytest.raises((ValueError, TypeError), match="points"):
        Curve.from_scipy(interpolate.make_interp_spline(X, values))


@pytest.mark.parametrize("order", range(7))
def test_derivatives_are_scipys(order):
    spline = FITTED["interpolating"]
    t = RNG.uniform(X[0], X[-1], (7, 900))
    assert_allclose(Curve.from_scipy(spline)(t, order), spline(t, order), rtol=1e-9, atol=1e-9)


def test_any_array_like_goes_in():
    whole = np.array([[0, 0], [1, 2], [3, 2], [4, 0]])
    strided = np.repeat(whole, 2, axis=0)[::2]
    for points in whole.tolist(), whole.astype(">f4"), np.asfortranarray(whole, np.uint8), strided:
        assert Curve.bspline(3, points)(0.5).tolist() == [2, 1.5]


def test_parameters_outside_the_domain():
    arch, ring = Curve.bspline(2, POINTS[:3]), FIVE_TYPES[1]
    assert np.isnan(arch([0.5, np.nan])).tolist() == [[False] * 3, [True] * 3]
    assert_allclose(arch(np.nextafter(1, 2)), POINTS[2])
    assert_allclose(ring(0.3 + 2 * np.ptp(ring.domain)), ring(0.3))
    assert arch([]).shape == (0, 3)
    with pytest.raises(ValueError, match="outside"):
        arch(1.01)


def test_a_circle_has_its_known_measures():
    circle = Curve.circle([1, 2], 3)
    assert circle.length() == pytest.approx(6 * np.pi)
    assert_allclose(circle.curvature([0.1, 0.7]), 1 / 3)
    assert_allclose(circle(circle.parameter_at_length(1.5 * np.pi)), [1, 5])
    assert_allclose(circle.nearest([[7, 10]]).distance, [7])
    assert_allclose(circle.tangent(circle.domain[0]), [0, 1], atol=1e-15)


@pytest.mark.parametrize("curve", FIVE_TYPES, ids=repr)
def test_operations_keep_the_shape_and_pickles_the_curve(curve):
    t = np.linspace(*curve.domain, 50)
    for changed in curve.convert(to="bezier"), curve.convert(elevate=1), curve.convert(halve=True):
        assert changed != curve
        assert_allclose(changed(t), curve(t), atol=1e-10)
    assert pickle.loads(pickle.dumps(curve)) == curve
    assert curve.type in repr(curve)
    assert curve._repr_png_().startswith(b"\x89PNG")
