"""Whatever users have, as the contiguous arrays and plain numbers that the native module takes."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
#: The rows of all curves, and where those of each start; one more offset ends the last.
Ragged: TypeAlias = tuple[Floats, Integers]
#: An array with an axis of curves first, or an array for each curve.
Many: TypeAlias = ArrayLike | Iterable[ArrayLike]


def floats(name: str, given: Any) -> Floats:
    """An array of any shape. What is masked becomes NaN."""
    try:
        array = np.asanyarray(given)
        if array.dtype.kind in "cSUV":
            raise ValueError(f"it must hold real numbers, not {array.dtype}")
        if isinstance(array, np.ma.MaskedArray):
            array = np.ma.filled(array.astype(np.float64), np.nan)
        return np.require(array, np.float64, ["C", "A", "E"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name}: {error}") from None


def numbers(name: str, given: Any, count: int | None = None) -> Floats:
    """A list of numbers."""
    array = floats(name, given)
    if array.ndim != 1 or count not in (None, array.size):
        raise ValueError(f"{name}: it must be {count or 'a list of'} numbers, not {array.shape}")
    return array


def optional(name: str, given: Any, count: int | None = None) -> Floats | None:
    return None if given is None else numbers(name, given, count)


def points(given: Any, name: str = "points") -> Floats:
    """Rows of two or three coordinates."""
    array = floats(name, given)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise ValueError(f"{name}: the shape must be (n, 2) or (n, 3), not {array.shape}")
    return array


def point(name: str, given: Any) -> list[float]:
    """Three coordinates, from two or three."""
    array = numbers(name, given)
    if array.size not in (2, 3):
        raise ValueError(f"{name}: a point has 2 or 3 coordinates, not {array.size}")
    return [*array.tolist(), 0.0][:3]


def whole(name: str, given: SupportsIndex, limit: int = 2**32 - 1) -> int:
    number = operator.index(given)
    if not 0 <= number <= limit:
        raise ValueError(f"{name}: {number} is not between 0 and {limit}")
    return number


def columns(matrix: ArrayLike) -> list[float]:
    """Those of the 3 by 4 form of an affine map."""
    given, full = floats("matrix", matrix), np.eye(3, 4)
    if given.shape == (4, 4) and given[3].tolist() == [0, 0, 0, 1]:
        given = given[:3]
    if given.shape == (2, 3):
        full[:2, [0, 1, 3]] = given
    elif given.shape in ((2, 2), (3, 3), (3, 4)):
        full[: given.shape[0], : given.shape[1]] = given
    else:
        raise ValueError("matrix: it must be 2x2, 2x3, 3x3, 3x4, or 4x4 with a last row 0 0 0 1")
    return [float(number) for number in full.T.flat]


def ragged(name: str, given: Any, axes: int) -> Ragged:
    """The arrays of many curves as one. Each has `axes` axes."""
    if hasattr(given, "get_data") and hasattr(given, "_lengths"):
        return _packed(name, given)
    if hasattr(given, "__array__") and np.asanyarray(given).dtype != object:
        array = floats(name, given)
        if array.ndim != axes + 1:
            raise ValueError(f"{name}: it must have {axes + 1} axes, not the shape {array.shape}")
        count, length = array.shape[:2]
        rows = array.reshape(count * length, *array.shape[2:])
        return rows, np.arange(count + 1, dtype=np.int64) * length
    parts = list(given)
    if not parts:
        return np.empty((0, 3)[:axes]), _offsets([])
    try:
        rows = floats(name, np.concatenate(parts))
    except ValueError as error:
        raise ValueError(f"{name}: the curves' arrays do not go together: {error}") from None
    if rows.ndim != axes:
        raise ValueError(f"{name}: it must be a list of arrays, one for each curve")
    return rows, _offsets(list(map(len, parts)))


def _packed(name: str, sequence: Any) -> Ragged:
    """nibabel's ArraySequence, which may be a view of some of its buffer's curves."""
    offsets = _offsets(sequence._lengths)
    shifts = np.asarray(sequence._offsets, np.int64) - offsets[:-1]
    rows = sequence._data[: offsets[-1]] if offsets[-1] else np.empty((0, 3))
    if shifts.any():
        rows = sequence._data[np.repeat(shifts, np.diff(offsets)) + np.arange(offsets[-1])]
    return floats(name, rows), offsets


def _offsets(lengths: ArrayLike) -> Integers:
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


def split(rows: Floats, offsets: ArrayLike) -> Ragged:
    """Rows with the offsets that a user has given."""
    given = np.asarray(offsets)
    if given.ndim != 1 or given.dtype.kind not in "iu" or given[-1:].tolist() != [len(rows)]:
        raise ValueError(f"offsets: they must be integers that end with {len(rows)}")
    return rows, np.ascontiguousarray(given, np.int64)


def per_curve(name: str, given: Any, offsets: Integers) -> Ragged:
    """Numbers for each curve: an array each, one for each point in turn, or one for each curve."""
    count = len(offsets) - 1
    if not hasattr(given, "__len__"):
        given = list(given) if isinstance(given, Iterable) else np.full(count, given)
    if _is_flat(given):
        array = numbers(name, given)
        if array.size == count:
            return array, np.arange(count + 1, dtype=np.int64)
        if array.size == offsets[-1]:
            return array, offsets
        raise ValueError(f"{name}: {array.size} numbers fit neither the curves nor their points")
    return _counted(name, ragged(name, given, 1), count)


def shared_or_own(name: str, given: Any, count: int) -> Ragged | None:
    """Numbers for each curve: an array each, or one array for all."""
    if given is None:
        return None
    if _is_flat(given):
        array = numbers(name, given)
        given = np.broadcast_to(array, (count, array.size))
    return _counted(name, ragged(name, given, 1), count)


def _is_flat(given: Any) -> bool:
    return np.ndim(next(iter(given), 0)) == 0


def _counted(name: str, parts: Ragged, count: int) -> Ragged:
    if len(parts[1]) - 1 != count:
        raise ValueError(f"{name}: there are {len(parts[1]) - 1} arrays for {count} curves")
    if parts[0].size != len(parts[0]):
        raise ValueError(f"{name}: there must be one number in each row")
    return parts
