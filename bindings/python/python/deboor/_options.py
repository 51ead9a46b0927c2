"""Keyword arguments: their types for users, and their forms for the native module."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import floats, numbers, optional, point, whole

#: A CSS colour, or red, green, blue and maybe opacity: from 0 to 1, or as an array of bytes.
Color: TypeAlias = str | ArrayLike
Backend: TypeAlias = Literal["auto", "gpu", "cpu"]
Cap: TypeAlias = Literal["round", "butt", "square"]
Join: TypeAlias = Literal["round", "miter", "bevel"]
Unit: TypeAlias = Literal["pixels", "world"]


class DeboorWarning(UserWarning):
    """Something was skipped, lost or loosened, and the work went on."""


class Style(TypedDict, total=False):
    """How a curve is stroked, as in the scene file."""

    color: Color | Sequence[Color]
    """A colour, a list of them to spread along the curve, or "direction"."""
    opacity: float
    """From 0 to 1. It multiplies the colour's own."""
    width: float
    unit: Unit
    """That of the width."""
    taper: ArrayLike
    """Factors of the width, spread along the curve. An empty list removes them."""
    cap: Cap
    join: Join
    miter_limit: float
    dash: ArrayLike
    """The lengths of dashes and gaps in turn. An empty list is solid."""
    dash_offset: float
    dash_unit: Unit


class Operations(TypedDict, total=False):
    """The options of `deboor convert`, which apply in this order."""

    to: Literal["bspline", "bezier", "clamped", "multidegree", "tensioned"]
    trim: ArrayLike
    """Keep the part between two parameters."""
    insert_knot: ArrayLike
    """A parameter, or several."""
    remove_knot: ArrayLike
    halve: bool
    """Insert a knot in the middle of every span."""
    elevate: int
    """Raise the segments by so many degrees."""
    segment: int
    """The only segment to raise."""
    derivative: bool
    """Take the hodograph."""
    minimal: bool
    """Remove the knots and degrees that the shape does not need."""
    reparametrize: bool | float
    """Remove more, by changing the parameters. A number is how far the curve may move."""
    reverse: bool


class RenderOptions(TypedDict, total=False):
    """The options of `deboor render`. Those of strokes override every curve's style."""

    size: ArrayLike
    """The width and the height; (1920, 1080) by default."""
    tolerance: float
    """In pixels; 0.25 by default."""
    background: Color | None
    """White by default. None is transparent."""
    max_segments: int
    """Loosen the tolerance until the curves fit in so many segments."""
    polylines: bool
    """Keep what was drawn, for `Picture.polylines`."""
    backend: Backend
    window: ArrayLike
    """Look along z at the rectangle (x0, y0, x1, y1). By default the scene is fitted."""
    eye: ArrayLike
    """Look in perspective from here to `target`."""
    target: ArrayLike
    up: ArrayLike
    fov: float
    """The vertical field of view in degrees; 45 by default."""
    near: float
    color: Color
    width: float
    cap: Cap
    join: Join
    miter_limit: float
    dash: ArrayLike
    color_by: str
    """"x", "y", "z" or the name of a value."""
    colormap: Literal["viridis", "magma", "turbo", "coolwarm", "gray"]
    range: ArrayLike
    """The numbers at the ends of the colour map."""
    shading: Literal["flat", "tube", "strand"]
    clip: ArrayLike
    """A plane (a, b, c, d), or up to six. Only ax + by + cz + d >= 0 is drawn."""
    depth: bool
    """False paints in scene order, whatever is nearer."""
    no_depth: bool
    """The opposite, as the command spells it."""


def warn(messages: Iterable[str], stacklevel: int = 3) -> None:
    for message in messages:
        warnings.warn(message, DeboorWarning, stacklevel=stacklevel)


def _filled(kind: type, given: Mapping[str, object]) -> dict[str, Any]:
    """Every keyword of its kind, with None for those that were not given."""
    known = kind.__annotations__
    for name in given.keys() - known.keys():
        raise TypeError(f"unexpected keyword {name!r}; the options are {', '.join(known)}")
    return {name: given.get(name) for name in known}


def _listed(name: str, given: Any, count: int | None = None) -> list[float] | None:
    array = optional(name, given, count)
    return None if array is None else list(array.tolist())


def color_bytes(name: str, given: Any) -> NDArray[np.uint8]:
    """Four bytes in place of the last axis."""
    parts = floats(name, given) / (255 if getattr(given, "dtype", None) == np.uint8 else 1)
    if parts.shape[-1:] not in ((3,), (4,)) or not ((parts >= 0) & (parts <= 1)).all():
        raise ValueError(f"{name}: a colour is CSS text, or 3 or 4 numbers from 0 to 1")
    rgba = np.full((*parts.shape[:-1], 4), 255, np.uint8)
    rgba[..., : parts.shape[-1]] = np.rint(255 * parts)
    return rgba


def color(name: str, given: Any) -> Any:
    return given if given is None or isinstance(given, str) else color_bytes(name, given).tolist()


def style_fields(style: Style) -> dict[str, Any]:
    fields = _filled(Style, style)
    paint, opacity = fields["color"], fields["opacity"]
    if paint is not None:
        is_list = not isinstance(paint, str) and np.ndim(paint if np.isscalar(paint) else paint[0])
        is_list = is_list or (isinstance(paint, list | tuple) and isinstance(paint[0], str))
        fields["color"] = [color("color", stop) for stop in (paint if is_list else [paint])]
    if opacity is not None:
        if not 0 <= opacity <= 1:
            raise ValueError("opacity: it must be between 0 and 1")
        fields["opacity"] = round(255 * float(opacity))
    fields["taper"] = _listed("taper", fields["taper"])
    if fields["dash"] is not None:
        lengths = _listed("dash", fields["dash"])
        fields["dash"] = (lengths, fields["dash_offset"] or 0, fields["dash_unit"] or "pixels")
    elif fields["dash_offset"] is not None or fields["dash_unit"] is not None:
        raise ValueError("dash: dash_offset and dash_unit need it")
    return fields


def operation_fields(operations: Operations) -> dict[str, Any]:
    fields = _filled(Operations, operations)
    fields["trim"] = _listed("trim", fields["trim"], 2)
    for name in ("insert_knot", "remove_knot"):
        fields[name] = [] if fields[name] is None else floats(name, fields[name]).ravel().tolist()
    for name in ("halve", "derivative", "minimal", "reverse"):
        fields[name] = bool(fields[name])
    for name in ("elevate", "segment"):
        fields[name] = None if fields[name] is None else whole(name, fields[name])
    if isinstance(fields["reparametrize"], bool):
        fields["reparametrize"] = 0.0 if fields["reparametrize"] else None
    return fields


def render_fields(options: RenderOptions) -> dict[str, Any]:
    defaults = {"size": (1920, 1080), "tolerance": 0.25, "backend": "auto", "depth": True}
    fields = _filled(RenderOptions, options)
    fields.update({name: value for name, value in defaults.items() if fields[name] is None})
    size = numbers("size", fields["size"], 2)
    if not ((size >= 1) & (size < 2**32) & (size == np.floor(size))).all():
        raise ValueError("size: it must be a width and a height in whole pixels")
    fields["size"] = [int(side) for side in size]
    background = options.get("background", "white")
    fields["background"] = color("background", "none" if background is None else background)
    fields["color"] = color("color", fields["color"])
    fields["polylines"] = bool(fields["polylines"])
    fields["depth"] = bool(fields["depth"]) and not fields["no_depth"]
    if fields["max_segments"] is not None:
        fields["max_segments"] = whole("max_segments", fields["max_segments"], 2**63)
    for name, count in (("window", 4), ("range", 2), ("dash", None)):
        fields[name] = _listed(name, fields[name], count)
    if fields["clip"] is not None:
        planes = np.atleast_2d(floats("clip", fields["clip"]))
        fields["clip"] = [_listed("clip", plane, 4) for plane in planes if plane.size]
    return fields | _camera(fields)


def _camera(fields: dict[str, Any]) -> dict[str, Any]:
    if all(fields[name] is None for name in ("eye", "target", "up", "fov", "near")):
        return {"sight": None}
    if fields["eye"] is None or fields["target"] is None or fields["window"] is not None:
        raise ValueError("eye: a perspective camera needs both eye and target, and no window")
    up = None if fields["up"] is None else point("up", fields["up"])
    return {"sight": [point(name, fields[name]) for name in ("eye", "target")], "up": up}


def sampling_fields(
    tolerance: float | None, segments: int | None, parameters: bool, backend: str
) -> dict[str, Any]:
    if tolerance is not None and segments is not None:
        raise ValueError("segments: give either it or a tolerance")
    return {
        "tolerance": tolerance,
        "segments": None if segments is None else whole("segments", segments),
        "parameters": bool(parameters),
        "backend": backend,
    }
