"""Matrices, metrics, searches and exports from Python, against NumPy, SciPy and the program."""

import os
import pickle
import signal
import threading
import time

import numpy as np
import pytest
import rklt
import scipy.fft
import scipy.linalg
from conftest import RKLT, run


def test_the_klt_has_the_eigenvectors_of_the_covariance():
    covariance = scipy.linalg.toeplitz(0.9 ** np.arange(13))
    vectors = np.linalg.eigh(covariance)[1][:, ::-1].T
    assert rklt.markov_covariance(13, 0.9) == pytest.approx(covariance)
    assert rklt.klt(13, 0.9) == pytest.approx(vectors * np.sign(vectors[:, :1]), abs=1e-12)
    assert rklt.dct(13) == pytest.approx(scipy.fft.dct(np.eye(13), axis=0, norm="ortho"))


def test_the_papers_design_and_its_figures():
    k, covariance = rklt.klt(8, 0.8), rklt.markov_covariance(8, 0.8)
    t = rklt.rounded_klt(8, 0.8, 2.0)
    assert np.array_equal(t, np.floor(2 * k + 0.5))
    assert np.array_equal(rklt.rounded_klt(8, 0.8, 3.9, "truncate"), np.trunc(3.9 * k))
    assert np.array_equal(t, rklt.find_transform("t4").matrix) and rklt.cost_of(t) == (22, 0, 0)
    unit = t / np.linalg.norm(t, axis=1, keepdims=True)
    spread, error = unit @ covariance @ unit.T, k - unit
    assert rklt.coding_gain(t, 0.8) == pytest.approx(-10 * np.log10(np.diag(spread)).mean())
    assert rklt.coding_gain("T4", covariance) == pytest.approx(rklt.coding_gain(t, 0.8))
    assert rklt.transform_efficiency(t, 0.8) == pytest.approx(800 / np.abs(spread).sum())
    assert rklt.mean_square_error(t, k, 0.8) == pytest.approx(
        np.trace(error @ covariance @ error.T) / 8
    )
    assert rklt.total_error_energy(t, k) == pytest.approx(np.pi * (error**2).sum())
    assert [i.rho_begin for i in rklt.sweep(8, 2.0, 0.1)] == pytest.approx([0.1, 0.4, 0.7, 0.8])
    for found in rklt.exact_sweep(8):
        middle = rklt.klt(8, (found.rho_begin + found.rho_end) / 2)
        assert np.array_equal(found.matrix, np.floor(2 * middle + 0.5))


def test_both_searches_report_the_gain_of_what_they_found():
    covariance = rklt.markov_covariance(4, 0.9)
    best = rklt.search_lifting(covariance)[-1]
    matrix = best.network.matrix
    noise = (np.linalg.inv(matrix) ** 2).sum(axis=0)
    gain = -10 * np.log10(np.diag(matrix @ covariance @ matrix.T) * noise).mean()
    assert best.coding_gain == pytest.approx(gain) and "4 points" in repr(best)
    assert pickle.loads(pickle.dumps(best)).network.steps == best.network.steps
    design = rklt.search_front(0.95, largest_entry=2, max_additions=24)[-1]
    products = design.matrix @ design.matrix.T
    assert np.count_nonzero(products) == 8 and design.additions <= 24
    assert design.coding_gain == pytest.approx(rklt.coding_gain(design.matrix, 0.95))


@pytest.mark.parametrize(
    "search",
    [
        lambda: rklt.search_lifting(0.9, 32, effort=100),
        lambda: rklt.search_front(0.9, largest_entry=16),
    ],
)
def test_ctrl_c_stops_a_search(search):
    """The signal comes from another thread, which can run only if the search lets go of the GIL."""
    finished = []
    threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        finished.extend(map(lambda call: call(), [search]))
        time.sleep(1)
    assert not finished


def test_the_exports_are_the_programs():
    command = [RKLT, "export", "--transform", "L30", "--name", "mine", "--language"]
    network = rklt.find_transform("L30").network
    assert rklt.export_source(network, "c", "mine") == run(*command, "c")
    verilog = rklt.export_source("L30", "verilog", "mine", input_width=9, pipelined=True)
    assert verilog == run(*command, "verilog", "--width", 9, "--pipelined")
    block = rklt.export_block("L30", "c", "mine", steps=rklt.jpeg_table(75))
    assert block == run(*command, "c", "--block", "--quality", 75)
    with pytest.warns(UserWarning, match="divides by 576"):
        rklt.export_block("T4", "verilog", "mine")


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda: rklt.klt(8, 1.5), ValueError, "rho = 1.5"),
        (lambda: rklt.klt(-1, 0.5), ValueError, "size = -1"),
        (lambda: rklt.klt(10**9, 0.5), ValueError, "size"),
        (lambda: rklt.klt(8.5, 0.5), TypeError, "float"),
        (lambda: rklt.coding_gain(np.eye(8) * 1j, 0.5), TypeError, "complex"),
        (lambda: rklt.coding_gain(np.ones((3, 4)), 0.5), ValueError, "square"),
        (lambda: rklt.coding_gain(np.ones((4, 4)), 0.5), ValueError, "singular"),
        (lambda: rklt.coding_gain(np.eye(4), np.eye(5)), ValueError, "5"),
        (lambda: rklt.coding_gain(np.ma.masked_equal(np.eye(4), 0), 0.5), ValueError, "masked"),
        (lambda: rklt.coding_gain("T9", 0.5), ValueError, "T9"),
        (lambda: rklt.coding_gain("T4", 0.5, "rows"), ValueError, "inverse_columns"),
        (lambda: rklt.search_lifting(np.full((3, 3), np.nan)), ValueError, "finite"),
        (lambda: rklt.search_lifting(np.zeros((0, 0))), ValueError, "size"),
        (lambda: rklt.LiftingNetwork([(0, 1, 0.3)], [0, 1]), ValueError, "2\\^k"),
        (lambda: rklt.export_source("dct", "c", "a"), ValueError, "no network"),
        (lambda: rklt.export_block("L30", "c", "a", steps=[300] * 64), ValueError, "300"),
    ],
)
def test_bad_input_names_its_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()
