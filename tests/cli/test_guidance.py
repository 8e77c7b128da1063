"""What a new user tries first leads somewhere."""

import json
from pathlib import Path

import numpy as np
import pytest
from conftest import RKLT, attempt, refusal, rows, run
from pictures import photograph, write_pnm
from scipy.fft import dct
from scipy.io import savemat
from scipy.linalg import hadamard


def bands(count):
    factor = np.random.default_rng(1).normal(size=(count, count)) * 0.6 ** np.arange(count)
    np.savetxt("bands.txt", factor @ factor.T + 0.01 * np.eye(count))
    return np.loadtxt("bands.txt")


def test_a_lone_matrix_is_shown_beside_the_dct():
    np.savetxt("mine.csv", hadamard(8), "%d", ",")
    command = ["compare", write_pnm("in.pgm", photograph()), "--matrix", "mine.csv", "--keep", 9]
    summary = run(RKLT, *command, "--report", "r.html")
    assert summary.splitlines()[1].split()[-2:] == ["DCT", "mine.csv"]
    assert "<strong>DCT</strong> has the highest" in Path("r.html").read_text()
    assert "29 additions and 5 multiplications" in summary
    assert {row["transform"] for row in rows(*command)} == {"mine.csv"}


def test_a_missing_bd_rate_has_a_reason():
    command = ["compare", write_pnm("in.pgm", photograph()), "--transform", "dct", "--keep", 1]
    assert "at least four qualities" in run(RKLT, *command, "--quality", "30,60,90")
    study = json.loads(run(RKLT, *command, "--size", 4, "--format", "json"))
    assert "size 8" in study["caveats"][0]
    assert "no BD-rate" not in run(RKLT, *command)


def test_a_covariance_gives_the_size():
    covariance, basis = bands(12), dct(np.eye(12), axis=0, norm="ortho")
    variances = np.diag(basis @ covariance @ basis.T)
    gains = {row["transform"]: row for row in rows("metrics", "--covariance", "bands.txt")}
    expected = 10 * np.log10(variances.mean()) - 10 * np.log10(variances).mean()
    assert float(gains["DCT"]["coding_gain"]) == pytest.approx(expected)
    piped = attempt(RKLT, "metrics", "--covariance", "-", input=Path("bands.txt").read_text())
    assert "DST-VII" in piped.stdout
    assert "12" in refusal("metrics", "--covariance", "bands.txt", "--transform", "T4")


def test_a_design_says_how_its_outputs_are_ordered():
    bands(4)
    design = ["design", "--lifting", "--pick", 3]
    assert "by decreasing variance" in run(RKLT, *design, "--covariance", "bands.txt")
    assert "by frequency" in run(RKLT, *design, "--rho", 0.9, "--size", 4)


@pytest.mark.parametrize("option", [["--rho", 0.9, "--matrix"], ["--covariance"]])
def test_a_binary_matrix_file_is_named(option):
    np.save("m.npy", np.eye(8))
    np.savez("m.npz", np.eye(8))
    for name in ["m.npy", "m.npz"]:
        message = refusal("metrics", *option, name)
        assert f"NumPy's {name[1:]} format" in message and "numpy.savetxt" in message
    for version in "45":
        savemat("m.mat", {"m": np.eye(8)}, format=version)
        message = refusal("metrics", *option, "m.mat")
        assert "MATLAB" in message and "-ascii" in message
    np.savetxt("m.mat", np.eye(8))
    assert rows("metrics", *option, "m.mat")
