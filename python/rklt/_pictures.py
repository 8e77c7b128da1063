"""Compressing pictures, and the measures of their quality."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import one_of, real, whole
from ._arrays import Array, doubles, narrowed, numbers
from ._networks import Transform, named
from ._values import identity


class Correlation(NamedTuple):
    """Of each sample with its right neighbour, and with the one below it."""

    horizontal: float
    vertical: float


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

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Compressed) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> object:
        return identity((self.picture, self.mse, self.psnr, self.mssim, self.bits_per_pixel))


def _peak(array: Array, peak: float | None, stacklevel: int) -> float:
    if peak is not None:
        return real(peak, "peak")
    if array.dtype.name not in ("uint8", "uint16"):
        raise ValueError(f"give peak=, the value of white, for a picture of the type {array.dtype}")
    if array.dtype == np.uint16 and (bits := int(array.max(initial=1)).bit_length()) <= 12:
        likely = 2 ** max(8, bits + bits % 2) - 1
        warnings.warn(
            f"the picture uses no more than {bits} of its 16 bits, but PSNR and MSSIM count white "
            f"as 65535; if white is {likely}, give peak={likely}",
            stacklevel=stacklevel,
        )
    return int(np.iinfo(array.dtype).max)


def _planes(array: Array, name: str) -> Array:
    if array.ndim != 2 and array.shape[2:] != (3,):
        raise ValueError(f"{name} is height × width, or × 3 for RGB, but not {array.shape}")
    return np.moveaxis(np.atleast_3d(array), 2, 0)


def _compress(
    picture: ArrayLike,
    transform: Transform,
    amount: tuple[str, float],
    peak: int | None,
    shift: bool,
    paper: bool,
    form: str,
) -> Compressed:
    array = numbers(picture, "the picture", whole=True)
    planes = _planes(array, "a picture")
    white = _peak(array, peak, stacklevel=4)
    if not 1 <= white <= 65535 or white != int(white):
        raise ValueError(f"peak = {white} is not a whole number from 1 to 65535")
    decoded, figures, rate = _core.compress(
        [np.ascontiguousarray(narrowed(plane, "u2", "the picture")) for plane in planes],
        int(white),
        np.ascontiguousarray(named(transform).matrix),
        *amount,
        bool(shift),
        bool(paper),
        one_of(["separable", "similarity"], form, "form") == "similarity",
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
    form: str = "separable",
) -> Compressed:
    """Keeps the first `keep` coefficients of `transform` in each block, in zig-zag order.

    The `picture` is grey or RGB. `peak` is its white, which is needed unless the type is uint8 or
    uint16. `level_shift` subtracts half of that first. `paper` takes the figures as the paper does.
    The `form` is "separable" for T @ A @ T.T, or "similarity" for the paper's T @ A @ inv(T).
    """
    amount = ("keep", whole(keep, "keep"))
    return _compress(picture, transform, amount, peak, level_shift, paper, form)


def compress_at_quality(
    picture: ArrayLike,
    transform: Transform,
    quality: int,
    *,
    peak: int | None = None,
    level_shift: bool = False,
    paper: bool = False,
    form: str = "separable",
) -> Compressed:
    """Quantises an 8-point `transform` with JPEG's tables at a `quality` from 1 to 100. `picture`,
    `peak`, `level_shift`, `paper` and `form` are those of `compress_keeping`."""
    amount = ("quality", whole(quality, "quality"))
    return _compress(picture, transform, amount, peak, level_shift, paper, form)


def compress_at_step(
    picture: ArrayLike,
    transform: Transform,
    step: float,
    *,
    peak: int | None = None,
    level_shift: bool = False,
    paper: bool = False,
    form: str = "separable",
) -> Compressed:
    """Quantises a `transform` of any size with one `step`, in the units of the samples. `picture`,
    `peak`, `level_shift`, `paper` and `form` are those of `compress_keeping`."""
    amount = ("step", real(step, "step"))
    return _compress(picture, transform, amount, peak, level_shift, paper, form)


def image_quality(original: ArrayLike, copy: ArrayLike, peak: float | None = None) -> ImageQuality:
    """MSE, PSNR and MSSIM of a `copy` against its `original`, in grey or as means over RGB. `peak`
    is the value of white, which is needed unless the type is uint8 or uint16."""
    first, second = numbers(original, "the original"), numbers(copy, "the copy")
    if first.shape != second.shape:
        raise ValueError(f"the original has the shape {first.shape}, but the copy {second.shape}")
    white = _peak(first, peak, stacklevel=3)
    errors, _, similarities = zip(
        *(
            _core.image_quality(doubles(a, "the original", 2), doubles(b, "the copy", 2), white)
            for a, b in zip(
                _planes(first, "the original"), _planes(second, "the copy"), strict=True
            )
        ),
        strict=True,
    )
    if first.max() > white:
        warnings.warn(f"the original reaches {first.max()}, above the peak {white}", stacklevel=2)
    mse = sum(errors) / len(errors)
    psnr = float(20 * np.log10(white) - 10 * np.log10(mse)) if mse > 0 else np.inf
    mssim = None if None in similarities else sum(similarities) / len(similarities)
    return ImageQuality(mse, psnr, mssim)


def estimate_correlation(image: ArrayLike) -> Correlation | None:
    """Pearson's correlations of neighbours in a grey `image`, or None if it is flat or one line."""
    found = _core.estimate_correlation(doubles(image, "the image", 2))
    return None if found is None else Correlation(*found)


def estimate_covariance(image: ArrayLike, size: int = 8) -> Array:
    """The covariance of all horizontal and vertical runs of `size` samples in a grey `image`."""
    return _core.estimate_covariance(doubles(image, "the image", 2), whole(size, "size"))


def bd_rate(
    curve: Iterable[Compressed | tuple[float, float]],
    reference: Iterable[Compressed | tuple[float, float]],
) -> float:
    """The per cent more bits that `curve` needs than `reference` for the same PSNR. A point is a
    result of `compress_at_quality` or `compress_at_step`, or a pair of rate and PSNR. It warns if
    the curves share less than half of their range of PSNR, or if one of them falls."""

    def point(given: Compressed | tuple[float, float]) -> tuple[float, float]:
        rate, psnr = (given.bits_per_pixel, given.psnr) if isinstance(given, Compressed) else given
        if rate is None:
            raise ValueError("a result of compress_keeping has no rate")
        return real(rate, "a rate"), real(psnr, "a PSNR")

    extra, doubts = _core.bd_rate(list(map(point, curve)), list(map(point, reference)))
    if extra is None:
        raise ValueError(
            "a BD-rate needs four rising points on each curve, and a shared range of PSNR"
        )
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return extra


def jpeg_table(quality: int, chrominance: bool = False) -> Array:
    """JPEG's 8×8 steps, at a `quality` from 1 to 100 as in libjpeg, for luma or `chrominance`."""
    steps = _core.jpeg_table(whole(quality, "quality"), bool(chrominance))
    return np.array(steps, int).reshape(8, 8)
