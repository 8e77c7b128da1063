"""`rklt paper` and `rklt metrics --paper`, against the paper and NumPy."""

import csv
import json
import os

import numpy as np
import pytest
from conftest import RKLT, ROOT, attempt, refusal, rows, run
from pictures import photograph
from PIL import Image

# Coding gain, efficiency, error energy and MSE, as the paper prints them.
PRINTED = {
    "klt:0.3": [0.3584, 100, 0, 0],
    "T1": [0.2829, 80.7088, 1.6751, 0.0659],
    "klt:0.4": [0.6626, 100, 0, 0],
    "T2": [0.5616, 70.2996, 1.7011, 0.0660],
    "klt:0.7": [2.5588, 100, 0, 0],
    "T3": [2.1398, 65.8777, 1.4716, 0.0523],
    "klt:0.8": [3.8824, 100, 0, 0],
    "T4": [3.4058, 74.4747, 1.7715, 0.0362],
}
# Computed with NumPy and mpmath.
DIFFERENT = {
    ("T2", "rho_begin"): 0.3902,
    ("T3", "rho_begin"): 0.6022,
    ("T4", "rho_begin"): 0.7973,
    ("T2", "additions"): 23,
    ("T3", "additions"): 23,
    ("T2", "efficiency"): 70.2570,
    ("T3", "efficiency"): 66.7816,
    ("T2", "default_coding_gain"): 0.0773,
    ("T3", "default_coding_gain"): 1.6491,
}


def figures(*paths):
    return json.loads(run(RKLT, "paper", *paths, "--format", "json"))


def test_each_figure_is_the_printed_one_or_has_a_reason():
    found = {(row["transform"], row["figure"]): row for row in figures()}
    for name, printed in PRINTED.items():
        columns = ["coding_gain", "efficiency", "error_energy", "mse"]
        assert [found[name, column]["quoted"] for column in columns] == printed
    for key, row in found.items():
        assert (row["reason"] is not None) == (key in DIFFERENT), key
        if row["quoted"] is not None:
            assert row["computed"] == pytest.approx(DIFFERENT.get(key, row["quoted"]), abs=5e-5)
    assert len(rows("paper")) == len(found)


def test_the_matrices_are_the_rounded_eigenvectors():
    found = {(row["transform"], row["figure"]): row["computed"] for row in figures()}
    for name, rho in zip(["T1", "T2", "T3", "T4"], [0.3, 0.4, 0.7, 0.8], strict=True):
        vectors = np.linalg.eigh(rho ** np.abs(np.subtract.outer(range(8), range(8))))[1]
        matrix = np.floor(2 * (vectors * np.sign(vectors[0])).T[::-1] + 0.5)
        assert found[name, "matrix"] == matrix.tolist()
        assert found[name, "squared_lengths"] == [(matrix**2).sum(axis=1).tolist()]


def test_a_reader_sees_both_figures_and_the_reason():
    text = run(RKLT, "paper")
    assert "https://doi.org/10.1007/s11554-021-01173-0" in text and "Moon (5.1.09)" in text
    assert "  0 -1  1  0  0  1 -1  0    1/sqrt(4)\n" in text
    assert "70.2570 (quoted 70.2996) [1]" in text and "\n[1] The paper's formula" in text
    assert "0.0773 (quoted 0.5616) [2]" in text and "\n[2] T2 and T3 are not orthogonal" in text


def test_the_papers_pictures_are_known_by_their_pixels(images):
    Image.open(images / "sipi-misc/5.1.09.tiff").save("any name.png")
    found = [row for row in figures(images / "sipi-misc", "any name.png") if row["image"]]
    table = list(csv.DictReader((ROOT / "tests/data/paper_images.csv").open()))
    printed = {(row["image"] + ".tiff", row["transform"]): row for row in table}
    assert len(found) == 81 + 27
    for row in found:
        name = os.path.basename(row["image"]).replace("any name.png", "5.1.09.tiff")
        expected = float(printed[name, row["transform"].replace("DCT", "dct")][row["figure"]])
        assert row["quoted"] == expected
        assert row["computed"] == pytest.approx(expected, rel=1e-4, abs=0.001)
        assert (row["reason"] is None) == (round(row["computed"], 3) == expected)


def test_another_picture_is_measured_with_nothing_quoted():
    os.mkdir("photos")
    Image.fromarray(photograph()).save("photos/5.1.09.tiff")
    found = [row for row in figures("photos/5.1.09.tiff") if row["image"]]
    assert len(found) == 27 and all(row["quoted"] is None for row in found)
    (dct,) = rows("compress", "photos/5.1.09.tiff", "--transform", "dct", "--keep", 15, "--paper")
    assert found[-3]["computed"] == pytest.approx(float(dct["mse"]))
    assert "none of the paper's pictures" in refusal("paper", "photos")
    assert "missing.png: cannot read" in refusal("paper", "missing.png")


def test_metrics_follows_the_paper_if_asked_and_else_says_why_not():
    command = ["metrics", "--transform", "T2", "--rho", 0.4]
    plain = attempt(RKLT, *command)
    assert "0.0773" in plain.stdout and "--paper" in plain.stderr
    for options, gain in [([], 0.5616), (["--noise-weight", "inverse-rows"], 0.1284)]:
        (row,) = rows(*command, "--paper", *options)
        assert float(row["coding_gain"]) == pytest.approx(gain, abs=5e-5)


def test_metrics_takes_the_papers_grey():
    color = np.dstack([photograph(), photograph()[::-1], photograph()[:, ::-1]])
    Image.fromarray(color).save("color.png")
    Image.fromarray(np.rint(color @ [30, 59, 11] / 100).astype("u1")).save("grey.png")
    command = ["metrics", "--transform", "T4", "--paper", "--image"]
    assert rows(*command, "color.png") == rows(*command, "grey.png")
