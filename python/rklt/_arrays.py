"""From whatever a caller gives to the arrays that the compiled module takes."""

import math
from collections import deque
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._arguments import whole as whole_number

Array = NDArray[Any]


def _is_masked(given: object) -> bool:
    """NumPy drops the masks of arrays that it finds in a list."""
    nests = (list, tuple, deque)
    if not isinstance(given, nests):
        return bool(np.ma.is_masked(given))
    may_be = any(issubclass(kind, (*nests, np.ma.MaskedArray)) for kind in set(map(type, given)))
    return may_be and any(map(_is_masked, given))


def numbers(given: ArrayLike, name: str, ndim: int | None = None, whole: bool = False) -> Array:
    """Real numbers, aligned and in this machine's byte order. They are copied only if need be."""
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(f"{name} must be an array, but its parts differ in shape") from None
    if array.dtype.kind not in ("biu" if whole else "biuf"):
        kind = "integers" if whole else "real numbers"
        raise TypeError(f"{name} must hold {kind}, but has the type {array.dtype}")
    if _is_masked(given):
        raise ValueError(f"{name} has masked entries; fill them first")
    if ndim is not None and array.ndim != ndim:
        raise ValueError(f"{name} must have {ndim} dimensions, but has the shape {array.shape}")
    return np.require(array, array.dtype.newbyteorder("="), "A")


def doubles(given: ArrayLike, name: str, ndim: int) -> Array:
    return np.ascontiguousarray(numbers(given, name, ndim), np.float64)


def _first(wrong: Array) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(wrong.argmax(), wrong.shape)))


def _part(kind: str, place: tuple[int, ...]) -> str:
    """How a message begins that is about one block or frame of a stack."""
    return f"{kind} {place[0] if len(place) == 1 else place}, counted from 0: " if place else ""


def narrowed(array: Array, dtype: DTypeLike, name: str, block_axes: int | None = None) -> Array:
    """Integers in another type, which must hold them all. A stack has blocks of `block_axes`."""
    limits = np.iinfo(np.dtype(dtype).name)
    if array.size and not np.can_cast(array.dtype, dtype):
        for value in (int(array.min()), int(array.max())):
            if not limits.min <= value <= limits.max:
                block = _part("block", _first(array == value)[:-block_axes]) if block_axes else ""
                raise ValueError(
                    f"{block}{name} holds {value}, outside [{limits.min}, {limits.max}]"
                )
    return array.astype(dtype, copy=False)


def refuse_stray(kind: str, stack: Array, depth: int) -> None:
    """After a kernel has refused a `stack` of residuals, it names the block or frame at fault."""
    low, high = -(2**depth), 2**depth - 1
    wrong = (stack < low) | (stack > high)
    if stack.ndim > 2 and wrong.any():
        *_, row, column = place = _first(wrong)
        raise ValueError(
            f"{_part(kind, place[:-2])}the sample {stack[place]} in row {row}, column {column} is "
            f"outside the valid range [{low}, {high}] of residuals at {depth} bits"
        ) from None


def stacks(
    given: ArrayLike,
    name: str,
    shape: tuple[int, ...],
    new_shape: tuple[int, ...],
    dtype: DTypeLike = "i2",
) -> tuple[Array, Array, Array]:
    """A result with `new_shape` in place of the `shape` of the given last axes. Then the input, as
    int16, and that result, each with one block in a row."""
    array = numbers(given, name, whole=True)
    if array.shape[-len(shape) :] != shape:
        raise ValueError(f"the shape of {name} must end in {shape}, but is {array.shape}")
    source = np.ascontiguousarray(narrowed(array, "i2", name, len(shape)))
    result = np.empty(array.shape[: -len(shape)] + new_shape, dtype)
    return result, source.reshape(-1, math.prod(shape)), result.reshape(-1, math.prod(new_shape))


def along(array: Array, axis: int, size: int, dtype: DTypeLike) -> tuple[Array, Array, Array]:
    """A result for `array`, and views of both that have the vectors along their middle axis."""
    axis = whole_number(axis, "axis")
    if not -array.ndim <= axis < array.ndim:
        raise ValueError(f"axis = {axis} is not an axis of an array of the shape {array.shape}")
    if array.shape[axis] != size:
        raise ValueError(f"axis {axis} has length {array.shape[axis]}, but must have length {size}")
    axis %= array.ndim
    if array.flags.f_contiguous and not array.flags.c_contiguous:
        result, source, target = along(array.T, array.ndim - 1 - axis, size, dtype)
        return result.T, source, target
    result = np.empty(array.shape, dtype)
    shape = (math.prod(array.shape[:axis]), size, math.prod(array.shape[axis + 1 :]))
    order = (0, 1, 2) if shape[2] >= min(shape[0], 32) else (2, 1, 0)  # The last axis is the batch.
    source, target = (np.ascontiguousarray(a).reshape(shape) for a in (array, result))
    return result, source.transpose(order), target.transpose(order)
