"""The subcommands that work on matrices: klt, sweep, metrics and design."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from conftest import RKLT, attempt, refusal, rows, run
from pictures import photograph, write_pnm


def covariance(size, rho):
    return rho ** np.abs(np.subtract.outer(range(size), range(size)))


def test_klt_equals_an_eigensolver_in_every_format():
    values, vectors = np.linalg.eigh(covariance(6, -0.7))
    expected = (vectors * np.sign(vectors[0])).T[::-1]
    command = [RKLT, "klt", "--size", "06", "--rho", "-0.7", "--format"]
    assert np.abs(np.array(json.loads(run(*command, "json"))) - expected).max() < 1e-13
    assert (
        np.abs(np.loadtxt(io.StringIO(run(*command, "CSV")), delimiter=",") - expected).max()
        < 1e-13
    )
    assert np.abs(np.loadtxt(io.StringIO(run(*command, "table"))) - expected).max() < 1e-6
    spectrum = rows(*command[1:-1], "--spectrum")
    assert [float(row["eigenvalue"]) for row in spectrum] == pytest.approx(values[::-1], rel=1e-13)


def test_sweeps_name_the_papers_matrices():
    grid = rows("sweep", "--size", 8, "--alpha", 2, "--step", 0.1)
    assert [row["name"] for row in grid] == ["T1", "T2", "T3", "T4"]
    assert "Matrix 2: rho from 0.389063848859 to 0.390239965161" in run(RKLT, "sweep", "--exact")
    wider = rows("sweep", "--exact", "--alpha", 4, "--rounding", "floor", "--largest-entry", 2)
    assert "-2" in wider[0]["matrix"]


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_our_own_output_is_a_matrix_file(form):
    Path("one").write_text(run(RKLT, "sweep", "--exact", "--pick", 5, "--format", form))
    assert float(
        rows("metrics", "--matrix", "one", "--rho", 0.8)[0]["coding_gain"]
    ) == pytest.approx(3.4058, abs=5e-5)
    exact = run(RKLT, "klt", "--rho", 0.8, "--format", form)
    assert "3.8824" in run(RKLT, "metrics", "--matrix", "-", "--rho", 0.8, input=exact)
    if form != "table":
        Path("all").write_text(run(RKLT, "sweep", "--exact", "--format", form))
        assert "ambiguous" in refusal("metrics", "--matrix", "all", "--rho", 0.8)
        assert rows("metrics", "--matrix", "all", "--pick", 5, "--rho", 0.8)[0]["additions"] == "22"


def test_metrics_give_the_published_figures():
    table = {row["transform"]: row for row in rows("metrics", "--rho", 0.95, "--reference", "dct")}
    columns = ["coding_gain", "efficiency", "mse", "error_energy", "published_additions"]
    assert [float(table["BAS-2008"][name]) for name in columns] == pytest.approx(
        [8.1194, 86.8626, 0.0238, 5.9294, 18], abs=5e-5
    )
    assert [table[name]["additions"] for name in ["T1", "T2", "T3", "T4", "DCT"]] == [
        "24",
        "23",
        "23",
        "22",
        "56",
    ]
    np.savetxt("model.txt", covariance(8, 0.4))
    (row,) = rows(
        "metrics",
        "--transform",
        "t2",
        "--covariance",
        "model.txt",
        "--noise-weight",
        "transpose-rows",
    )
    assert float(row["coding_gain"]) == pytest.approx(0.5616, abs=5e-5) and row["mse"] == ""
    larger = rows("metrics", "--transform", "dct,KLT:0.95", "--size", 16, "--rho", 0.95)
    assert [float(row["coding_gain"]) for row in larger] == pytest.approx(
        [9.4555, 9.4781], abs=5e-5
    )


def test_design_prints_a_front_that_numpy_confirms():
    limits = ["--max-additions", 24, "--max-shifts", 3, "--largest-entry", 4]
    front = json.loads(run(RKLT, "design", "--rho", 0.7, *limits, "--format", "json"))
    for design in front:
        t = np.array(design["matrix"]) / np.linalg.norm(design["matrix"], axis=1)[:, None]
        assert (
            np.allclose(t @ t.T, np.eye(8)) and design["additions"] <= 24 and design["shifts"] <= 3
        )
        assert design["coding_gain"] == pytest.approx(
            -10 * np.log10(np.diag(t @ covariance(8, 0.7) @ t.T)).mean()
        )
    picked = run(RKLT, "design", "--rho", 0.7, *limits, "--pick", len(front), "--format", "json")
    assert json.loads(picked) == front[-1]["matrix"]
    text = run(RKLT, "design", "--image", write_pnm("photo.pgm", photograph()), *limits)
    assert all(name in text for name in ["T1", "MRDCT", "DCT", "exact KLT", "entries up to 4"])


def test_the_table_of_design_fits_a_screen_and_keeps_the_numbering():
    arguments = ["design", "--rho", 0.95, "--largest-entry", 5]
    front = rows(*arguments)
    lines = run(RKLT, *arguments).splitlines()
    assert len(lines) <= 40 and max(map(len, lines)) <= 80
    shown = [line.split() for line in lines[2 : lines.index("")]]
    assert 10 < len(shown) <= 18 < len(front)
    for pick, additions, shifts, gain, *_ in shown:
        design = front[int(pick) - 1]
        assert [additions, shifts] == [design["additions"], design["shifts"]]
        rivals = [row for row in front if int(row["additions"]) <= int(additions)]
        assert gain == f"{max(float(row['coding_gain']) for row in rivals):.4f}"
    assert len({row[3] for row in shown}) == len(shown)


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("klt --rho nan", "rho = nan is outside the valid range [-1, 1]"),
        ("klt --rho 0.5 --size 0", "size = 0"),
        ("klt --rho 0,5", "0,5"),
        ("klt --rho 0.5 --size 99999999999", "99999999999"),
        ("sweep --step 1e-12", "step = 1e-12"),
        ("sweep --alpha 9 --exact", "valid range"),
        ("sweep --exact --step 0.1", "Exactly 1"),
        ("sweep --exact --pick 6", "[1, 5]"),
        ("metrics --transform T9 --rho 0.5", "the names are"),
        ("metrics --rho inf", "rho = inf"),
        ("metrics --matrix missing.txt --rho 0.5", "missing.txt: cannot read: No such file"),
        ("metrics --matrix . --rho 0.5", "Is a directory"),
        ("metrics --matrix /dev/zero --rho 0.5", "64 MiB"),
        ("design --rho 1", "infinite"),
        ("design --lifting --rho -1", "infinite"),
        ("design --lifting --rho 0.5 --size 65", "size = 65 is outside the valid range [1, 64]"),
        ("design --lifting --rho 0.5 --max-additions -1", "max_additions = -1"),
        ("design --lifting --rho 0.5 --constant-row --max-additions 6", "takes 7 additions"),
        ("design --lifting --rho 0.5 --size 2 --pick 9", "--pick = 9"),
        ("export --transform dct --language c --name d", "whole numbers"),
        ("export --transform T4 --language c --name 4t", "not a valid identifier"),
        ("export --transform T4 --transform T1 --language c --name t", "--transform"),
        ("export --transform T4 --language c --name t --pipelined", "--language verilog"),
        ("frobnicate", "frobnicate"),
        ("", "Usage"),
    ],
)
def test_bad_input_is_named(arguments, words):
    assert words in refusal(*arguments.split())


def test_a_full_disk_is_an_error():
    result = attempt("sh", "-c", '"$0" klt --rho 0.5 > /dev/full', RKLT)
    assert result.returncode == 1 and "cannot write" in result.stderr
