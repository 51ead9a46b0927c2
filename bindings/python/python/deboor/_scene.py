"""Many curves with their styles, and their files."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native, _options, _results
from ._arrays import Floats, Integers, Many, floats, whole
from ._curve import Curve
from ._options import Backend, Operations, RenderOptions, Style, warn
from ._results import Picture, Polylines

if TYPE_CHECKING:
    from typing_extensions import Unpack

Path: TypeAlias = str | os.PathLike[str]
#: An index, a slice, a list of indices, or a truth value for each curve.
Which: TypeAlias = int | slice | ArrayLike
#: By name: a number, numbers to spread along the curve, or a pair of parameters and numbers.
Values: TypeAlias = Mapping[str, ArrayLike | tuple[ArrayLike, ArrayLike]]


def _series(values: Values | None) -> list[tuple[str, Floats | None, Floats]]:
    def one(name: str, given: Any) -> tuple[str, Floats | None, Floats]:
        array = floats(name, given)
        if array.ndim == 2 and len(array) == 2:
            return name, array[0], array[1]
        return name, None, _arrays.numbers(name, np.atleast_1d(array))

    return [one(name, given) for name, given in (values or {}).items()]


def _native_curve(curve: Curve) -> _native.Curve:
    if not isinstance(curve, Curve):
        raise TypeError(f"curve: it must be a deboor.Curve, not {type(curve).__name__}")
    return curve._native


class Scene:
    """Curves with their styles, names and values. As a sequence, it gives its curves."""

    def __init__(self, curves: Iterable[Curve] = ()) -> None:
        self._native = _native.Scene()
        for curve in curves:
            self.add(curve)

    @staticmethod
    def _of(native: _native.Scene) -> Scene:
        scene = Scene()
        scene._native = native
        return scene

    def add(
        self,
        curve: Curve,
        *,
        name: str | None = None,
        values: Values | None = None,
        **style: Unpack[Style],
    ) -> int:
        """Adds a curve, and returns its index."""
        fields = _options.style_fields(style)
        return self._native.add(_native_curve(curve), fields, name, _series(values))

    def add_bsplines(
        self,
        degree: int,
        points: Many,
        knots: Many | None = None,
        weights: Many | None = None,
        closed: bool = False,
        *,
        offsets: ArrayLike | None = None,
        names: str | Iterable[str] | None = None,
        values: Mapping[str, Many] | None = None,
        colors: ArrayLike | None = None,
        widths: ArrayLike | None = None,
        **style: Unpack[Style],
    ) -> range:
        """Adds many B-splines, all or none, and returns their indices.

        `points` has the shape (curves, points, 2 or 3), or is an array for each curve, or has all
        points in turn with `offsets` as in `Polylines`. `knots` and `weights` are an array for each
        curve, or one for all. A value has a number for each curve, or an array for each, or a
        number for each point in turn. `colors` and `widths` have a row and a number for each curve.
        """
        rows = self._rows(points, offsets)
        count = len(rows[1]) - 1
        shape = {
            "degree": whole("degree", degree),
            "knots": _arrays.shared_or_own("knots", knots, count),
            "weights": _arrays.shared_or_own("weights", weights, count),
            "closed": bool(closed),
        }
        return self._add_many(shape, rows, names, values, colors, widths, style)

    def add_polylines(
        self,
        points: Many,
        closed: bool = False,
        *,
        smooth: bool = False,
        tension: float = 0.0,
        offsets: ArrayLike | None = None,
        names: str | Iterable[str] | None = None,
        values: Mapping[str, Many] | None = None,
        colors: ArrayLike | None = None,
        widths: ArrayLike | None = None,
        **style: Unpack[Style],
    ) -> range:
        """Adds many curves through their points: lines, or with `smooth` splines of that tension.

        The rest is as in `add_bsplines`. nibabel's streamlines go in as they are.
        """
        shape = {"tension": tension if smooth else None, "closed": bool(closed)}
        rows = self._rows(points, offsets)
        return self._add_many(shape, rows, names, values, colors, widths, style)

    @staticmethod
    def _rows(points: Many, offsets: ArrayLike | None) -> _arrays.Ragged:
        if isinstance(points, Polylines):
            return _arrays.split(points.points, points.offsets)
        if offsets is not None:
            return _arrays.split(_arrays.points(points), offsets)
        rows, starts = _arrays.ragged("points", points, 2)
        return _arrays.points(rows), starts

    def _add_many(
        self,
        shape: Mapping[str, Any],
        rows: _arrays.Ragged,
        names: str | Iterable[str] | None,
        values: Mapping[str, Many] | None,
        colors: ArrayLike | None,
        widths: ArrayLike | None,
        style: Style,
    ) -> range:
        count = len(rows[1]) - 1
        listed = [] if names is None else [names] if isinstance(names, str) else list(names)
        if len(listed) not in (0, 1, count):
            raise ValueError(f"names: there are {len(listed)} for {count} curves")
        rgba = None if colors is None else _options.color_bytes("colors", colors)
        if rgba is not None and rgba.shape != (count, 4):
            raise ValueError(f"colors: there must be a row for each of the {count} curves")
        own = [(key, _arrays.per_curve(key, each, rows[1])) for key, each in (values or {}).items()]
        many = dict.fromkeys(("degree", "tension", "knots", "weights")) | {
            **shape,
            "points": rows,
            "values": own,
            "colors": rgba,
            "widths": _arrays.optional("widths", widths, count),
            "style": _options.style_fields(style),
        }
        return range(*self._native.add_many(many, listed))

    def __len__(self) -> int:
        return self._native.count()

    def __getitem__(self, index: int) -> Curve:
        return Curve(self._native.curve(self._place(index)))

    def __iter__(self) -> Iterator[Curve]:
        return (self[index] for index in range(len(self)))

    def __setitem__(self, index: int, curve: Curve) -> None:
        self._native.replace(self._place(index), _native_curve(curve))

    def __delitem__(self, which: Which) -> None:
        self._native.remove(self._places(which))

    def _place(self, index: int) -> int:
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no curve {index}: the count is {len(self)}")
        return index

    def _places(self, which: Which) -> Integers:
        if isinstance(which, slice):
            return np.arange(*which.indices(len(self)), dtype=np.int64)
        given = np.asarray(which)
        if given.dtype == bool and given.shape == (len(self),):
            given = np.flatnonzero(given)
        if given.size and given.dtype.kind not in "iu":
            raise IndexError("curves are chosen by integers, a slice, or a truth value for each")
        return np.ascontiguousarray(given.ravel(), np.int64)

    def style(self, index: int) -> Style:
        """A curve's style, as `add` takes it."""
        return cast(Style, self._native.style(self._place(index)))

    def values(self, index: int) -> dict[str, float | tuple[Floats, Floats]]:
        """A curve's values: each a number, or a pair of parameters and numbers."""
        return self._native.values(self._place(index))

    @property
    def names(self) -> list[str | None]:
        """Each curve's name."""
        return self._native.names()

    @property
    def visible(self) -> NDArray[np.bool_]:
        """For each curve, whether it is shown. `set_visible` changes that."""
        return self._native.visible()

    @property
    def layers(self) -> dict[str, Integers]:
        """The indices of the curves of each layer or name."""
        return dict(self._native.layers())

    @property
    def value_names(self) -> list[str]:
        """What `color_by` takes, besides x, y and z."""
        return self._native.value_names()

    @property
    def skipped(self) -> dict[str, int]:
        """How many things of each kind the file held that are not curves."""
        return self._native.skipped()

    @property
    def bounds(self) -> Floats | None:
        """The lowest and the highest corner of the box around what is visible."""
        return self._native.bounds()

    @property
    def units(self) -> str | None:
        """The true length of one unit, such as "mm" or "0.5 in"."""
        return self._native.units()

    @units.setter
    def units(self, units: str | None) -> None:
        self._native.set_units(units)

    @property
    def up(self) -> str:
        """The direction that a fitted picture shows as up: "y", "-y" or "z"."""
        return self._native.up()

    @up.setter
    def up(self, up: str) -> None:
        self._native.set_up(up)

    def set_style(self, which: Which, **style: Unpack[Style]) -> None:
        """Changes these fields of the curves' styles, and keeps the others."""
        self._native.set_style(self._places(which), _options.style_fields(style))

    def set_name(self, which: Which, name: str) -> None:
        """Names curves. A DXF file has a layer for each name."""
        self._native.set_name(self._places(which), name)

    def set_visible(self, which: Which, visible: bool) -> None:
        """Shows or hides curves. They keep their indices."""
        self._native.set_visible(self._places(which), bool(visible))

    def set_values(self, index: int, values: Values) -> None:
        """Replaces a curve's values."""
        self._native.set_values(self._place(index), _series(values))

    def set_point(self, index: int, point_index: int, point: ArrayLike) -> None:
        """Moves one of the points that define a curve."""
        moved = whole("point_index", point_index), _arrays.point("point", point)
        self._native.set_point(self._place(index), *moved)

    def set_points(self, index: int, points: ArrayLike) -> None:
        """Moves all the points that define a curve."""
        self._native.set_points(self._place(index), _arrays.points(points))

    def set_tension(self, index: int, joint: int, mu: float = 1.0, nu: float = 0.0) -> None:
        """Changes the tensions at a joint of a tensioned or interpolated curve."""
        self._native.set_tension(self._place(index), whole("joint", joint), mu, nu)

    def transform(self, which: Which, matrix: ArrayLike) -> None:
        """Maps curves, as `Curve.transformed` does."""
        self._native.transform(self._places(which), _arrays.columns(matrix))

    def convert(self, **operations: Unpack[Operations]) -> Scene:
        """A new scene, as `deboor convert` makes it: see `Operations`."""
        native, messages = self._native.convert(_options.operation_fields(operations))
        warn(messages)
        return Scene._of(native)

    def tessellate(
        self,
        tolerance: float | None = None,
        *,
        segments: int | None = None,
        parameters: bool = False,
        backend: Backend = "auto",
        max_points: int = 2**29,
    ) -> Polylines:
        """Polylines within `tolerance` of the visible curves, or of `segments` equal steps a span.

        The default is 1e-4 of the bounds' diagonal. More than `max_points` points, of 24 bytes
        each, are an error; `write_polylines` needs no such memory.
        """
        fields = _options.sampling_fields(tolerance, segments, parameters, backend)
        limit = whole("max_points", max_points, 2**62)
        (arrays, met), adapter, messages = _native.tessellate(self._native, fields, limit)
        warn(messages + _loosened(met, tolerance))
        return _results.polylines(arrays, met, adapter)

    def write_polylines(
        self,
        path: Path,
        tolerance: float | None = None,
        *,
        segments: int | None = None,
        parameters: bool = False,
        backend: Backend = "auto",
    ) -> float:
        """Streams polylines to .json, .csv, .svg, .obj, .dxf or .ply. Returns the tolerance met.

        Surfaces become meshes in .obj and .ply, and isolines in the others.
        """
        fields = _options.sampling_fields(tolerance, segments, parameters, backend)
        met, _, messages = _native.write_polylines(self._native, path, fields)
        warn(messages + _loosened(met, tolerance))
        return met

    def write(self, path: Path, *, tolerance: float | None = None) -> None:
        """Writes the curves as curves, to .json, .dxf, .obj or .svg.

        `tolerance` is for those that SVG cannot hold. The file appears whole or not at all.
        """
        warn(self._native.write(path, tolerance))

    def draw(self, **options: Unpack[RenderOptions]) -> Picture:
        """A picture, with its figures, to save or show: see `RenderOptions`."""
        return self._draw(options)

    def render(self, **options: Unpack[RenderOptions]) -> NDArray[np.uint8]:
        """The pixels of `draw`: sRGB bytes with straight alpha, in the shape (height, width, 4)."""
        return self._draw(options).image

    def _draw(self, options: RenderOptions) -> Picture:
        fields = _options.render_fields(options)
        native, adapter, messages = _native.render(self._native, fields)
        warn(messages + _loosened(native.tolerance(), fields["tolerance"]), stacklevel=4)
        return Picture(native, fields["size"], adapter)

    def copy(self) -> Scene:
        """A scene that edits of this one do not change."""
        return Scene._of(self._native.copy())

    __copy__ = copy

    def __reduce__(self) -> tuple[Callable[[bytes], Scene], tuple[bytes]]:
        return _from_json, (self._native.to_json(),)

    def __repr__(self) -> str:
        hidden, bounds = len(self) - int(self.visible.sum()), self.bounds
        parts = [f"{len(self)} curve{'s' * (len(self) != 1)}"] + [f"{hidden} hidden"] * (hidden > 0)
        if bounds is not None:
            sides = " x ".join(f"{side:g}" for side in bounds[1] - bounds[0])
            parts.append(f"{sides} {self.units or ''}".rstrip())
        return f"<Scene: {', '.join(parts)}>"

    def _repr_png_(self) -> bytes:
        return self.draw(size=(720, 480))._repr_png_()


def _loosened(met: float, asked: float | None) -> list[str]:
    return [f"the tolerance met is {met:g}, not {asked:g}"] if asked and met > asked else []


def _globs(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


_READ_DEFAULTS: dict[str, Any] = {
    "text": None,
    "frame": None,
    "tension": 0.0,
    "only": [],
    "except": [],
}
_READ_FLAGS = dict.fromkeys(("smooth", "hidden", "split_at_blank_lines", "strict"), False)


def _from_json(content: bytes) -> Scene:
    return Scene._of(_native.read("scene.json", content, _READ_DEFAULTS | _READ_FLAGS)[0])


def read(
    source: Path | bytes,
    *,
    format: str | None = None,
    text: str | None = None,
    smooth: bool = False,
    tension: float = 0.0,
    hidden: bool = False,
    only: str | Iterable[str] = (),
    except_: str | Iterable[str] = (),
    frame: float | None = None,
    split_at_blank_lines: bool = False,
    strict: bool = False,
) -> Scene:
    """Reads a file of any format that the command reads, with the command's input options.

    `source` is a path, or a file's bytes with its extension as `format`. What is skipped gives a
    `DeboorWarning`, or with `strict` an error.
    """
    flags = map(bool, (smooth, hidden, split_at_blank_lines, strict))
    fields = {"text": text, "frame": frame, "tension": tension}
    options = {**fields, **dict(zip(_READ_FLAGS, flags, strict=True))}
    chosen = {**options, "only": _globs(only), "except": _globs(except_)}
    if isinstance(source, bytes | bytearray | memoryview):
        native, messages = _native.read(f"bytes.{format}", bytes(source), chosen)
    elif format is not None:
        with open(source, "rb") as file:
            native, messages = _native.read(f"bytes.{format}", file.read(), chosen)
    else:
        native, messages = _native.read(source, None, chosen)
        messages = [f"{os.fspath(source)}: {message}" for message in messages]
    warn(messages)
    return Scene._of(native)
