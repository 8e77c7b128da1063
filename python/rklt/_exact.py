"""The exact KLT of a first-order Markov signal."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import real, whole
from ._arrays import Array, along, numbers
from ._values import Value


def klt(size: int, rho: float) -> Array:
    """The orthonormal KLT of `size` points for the correlation `rho`, from -1 to 1. Its rows come
    by decreasing eigenvalue."""
    return _core.klt(whole(size, "size"), real(rho, "rho"))


def boundary_klt(size: int, first: float, last: float) -> Array:
    """The KLT of `size` points for a signal whose `first` and `last` ends have values from -1 to 1.
    A free end has the correlation as its value, and an end next to a known sample has 0."""
    return _core.boundary_klt(whole(size, "size"), real(first, "first"), real(last, "last"))


def dct(size: int) -> Array:
    """The orthonormal DCT-II of `size` points, with a basis vector in each row."""
    return _core.dct(whole(size, "size"))


def markov_covariance(size: int, rho: float) -> Array:
    """The covariance `rho` ** |i - j| of `size` samples."""
    return _core.markov_covariance(whole(size, "size"), real(rho, "rho"))


class FastKlt(Value):
    """Multiplies by the KLT of `size` points for the correlation `rho`, in O(N log N). float32 gives
    float32, and the rest float64."""

    def __init__(self, size: int, rho: float) -> None:
        self.size, self.rho = whole(size, "size"), real(rho, "rho")
        self._plan = _core.FastKlt(self.size, self.rho)

    def _arguments(self) -> tuple[Any, ...]:
        return self.size, self.rho

    def __repr__(self) -> str:
        return f"FastKlt(size={self.size}, rho={self.rho})"

    def forward(self, x: ArrayLike, axis: int = -1) -> Array:
        """The coefficients of the signals that lie along `axis` of `x`."""
        return self._run(numbers(x, "x"), axis, False)

    def inverse(self, y: ArrayLike, axis: int = -1) -> Array:
        """The signals whose coefficients lie along `axis` of `y`."""
        return self._run(numbers(y, "y"), axis, True)

    def _run(self, array: Array, axis: int, undo: bool) -> Array:
        dtype = np.dtype("f4" if array.dtype == np.float32 else "f8")
        result, source, target = along(array.astype(dtype, copy=False), axis, self.size, dtype)
        self._plan.run(source, target, undo)
        return result
