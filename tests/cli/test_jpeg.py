"""JPEG output and --fixed-point, against cjpeg, Pillow and SciPy."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from conftest import RKLT, refusal, rows, run
from PIL import Image
from pictures import photograph, read_pnm, write_pnm
from scipy.fft import dct, dctn, idctn
from skimage import data
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

DCT = dct(np.eye(8), axis=0, norm="ortho")


def psnr(original, name):
    return peak_signal_noise_ratio(original, np.array(Image.open(name)), data_range=255)


def to_jpeg(*arguments, quality=75, output="out.jpg"):
    (row,) = rows("compress", "in.pnm", *arguments, "--quality", quality, "-o", output)
    return row


def bd_rates(*arguments):
    study = json.loads(run(RKLT, "compare", *arguments, "--keep", 1, "--format", "json"))
    return {row["transform"]: row["bd_rate"] for row in study["mean"]["transforms"]}


@pytest.mark.skipif(not shutil.which("cjpeg"), reason="cjpeg is not installed")
@pytest.mark.parametrize("quality", [5, 50, 75, 90, 100])
@pytest.mark.parametrize("shape", [(512, 512), (301, 203), (50, 9)])
@pytest.mark.parametrize("source", [data.camera, data.astronaut])
def test_the_dct_gives_the_file_of_cjpeg(source, shape, quality):
    original = source()[: shape[0], -shape[1] :]
    write_pnm("in.pnm", original)
    row = to_jpeg("--transform", "dct", quality=quality)
    run("cjpeg", "-baseline", "-sample", "1x1", "-quality", quality, "-outfile", "c.jpg", "in.pnm")
    assert int(row["bytes"]) == os.path.getsize("out.jpg")
    larger = int(row["bytes"]) / os.path.getsize("c.jpg") - 1
    worse = psnr(original, "c.jpg") - psnr(original, "out.jpg")
    assert larger <= 0.01 and worse <= 0.05
    # cjpeg rounds to eighths before it quantises, which costs it more than this at fine steps.
    assert quality > 75 or (larger >= -0.01 and worse >= -0.05)


@pytest.mark.parametrize("name", ["T1", "T2", "T4", "W36", "L30", "klt:-0.5", "SDCT", "DST-VII"])
def test_the_figures_are_of_what_a_decoder_shows(name):
    """The picture spans several tiles in both directions."""
    original = np.tile(data.astronaut(), (1, 5, 1))[:275, :2071]
    write_pnm("in.pnm", original)
    row = to_jpeg("--transform", name)
    assert float(row["psnr"]) == pytest.approx(psnr(original, "out.jpg"), abs=0.02)
    mssim = structural_similarity(
        original,
        np.array(Image.open("out.jpg")),
        channel_axis=2,
        gaussian_weights=True,
        sigma=1.5,
        use_sample_covariance=False,
    )
    assert float(row["mssim"]) == pytest.approx(mssim, abs=2e-4)


@pytest.mark.parametrize("skew", [0, 0.02])
def test_rows_are_matched_to_the_dct_in_order_sign_and_scale(skew):
    """With a skew the rows are not mirrored, and no kernel serves them."""
    write_pnm("in.pnm", photograph(91, 117))
    matrix = DCT + skew * np.eye(8)
    order = np.random.default_rng(4).permutation(8)
    np.savetxt("mixed.txt", matrix[order] * np.array([[3, -1, -0.5, 2, 1, -7, 1, -1]]).T)
    to_jpeg("--matrix", "mixed.txt", quality=90)
    steps = np.reshape(Image.open("out.jpg").quantization[0], (8, 8))
    unit = matrix / np.linalg.norm(matrix, axis=1, keepdims=True)
    padded = np.pad(photograph(91, 117), ((0, 5), (0, 3)), "edge") - 128.0
    indices = np.round(unit @ padded.reshape(12, 8, 15, 8).swapaxes(1, 2) @ unit.T / steps)
    expected = (DCT.T @ (indices * steps) @ DCT).swapaxes(1, 2).reshape(96, 120)[:91, :117] + 128
    assert np.mean((np.array(Image.open("out.jpg")) - expected.clip(0, 255)) ** 2) < 0.15


def test_the_extremes_fit_a_baseline_file():
    stripes = np.where(DCT[4] > 0, 255, 0)
    blocks = [np.zeros((8, 8)), np.full((8, 8), 255), np.tile(stripes, (8, 1)), np.zeros((8, 8))]
    original = np.hstack(blocks).astype(np.uint8)
    write_pnm("in.pnm", original)
    for name in ["dct", "T4", "L22"]:
        to_jpeg("--transform", name, quality=100)
        assert np.abs(np.array(Image.open("out.jpg")) - original.astype(int)).max() <= 1


def test_fixed_point_is_near_scipys_dct():
    write_pnm("in.pnm", photograph())
    row = to_jpeg(
        "--transform", "dct", "--fixed-point", "--level-shift", quality=100, output="o.pgm"
    )
    indices = np.round(dctn(photograph().reshape(12, 8, 15, 8) - 128.0, axes=(1, 3), norm="ortho"))
    expected = idctn(indices, axes=(1, 3), norm="ortho").reshape(96, 120) + 128
    written = read_pnm("o.pgm")[0]
    assert np.abs(written - expected.round()).max() == 1
    assert float(row["mse"]) == pytest.approx(np.mean((written - photograph()) ** 2), rel=1e-12)


@pytest.mark.parametrize("shift", [[], ["--level-shift"]])
def test_fixed_point_costs_no_bits(shift):
    """Each is held to its own curve in double precision, by a cubic fit as Bjøntegaard made it."""
    names = ["DCT", "klt:0.95", "HEVC", "W27", "L22", "L26", "L30"]
    command = ["compare", write_pnm("a.pgm", data.camera()), "--transform", ",".join(names), *shift]
    tables = [rows(*command, "--keep", 1, *option) for option in [[], ["--fixed-point"]]]
    assert tables[0] != tables[1]
    for name in names:
        curves = [
            np.array(
                [
                    [row["psnr"], row["estimated_bpp"]]
                    for row in table
                    if row["transform"] == name and row["quality"] and row["kind"] == "image"
                ],
                float,
            )
            for table in tables
        ]
        grid = np.linspace(curves[0][0, 0], curves[0][-1, 0])
        exact, fixed = (np.polyval(np.polyfit(c[:, 0], np.log(c[:, 1]), 3), grid) for c in curves)
        assert abs(np.expm1(np.mean(fixed - exact))) < 0.001, name


def test_a_design_runs_its_own_steps():
    write_pnm("in.pnm", photograph())
    design = json.loads(
        run(
            RKLT,
            "design",
            "--lifting",
            "--rho",
            0.9,
            "--max-additions",
            16,
            "--constant-row",
            "--format",
            "json",
        )
    )[-1]
    Path("design.json").write_text(json.dumps([design]))
    np.savetxt("bare.txt", design["matrix"])
    exact = float(to_jpeg("--matrix", "bare.txt", output="o.pgm")["psnr"])
    fixed = float(to_jpeg("--matrix", "design.json", "--fixed-point", output="o.pgm")["psnr"])
    assert fixed != exact and fixed == pytest.approx(exact, abs=0.05)


def test_the_study_counts_real_bytes():
    write_pnm("in.pnm", data.camera())
    table = rows("compare", "in.pnm", "--jpeg", "--transform", "T4", "--keep", 1, "--quality", 60)
    (point,) = [row for row in table if row["kind"] == "image" and row["quality"]]
    row = to_jpeg("--transform", "T4", quality=60)
    assert (point["bytes"], point["psnr"]) == (str(os.path.getsize("out.jpg")), row["psnr"])
    assert float(point["estimated_bpp"]) == 8 * os.path.getsize("out.jpg") / 512**2
    rates = bd_rates("in.pnm", "--jpeg", "--transform", "T4,L30,dct")
    assert rates["DCT"] == 0 and rates["L30"] < 1 and rates["T4"] > 20


@pytest.mark.parametrize("folder", ["sipi-misc", "sipi-textures"])
@pytest.mark.slow
def test_the_lifting_transforms_keep_their_limits(images, folder):
    rates = bd_rates(images / folder, "--level-shift", "--transform", "L22,L26,L30")
    assert rates["L22"] <= 7 and rates["L26"] <= 2.5 and rates["L30"] <= 0.4
    assert bd_rates(images / folder, "--jpeg", "--transform", "L30")["L30"] <= 1


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("in.pgm --transform T4 --keep 9 -o o.jpg", "--keep"),
        ("alpha.png --transform T4 --quality 50 -o o.jpg", "alpha"),
        ("deep.pgm --transform T4 --quality 50 -o o.jpg", "more than 8 bits"),
        ("wide.pgm --transform T4 --quality 50 -o o.jpg", "65500"),
        ("in.pgm --transform dct --size 4 --quality 50 -o o.jpg", "size 8"),
        ("in.pgm --transform T4 --quality 50 --paper -o o.jpg", "--paper"),
        ("in.pgm --transform T4 --keep 9 --fixed-point", "needs --quality"),
        ("deep.pgm --transform T4 --quality 50 --fixed-point", "more than 8 bits"),
        ("in.pgm --transform T2 --quality 50 --fixed-point --form similarity", "separable"),
        (
            "in.pgm --transform DST-VII --quality 50 --fixed-point",
            "DST-VII: there is no fixed-point",
        ),
    ],
)
def test_what_cannot_be_coded_is_refused(arguments, words):
    write_pnm("in.pgm", photograph())
    write_pnm("deep.pgm", photograph(), 1023)
    write_pnm("wide.pgm", np.zeros((1, 65501)))
    Image.fromarray(np.dstack([photograph()] * 2)).save("alpha.png")
    assert words in refusal("compress", *arguments.split()) and not os.path.exists("o.jpg")
