"""The exact KLT of a first-order Markov signal."""

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, along, numbers


def klt(size: int, rho: float) -> Array:
    """The orthonormal KLT for the correlation `rho`, with rows by decreasing eigenvalue."""
    return _core.klt(size, rho)


def dct(size: int) -> Array:
    """The orthonormal DCT-II, with a basis vector in each row."""
    return _core.dct(size)


def markov_covariance(size: int, rho: float) -> Array:
    """The covariance rho ** |i - j|."""
    return _core.markov_covariance(size, rho)


class FastKlt:
    """Multiplies by `klt(size, rho)` in O(N log N). float32 gives float32, and the rest float64."""

    def __init__(self, size: int, rho: float) -> None:
        self._plan = _core.FastKlt(size, rho)
        self.size, self.rho = size, rho

    def __repr__(self) -> str:
        return f"FastKlt(size={self.size}, rho={self.rho})"

    def forward(self, x: ArrayLike, axis: int = -1) -> Array:
        """The coefficients of the signals along `axis`."""
        return self._run(numbers(x, "x"), axis, False)

    def inverse(self, y: ArrayLike, axis: int = -1) -> Array:
        """The signals that have these coefficients along `axis`."""
        return self._run(numbers(y, "y"), axis, True)

    def _run(self, array: Array, axis: int, undo: bool) -> Array:
        dtype = np.dtype("f4" if array.dtype == np.float32 else "f8")
        result, source, target = along(array.astype(dtype, copy=False), axis, self.size, dtype)
        self._plan.run(source, target, undo)
        return result
