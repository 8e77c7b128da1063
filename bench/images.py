"""The image tools against NumPy and scikit-image: images.py RKLT RKLT_BENCH [FOLDER].

FOLDER holds the 8-bit pictures for `rklt compare`; without it, scikit-image's own are used.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from ratios import measure
from scipy.stats import entropy
from skimage import data
from skimage.metrics import structural_similarity

Array = NDArray[np.float64]
ZIGZAG = np.argsort([(i + j) * 8 + (i if (i + j) % 2 else j) for i in range(8) for j in range(8)])


def mssim(a: Array, b: Array) -> float:
    return float(
        structural_similarity(
            a, b, data_range=255, gaussian_weights=True, sigma=1.5, use_sample_covariance=False
        )
    )


def timed(*command: object) -> tuple[float, int, bytes]:
    """The seconds, peak bytes of memory and output of a command."""
    start = time.perf_counter()
    with subprocess.Popen(
        [str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise RuntimeError(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024, output


def paper_matrices(rklt: Path) -> list[Array]:
    rounded = json.loads(timed(rklt, "sweep", "--step", 0.1, "--format", "json")[2])
    exact = [
        json.loads(timed(rklt, "klt", "--rho", rho, "--format", "json")[2])
        for rho in (0.3, 0.4, 0.7, 0.8, 1)
    ]
    matrices = [
        matrix for row, klt in zip(rounded, exact) for matrix in (row["matrix"], klt)
    ] + exact[-1:]
    return [np.array(matrix) / np.linalg.norm(matrix, axis=1, keepdims=True) for matrix in matrices]


def jpeg_steps(quality: int) -> Array:
    with tempfile.TemporaryFile() as file:
        Image.new("L", (8, 8)).save(file, "JPEG", quality=quality)
        return np.array(Image.open(file).quantization[0], dtype=float).reshape(8, 8)


def plain_study(path: Path, matrices: list[Array]) -> list[tuple[float, float, float]]:
    """MSE, MSSIM and rate of the default `rklt compare`, as a researcher would script them."""
    gray = np.array(Image.open(path).convert("L"), dtype=float)
    height, width = gray.shape
    blocks = (
        np.pad(gray, ((0, -height % 8), (0, -width % 8)), "edge")
        .reshape(-(-height // 8), 8, -1, 8)
        .swapaxes(1, 2)
    )
    results = []
    for t in matrices:
        inverse, coefficients = np.linalg.inv(t), t @ blocks @ t.T
        coded = [
            (coefficients * (np.argsort(ZIGZAG) < keep).reshape(8, 8), 0.0) for keep in range(1, 46)
        ]
        for steps in map(jpeg_steps, range(10, 100, 10)):
            indices = np.round(coefficients / steps)
            bits = sum(
                entropy(np.unique(column, return_counts=True)[1], base=2)
                for column in indices.reshape(-1, 64).T
            )
            coded.append((indices * steps, bits / 64))
        for kept, rate in coded:
            copy = (
                (inverse @ kept @ inverse.T)
                .swapaxes(1, 2)
                .reshape(8 * len(blocks), -1)[:height, :width]
                .round()
                .clip(0, 255)
            )
            results.append((float(np.mean((copy - gray) ** 2)), mssim(gray, copy), rate))
    return results


def compare_ratio(rklt: Path, folder: Path) -> str:
    seconds, _, output = timed(rklt, "compare", folder, "--format", "json")
    pictures = json.loads(output)["images"]
    pixels = [int(np.prod(Image.open(picture["image"]).size)) for picture in pictures]
    matrices, subset = paper_matrices(rklt), range(0, len(pictures), 15)
    start = time.perf_counter()
    for k in subset:
        ours = [point["mssim"] for point in pictures[k]["points"]]
        if not np.allclose(
            [row[1] for row in plain_study(Path(pictures[k]["image"]), matrices)], ours, atol=0.01
        ):
            raise RuntimeError("the script and rklt do not compute the same")
    script = (time.perf_counter() - start) * sum(pixels) / sum(pixels[k] for k in subset)
    return f"{seconds:.1f} s for {len(pictures)} pictures, {script / seconds:.0f}× the script, which was timed on {len(subset)}"


def compress_scaling(rklt: Path, folder: Path) -> str:
    results = []
    for height in (1000, 10000):
        with (folder / "large.pgm").open("wb") as file:
            file.write(f"P5 10000 {height} 255\n".encode())
            file.writelines(
                np.resize(row, 10000).tobytes() for row in np.resize(data.camera(), (height, 512))
            )
        command = [
            rklt,
            "compress",
            folder / "large.pgm",
            "--transform",
            "T4",
            "--keep",
            15,
            "-o",
            folder / "out.pgm",
        ]
        results.append(min(timed(*command) for _ in range(3)))
    (small, _, _), (large, memory, _) = results
    return f"{large:.1f} s and {memory / 1e8:.1f} bytes a pixel; {large / small:.1f}× the time of 10 megapixels"


def jpeg_ratios(rklt: Path, folder: Path, picture: NDArray[np.uint8]) -> str:
    """`picture` tiled to 100 megapixels: the time to a JPEG file, and the memory of every path."""
    large = folder / "large.pnm"
    with large.open("wb") as file:
        file.write(f"P{3 + picture.ndim} 10000 10000 255\n".encode())
        strip = np.concatenate([picture] * 20, axis=1)[:, :10000]
        file.writelines(strip[y % len(strip)].tobytes() for y in range(10000))
    theirs = ["cjpeg", "-sample", "1x1", "-outfile", folder / "cjpeg.jpg", large]
    ours = [rklt, "compress", large, "--transform", "dct", "--quality", 75]
    runs = [(timed(*theirs), timed(*ours, "-o", folder / "out.jpg")) for _ in range(5)]
    peer, (seconds, memory, _) = min(run[0][0] for run in runs), min(run[1] for run in runs)
    text = f"{seconds:.2f} s, {seconds / peer:.1f}× cjpeg's time, {memory / 1e8:.1f} bytes a pixel"
    options: list[list[str]] = [["--fixed-point"], []]
    for option in options:
        seconds, memory, _ = timed(*ours, *option, "-o", folder / "out.pnm")
        text += f"; {' '.join(option) or 'in double'} {seconds:.2f} s and {memory / 1e8:.1f}"
    return text


def main() -> None:
    rklt, bench = Path(sys.argv[1]), Path(sys.argv[2])
    camera = data.camera()
    theirs = np.median(timeit.repeat(lambda: mssim(camera, camera // 2), number=1, repeat=11))
    ours = measure(bench, "mssim")["mssim", "512", "rklt"] * camera.size / 64 / 1e9
    print(
        f"\n## images\n\nMSSIM of 512 × 512: {ours * 1e3:.2f} ms, {theirs / ours:.0f}× scikit-image",
        flush=True,
    )
    with tempfile.TemporaryDirectory() as name:
        for picture in ("astronaut", "camera", "moon"):
            Image.fromarray(getattr(data, picture)()).save(Path(name, picture + ".png"))
        print(
            "compare:",
            compare_ratio(rklt, Path(sys.argv[3] if len(sys.argv) > 3 else name)),
            flush=True,
        )
        print("compress, 100 megapixels:", compress_scaling(rklt, Path(name)))
        for title, samples in [("grey", camera), ("colour", data.astronaut())]:
            print(f"to JPEG, 100 megapixels of {title}:", jpeg_ratios(rklt, Path(name), samples))


if __name__ == "__main__":
    main()
