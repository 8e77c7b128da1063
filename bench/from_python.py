"""The Python package beside NumPy, SciPy and the C++ call: from_python.py RKLT_BENCH."""

import sys
import timeit
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
import rklt
from ratios import measure
from scipy.fft import dctn
from skimage import data


def seconds(calls: dict[str, Callable[[], object]], number: int) -> dict[str, float]:
    """In turns, so that a busy spell of the machine weighs on all alike."""
    rounds = [[timeit.timeit(call, number=number) for call in calls.values()] for _ in range(21)]
    return {name: median(row[k] for row in rounds) / number for k, name in enumerate(calls)}


def blocks() -> None:
    image = data.camera()
    transform = rklt.BlockTransform("dct", steps=rklt.jpeg_table(75), level_shift=True)
    out = transform.forward(image)
    reciprocals = (1 / rklt.jpeg_table(75)).astype(np.float32)

    def with_scipy() -> object:
        tiles = image.reshape(64, 8, 64, 8).swapaxes(1, 2).astype(np.float32, order="C") - 128
        coefficients = dctn(tiles, axes=(2, 3), norm="ortho", overwrite_x=True)
        return np.rint(coefficients * reciprocals).astype(np.int16)

    times = seconds(
        {
            "SciPy": with_scipy,
            "rklt": lambda: transform.forward(image),
            "out": lambda: transform.forward(image, out=out),
        },
        10,
    )
    in_cpp = 4096e-9 * min(measure(Path(sys.argv[1]), "^fixed quantize 8/512/DCT").values())
    print(f"BlockTransform.forward: {times['SciPy'] / times['rklt']:.0f}× SciPy's dctn in float32")
    print(f"With out=, {1e6 * times['out']:.0f} µs: {times['out'] / in_cpp:.2f} times the C++ call")


def bands(axis: int) -> None:
    covariance = rklt.markov_covariance(12, 0.95)
    network = rklt.search_lifting(covariance)[-1].network
    klt = rklt.klt(12, 0.95).astype(np.float32)
    shape = (12, 512 * 512) if axis == 0 else (512 * 512, 12)
    cube = np.random.default_rng(1).integers(0, 65536, shape, np.uint16)

    def with_numpy() -> object:
        return klt @ cube.astype(np.float32) if axis == 0 else cube.astype(np.float32) @ klt.T

    times = seconds({"NumPy": with_numpy, "rklt": lambda: network.forward(cube, axis=axis)}, 3)
    ratio = times["NumPy"] / times["rklt"]
    print(
        f"{network.additions} steps across 12 bands on axis {axis}: {ratio:.2f}× NumPy in float32"
    )


if __name__ == "__main__":
    print("\n## Python\n")
    blocks()
    bands(0)
    bands(-1)
