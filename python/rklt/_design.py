"""Designing transforms: rounding, sweeps, searches and the fit."""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Progress, callback, member, one_of, real, whole, whole_or_none
from ._arrays import Array, doubles, numbers
from ._metrics import model_of, size_for
from ._networks import LiftingNetwork
from ._values import equal_tuples, identity


class SweepInterval(NamedTuple):
    """A rounded KLT, and the correlations that give it."""

    matrix: Array
    rho_begin: float
    rho_end: float
    singular: bool

    def __eq__(self, other: object) -> bool:
        return equal_tuples(self, other)

    def __ne__(self, other: object) -> bool:
        return not equal_tuples(self, other)

    def __hash__(self) -> int:
        return hash(identity(self))


class Design(NamedTuple):
    """An orthogonal matrix that `search_front` found."""

    matrix: Array
    additions: int
    shifts: int
    coding_gain: float

    def __eq__(self, other: object) -> bool:
        return equal_tuples(self, other)

    def __ne__(self, other: object) -> bool:
        return not equal_tuples(self, other)

    def __hash__(self) -> int:
        return hash(identity(self))


class LiftingDesign(NamedTuple):
    """A network that `search_lifting` found."""

    network: LiftingNetwork
    coding_gain: float
    dct_distance: float

    @property
    def matrix(self) -> Array:
        """That of the network."""
        return self.network.matrix


class KltPair(NamedTuple):
    """The first and last ends of `boundary_klt`, for the columns of a block and for its rows."""

    vertical: tuple[float, float]
    horizontal: tuple[float, float]


def _rule(rounding: str, largest_entry: int) -> _core.RoundingRule:
    function = member(_core.Rounding, rounding, "rounding")
    return _core.RoundingRule(function, whole(largest_entry, "largest_entry"))


def _alpha(size: int, alpha: float | None) -> float:
    return _core.default_alpha(size) if alpha is None else real(alpha, "alpha")


def _intervals(found: list[_core.SweepInterval]) -> list[SweepInterval]:
    return [SweepInterval(np.array(i.matrix), i.rho_begin, i.rho_end, i.singular) for i in found]


def rounded_klt(
    size: int,
    rho: float,
    alpha: float | None = None,
    rounding: str = "nearest",
    largest_entry: int = 1,
) -> Array:
    """`alpha` times the KLT of `size` points for the correlation `rho`, in whole numbers of at most
    `largest_entry`. `alpha` is sqrt(size / 2) by default. The `rounding` is "nearest", "sign",
    "truncate", "floor" or "ceiling"."""
    size, rule = whole(size, "size"), _rule(rounding, largest_entry)
    return _core.rounded_klt(size, real(rho, "rho"), _alpha(size, alpha), rule)


def alpha_range(
    size: int, rho: float, rounding: str = "nearest", largest_entry: int = 1
) -> tuple[float, float]:
    """Between these, alpha gives neither the zero matrix nor too large an entry, though it may give
    a singular matrix. `size`, `rho`, `rounding` and `largest_entry` are those of `rounded_klt`."""
    return _core.alpha_range(whole(size, "size"), real(rho, "rho"), _rule(rounding, largest_entry))


def sweep(
    size: int,
    alpha: float,
    step: float,
    rounding: str = "nearest",
    largest_entry: int = 1,
    *,
    progress: Progress = None,
) -> list[SweepInterval]:
    """The distinct rounded KLTs at correlations `step` apart, which is the paper's Algorithm 1.
    `size`, `alpha`, `rounding` and `largest_entry` are those of `rounded_klt`. `progress` is called
    with the share of the work that is done."""
    size, rule = whole(size, "size"), _rule(rounding, largest_entry)
    grid = (size, _alpha(size, alpha), real(step, "step"))
    return _intervals(_core.sweep(*grid, rule, callback(progress)))


def exact_sweep(
    size: int,
    alpha: float | None = None,
    rounding: str = "nearest",
    largest_entry: int = 1,
    *,
    progress: Progress = None,
) -> list[SweepInterval]:
    """The distinct rounded KLTs, with the true correlations at which they change. `size`, `alpha`,
    `rounding`, `largest_entry` and `progress` are those of `sweep`."""
    size, rule = whole(size, "size"), _rule(rounding, largest_entry)
    return _intervals(_core.exact_sweep(size, _alpha(size, alpha), rule, callback(progress)))


def search_front(
    model: ArrayLike,
    *,
    max_additions: int = 36,
    max_shifts: int = 64,
    largest_entry: int = 12,
    progress: Progress = None,
) -> list[Design]:
    """The best orthogonal 8-point matrices for each cost, cheapest first. The `model` is a Markov
    correlation or a covariance. No matrix exceeds `max_additions`, `max_shifts` or `largest_entry`.
    `progress` is called with the share of the work that is done."""
    front = _core.search_front(
        model_of(model),
        whole(max_additions, "max_additions"),
        whole(max_shifts, "max_shifts"),
        whole(largest_entry, "largest_entry"),
        callback(progress),
    )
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
    progress: Progress = None,
) -> list[LiftingDesign]:
    """Lifting networks of up to 64 points, cheapest first.

    The `model` is a Markov correlation or a covariance. The `size` is by default that of a
    covariance, and 8 for a correlation. The `objective` is the most "gain", or the least distance
    from the "dct". With `constant_row`, a flat signal gives only one coefficient. No network
    exceeds `max_additions` or `max_shifts`. The time is in proportion to the `effort`, from 0 to
    100, and `progress` is called with the share of it that has passed.
    """
    signal = model_of(model)
    front = _core.search_lifting(
        size_for(signal, size),
        signal,
        one_of(["gain", "dct"], objective, "objective") == "dct",
        bool(constant_row),
        whole_or_none(max_additions, "max_additions"),
        whole_or_none(max_shifts, "max_shifts"),
        real(effort, "effort"),
        callback(progress),
    )
    return [
        LiftingDesign(LiftingNetwork(found.steps(), found.outputs()), gain, distance)
        for found, gain, distance in front
    ]


def _spread(blocks: Array, most: int = 10_000) -> Array:
    """The blocks that the library would take, so that no others need to be copied."""
    if len(blocks) <= most or blocks.size == 0:
        return blocks
    if not np.isfinite([blocks.min(), blocks.max()]).all():
        block = np.isfinite(blocks).all(axis=(1, 2)).argmin()
        raise ValueError(f"block {block}, counted from 0, holds a residual that is NaN or infinite")
    used = np.flatnonzero(blocks.any(axis=(1, 2)))
    if len(used) == 0:
        return blocks[:1]
    stretches = np.arange(min(len(used), most) + 1, dtype=np.int64)
    borders = stretches * len(used) // stretches[-1]
    offsets = (stretches[:-1] * 2654435761 >> 16) % np.diff(borders)
    taken: Array = blocks[used[borders[:-1] + offsets]]
    return taken


def fit_klts(
    blocks: ArrayLike, count: int, step: float, *, progress: Progress = None
) -> list[KltPair]:
    """`count` pairs of KLTs, which together code the residuals in the fewest bits at that `step` of
    the quantiser, if each block takes its best pair. `blocks` is blocks × rows × columns.
    At most 10,000 of them are used. It warns if they are too few, or leave a pair unused.
    `progress` is called with the share of the work that is done."""
    options = (whole(count, "count"), real(step, "step"), callback(progress))
    taken = _spread(numbers(blocks, "blocks", 3))
    found, doubts = _core.fit_klts(doubles(taken, "blocks", 3), *options)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return [KltPair((a, b), (c, d)) for a, b, c, d in found]
