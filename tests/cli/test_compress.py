"""`rklt compress`: its figures, and what it writes."""

import csv
import json
import os
import re
import resource
import signal
from pathlib import Path

import numpy as np
import pytest
from conftest import RKLT, ROOT, attempt, refusal, rows, run
from PIL import Image
from pictures import photograph, read_pnm, write_pnm
from scipy import fft, interpolate, linalg, stats
from scipy.fft import dctn, idctn
from skimage.metrics import structural_similarity

T4 = ["--transform", "T4", "--keep", 15]


def color_photograph():
    gray = photograph().astype(int)
    return np.dstack([gray, gray[::-1], gray[:, ::-1]])


def test_the_papers_81_figures(images):
    table = list(csv.DictReader((ROOT / "tests/data/paper_images.csv").open()))
    assert len(table) == 27
    for expected in table:
        picture = images / "sipi-misc" / (expected["image"] + ".tiff")
        (row,) = rows(
            "compress", picture, "--transform", expected["transform"], "--keep", 15, "--paper"
        )
        assert float(row["mse"]) == pytest.approx(float(expected["mse"]), rel=1e-4)
        assert float(row["psnr"]) == pytest.approx(float(expected["psnr"]), abs=0.002)
        assert float(row["mssim"]) == pytest.approx(float(expected["mssim"]), abs=0.001)


def test_the_printed_form_and_the_level_shift(images):
    moon = ["compress", images / "sipi-misc/5.1.09.tiff", "--keep", 15, "--paper", "--transform"]
    assert float(rows(*moon, "T2", "--form", "similarity")[0]["mse"]) == pytest.approx(
        1095.144, abs=1e-3
    )
    assert float(rows(*moon, "T1", "--level-shift")[0]["psnr"]) == pytest.approx(26.0, abs=0.05)


@pytest.mark.parametrize("peak", [255, 1023])
@pytest.mark.parametrize("amount", [("--keep", 6), ("--quality", 30)])
def test_the_figures_are_scikit_images_for_the_written_picture(peak, amount):
    original = color_photograph()[:93, :115] * peak // 255
    (row,) = rows(
        "compress",
        write_pnm("in.ppm", original, peak),
        "--transform",
        "T3",
        *amount,
        "-o",
        "out.ppm",
    )
    written, written_peak = read_pnm("out.ppm")
    mse = np.mean((written - original) ** 2)
    mssim = structural_similarity(
        original,
        written,
        channel_axis=2,
        data_range=peak,
        gaussian_weights=True,
        sigma=1.5,
        use_sample_covariance=False,
    )
    assert written_peak == peak and float(row["mse"]) == pytest.approx(mse, rel=1e-12)
    assert float(row["psnr"]) == pytest.approx(10 * np.log10(peak**2 / mse), rel=1e-12)
    assert float(row["mssim"]) == pytest.approx(mssim, abs=1e-9)


def test_quality_is_jpeg_with_scipys_dct():
    Image.fromarray(photograph()).save("table.jpg", quality=40)
    steps = np.reshape(Image.open("table.jpg").quantization[0], (8, 1, 8))
    blocks = photograph().reshape(12, 8, 15, 8) - 128.0
    indices = dctn(blocks, axes=(1, 3), norm="ortho") / steps
    indices = np.trunc(indices + np.copysign(0.5 + 1e-9, indices))
    expected = (
        (idctn(indices * steps, axes=(1, 3), norm="ortho") + 128).reshape(96, 120).clip(0, 255)
    )
    run(
        RKLT,
        "compress",
        write_pnm("in.pgm", photograph()),
        "--transform",
        "dct",
        "--quality",
        40,
        "--level-shift",
        "-o",
        "out.pgm",
    )
    assert np.abs(read_pnm("out.pgm")[0] - expected).max() <= 0.5 + 1e-9


def test_gray_is_the_luma_of_bt601():
    run(
        RKLT,
        "compress",
        write_pnm("in.ppm", color_photograph()),
        "--transform",
        "T4",
        "--keep",
        64,
        "--gray",
        "-o",
        "out.pgm",
    )
    assert (
        np.abs(read_pnm("out.pgm")[0] - color_photograph() @ [0.299, 0.587, 0.114]).max()
        <= 0.5 + 1e-9
    )


def test_an_exact_and_tiny_picture_is_reported_plainly():
    command = ["compress", write_pnm("in.pgm", photograph(3, 5)), "--transform", "T2", "--keep", 64]
    assert "inf  not defined" in run(RKLT, *command)
    assert (rows(*command)[0]["psnr"], rows(*command)[0]["mssim"]) == ("inf", "")
    (row,) = json.loads(run(RKLT, *command, "--format", "json"))
    assert (row["mse"], row["psnr"], row["mssim"]) == (0, None, None)


def test_t1_warns_without_a_level_shift():
    command = [
        RKLT,
        "compress",
        write_pnm("in.pgm", photograph()),
        "--transform",
        "t1",
        "--keep",
        15,
    ]
    assert "--level-shift" in attempt(*command).stderr
    assert attempt(*command, "--level-shift").stderr == ""


def test_the_input_is_never_replaced():
    before = Path(write_pnm("in.pgm", photograph())).read_bytes()
    os.symlink("in.pgm", "soft.pgm")
    os.link("in.pgm", "hard.pgm")
    for name in ["in.pgm", "./in.pgm", "soft.pgm", "hard.pgm"]:
        assert "would replace an input" in refusal("compress", "in.pgm", *T4, "-o", name)
    assert Path("in.pgm").read_bytes() == before


def test_a_failed_write_leaves_what_was_there():
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    write_pnm("in.pgm", photograph())
    Path("out.png").write_text("earlier")
    result = attempt(RKLT, "compress", "in.pgm", *T4, "-o", "out.png", preexec_fn=limit_file_size)
    assert result.returncode == 1 and "out.png: cannot write" in result.stderr
    assert Path("out.png").read_text() == "earlier" and sorted(os.listdir()) == [
        "in.pgm",
        "out.png",
    ]


@pytest.mark.parametrize(
    "output, words",
    [
        ("o.jpg", "exact pixels"),
        ("o.bmp", "8 bits"),
        ("o.pgm", "colour"),
        ("o.gif", "must end in"),
        ("no/o.png", "No such file"),
    ],
)
def test_an_output_that_would_lose_something_is_refused(output, words):
    assert words in refusal(
        "compress", write_pnm("in.ppm", color_photograph(), 1023), *T4, "-o", output
    )
    assert os.listdir() == ["in.ppm"]


def test_bad_settings_are_named():
    command = ["compress", write_pnm("in.pgm", photograph()), "--transform", "T4"]
    assert "keep = 65 is outside the valid range [0, 64]" in refusal(*command, "--keep", 65)
    assert "quality = 0" in refusal(*command, "--quality", 0)
    assert "a value is needed" in refusal(*command, "--keep", "")
    assert "missing.png: cannot read" in refusal("compress", "missing.png", *T4)


def coded_at_step(image, matrix, step):
    """The PSNR and the entropy of each position's indices, in bits per pixel."""
    size = len(matrix)
    t = matrix / np.linalg.norm(matrix, axis=1, keepdims=True)
    blocks = image.reshape(-1, size, image.shape[1] // size, size).swapaxes(1, 2)
    scaled = t @ blocks @ t.T / step
    indices = np.sign(scaled) * np.floor(np.abs(scaled) + 0.5 + 1e-10)
    inverse = np.linalg.inv(t)
    decoded = np.floor(inverse @ (indices * step) @ inverse.T + 0.5 + 1e-9).clip(0, 255)
    positions = indices.reshape(-1, size * size).T
    bits = [stats.entropy(np.unique(at, return_counts=True)[1], base=2) for at in positions]
    return 10 * np.log10(255**2 / np.mean((decoded - blocks) ** 2)), np.mean(bits)


@pytest.mark.parametrize("size, step", [(1, 700), (2, 600.1), (5, 0.37), (16, 13.3), (32, 9.1)])
def test_one_step_codes_any_size(size, step):
    """The first two put more than 65,535 equal indices at one position."""
    image = np.tile(photograph(160, 160), (4, 4))
    matrix = np.eye(size) + np.random.default_rng(size).normal(0, 0.3, (size, size))
    np.savetxt("m.txt", matrix)
    choice = ["--matrix", "m.txt"] if size > 1 else ["--transform", "dct", "--size", 1]
    (row,) = rows("compress", write_pnm("in.pgm", image), *choice, "--step", step)
    psnr, bits = coded_at_step(image, matrix, step)
    assert float(row["step"]) == step and float(row["psnr"]) == pytest.approx(psnr, abs=1e-4)
    assert float(row["estimated_bpp"]) == pytest.approx(bits, abs=1e-4)


def test_steps_give_a_bd_rate_at_any_size():
    image, steps = photograph(160, 160), [45.1, 25.1, 14.1, 8.1]
    command = ["compare", write_pnm("in.pgm", image), "--transform", "wht", "--size", 16]
    run(RKLT, *command, "--steps", ",".join(map(str, steps)), "--json", "out.json")
    curves = [
        np.array([coded_at_step(image, matrix, step) for step in steps]).T
        for matrix in [linalg.hadamard(16), fft.dct(np.eye(16), norm="ortho", axis=0)]
    ]
    low, high = max(psnr[0] for psnr, _ in curves), min(psnr[-1] for psnr, _ in curves)
    ours, anchor = (
        interpolate.PchipInterpolator(psnr, np.log(bits)).integrate(low, high) / (high - low)
        for psnr, bits in curves
    )
    found = re.findall(r'"bd_rate[a-z_]*": *([-0-9.]+)', Path("out.json").read_text())
    assert float(found[0]) == pytest.approx(100 * np.expm1(ours - anchor), abs=0.01)


@pytest.mark.parametrize(
    "options, words",
    [
        (["--step", 0], "step = 0 is outside"),
        (["--step", "nan"], "step"),
        (["--step", 8, "--fixed-point"], "cannot take a step"),
        (["--step", 8, "-o", "out.jpg"], "cannot take a step"),
        (["--step", 8, "--quality", 50], "--step"),
    ],
)
def test_a_step_that_cannot_be_taken_is_refused(options, words):
    image = write_pnm("in.pgm", photograph())
    assert words in refusal("compress", image, "--transform", "dct", *options)
