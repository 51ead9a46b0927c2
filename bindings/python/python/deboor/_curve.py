"""One curve."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native, _options, _scipy
from ._arrays import Floats, floats, optional, whole

if TYPE_CHECKING:
    from scipy.interpolate import BSpline
    from typing_extensions import Unpack

#: For each edge or vertex None, or an interval and a degree: a pair, or a mapping with those names.
Labels: TypeAlias = Iterable[tuple[float, int] | Mapping[str, float] | None]


class Net(NamedTuple):
    """The B-spline that a curve expands to."""

    degree: int
    points: Floats
    knots: Floats
    weights: Floats | None


class Nearest(NamedTuple):
    """Places on a curve, in the shape of the points that were given."""

    parameter: Floats
    distance: Floats
    point: Floats


def _label(name: str, label: Any) -> tuple[float, int] | None:
    if label is None:
        return None
    interval, degree = (label["interval"], label["degree"]) if isinstance(label, Mapping) else label
    return float(interval), whole(name, degree)


def _converted(name: str, value: Any) -> Any:
    if name == "points":
        return _arrays.points(value)
    if name in ("knots", "weights", "intervals", "breaks", "mu", "nu"):
        return optional(name, value)
    if name in ("start_tangent", "end_tangent"):
        return np.array(_arrays.point(name, value))
    if name in ("vertices", "edges"):
        return [_label(name, label) for label in value]
    if name in ("degrees", "continuity"):
        return [whole(name, number) for number in value]
    if name == "degree":
        return whole(name, value)
    if name == "closed":
        return bool(value)
    if name in ("type", "ends"):
        return str(value).lower()
    raise ValueError(f"unknown field {name!r}")


class Curve:
    """A spline of one of five types, in the plane or in space. It never changes.

    The class methods make one, and calling it evaluates it.
    """

    __slots__ = ("_native",)

    def __init__(self, native: _native.Curve) -> None:
        if not isinstance(native, _native.Curve):
            raise TypeError("make a curve with Curve.bspline or another class method")
        self._native = native

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Curve:
        """A curve from its fields in a scene file, without those of its style."""
        given = {key: _converted(key, value) for key, value in fields.items() if value is not None}
        if not given.keys() >= {"type", "points"}:
            raise ValueError("a curve needs a type and points")
        return cls(_native.Curve({"ends": "clamped", **given}))

    @classmethod
    def _make(cls, kind: str, points: ArrayLike, **fields: Any) -> Curve:
        return cls.from_dict({"type": kind, "points": _arrays.points(points), **fields})

    @classmethod
    def bspline(
        cls,
        degree: int,
        points: ArrayLike,
        knots: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        closed: bool = False,
        *,
        intervals: ArrayLike | None = None,
    ) -> Curve:
        """A B-spline, or with weights a NURBS.

        By default it is clamped, with breaks at 0, 1, 2 and so on. A closed one has a knot
        interval for each point in place of knots.
        """
        fields = {"knots": knots, "weights": weights, "intervals": intervals}
        return cls._make("bspline", points, degree=degree, closed=closed, **fields)

    @classmethod
    def md(
        cls,
        points: ArrayLike,
        vertices: Labels | None = None,
        edges: Labels | None = None,
        closed: bool = False,
    ) -> Curve:
        """An MD-spline: a segment for each label, of even degree on a vertex and odd on an edge."""
        return cls._make("md", points, vertices=vertices, edges=edges, closed=closed)

    @classmethod
    def multidegree(
        cls,
        points: ArrayLike,
        degrees: Iterable[int],
        continuity: Iterable[int] = (),
        breaks: ArrayLike | None = None,
        closed: bool = False,
    ) -> Curve:
        """A spline with a degree for each segment, and an order of continuity for each joint."""
        fields = {"degrees": degrees, "continuity": continuity, "breaks": breaks}
        return cls._make("multidegree", points, closed=closed, **fields)

    @classmethod
    def tensioned(
        cls,
        points: ArrayLike,
        breaks: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        nu: ArrayLike | None = None,
        ends: Literal["clamped", "floating", "closed"] = "clamped",
    ) -> Curve:
        """A cubic with two tensions a joint: `nu` pulls it to the polygon, and `mu` leans it."""
        return cls._make("tensioned", points, breaks=breaks, mu=mu, nu=nu, ends=ends)

    @classmethod
    def interpolated(
        cls,
        points: ArrayLike,
        breaks: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        nu: ArrayLike | None = None,
        closed: bool = False,
        *,
        start_tangent: ArrayLike | None = None,
        end_tangent: ArrayLike | None = None,
    ) -> Curve:
        """The tensioned cubic through the points: by default the natural one, by chord length."""
        ends = {"closed": closed, "start_tangent": start_tangent, "end_tangent": end_tangent}
        return cls._make("interpolated", points, breaks=breaks, mu=mu, nu=nu, **ends)

    @classmethod
    def circle(cls, center: ArrayLike, radius: float) -> Curve:
        """An exact circle, parallel to the xy plane."""
        return cls(_native.Curve.arc(_arrays.numbers("center", center).tolist(), radius, None))

    @classmethod
    def arc(cls, center: ArrayLike, radius: float, start: float, sweep: float) -> Curve:
        """An exact arc, parallel to the xy plane. Its angles are in radians."""
        middle = _arrays.numbers("center", center).tolist()
        return cls(_native.Curve.arc(middle, radius, [start, sweep]))

    @classmethod
    def from_scipy(cls, spline: Any) -> Curve:
        """The same curve at the same parameters. A spline of scalars becomes its graph (t, y).

        It takes a `BSpline`, a `UnivariateSpline`, the `tck` of `splrep` or `splprep`, and a
        `PPoly` or `BPoly` such as `CubicSpline`. A periodic curve becomes a closed one.
        """
        return cls.from_dict(_scipy.fields(spline))

    def to_scipy(self) -> BSpline[np.float64]:
        """The expanded form, which is periodic if the curve is closed. It cannot hold weights."""
        from scipy.interpolate import BSpline

        degree, points, knots, weights = self.net
        if weights is not None and np.ptp(weights) > 0:
            raise ValueError("weights: scipy's BSpline has none; `net` has the NURBS")
        # At the end of the domain scipy takes the last span, even an empty one.
        count = int(np.searchsorted(knots, knots[len(points)]))
        outside: Literal["periodic", True] = "periodic" if self.closed else True
        return BSpline(knots[: count + degree + 1], points[:count], degree, extrapolate=outside)

    def to_dict(self) -> dict[str, Any]:
        """The fields that `from_dict` takes."""
        return self._native.fields()

    @property
    def type(self) -> str:
        """One of bspline, md, multidegree, tensioned and interpolated."""
        return self._native.type_name()

    @property
    def degree(self) -> int:
        """The highest degree of a segment."""
        return self._native.degree()

    @property
    def dimensions(self) -> int:
        """2 or 3, as the points had."""
        return self._native.dimensions()

    @property
    def domain(self) -> tuple[float, float]:
        """The first and the last parameter."""
        return self._native.domain()

    @property
    def closed(self) -> bool:
        """Whether it is periodic."""
        return self._native.is_closed()

    @property
    def spans(self) -> int:
        """The number of its segments."""
        return self._native.span_count()

    @property
    def points(self) -> Floats:
        """A copy of the points that define it."""
        return self._native.points()

    @property
    def net(self) -> Net:
        """A copy of the B-spline that it expands to."""
        return Net(self.degree, *self._native.net())

    @property
    def bounds(self) -> Floats:
        """The lowest and the highest corner of its box."""
        return self._native.bounds()

    def __call__(self, t: ArrayLike, derivative: int = 0) -> Floats:
        """Points or derivatives, in the shape of `t` with one more axis.

        NaN gives NaN, and a closed curve wraps. On an open one, a parameter outside the domain by
        more than rounding is an error.
        """
        parameters = floats("t", t)
        values = np.empty((*parameters.shape, self.dimensions))
        self._native.evaluate(parameters, whole("derivative", derivative), values)
        return values

    def tangent(self, t: ArrayLike) -> Floats:
        """Unit tangents, also where the curve's speed is zero."""
        parameters = floats("t", t)
        return self._native.tangents(parameters).reshape(*parameters.shape, self.dimensions)

    def curvature(self, t: ArrayLike) -> Floats:
        """One over the radius of curvature, in the shape of `t`."""
        parameters = floats("t", t)
        return self._native.curvatures(parameters).reshape(parameters.shape)

    def length(self) -> float:
        """The arc length."""
        return self._native.length()

    def parameter_at_length(self, length: ArrayLike) -> Floats:
        """Where the curve has come so far from its start, in the shape of `length`."""
        lengths = floats("length", length)
        return self._native.parameters_at_lengths(lengths).reshape(lengths.shape)

    def equally_spaced(self, count: int) -> Floats:
        """So many points, with equal arc lengths between them."""
        return self._native.equally_spaced(whole("count", count))

    def nearest(self, point: ArrayLike) -> Nearest:
        """The nearest place on the curve, to a point or to each of an array of them."""
        given = floats("point", point)
        rows = self._native.nearest(given).reshape(*given.shape[:-1], 5)
        return Nearest(rows[..., 0], rows[..., 1], rows[..., 2 : 2 + self.dimensions])

    def convert(self, **operations: Unpack[_options.Operations]) -> Curve:
        """The result of `deboor convert`: see `Operations`."""
        return Curve(self._native.convert(_options.operation_fields(operations)))

    def transformed(self, matrix: ArrayLike) -> Curve:
        """Its image under a map of columns: linear (2x2, 3x3) or affine (2x3, 3x4, 4x4)."""
        return Curve(self._native.transformed(_arrays.columns(matrix)))

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Curve) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.type, self.degree, self.domain))

    def __reduce__(self) -> tuple[Callable[..., Curve], tuple[dict[str, Any]]]:
        return Curve.from_dict, (self.to_dict(),)

    def __repr__(self) -> str:
        kind = f"{'closed ' * self.closed}{self.dimensions}D {self.type} of degree {self.degree}"
        return "<Curve: {}, {} points, on [{:g}, {:g}]>".format(
            kind, len(self.points), *self.domain
        )

    def _repr_png_(self) -> bytes:
        scene = _native.Scene()
        scene.add(self._native, _options.style_fields({"color": "#1f77b4", "width": 2}), None, [])
        return _native.render(scene, _options.render_fields({"size": (480, 320)}))[0].png()
