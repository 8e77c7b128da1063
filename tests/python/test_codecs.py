"""Stacks of blocks, the KLT with two ends, and the figures that a paper needs."""

import tracemalloc
import warnings

import numpy as np
import pytest
import rklt
from scipy.fft import dct, dst
from skimage import data
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

RANDOM = np.random.default_rng(5)
CAMERA = data.camera()[100:164, 200:280]


def unit_rows(matrix):
    return matrix / np.linalg.norm(matrix, axis=1, keepdims=True)


@pytest.mark.parametrize(
    "vertical, horizontal",
    [
        (dct(np.eye(8), norm="ortho", axis=0), dst(np.eye(4), 4, norm="ortho", axis=0)),
        (rklt.rounded_klt(16, 0.95), rklt.rounded_klt(32, 0.95)),
    ],
)
def test_a_stack_of_residuals_is_within_one_of_numpy(vertical, horizontal):
    transform = rklt.SeparableTransform(vertical, horizontal)
    v, h = unit_rows(vertical), unit_rows(horizontal)
    residuals = RANDOM.integers(-255, 256, (2, 5, *transform.shape))
    exact = v @ residuals @ h.T
    assert np.abs(transform.forward(residuals) - exact).max() < 0.5
    indices = transform.forward(residuals, 6, rounding=1 / 3)
    expected = np.sign(exact) * np.floor(np.abs(exact) / 6 + 1 / 3)
    assert np.abs(indices - expected).max() <= 1 and np.mean(indices != expected) < 0.02
    back = np.linalg.inv(v) @ (6.0 * indices) @ np.linalg.inv(h).T
    assert np.abs(transform.inverse(indices, 6) - back.clip(-256, 255)).max() < 1


def test_the_fit_finds_the_ends_of_a_walk_from_a_known_edge():
    """A random walk has the ends 0 and 1. Here it starts at the top, and at the right."""
    walks = RANDOM.normal(0, 6, (1500, 8, 8)).cumsum(1).cumsum(2)[:, :, ::-1]
    (pair,) = rklt.fit_klts(walks, 1, 8)
    assert [*pair.vertical, *pair.horizontal] == pytest.approx([0, 1, 1, 0], abs=0.15)
    k = rklt.boundary_klt(8, 0, 1)
    covariance = k @ np.minimum.outer(np.arange(1, 9), np.arange(1, 9)) @ k.T
    assert np.abs(covariance - np.diag(covariance.diagonal())).max() < 1e-13


def test_the_fit_warns_of_too_few_blocks_and_unused_pairs():
    blocks = np.random.default_rng(6).normal(0, 6, (400, 8, 8)).cumsum(1)
    with pytest.warns(UserWarning, match="takes 100 different blocks.*there are 20"):
        rklt.fit_klts(blocks[:20], 4, 14)
    with pytest.warns(UserWarning) as caught:
        rklt.fit_klts([blocks[0]] * 50, 4, 14)
    assert "use only 1 of the 4 pairs" in str(caught[-1].message)
    assert caught[-1].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rklt.fit_klts(blocks, 4, 14)


def test_masks_are_seen_inside_lists():
    block = np.ma.masked_equal(np.eye(4), 0)
    for blocks in [[block] * 50, (block.data, block), [list(block)]]:
        with pytest.raises(ValueError, match="masked"):
            rklt.fit_klts(blocks, 1, 8)
    with pytest.raises(ValueError, match="masked"):
        rklt.coding_gain(list(block), 0.5)


def test_the_fit_copies_only_a_spread_of_very_many_blocks():
    walks = np.random.default_rng(7).normal(0, 6, (150_000, 4, 4)).cumsum(1).cumsum(2)
    blocks = np.zeros((600_000, 4, 4), np.float32)
    blocks[-len(walks) :] = walks
    tracemalloc.start()
    (pair,) = rklt.fit_klts(blocks, 1, 8)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < blocks.nbytes / 5
    assert [*pair.vertical, *pair.horizontal] == pytest.approx([0, 1, 0, 1], abs=0.15)
    blocks[-7, 1, 1] = np.nan
    with pytest.raises(ValueError, match="NaN"):
        rklt.fit_klts(blocks, 1, 8)
    with pytest.raises(ValueError, match="every block is zero"):
        rklt.fit_klts(blocks[:20_000], 1, 8)


@pytest.mark.parametrize("transform, steps", [("dct", 5), ("L30", None), (rklt.dct(5), None)])
def test_frames_are_transformed_one_by_one(transform, steps):
    plan, frames = rklt.BlockTransform(transform, steps), RANDOM.integers(
        0, 256, (2, 3, 13, 21), "u1"
    )
    indices = plan.forward(frames)
    assert np.array_equal(indices[1, 2], plan.forward(frames[1, 2]))
    back = plan.inverse(indices, frames.shape)
    assert np.array_equal(back[1, 2], plan.inverse(indices[1, 2], (13, 21)))
    assert np.abs(back - frames.astype(float)).max() < 8


def test_the_quality_of_colour_is_scikit_images():
    original = data.astronaut()[:60, :70]
    copy = original // 8 * 8
    quality = rklt.image_quality(original, copy)
    options = {"gaussian_weights": True, "use_sample_covariance": False, "channel_axis": 2}
    assert quality.psnr == pytest.approx(peak_signal_noise_ratio(original, copy))
    assert quality.mssim == pytest.approx(structural_similarity(original, copy, **options))


def test_the_figures_of_a_paper():
    variances = np.linalg.eigvalsh(0.9 ** np.abs(np.subtract.outer(range(12), range(12))))
    assert rklt.optimal_coding_gain(0.9, 12) == pytest.approx(-10 * np.log10(variances).mean())
    assert rklt.deviation_from_orthogonality("SDCT") == pytest.approx(0.2)
    largest = np.abs(rklt.klt(8, 0.9)).max()
    assert rklt.alpha_range(8, 0.9) == pytest.approx((0.5 / largest, 1.5 / largest))
    across = np.corrcoef(CAMERA[:, 1:].ravel(), CAMERA[:, :-1].ravel())[0, 1]
    assert rklt.estimate_correlation(CAMERA).horizontal == pytest.approx(across)
    windows = [np.lib.stride_tricks.sliding_window_view(CAMERA, 4, axis) for axis in (0, 1)]
    runs = np.concatenate([window.reshape(-1, 4) for window in windows])
    assert rklt.estimate_covariance(CAMERA, 4) == pytest.approx(np.cov(runs.T), rel=0.01)


def test_the_printed_form_multiplies_by_the_inverse():
    t, block = unit_rows(rklt.find_transform("T2").matrix), CAMERA[:8, :8]
    kept = (t @ block @ np.linalg.inv(t)) * (np.add.outer(range(8), range(8)) < 3)
    expected = (np.linalg.inv(t) @ kept @ t).round().clip(0, 255)
    assert np.array_equal(
        rklt.compress_keeping(block, "T2", 6, form="similarity").picture, expected
    )
