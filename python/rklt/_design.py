"""Designing transforms and judging them. A `model` is a Markov correlation or a covariance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, doubles, member, numbers
from ._networks import LiftingNetwork, Transform, named


class SweepInterval(NamedTuple):
    """A rounded KLT, and the correlations that give it."""

    matrix: Array
    rho_begin: float
    rho_end: float
    singular: bool


class Design(NamedTuple):
    """An orthogonal matrix that `search_front` found."""

    matrix: Array
    additions: int
    shifts: int
    coding_gain: float


class LiftingDesign(NamedTuple):
    """A network that `search_lifting` found."""

    network: LiftingNetwork
    coding_gain: float
    dct_distance: float


def _model(model: ArrayLike) -> float | Array:
    array = numbers(model, "the model")
    return float(array) if array.ndim == 0 else doubles(array, "a covariance", 2)


def _rule(rounding: str, largest_entry: int) -> _core.RoundingRule:
    return _core.RoundingRule(member(_core.Rounding, rounding), largest_entry)


def _alpha(size: int, alpha: float | None) -> float:
    return _core.default_alpha(size) if alpha is None else alpha


def _intervals(found: list[_core.SweepInterval]) -> list[SweepInterval]:
    return [SweepInterval(np.array(i.matrix), i.rho_begin, i.rho_end, i.singular) for i in found]


def rounded_klt(
    size: int,
    rho: float,
    alpha: float | None = None,
    rounding: str = "nearest",
    largest_entry: int = 1,
) -> Array:
    """round(alpha * klt(size, rho)). `rounding` may also be sign, truncate, floor or ceiling."""
    return _core.rounded_klt(size, rho, _alpha(size, alpha), _rule(rounding, largest_entry))


def sweep(
    size: int, alpha: float, step: float, rounding: str = "nearest", largest_entry: int = 1
) -> list[SweepInterval]:
    """The distinct rounded KLTs on a grid of correlations, which is the paper's Algorithm 1."""
    return _intervals(_core.sweep(size, alpha, step, _rule(rounding, largest_entry)))


def exact_sweep(
    size: int, alpha: float | None = None, rounding: str = "nearest", largest_entry: int = 1
) -> list[SweepInterval]:
    """The distinct rounded KLTs, with the true correlations at which they change."""
    return _intervals(_core.exact_sweep(size, _alpha(size, alpha), _rule(rounding, largest_entry)))


def normalize_rows(transform: Transform) -> Array:
    """The matrix with rows of length 1, as the four metrics take it."""
    return _core.normalize_rows(named(transform).matrix)


def coding_gain(transform: Transform, model: ArrayLike, weight: str = "inverse_columns") -> float:
    """The unified coding gain in dB. The `weight` "transpose_rows" gives the paper's table."""
    return _core.coding_gain(
        normalize_rows(transform), _model(model), member(_core.NoiseWeight, weight)
    )


def transform_efficiency(transform: Transform, model: ArrayLike) -> float:
    """The diagonal's share of the coefficients' covariance, in per cent."""
    return _core.transform_efficiency(normalize_rows(transform), _model(model))


def mean_square_error(transform: Transform, k: Transform, model: ArrayLike) -> float:
    """The mean square difference between the coefficients of `transform` and of `k`."""
    return _core.mean_square_error(normalize_rows(transform), normalize_rows(k), _model(model))


def total_error_energy(transform: Transform, k: Transform) -> float:
    """Pi times the sum of the squares of `k - transform`, with unit rows."""
    return _core.total_error_energy(normalize_rows(transform), normalize_rows(k))


def search_front(
    model: ArrayLike, *, max_additions: int = 36, max_shifts: int = 64, largest_entry: int = 12
) -> list[Design]:
    """The best orthogonal 8-point matrices for each cost, cheapest first."""
    front = _core.search_front(_model(model), max_additions, max_shifts, largest_entry)
    return [Design(*design) for design in front]


def search_lifting(
    model: ArrayLike,
    size: int | None = None,
    *,
    objective: str = "gain",
    constant_row: bool = False,
    max_additions: int | None = None,
    max_shifts: int | None = None,
    effort: float = 1,
) -> list[LiftingDesign]:
    """Lifting networks of the most "gain", or nearest to the "dct", cheapest first. The `size` is
    by default that of a covariance, and 8 for a correlation."""
    if objective not in ("gain", "dct"):
        raise ValueError(f"{objective!r} is not one of gain, dct")
    signal = _model(model)
    if size is None:
        size = 8 if isinstance(signal, float) else len(signal)
    options = (objective == "dct", bool(constant_row), max_additions, max_shifts, effort)
    return [
        LiftingDesign(LiftingNetwork(found.steps(), found.outputs()), gain, distance)
        for found, gain, distance in _core.search_lifting(size, signal, *options)
    ]
