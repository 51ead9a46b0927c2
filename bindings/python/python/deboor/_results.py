"""What tessellating and drawing give."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, Integers


@dataclass(frozen=True, eq=False, repr=False)
class Polylines:
    """Polylines in a few arrays. As a sequence, it gives a view of each one's points."""

    points: Floats
    """All vertices, with the shape (n, 3)."""
    offsets: Integers
    """Where each polyline starts, and n at the end."""
    curves: Integers
    """The curve of each polyline. One with a jump has several, and a hidden one none."""
    parameters: Floats | None
    """The curve's parameter at each vertex, if that was asked for."""
    tolerance: float
    """No point of a curve is farther than this from its polyline."""
    adapter: str | None
    """The adapter that did the work; None if the CPU did."""

    @property
    def xy(self) -> list[Floats]:
        """A view of each polyline without z, as matplotlib's `LineCollection` takes them."""
        return [self.points[start:end, :2] for start, end in pairwise(self.offsets.tolist())]

    def __len__(self) -> int:
        return len(self.curves)

    def __getitem__(self, index: int) -> Floats:
        index = range(len(self))[index]
        return self.points[self.offsets[index] : self.offsets[index + 1]]

    def __iter__(self) -> Iterator[Floats]:
        return (self.points[start:end] for start, end in pairwise(self.offsets.tolist()))

    def __repr__(self) -> str:
        return f"<Polylines: {len(self)} with {len(self.points)} points, within {self.tolerance:g}>"


def polylines(
    arrays: tuple[Floats, Integers, Integers, Floats], tolerance: float, adapter: str | None
) -> Polylines:
    coordinates, offsets, curves, parameters = arrays
    own = parameters if 3 * parameters.size == coordinates.size else None
    return Polylines(coordinates.reshape(-1, 3), offsets, curves, own, tolerance, adapter)


class Picture:
    """A drawn scene, from `Scene.draw`. A notebook shows it."""

    def __init__(self, native: _native.Picture, size: list[int], adapter: str | None) -> None:
        self._native = native
        self.size = (size[0], size[1])
        """The width and the height."""
        self.adapter = adapter
        """The adapter that drew it; None if the CPU did."""
        self.segments = native.segments()
        """How many were drawn."""
        self.tolerance = native.tolerance()
        """The one that was met, in pixels."""

    @cached_property
    def image(self) -> NDArray[np.uint8]:
        """sRGB bytes with straight alpha, in the shape (height, width, 4)."""
        return self._native.rgba().reshape(self.size[1], self.size[0], 4)

    @cached_property
    def polylines(self) -> Polylines:
        """What was drawn, in pixels with y down. It is empty without `polylines=True`."""
        return polylines(self._native.polylines(), self.tolerance, self.adapter)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a PNG file, which appears whole or not at all."""
        if not os.fspath(path).lower().endswith(".png"):
            raise ValueError(f"{os.fspath(path)}: the picture must be a .png file")
        self._native.save(path)

    def _repr_png_(self) -> bytes:
        return self._native.png()

    def __repr__(self) -> str:
        return f"<Picture: {self.size[0]}x{self.size[1]}, {self.segments} segments>"


class Adapter(NamedTuple):
    """A graphics adapter that can run the compute shaders."""

    name: str
    api: str
    software: bool
    """Whether it is a program. `backend="auto"` prefers the CPU to those."""


def adapters() -> list[Adapter]:
    """This machine's adapters, the best first."""
    return [Adapter(*fields) for fields in _native.adapters()]
