"""The directional model, banks and their file, against NumPy and against the program."""

import json
import os
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import rklt
from bank_files import DAMAGED, STORED
from conftest import RKLT, run
from PIL import Image
from scipy.fft import dct
from skimage import data


def residuals_of(picture, size=8):
    """After prediction from the row above."""
    rows = picture[: len(picture) // size * size].astype(np.int16)
    blocks = rows.reshape(len(rows) // size, size, -1, size).swapaxes(1, 2)
    return (blocks[1:] - blocks[:-1, :, -1:]).reshape(-1, size, size)


@pytest.mark.parametrize("predictor", ["ideal", "none", rklt.angular_predictor(4, 16, 2.0)])
def test_the_covariance_and_its_klt_are_those_of_the_formulas(predictor):
    model = rklt.DirectionalModel(0.4, 30, 5, 0.1, 1, -0.5)
    line = np.arange(-20, 21)
    y = np.r_[np.repeat(np.arange(4), 16), np.maximum(-line, 0) - 1]
    x = np.r_[np.tile(np.arange(16), 4), np.maximum(line, 0) - 1]
    turned = ((x + 1j * y)[:, None] - (x + 1j * y)) * np.exp(-0.4j)
    field = np.exp(-np.hypot(turned.real / 30, turned.imag / 5))
    field[64:, 64:] += 0.1 * np.eye(41)
    weights = predictor
    if isinstance(predictor, str):
        weights = field[:64, 64:] @ np.linalg.inv(field[64:, 64:]) * (predictor == "ideal")
    scales = np.exp((x[:64] / 15 - 0.5) - 0.5 * (y[:64] / 3 - 0.5))
    error = scales[:, None] * np.c_[np.eye(64), -weights]
    covariance = error @ field @ error.T
    assert np.abs(rklt.residual_covariance(model, 4, 16, predictor) - covariance).max() < 1e-12

    corner = np.kron(*(dct(np.eye(n), axis=0, norm="ortho")[:8] for n in [4, 16]))
    vectors = np.linalg.eigh(corner @ covariance @ corner.T)[1][:, ::-1]
    products = rklt.directional_klt(model, 4, 16, predictor) @ vectors
    assert np.abs(np.abs(products) - np.eye(32)).max() < 1e-8


def test_a_fitted_bank_needs_fewer_bits_than_the_dct_on_another_picture():
    bank = rklt.fit_bank(residuals_of(data.astronaut()[..., 1]), pairs=3, kernels=4, step=18.0)
    assert [entry.secondary is None for entry in bank.entries] == [True] * 4 + [False] * 4
    assert bank.entries[0] == rklt.pair_entry(8, 8) and 3 < bank.gain < 30
    assert len(bank.choices) == 63 * 64 and set(bank.choices) == set(range(8))

    blocks, costs = residuals_of(data.camera()), []
    for entry in bank.entries:
        transform = rklt.EntryTransform(entry)
        levels = np.rint(transform.forward(blocks) / (16 * 18))
        errors = blocks - transform.inverse((16 * 18 * levels).astype(int))
        bits = 2 * np.log2(1 + np.abs(levels)) + 3 * (levels != 0)
        squares = (errors.astype(float) ** 2).sum((1, 2))
        costs.append(bits.reshape(len(blocks), -1).sum(1) + squares / (0.09 * 18**2))
    assert np.min(costs, 0).mean() < 0.99 * np.min(costs[:4], 0).mean() < 0.95 * costs[0].mean()


def test_an_entry_is_its_two_transforms():
    entry = rklt.model_bank(16, 8, pairs=0, kernels=1, outputs=20, bits=5, direction=1).entries[1]
    k, blocks = entry.secondary, np.random.default_rng(4).integers(-900, 900, (2, 3, 16, 8))
    assert (k.matrix.shape, k.shift, np.abs(k.matrix).max() <= 15) == ((20, 64), 4, True)
    primary = rklt.IntegerTransform(entry.vertical, entry.horizontal, 10)
    coefficients = primary.forward(blocks)
    dual = rklt.NonseparableTransform(k.dual, k.height, k.width, k.dual_shift)
    outputs = dual.forward(coefficients[..., :8, :])
    transform = rklt.EntryTransform(entry, bit_depth=10)
    assert np.array_equal(transform.forward(blocks), outputs)
    assert np.array_equal(transform.forward_secondary(coefficients), outputs)
    coefficients[...] = 0
    coefficients[..., :8, :] = rklt.NonseparableTransform(k.matrix, 8, 8, k.shift).inverse(outputs)
    assert np.array_equal(transform.inverse(outputs), primary.inverse(coefficients))


def test_any_type_and_layout_gives_the_same_bank():
    blocks = np.abs(residuals_of(data.camera()[100:200, 200:300], 4)).clip(0, 127)
    first = rklt.fit_bank(blocks, 1, 1)
    backwards = blocks[::-1, ::-1].copy()[::-1, ::-1]
    types = [blocks.astype(kind) for kind in ["i1", "u1", ">i4", "u4", "i8", "f2", "f4", "f8"]]
    for same in [np.asfortranarray(blocks), backwards, blocks.tolist(), *types]:
        assert rklt.fit_bank(same, 1, 1) == first


def test_a_million_blocks_are_not_copied():
    blocks = np.tile(residuals_of(data.camera(), 4), (64, 1, 1))
    tracemalloc.start()
    bank = rklt.fit_bank(blocks, 1, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(bank.choices) == len(blocks) > 10**6 and peak < blocks.nbytes / 4
    assert np.mean(bank.choices[: len(blocks) // 64] == bank.choices[-len(blocks) // 64 :]) > 0.999


def test_no_blocks_give_the_model_and_fixed_entries_stay():
    own = rklt.read_bank(STORED)[1].entries
    bank = rklt.fit_bank(np.zeros((0, 8, 8)), 1, 2, fixed=own)
    assert bank.entries[: len(own)] == own and bank.gain is None and len(bank.choices) == 0
    assert bank.entries[len(own) :] == rklt.model_bank(8, 8, 1, 2).entries[1:]


def test_the_file_of_format_3_opens_whole():
    classes = rklt.read_bank(STORED)
    small, large, oblong = classes
    assert (small.modes, small.transposed_modes, oblong.shape) == ((0, 26), (10,), (4, 16))
    assert small.entries[1].ends == ((0, 1), (1, 0))
    assert small.entries[1].vertical[0].tolist() == [29, 55, 74, 84]
    assert small.entries[2].secondary.model.along == 50 and small.entries[2].secondary.refined
    assert np.count_nonzero(large.entries[2].secondary.matrix.any(0)) == 48
    assert not np.array_equal(large.entries[1].vertical_dual, large.entries[1].vertical)
    rklt.write_bank("again.json", classes)
    assert json.loads(Path("again.json").read_text()) == json.loads(STORED.read_text())


def test_the_program_and_python_make_and_store_the_same_bank():
    Image.fromarray(data.camera()[:16, :16]).save("a.png")
    run(RKLT, "fit", "a.png", "--rows", "model", "-o", "a.json")
    classes = rklt.read_bank("a.json")
    rklt.write_bank("b.json", classes)
    assert json.loads(Path("a.json").read_text()) == json.loads(Path("b.json").read_text())
    predictor = rklt.angular_predictor(8, 8, np.pi / 4)
    ours = rklt.model_bank(8, 8, direction=np.pi / 4, predictor=predictor)
    assert rklt.Bank(ours.entries, [18]) == classes[2]


@pytest.mark.parametrize("text, words", DAMAGED, ids=range(len(DAMAGED)))
def test_a_damaged_file_is_refused_with_its_place(text, words):
    Path("b.json").write_text(text)
    with pytest.raises(ValueError, match="^b.json: ") as error:
        rklt.read_bank("b.json")
    assert words in str(error.value)


@pytest.mark.parametrize("number", ["NaN", "1e999", "1" + "0" * 400, "[" * 10**5])
def test_what_only_pythons_parser_takes_is_refused(number):
    Path("b.json").write_text(STORED.read_text().replace('"along":50.0', f'"along":{number}'))
    with pytest.raises(ValueError, match="along must be a number|not JSON"):
        rklt.read_bank("b.json")


def test_a_failed_write_leaves_the_old_file(monkeypatch):
    bank = rklt.model_bank(4, 4)
    Path("old.json").write_text("old")
    os.symlink("old.json", "link.json")

    def no_room(descriptor):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="link.json"):
        patch.setattr(os, "fsync", no_room)
        rklt.write_bank("link.json", bank)
    assert Path("old.json").read_text() == "old" and len(os.listdir()) == 2
    rklt.write_bank("link.json", bank)
    assert rklt.read_bank("old.json") == [bank]


DCT = rklt.pair_entry(4, 4)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: rklt.fit_bank(np.ones((9, 8, 12))), "but is 12"),
        (lambda: rklt.fit_bank(np.full((9, 4, 4), np.inf)), "a residual = inf of block 0"),
        (lambda: rklt.fit_bank(np.ones((9, 4, 4)), predictor="best"), "not one of ideal, none"),
        (lambda: rklt.fit_bank(np.ones((9, 4, 4)), predictor=np.ones((0, 17))), "is empty"),
        (lambda: rklt.fit_bank(np.ones((9, 8, 8)), fixed=[DCT]), "blocks of 4 x 4"),
        (lambda: rklt.model_bank(4, 4, fixed=["dct"]), r"fixed\[0\] must be a BankEntry"),
        (lambda: rklt.Bank([DCT, rklt.pair_entry(4, 8)]), r"entries\[1\] is for \(4, 8\)"),
        (lambda: rklt.Bank([DCT], modes=[-1]), "modes must be from 0"),
        (lambda: rklt.BankEntry(DCT.vertical / 2, DCT.vertical), "41.5 in row 1, column 0"),
        (lambda: rklt.SecondaryKernel(np.eye(16), 4, 4, 7, np.eye(16)), "given together"),
        (lambda: rklt.write_bank("a.json", []), "classes must have 1 to 4096"),
        (lambda: rklt.write_bank(".", rklt.Bank([DCT])), "not a regular file"),
    ],
)
def test_an_error_names_its_cause(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
