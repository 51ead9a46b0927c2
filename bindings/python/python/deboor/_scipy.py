"""scipy's splines as the fields of a curve. Nothing here imports scipy."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ._arrays import Floats, floats, numbers, whole

MAX_DEGREE = 15
#: Numbers that differ by this share of the largest are the same but for rounding.
ROUNDING = 1e-13


def fields(spline: Any) -> dict[str, Any]:
    """Those of `Curve.to_dict`."""
    knots, coefficients, degree = _bspline(spline)
    count = len(knots) - degree - 1
    if not 0 < count <= len(coefficients):
        raise ValueError(f"knots: {len(knots)} do not fit {len(coefficients)} coefficients")
    points = coefficients[:count]
    if points.ndim > 2 or points.size > 3 * count:
        raise ValueError(f"points: they have the shape {points.shape[1:]}; the most is (3,)")
    points = points.reshape(count, -1)
    if degree == 0:
        knots, points, degree = np.repeat(knots, 2), np.repeat(points, 2, axis=0), 1
    knots, points = _without_unused(knots, points, degree)
    if points.shape[1] == 1:
        # These abscissae make x equal to the parameter.
        windows = np.lib.stride_tricks.sliding_window_view(knots[1:-1], degree)
        points = np.column_stack([windows.mean(axis=1), points])
    elif closed := _closed(knots, points, degree, getattr(spline, "extrapolate", None)):
        return closed
    return {"type": "bspline", "degree": degree, "points": points, "knots": knots}


def _bspline(spline: Any) -> tuple[Floats, Floats, int]:
    if hasattr(spline, "x") and hasattr(spline, "c"):
        return _from_pieces(spline)
    if hasattr(spline, "get_knots"):
        breaks, coefficients = spline.get_knots(), spline.get_coeffs()
        degree = len(coefficients) - len(breaks) + 1
        return np.pad(breaks, degree, mode="edge"), coefficients, degree
    if isinstance(spline, tuple | list) and len(spline) == 3:
        knots, given, degree = spline
    elif hasattr(spline, "tck"):
        knots, given, degree = spline.tck
    else:
        raise ValueError("spline: it must be a BSpline, a PPoly, a BPoly or a tuple (t, c, k)")
    knots, coefficients = numbers("knots", knots), floats("points", given)
    degree = whole("degree", degree, MAX_DEGREE)
    count = len(knots) - degree - 1
    # splprep gives a list with an array for each coordinate.
    could_be_axes = coefficients.ndim == 2 and coefficients.shape[1] >= count
    if could_be_axes and (isinstance(given, list | tuple) or len(coefficients) < count):
        coefficients = coefficients.T
    return knots, np.atleast_1d(coefficients), degree


def _from_pieces(spline: Any) -> tuple[Floats, Floats, int]:
    """A chain of Bézier pieces, with a jump wherever two do not meet."""
    breaks, pieces = numbers("breaks", spline.x), floats("points", spline.c)
    degree, widths = whole("degree", len(pieces) - 1, MAX_DEGREE), np.diff(breaks)
    if not any(kind.__name__ == "BPoly" for kind in type(spline).__mro__):
        powers = range(degree + 1)
        scaled = (pieces[::-1].T * widths[:, None] ** np.array(powers)).T
        change = [[math.comb(i, j) / math.comb(degree, j) for j in powers] for i in powers]
        pieces = np.tensordot(change, scaled, 1)
    if breaks[0] > breaks[-1]:
        breaks, widths, pieces = breaks[::-1], -widths[::-1], pieces[::-1, ::-1]
    breaks, pieces = np.unique(breaks), pieces[:, widths > 0]
    gaps = np.abs(pieces[-1, :-1] - pieces[0, 1:])
    widest = gaps.max(axis=tuple(range(1, gaps.ndim)))
    meets = (widest <= ROUNDING * np.abs(pieces).max(initial=0)) & (degree > 0)
    is_kept = np.ones(pieces.shape[1::-1], bool)
    is_kept[:-1, -1] = ~meets
    repeats = degree + 1 - np.pad(meets, 1).astype(int)
    return np.repeat(breaks, repeats), pieces.swapaxes(0, 1)[is_kept], degree


def _without_unused(knots: Floats, points: Floats, degree: int) -> tuple[Floats, Floats]:
    """Drops the points that act nowhere, because their knots are all equal."""
    unused = np.flatnonzero(knots[: len(points)] == knots[degree + 1 :])
    return np.delete(knots, unused), np.delete(points, unused, axis=0)


def _closed(knots: Floats, points: Floats, degree: int, extrapolate: Any) -> dict[str, Any] | None:
    """The closed curve with the same parameters, if the spline is periodic."""
    count, steps = len(points) - degree, np.diff(knots[1:-1])
    breaks, repeats = np.unique(knots[degree:-degree], return_counts=True)
    if count < 2 or len(breaks) < 2 or repeats[1:-1].max(initial=1) > degree:
        return None
    joints = (degree - repeats[1:-1]).tolist()
    is_clamped = knots[1] == knots[degree] and knots[-2] == knots[-degree - 1]
    if extrapolate == "periodic" and is_clamped and _same(points[:1], points[-1:], points):
        points, seam = points[:-1], 0
    elif (
        is_clamped
        or not _same(points[:degree], points[count:], points)
        or not _same(steps[: 2 * degree - 2], steps[count:], knots)
    ):
        return None
    elif knots[degree] == 0:
        points, intervals = np.roll(points[:count], -(degree // 2), 0), np.diff(knots)[degree:]
        common = {"points": points, "closed": True}
        return {"type": "bspline", "degree": degree, "intervals": intervals[:count], **common}
    else:
        points = np.roll(points[:count], 1 - repeats[0], axis=0)
        seam = degree + 1 - int(repeats[0] + repeats[-1])
    shape = {"degrees": [degree] * (len(breaks) - 1), "continuity": [*joints, seam]}
    return {"type": "multidegree", "points": points, "breaks": breaks, "closed": True, **shape}


def _same(first: Floats, second: Floats, scale: Floats) -> bool:
    return bool(np.abs(first - second).max(initial=0) <= ROUNDING * np.abs(scale).max())
