"""Compressing pictures, and the measures of their quality."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, doubles, narrowed, numbers
from ._networks import Transform, named


class ImageQuality(NamedTuple):
    """`psnr` is infinite for an exact copy, and `mssim` is None for a picture below 11×11."""

    mse: float
    psnr: float
    mssim: float | None


@dataclass(frozen=True, eq=False)
class Compressed:
    """A decoded picture and its figures. The rate is the entropy of the indices, if there are any."""

    picture: Array = field(repr=False)
    mse: float
    psnr: float
    mssim: float | None
    bits_per_pixel: float | None


def _peak(array: Array, peak: float | None) -> float:
    if peak is None and array.dtype.name not in ("uint8", "uint16"):
        raise ValueError(f"give peak=, the value of white, for a picture of the type {array.dtype}")
    return int(np.iinfo(array.dtype).max) if peak is None else peak


def _compress(
    picture: ArrayLike,
    transform: Transform,
    keeps: bool,
    setting: int,
    peak: int | None,
    shift: bool,
    paper: bool,
) -> Compressed:
    array = numbers(picture, "the picture", whole=True)
    if array.ndim != 2 and array.shape[2:] != (3,):
        raise ValueError(f"a picture is height × width, or × 3 for RGB, but not {array.shape}")
    white = _peak(array, peak)
    if not 1 <= white <= 65535 or white != int(white):
        raise ValueError(f"peak = {white} is not a whole number from 1 to 65535")
    planes = np.moveaxis(np.atleast_3d(narrowed(array, "u2", "the picture")), 2, 0)
    options = (keeps, setting, bool(shift), bool(paper))
    decoded, figures, rate = _core.compress(
        list(planes), int(white), named(transform).matrix, *options
    )
    samples = np.dstack(decoded) if len(decoded) == 3 else decoded[0]
    return Compressed(
        samples.astype(np.promote_types(array.dtype, np.min_scalar_type(int(white)))),
        *figures,
        rate,
    )


def compress_keeping(
    picture: ArrayLike,
    transform: Transform,
    keep: int,
    *,
    peak: int | None = None,
    level_shift: bool = False,
    paper: bool = False,
) -> Compressed:
    """Keeps the first `keep` coefficients of each block, in zig-zag order. `paper` takes the
    figures as the paper does. `peak` is needed unless the type is uint8 or uint16."""
    return _compress(picture, transform, True, keep, peak, level_shift, paper)


def compress_at_quality(
    picture: ArrayLike,
    transform: Transform,
    quality: int,
    *,
    peak: int | None = None,
    level_shift: bool = False,
    paper: bool = False,
) -> Compressed:
    """Quantises 8×8 blocks with JPEG's tables at a `quality` from 1 to 100, in double precision."""
    return _compress(picture, transform, False, quality, peak, level_shift, paper)


def image_quality(original: ArrayLike, copy: ArrayLike, peak: float | None = None) -> ImageQuality:
    """MSE, PSNR and MSSIM of one channel. `peak` is needed unless the type is uint8 or uint16."""
    white = _peak(numbers(original, "the original"), peak)
    pair = (doubles(original, "the original", 2), doubles(copy, "the copy", 2))
    return ImageQuality(*_core.image_quality(*pair, white))


def bd_rate(
    curve: Iterable[Compressed | tuple[float, float]],
    reference: Iterable[Compressed | tuple[float, float]],
) -> float:
    """The per cent more bits that `curve` needs than `reference` for the same PSNR. A point is a
    result of `compress_at_quality`, or a pair of rate and PSNR."""

    def point(given: Compressed | tuple[float, float]) -> tuple[float, float]:
        rate, psnr = (given.bits_per_pixel, given.psnr) if isinstance(given, Compressed) else given
        if rate is None:
            raise ValueError("a result of compress_keeping has no rate")
        return float(rate), float(psnr)

    extra = _core.bd_rate(list(map(point, curve)), list(map(point, reference)))
    if extra is None:
        raise ValueError(
            "a BD-rate needs four rising points on each curve, and a shared range of PSNR"
        )
    return extra


def jpeg_table(quality: int, chrominance: bool = False) -> Array:
    """JPEG's 8×8 steps, on libjpeg's scale of quality from 1 to 100."""
    return np.array(_core.jpeg_table(quality, bool(chrominance)), int).reshape(8, 8)
