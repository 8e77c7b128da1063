"""The figures of merit of a transform."""

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import member, whole
from ._arrays import Array, doubles, numbers
from ._networks import Transform, all_named, named


def model_of(model: ArrayLike) -> float | Array:
    array = numbers(model, "the model")
    return float(array) if array.ndim == 0 else doubles(array, "a covariance", 2)


def size_for(signal: float | Array, size: int | None) -> int:
    if size is not None:
        return whole(size, "size")
    return 8 if isinstance(signal, float) else len(signal)


def _unit_rows(signal: float | Array, *transforms: Transform) -> list[Array]:
    entries = all_named(*transforms, size=None if isinstance(signal, float) else len(signal))
    return [np.ascontiguousarray(normalize_rows(entry)) for entry in entries]


def normalize_rows(transform: Transform) -> Array:
    """The matrix of `transform` with rows of length 1, as the four metrics take it."""
    return _core.normalize_rows(np.ascontiguousarray(named(transform).matrix))


def coding_gain(transform: Transform, model: ArrayLike, weight: str = "inverse_columns") -> float:
    """The unified coding gain of `transform` in dB. The `model` is a Markov correlation or a
    covariance. The `weight` "transpose_rows" gives the paper's table, and "inverse_rows" its text.
    """
    signal, reading = model_of(model), member(_core.NoiseWeight, weight, "weight")
    return _core.coding_gain(_unit_rows(signal, transform)[0], signal, reading)


def optimal_coding_gain(model: ArrayLike, size: int | None = None) -> float:
    """The coding gain of the KLT of the `model`, a Markov correlation or a covariance, which no
    transform exceeds. The `size` is by default that of a covariance, and 8 for a correlation."""
    signal = model_of(model)
    return _core.optimal_coding_gain(size_for(signal, size), signal)


def transform_efficiency(transform: Transform, model: ArrayLike) -> float:
    """The diagonal's share of the covariance of the coefficients of `transform`, in per cent. The
    `model` is a Markov correlation or a covariance."""
    signal = model_of(model)
    return _core.transform_efficiency(_unit_rows(signal, transform)[0], signal)


def mean_square_error(transform: Transform, k: Transform, model: ArrayLike) -> float:
    """The mean square difference between the coefficients of `transform` and of the reference `k`.
    The `model` is a Markov correlation or a covariance."""
    signal = model_of(model)
    tested, reference = _unit_rows(signal, transform, k)
    return _core.mean_square_error(tested, reference, signal)


def total_error_energy(transform: Transform, k: Transform) -> float:
    """Pi times the sum of the squared differences of `transform` from the reference `k`."""
    return _core.total_error_energy(*_unit_rows(0.0, transform, k))


def deviation_from_orthogonality(transform: Transform) -> float:
    """The share of the squares of T @ T.T that lies off its diagonal, for the matrix T of
    `transform` with its rows as they are."""
    return _core.deviation_from_orthogonality(np.ascontiguousarray(named(transform).matrix))
