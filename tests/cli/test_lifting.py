"""Designing lifting networks, and keeping their steps in a file."""

import io
import json
import os
import pty
import select
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import RKLT, ROOT, attempt, refusal, rows, run
from pictures import photograph, write_pnm

SMALL = ["design", "--lifting", "--rho", 0.9, "--size", 4]


def designs(*arguments):
    return json.loads(run(RKLT, *arguments, "--format", "json"))


def product_of(design):
    matrix = np.eye(len(design["outputs"]))
    for target, source, factor in design["steps"]:
        assert target != source and np.log2(abs(factor)) % 1 == 0
        matrix[target] += factor * matrix[source]
    return matrix[design["outputs"]]


def gain_of(matrix, covariance):
    weights = np.diag(matrix @ covariance @ matrix.T) * (np.linalg.inv(matrix) ** 2).sum(axis=0)
    return 10 * np.log10(np.diag(covariance).mean()) - 10 * np.log10(weights).mean()


def cost_and_gain(*arguments):
    (row,) = rows("metrics", "--rho", 0.9, "--matrix", *arguments)
    return [int(row["additions"]), int(row["shifts"]), pytest.approx(float(row["coding_gain"]))]


def test_a_covariance_gives_the_size_and_numpy_confirms_the_front():
    mixing = np.random.default_rng(3).normal(size=(5, 5)) * [9, 5, 3, 2, 1]
    covariance = mixing @ mixing.T
    np.savetxt("bands.txt", covariance)
    front = designs("design", "--lifting", "--covariance", "bands.txt", "--max-additions", 9)
    assert [design["additions"] for design in front] == list(range(1, 10))
    for design in front:
        assert list(design) == ["additions", "shifts", "coding_gain", "matrix", "steps", "outputs"]
        assert product_of(design).tolist() == design["matrix"]
        assert design["additions"] == len(design["steps"])
        assert design["shifts"] == sum(abs(step[2]) != 1 for step in design["steps"])
        assert design["coding_gain"] == pytest.approx(gain_of(product_of(design), covariance))
    assert "5 x 5" in refusal("design", "--lifting", "--covariance", "bands.txt", "--size", 4)


def test_a_picture_gets_a_constant_row_unless_that_is_declined():
    picture = ["design", "--lifting", "--size", 4, "--image", write_pnm("a.pgm", photograph())]

    def coefficients_of_flat(*flags):
        return {tuple(product_of(d).sum(axis=1).nonzero()[0]) for d in designs(*picture, *flags)}

    assert coefficients_of_flat() == coefficients_of_flat("--objective", "dct") == {(0,)}
    assert coefficients_of_flat("--no-constant-row") != {(0,)}


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_every_format_keeps_the_steps(form):
    design = designs(*SMALL)[8]
    expected = [design["additions"], design["shifts"], design["coding_gain"]]
    text = run(RKLT, *SMALL, "--pick", 9, "--format", form)
    Path("one").write_text(text)
    assert cost_and_gain("one") == expected
    if form == "table":
        assert np.abs(np.loadtxt(io.StringIO(text)) - design["matrix"]).max() < 1e-6
        return
    Path("all").write_text(run(RKLT, *SMALL, "--format", form))
    assert cost_and_gain("all", "--pick", 9) == expected
    assert "ambiguous" in refusal("metrics", "--matrix", "all", "--rho", 0.9)


def test_json_may_be_rewritten_but_not_falsified():
    front = designs(*SMALL)
    Path("sorted").write_text(json.dumps(front, indent=4, sort_keys=True))
    assert cost_and_gain("sorted", "--pick", 9)[:2] == [9, front[8]["shifts"]]
    front[8]["steps"][-1][2] *= 2
    Path("changed").write_text(json.dumps(front[8]))
    assert "changed: the steps disagree" in refusal("metrics", "--matrix", "changed", "--rho", 0.9)


@pytest.mark.parametrize("name", ["lifting.txt", "lifting.csv", "lifting.json"])
def test_files_of_the_first_version_with_steps_are_read(name):
    folder = ROOT / "tests/data/format2"
    (design,) = json.loads((folder / "lifting.json").read_text())
    markov = 0.9 ** np.abs(np.subtract.outer(range(4), range(4)))
    assert cost_and_gain(folder / name) == [
        8,
        design["shifts"],
        gain_of(product_of(design), markov),
    ]


def test_the_table_owns_up_to_the_heuristic_and_only_a_terminal_sees_progress():
    plain = attempt(RKLT, *SMALL)
    assert "heuristic" in plain.stdout and plain.stderr == ""
    screen, terminal = pty.openpty()
    command = [str(word) for word in [RKLT, *SMALL]]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, text=True) as process:
        shown = b""
        while b"100 %" not in shown and (process.poll() is None or ready(screen, 0)):
            shown += os.read(screen, 4096) if ready(screen, 0.1) else b""
        assert process.communicate()[0] == plain.stdout
    os.close(terminal)
    os.close(screen)
    assert b"100 %" in shown


def ready(descriptor, seconds):
    return bool(select.select([descriptor], [], [], seconds)[0])
