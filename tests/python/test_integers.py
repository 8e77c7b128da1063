"""The transforms of whole numbers, against their arithmetic in NumPy."""

import numpy as np
import pytest
import rklt

RANDOM = np.random.default_rng(8)


def narrow(sums, shift):
    return ((sums + (1 << shift - 1)) >> shift).clip(-(2**15), 2**15 - 1)


@pytest.mark.parametrize("height, width, kept, depth", [(8, 8, 8, 8), (4, 32, 16, 10)])
@pytest.mark.parametrize("reach", [200, 2**15])
def test_a_stack_has_the_stated_bits(height, width, kept, depth, reach):
    v = rklt.integer_matrices("dst7", height).decoder.astype(int)
    h = rklt.integer_matrices(rklt.dct(width)).decoder[:kept].astype(int)
    transform = rklt.IntegerTransform(v.tolist(), h.astype(float), depth)
    x = RANDOM.integers(-reach, reach, (2, 3, width, height)).swapaxes(2, 3)
    middle = narrow(x @ h.T, int(np.log2(width)) + depth - 9)
    y = transform.forward(x)
    assert y.dtype == "i2" and not y[..., kept:].any()
    assert np.array_equal(y[..., :kept], narrow(v @ middle, int(np.log2(height)) + 6))
    expected = narrow(narrow(v.T @ x[..., :kept], 7) @ h, 20 - depth)
    assert np.array_equal(transform.inverse(x), expected)


def test_patches_have_the_stated_bits():
    matrix = RANDOM.integers(-127, 128, (21, 32))
    transform = rklt.NonseparableTransform(matrix, 4, 8, 6)
    patches = RANDOM.integers(-900, 900, (5, 16, 16))[:, :4, :8]
    outputs = transform.forward(patches)
    assert np.array_equal(outputs, narrow(patches.reshape(5, 32) @ matrix.T, 6))
    assert np.array_equal(transform.inverse(outputs), narrow(outputs @ matrix, 6).reshape(5, 4, 8))
    assert transform.forward(patches[0]).shape == (21,)
    assert transform.inverse(outputs[:0]).shape == (0, 4, 8)


@pytest.mark.parametrize("name", ["T3", "L30", "dst7"])
def test_the_dual_brings_blocks_back_as_well_as_is_stated(name):
    decoder, encoder, best_psnr = rklt.integer_matrices(name)
    x = RANDOM.integers(-1024, 1024, (400, 8, 8))  # Half the range of 12 bits, for 6 dB more.
    y = rklt.IntegerTransform(encoder, encoder, 12).forward(x)
    error = np.mean((rklt.IntegerTransform(decoder, decoder, 12).inverse(y) - x) ** 2)
    assert 10 * np.log10(4096**2 / error) == pytest.approx(best_psnr + 6, abs=0.5)


def test_a_transform_keeps_its_own_matrices():
    matrix = 128 * np.eye(4, dtype=int)
    transform = rklt.IntegerTransform(matrix, matrix)
    matrix[0, 0] = 0
    assert transform.vertical[0, 0] == 128 and not transform.horizontal.flags.writeable


EYE = 128 * np.eye(16)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: rklt.IntegerTransform(EYE, rklt.dct(8)), "horizontal matrix holds 0.35"),
        (lambda: rklt.IntegerTransform(rklt.find_transform("T4").matrix, EYE), "below the scale"),
        (lambda: rklt.IntegerTransform("dct", EYE), "vertical must hold real numbers"),
        (lambda: rklt.IntegerTransform(EYE, EYE).forward(EYE), "must hold integers"),
        (
            lambda: rklt.IntegerTransform(EYE, EYE).inverse(np.full((16, 16), 2**15)),
            "holds 32768",
        ),
        (lambda: rklt.NonseparableTransform(EYE, 4, 8, 7), "32 columns, not 16 x 16"),
        (lambda: rklt.NonseparableTransform(EYE, 4, 4, 7).inverse([1, 2]), r"end in \(16,\)"),
        (lambda: rklt.integer_matrices(rklt.dct(4), size=8), "size = 8, but .* 4 points"),
    ],
)
def test_an_error_names_its_cause(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
