"""The figures of `rklt metrics`, and its note on rows that an eigensolver negated or reordered."""

import json

import numpy as np
import pytest
from conftest import RKLT, rows, run

COLUMNS = (
    "transform coding_gain efficiency mse error_energy orthogonal"
    " additions shifts multiplications published_additions"
).split()
LAST = "deviation_from_orthogonality"


def markov(size, rho=0.95):
    """The covariance, and its KLT by an eigensolver."""
    covariance = rho ** np.abs(np.subtract.outer(range(size), range(size)))
    vectors = np.linalg.eigh(covariance)[1]
    return covariance, (vectors * np.sign(vectors[0])).T[::-1]


def metrics_of(matrix, *more):
    np.savetxt("m.txt", matrix)
    return ["metrics", "--matrix", "m.txt", "--rho", 0.95, *more]


def test_negated_rows_are_named_in_every_format_and_change_no_figure():
    covariance, klt = markov(8)
    matrix = klt * np.array([[1, -1, 1, 1, -1, 1, 1, 1]]).T
    note = "rows 1, 4 negated (counted from 0)"
    mse = np.trace((klt - matrix) @ covariance @ (klt - matrix).T) / 8
    command = metrics_of(matrix, "--transform", "T4")
    for found in (rows(*command), json.loads(run(RKLT, *command, "--format", "json"))):
        assert [list(row) for row in found] == [[*COLUMNS, "mse_note", LAST]] * 2
        assert [row["mse_note"] for row in found] == ["", note]
        assert float(found[1]["mse"]) == pytest.approx(mse, rel=1e-12)
    assert f"{mse:.4f}  {note}" in run(RKLT, *command)


def test_reordered_rows_are_named():
    klt = markov(8)[1]
    matrix = klt[[0, 1, 5, 3, 4, 2, 6, 7]]
    matrix[2] *= -1
    assert rows(*metrics_of(matrix.round(4)))[0]["mse_note"] == (
        "row 2 negated; rows 2, 5 reordered from the reference's rows 5, 2 (counted from 0)"
    )


def test_only_the_table_shortens_a_long_note():
    command = metrics_of(-markov(20)[1])
    assert "14, 15 and 4 more negated" in run(RKLT, *command)
    assert "18, 19 negated" in rows(*command)[0]["mse_note"]


@pytest.mark.parametrize("rho", [-0.9, 0, 0.3, 0.95])
def test_approximations_get_no_note(rho):
    names = [word for name in "T1 T2 T3 T4 DCT".split() for word in ("--transform", name)]
    assert list(rows("metrics", "--rho", rho, *names)[0]) == [*COLUMNS, LAST]


@pytest.mark.parametrize("orthogonal", [True, False])
def test_figures_of_a_large_matrix_follow_their_definitions(orthogonal):
    covariance, klt = markov(150)
    matrix = np.random.default_rng(1).normal(size=(150, 150))
    if orthogonal:
        matrix = np.linalg.qr(matrix)[0]
    row = json.loads(run(RKLT, *metrics_of(matrix), "--format", "json"))[0]
    matrix /= np.linalg.norm(matrix, axis=1, keepdims=True)
    moments, error = matrix @ covariance @ matrix.T, klt - matrix
    noise = (np.linalg.inv(matrix) ** 2).sum(axis=0)
    assert row["orthogonal"] == orthogonal
    assert [row[key] for key in COLUMNS[1:5]] == pytest.approx(
        [
            -10 * np.log10(np.diag(moments) * noise).mean(),
            100 * np.trace(moments) / np.abs(moments).sum(),
            np.trace(error @ covariance @ error.T) / 150,
            np.pi * (error**2).sum(),
        ],
        rel=1e-10,
    )


def test_the_deviation_from_orthogonality_is_the_published_one():
    table = rows("metrics", "--transform", "SDCT,T2,T4,dct", "--rho", 0.95)
    found = [float(row[LAST]) for row in table]
    assert found == pytest.approx([0.2, 0.075, 0, 0], abs=5e-4)
