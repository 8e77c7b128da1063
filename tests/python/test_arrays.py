"""Signals, cubes and pictures from Python, in every layout, against NumPy and SciPy."""

import tracemalloc

import numpy as np
import pytest
import rklt
from scipy.fft import dctn, idctn
from skimage import data
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

L30 = rklt.find_transform("L30").network
PICTURE = data.camera()[100:161, 200:275]


def layouts(array):
    """The same values in C and Fortran order, strided, reversed, swapped, unaligned, read-only."""
    unaligned = np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)
    yield from (array, np.asfortranarray(array), np.repeat(array, 2, axis=-1)[..., ::2])
    yield from (array[::-1].copy()[::-1], array.astype(array.dtype.newbyteorder()), unaligned)


def blocks_of(picture, n=8):
    whole = np.pad(picture, [(0, -length % n) for length in picture.shape], "edge")
    return whole.reshape(len(whole) // n, n, -1, n).swapaxes(1, 2)


def lifted(network, x, axis):
    """In Python's own integers, which cannot overflow."""
    signals = list(np.moveaxis(x, axis, 0).astype(object))
    for target, source, factor in network.steps:
        numerator, denominator = abs(factor).as_integer_ratio()
        term = signals[source] * numerator // denominator
        signals[target] = signals[target] + (term if factor > 0 else -term)
    return np.stack([signals[k] for k in network.outputs], axis)


@pytest.mark.parametrize("size", [5, 100])
@pytest.mark.parametrize("axis", [0, 1, -1])
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int16])
def test_the_fast_klt_along_any_axis(size, axis, dtype):
    shape = [3, 40]
    shape.insert(axis % 3, size)
    x = np.random.default_rng(1).integers(-99, 99, shape).astype(dtype)
    plan = rklt.FastKlt(size, 0.9)
    expected = np.moveaxis(np.tensordot(rklt.klt(size, 0.9), x, (1, axis)), 0, axis)
    tolerance = 1e-4 if dtype == np.float32 else 1e-10
    for given in layouts(x):
        y = plan.forward(given, axis=axis)
        assert y.dtype == (dtype if dtype == np.float32 else np.float64)
        assert np.abs(y - expected).max() < tolerance
        assert np.abs(plan.inverse(y, axis=axis) - x).max() < tolerance


@pytest.mark.parametrize("axis", [0, 1, 2])
@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8"])
def test_a_network_is_exact_and_reversible_on_any_integers(axis, dtype):
    shape, limits = [2, 150], np.iinfo(dtype)
    shape.insert(axis, 8)
    low, high = max(limits.min, -(2**56)), min(limits.max, 2**56)
    x = np.random.default_rng(2).choice(np.array([low, high, 0, 77], dtype), shape)
    expected = lifted(L30, x, axis)
    for given in layouts(x):
        y = L30.forward(given, axis=axis)
        assert np.array_equal(y, expected) and np.array_equal(L30.inverse(y, axis=axis), x)


@pytest.mark.parametrize("size", [4, 8, 16, 32])
def test_quantised_blocks_are_within_one_of_scipys(size):
    transform = rklt.BlockTransform("dct", steps=9.0, level_shift=True, size=size)
    exact = dctn(blocks_of(PICTURE, size) - 128.0, axes=(2, 3), norm="ortho") / 9
    for given in layouts(PICTURE):
        indices = transform.forward(given)
        assert indices.dtype == np.int16 and np.abs(indices - exact.round()).max() <= 1
    samples = (idctn(9.0 * indices, axes=(2, 3), norm="ortho") + 128).clip(0, 255).round()
    expected = samples.swapaxes(1, 2).reshape(len(indices) * size, -1)[:61, :75]
    for given in [*layouts(indices), indices.astype(int)]:
        assert np.abs(transform.inverse(given, shape=PICTURE.shape) - expected).max() <= 1
    residuals = PICTURE.astype(np.int16) - 200
    with pytest.warns(UserWarning, match="signed samples get no level shift"):
        back = transform.inverse(transform.forward(residuals), PICTURE.shape, np.int16)
    assert np.abs(back - residuals).mean() < 3


@pytest.mark.parametrize(
    "transform",
    ["T2", "L30", "W27", rklt.klt(8, 0.9), rklt.LiftingNetwork(L30.steps[:-1], L30.outputs)],
)
def test_a_table_quantises_the_normalised_transform(transform):
    unit, table = rklt.normalize_rows(transform), rklt.jpeg_table(80)
    coder = rklt.BlockTransform(transform, table, level_shift=True)
    indices = coder.forward(PICTURE)
    assert np.abs(indices - unit @ (blocks_of(PICTURE) - 128.0) @ unit.T / table).max() < 0.7
    assert peak_signal_noise_ratio(PICTURE, coder.inverse(indices, PICTURE.shape)) > 30


@pytest.mark.parametrize("name", ["L30", "T3", "HEVC", "klt:0.8", "DST-VII"])
@pytest.mark.parametrize("scale, dtype", [(1, "u1"), (257, "u2"), (-9000, "i4"), (0.25, "f4")])
def test_with_no_steps_nothing_is_lost(name, scale, dtype):
    picture = (PICTURE.astype(float) * scale).astype(dtype)
    entry, transform = rklt.find_transform(name), rklt.BlockTransform(name)
    coefficients = transform.forward(picture)
    if entry.network and dtype != "f4":
        assert np.array_equal(coefficients, lifted(L30, lifted(L30, blocks_of(picture), 2), 3))
    else:
        assert np.allclose(coefficients, entry.matrix @ blocks_of(picture) @ entry.matrix.T)
    assert np.allclose(transform.inverse(coefficients, picture.shape), picture, atol=1e-6)
    back = transform.inverse(coefficients, picture.shape, dtype)
    assert back.dtype == dtype and np.allclose(back, picture)


def test_contiguous_input_is_not_copied():
    picture, cube = data.camera(), np.zeros((64, 8, 512), np.uint16)
    transform, out = rklt.BlockTransform("dct", 9.0), np.empty((64, 64, 8, 8), np.int16)
    tracemalloc.start()
    assert transform.forward(picture, out=out) is out
    assert tracemalloc.get_traced_memory()[1] < picture.nbytes / 8
    for given in [cube, cube.T]:
        tracemalloc.reset_peak()
        result = L30.forward(given, axis=1).nbytes
        assert tracemalloc.get_traced_memory()[1] < result + cube.nbytes / 8
    tracemalloc.stop()


@pytest.mark.parametrize("picture", [PICTURE, data.astronaut()[:50, :70].astype(np.uint16) * 257])
def test_the_figures_of_a_compression_are_scikit_images(picture):
    peak, channels = np.iinfo(picture.dtype).max, {"channel_axis": 2} if picture.ndim == 3 else {}
    window = {"gaussian_weights": True, "use_sample_covariance": False, "data_range": peak}
    for given in layouts(picture):
        for result in [
            rklt.compress_keeping(given, "T4", 10),
            rklt.compress_at_quality(given, L30, 50),
        ]:
            assert result.psnr == pytest.approx(peak_signal_noise_ratio(picture, result.picture))
            mssim = structural_similarity(picture, result.picture, **window, **channels)
            assert result.mssim == pytest.approx(mssim) and "psnr=" in repr(result)
    assert np.array_equal(rklt.compress_keeping(picture, "T2", 64).picture, picture)
    assert rklt.image_quality(PICTURE, PICTURE + 0.5).mse == pytest.approx(0.25)


def test_a_tenth_more_bits_everywhere_is_a_bd_rate_of_ten():
    curve = [rklt.compress_at_quality(PICTURE, "dct", quality) for quality in (20, 40, 60, 80)]
    dearer = [(1.1 * point.bits_per_pixel, point.psnr) for point in curve]
    assert rklt.bd_rate(dearer, curve) == pytest.approx(10)


def test_empty_arrays_give_empty_results():
    assert L30.forward(np.zeros((0, 8), int)).shape == (0, 8)
    assert rklt.FastKlt(70, 0.5).forward(np.zeros((70, 0)), axis=0).shape == (70, 0)
    for steps in [None, 4]:
        assert rklt.BlockTransform("dct", steps).forward(PICTURE[:0]).shape == (0, 10, 8, 8)


DCT = rklt.BlockTransform("dct", 9.0)
BLOCKS = np.zeros((8, 10, 8, 8), np.int16)


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda: DCT.forward(PICTURE / 255), TypeError, "float64"),
        (lambda: DCT.forward(PICTURE.astype(np.int16) * 9), ValueError, "255"),
        (lambda: DCT.forward(data.astronaut()), ValueError, "2 dimensions"),
        (lambda: DCT.forward(PICTURE, out=BLOCKS[1:]), ValueError, "shape"),
        (lambda: DCT.forward(PICTURE, out=BLOCKS.astype(int)), TypeError, "int16"),
        (lambda: DCT.forward(PICTURE, out=BLOCKS.swapaxes(2, 3)), ValueError, "contiguous"),
        (lambda: DCT.forward(BLOCKS.reshape(64, 80), out=BLOCKS), ValueError, "overlap"),
        (lambda: DCT.inverse(BLOCKS, shape=(61, 200)), ValueError, "200"),
        (lambda: DCT.inverse(BLOCKS + 0.5), TypeError, "integers"),
        (lambda: DCT.inverse(BLOCKS.astype(int) + 40000), ValueError, "40000"),
        (lambda: rklt.BlockTransform("dct", 0), ValueError, "step"),
        (lambda: rklt.BlockTransform("dct", np.ones(7)), ValueError, "8 × 8"),
        (lambda: rklt.BlockTransform("DST-VII", 4), ValueError, "symmetric"),
        (lambda: rklt.BlockTransform("T4", 1e-3).forward(PICTURE), ValueError, "larger steps"),
        (lambda: rklt.BlockTransform("T4", level_shift=True), ValueError, "needs steps"),
        (lambda: L30.forward(np.zeros(8)), TypeError, "float64"),
        (lambda: L30.forward(np.full(8, 2**62)), ValueError, "overflow"),
        (lambda: L30.forward(np.zeros((8, 3), int)), ValueError, "length 3"),
        (lambda: rklt.FastKlt(8, 0.5).forward(np.zeros(8), axis=1), ValueError, "axis = 1"),
        (lambda: rklt.compress_keeping(PICTURE / 255, "T4", 5), TypeError, "float64"),
        (lambda: rklt.compress_keeping(PICTURE.astype(int), "T4", 5), ValueError, "peak="),
        (lambda: rklt.compress_keeping(-PICTURE.astype(int), "T4", 5, peak=255), ValueError, "-"),
        (lambda: rklt.bd_rate([(1, 30)], [(1, 30)]), ValueError, "four"),
    ],
)
def test_bad_input_names_its_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()
