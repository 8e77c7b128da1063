"""The bits that a coder of blocks needs on a picture, by the method of `rklt compare`."""

from collections.abc import Callable
from io import BytesIO
from pathlib import Path

import numpy as np
from emulation import Blocks, blocks_of
from numpy.typing import NDArray
from PIL import Image
from scipy.interpolate import PchipInterpolator
from scipy.stats import entropy

QUALITIES = range(10, 100, 10)
# From blocks of samples and a quality, to their indices and the samples that come back.
RoundTrip = Callable[[NDArray[np.uint8], int], tuple[Blocks, Blocks]]


def read_blocks(path: Path) -> NDArray[np.uint8]:
    return blocks_of(np.asarray(Image.open(path).convert("L")))


def jpeg_steps(quality: int) -> NDArray[np.int64]:
    """As libjpeg writes them into a file."""
    file = BytesIO()
    Image.new("L", (8, 8)).save(file, "JPEG", quality=quality)
    return np.array(Image.open(file).quantization[0]).reshape(8, 8)


def in_double(matrix: NDArray[np.float64]) -> RoundTrip:
    unit = matrix / np.linalg.norm(matrix, axis=1, keepdims=True)
    inverse = np.linalg.inv(unit)

    def round_trip(blocks: NDArray[np.uint8], quality: int) -> tuple[Blocks, Blocks]:
        steps = jpeg_steps(quality)
        ratios = unit @ (blocks - 128.0) @ unit.T / steps
        indices = np.trunc(ratios + np.copysign(0.5 + 1e-10, ratios))
        samples = np.floor(inverse @ (indices * steps) @ inverse.T + 128.5 + 1e-10)
        return indices.astype(np.int16), samples.clip(0, 255).astype(np.uint8)

    return round_trip


def rate_curve(blocks: NDArray[np.uint8], round_trip: RoundTrip) -> PchipInterpolator:
    """The logarithm of the entropy of the indices, as a function of the PSNR."""
    points: list[tuple[float, float]] = []
    for quality in QUALITIES:
        indices, samples = round_trip(blocks, quality)
        positions = indices.reshape(-1, 64).T.astype(int)
        bits = sum(entropy(np.bincount(values - values.min()), base=2) for values in positions)
        error = np.mean((samples - blocks.astype(float)) ** 2)
        if error > 0 and bits > 0:
            points.append((10 * np.log10(255**2 / error), np.log(bits)))
    # A point that costs more than a better one is left out.
    front = [p for p in points if not any(q != p and q[0] >= p[0] and q[1] <= p[1] for q in points)]
    return PchipInterpolator(*zip(*sorted(set(front)), strict=True))


def bd_rate(curve: PchipInterpolator, reference: PchipInterpolator) -> float:
    """The per cent more bits that `curve` needs for the same PSNR."""
    low, high = max(curve.x[0], reference.x[0]), min(curve.x[-1], reference.x[-1])
    difference = curve.integrate(low, high) - reference.integrate(low, high)
    return float(100 * np.expm1(difference / (high - low)))
