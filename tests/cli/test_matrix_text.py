"""Matrix files as the program's users meet them: the right figure, or a refusal with the cause."""

import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import refusal, rows

H264 = "[1 1 1 1; 2 1 -1 -2; 1 -1 -1 1; 1 -2 2 -1]"


def gain(text):
    Path("t.txt").write_text(text)
    return float(rows("metrics", "--matrix", "t.txt", "--rho", 0.9)[0]["coding_gain"])


def markov(size, rho):
    return rho ** np.abs(np.subtract.outer(range(size), range(size)))


@pytest.mark.parametrize("show", [str, repr, lambda t: str(list(t)), lambda t: str(t.tolist())])
def test_what_numpy_prints_has_the_gain_that_numpy_finds(show):
    values, vectors = np.linalg.eigh(markov(16, 0.9))
    with np.printoptions(threshold=sys.maxsize):
        text = show(vectors.T[::-1])
    assert gain(text) == pytest.approx(-10 * np.log10(values).mean(), abs=1e-5)


def test_a_scale_line_reaches_the_mse():
    covariance = 2500 * markov(8, 0.9)
    np.savetxt("plain.txt", covariance)
    np.savetxt("scaled.txt", covariance / 1000, header="R =\n\n   1.0e+03 *\n", comments="")
    plain, scaled = (
        float(
            rows("metrics", "--transform", "T4", "--reference", "dct", "--covariance", name)[0][
                "mse"
            ]
        )
        for name in ["plain.txt", "scaled.txt"]
    )
    assert scaled == pytest.approx(plain) and scaled == pytest.approx(45.9, abs=0.05)


def test_a_matrix_with_a_factor_is_read():
    assert gain(f"T = 1/2*{H264};") == pytest.approx(5.3758, abs=5e-5)


@pytest.mark.parametrize(
    "text, words",
    [
        (f"T = inv({H264});", "t.txt: line 1: 'inv' could change the matrix"),
        (f"T = {H264};\nT = T';", "t.txt: line 2: 'T = T'' could change the matrix"),
        ("#DIV/0!,1,1\n1,0.5,-1\n1,-1,1\n", "t.txt: line 1: '#DIV/0!' is not a number"),
        ("0,1\n1,1\n1,-1\n", "if the first row holds labels"),
    ],
)
def test_a_refusal_names_the_file_the_line_and_the_cause(text, words):
    Path("t.txt").write_text(text)
    assert words in refusal("metrics", "--matrix", "t.txt", "--rho", 0.9)
