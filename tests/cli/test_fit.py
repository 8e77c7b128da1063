"""`rklt fit`: the bytes that a choice of transforms saves. Each run also decodes every picture."""

import os
import pty
import re
import subprocess

import numpy as np
import pytest
from conftest import RKLT, attempt, refusal, rows
from fitting import CAMERA, bd_rate, by_name, dct_curves, read_points, save
from pages import Page
from PIL import Image
from scipy.fft import dst
from skimage import data
from skimage.metrics import peak_signal_noise_ratio

RELEASED_ROWS = [
    "DCT",
    "KLT of 0.95",
    "the paper's KLTs",
    "VVC's pairs",
    "DCT, DST-IV and DCT-IV",
    "no multiplier, run as matrices",
    "fitted KLTs",
]


def test_fitted_klts_save_bytes_on_pictures_that_they_were_not_fitted_to():
    training = [save("a.png", data.astronaut()), save("b.png", data.chelsea())]
    tests = [save("c.png", data.camera()), save("d.png", data.coffee())]
    table = by_name(*training, "--test", *tests, "--points", "points.csv")
    assert [row["pairs"] for row in table.values()] == [1, 1, 4, 5, 9, 5, 4]
    assert abs(table["KLT of 0.95"]["bd_rate"]) < 1
    assert table["fitted KLTs"]["bd_rate"] < -4.5
    assert table["no multiplier, run as matrices"]["bd_rate"] < -3.5
    ends = np.array(table["fitted KLTs"]["ends"])
    assert ends.shape == (28, 5) and np.abs(ends[:, 1:]).max() <= 1
    # Next to the known row above, the first vertical end is nearer 0 than the last.
    from_the_left, from_the_top = ends[ends[:, 0] == 3], ends[ends[:, 0] == 5]
    assert from_the_top[:, 1].mean() < from_the_top[:, 2].mean()
    assert np.array_equal(from_the_left[:, [3, 4, 1, 2]], from_the_top[:, 1:])

    curves = read_points("points.csv")
    for name in RELEASED_ROWS[1:]:
        rates = [bd_rate(curves[test, name], curves[test, "DCT"]) for test in tests]
        figures = [table[name][key] for key in ["bd_rate", "bd_rate_min", "bd_rate_max"]]
        assert figures == pytest.approx([np.mean(rates), min(rates), max(rates)], abs=1e-9)
        assert table[name]["bytes"] == sum(size for test in tests for size, _ in curves[test, name])


def test_the_released_rows_and_columns_keep_their_places():
    table = rows("fit", save("a.png", CAMERA))
    assert [row["transforms"] for row in table] == RELEASED_ROWS
    released = "transforms pairs bd_rate bytes encode_seconds decode_seconds bd_pictures"
    assert list(table[0])[:10] == [*released.split(), "fitted_on", "measured_on", "ends"]
    assert [bool(row["ends"]) for row in table] == [False] * 6 + [True]
    assert {int(pair.split()[0]) for pair in table[-1]["ends"].split(";")} == set(range(7))


def test_the_anchor_needs_far_fewer_bytes_than_jpeg_for_the_same_psnr():
    picture, jpeg = data.camera(), []
    for step in [8, 14, 25, 45]:
        Image.fromarray(picture).save("a.jpg", qtables=[[step] * 64], optimize=True)
        psnr = peak_signal_noise_ratio(picture, np.asarray(Image.open("a.jpg")))
        jpeg.append((os.path.getsize("a.jpg"), psnr))
    one_size = dct_curves(save("a.png", picture))["a.png"]
    assert -45 < bd_rate(one_size, jpeg) < -20
    assert bd_rate(dct_curves("a.png", "--size", "all")["a.png"], one_size) < -5


@pytest.mark.slow
def test_the_anchor_gains_little_from_a_wider_search():
    names = ["astronaut", "camera", "chelsea", "coins"]
    pictures = [save(f"{name}.png", getattr(data, name)()) for name in names]
    shipped, wider, narrow = (
        dct_curves(*pictures, "--size", "all", *modes)
        for modes in [[], ["--modes", 12], ["--modes", 1]]
    )
    assert -1 < np.mean([bd_rate(wider[name], shipped[name]) for name in pictures]) < 0
    assert np.mean([bd_rate(wider[name], narrow[name]) for name in pictures]) < -1


def test_the_anchor_matches_another_coder_with_the_same_tools(images):
    """That one was written apart from this, and counts ideal bits."""
    theirs = zip(
        np.array([1.590, 0.818, 0.428, 0.230]) * 512**2 / 8,
        [40.60, 36.48, 33.61, 30.83],
        strict=True,
    )
    (ours,) = dct_curves(images / "sipi-misc/boat.512.tiff", "--size", "all").values()
    assert abs(bd_rate(ours, list(theirs))) < 3


@pytest.mark.parametrize("size", [4, 16, 32, "all"])
def test_any_size_and_depth(size):
    """The steps follow the depth, so the same picture takes about the same bytes."""
    options = ["--size", size, "--count", 2]
    picture = data.astronaut()[:200, 100:420, 1]
    shallow = by_name(save("8.png", picture), *options)
    deep = by_name(save("12.png", picture.astype(np.uint16) * 16), "--peak", 4095, *options)
    assert list(deep) == RELEASED_ROWS[:5] + RELEASED_ROWS[6:] + ["directional KLTs"] * (
        size == "all"
    )
    assert deep["VVC's pairs"]["bd_rate"] < 0
    assert deep["DCT"]["bytes"] == pytest.approx(shallow["DCT"]["bytes"], rel=0.03)
    assert shallow["DCT"]["measured_on"] == "the right half of 8.png"
    assert np.shape(deep["fitted KLTs"]["ends"]) == ((56, 6) if size == "all" else (14, 5))


def test_vvcs_sines_keep_16_of_32_frequencies():
    """The noise needs all 32, so only the whole DST-VII can take it."""
    noise = np.random.default_rng(1).normal(0, 3, (32, 32)).cumsum(0).cumsum(1)
    sines = np.sin(np.pi * np.outer(2 * np.arange(32) + 1, np.arange(1, 33)) / 65) * 2 / 65**0.5
    noise += 900 * np.outer(sines[20], sines[24]) - 900 * np.outer(sines[27], sines[17])
    save("a.png", np.clip(128 + noise / 2, 0, 255).round().astype(np.uint8))
    table = by_name("a.png", "--size", 32, "--rows", "vvc", "--transform", "dst7")
    assert table["DST-VII"]["bd_rate"] < -10 and abs(table["VVC's pairs"]["bd_rate"]) < 3


def test_it_says_what_was_held_out_and_prints_the_ends():
    os.mkdir("photos")
    for k in range(4):
        save(f"photos/{k}.png", CAMERA[30 * k :][:40] if k < 3 else np.zeros((1, 1), np.uint8))
    options = ["photos", "--size", 4, "--count", 2]
    result = attempt(RKLT, "fit", *options)
    text = result.stdout
    assert "2 held-out pictures" in text and "1 of 2 pictures have no BD-rate" in text
    assert "photos/3.png: it has no BD-rate" in result.stderr
    assert "LFNST" in text and " dB" in text
    assert "bytes" not in next(line for line in text.splitlines() if line.startswith("transforms"))
    printed = re.findall(r"\{\{(\S+), (\S+)\}, \{(\S+), (\S+?)\}\}", text.split("] = {")[1])
    listed = [row.split()[1:] for row in rows("fit", *options)[-1]["ends"].split(";")]
    assert np.array_equal(np.char.strip(printed, "{").astype(float), np.array(listed, float))


def test_an_odd_picture_is_named():
    slide = np.full((256, 256), 255, np.uint8)
    for top in range(8, 256, 32):
        slide[top : top + 8, 16:201] = 0
    photos = [save("a.png", CAMERA), save("b.png", data.coins())]
    options = ["--size", 16, "--rows", "klt"]
    assert attempt(RKLT, "fit", *photos, *options).stderr == ""
    result = attempt(RKLT, "fit", *photos, save("slide.png", slide), *options)
    assert re.findall(r"warning: (\S+): it is unlike", result.stderr) == ["slide.png"]
    each = dict(re.findall(r"^(\w+)\.png +(\S+)$", result.stdout, re.M))
    assert float(each["slide"]) > 10 > abs(float(each["a"])) + abs(float(each["b"]))


def test_a_fit_to_few_blocks_gets_a_warning():
    result = attempt(RKLT, "fit", save("a.png", CAMERA[:48, :64]), "--rows", "fitted")
    assert result.returncode == 0 and "the pairs may lose on new blocks" in result.stderr


def test_a_users_transform_is_a_row():
    """SciPy's DST-IV, at another scale, is the KLT with the ends -1 and 1."""
    np.savetxt("mine.txt", 5 * dst(np.eye(16), 4, axis=0, norm="ortho"))
    mine = ["--matrix", "mine.txt", "--transform", "klt:-1:1,dct"]
    table = by_name(save("a.png", data.camera()), *mine, "--size", 16, "--rows", "fitted")
    assert list(table) == ["DCT", "klt:-1:1", "mine.txt", "fitted KLTs"]
    assert table["mine.txt"]["pairs"] == 2 and table["mine.txt"]["bd_rate"] < -1
    assert table["mine.txt"]["bd_rate"] == pytest.approx(table["klt:-1:1"]["bd_rate"], abs=0.1)


def test_a_users_transform_runs_at_the_sizes_that_it_has():
    options = ["--size", "all", "--rows", "dct", "--transform", "T3,dst7", "--report", "a.html"]
    table = by_name(save("a.png", CAMERA), *options)
    assert table["DCT"]["measured_on"] == "a.png" and table["DCT"]["fitted_on"] is None
    assert table["DST-VII"]["bd_rate"] < -1 < table["T3"]["bd_rate"] < 1
    text = Page("a.html").text
    assert "T3 has 8 points" in text and "DST-VII has" not in text


def test_steps_are_the_users():
    options = [save("a.png", CAMERA), "--rows", "VVC", "--steps", "20,2.5,20"]
    result = attempt(RKLT, "fit", *options, "--points", "-")
    lines = [line.split(",") for line in result.stdout.splitlines()]
    assert lines[0] == ["picture", "transforms", "step", "bytes", "psnr"]
    assert [line[2] for line in lines[1:]] == ["2.5", "20"] * 2
    # A fine step leaves little more than the noise of a uniform quantiser.
    assert float(lines[1][4]) == pytest.approx(10 * np.log10(12 * 255**2 / 2.5**2), abs=2)
    assert "at least four steps" in result.stderr


def test_progress_rises_on_a_terminal():
    ours, theirs = pty.openpty()
    command = [RKLT, "fit", save("a.png", CAMERA)]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=theirs, check=True)
    os.write(theirs, b"end")
    text = b""
    while not text.endswith(b"end"):
        text += os.read(ours, 4096)
    shares = [int(share) for share in re.findall(rb"\] (\d+) %", text)]
    assert shares and shares == sorted(shares)


def test_the_report_has_every_figure_and_keeps_names_as_text():
    names = ["<b onclick=x>.png", "=1+1.png"]
    pictures = [save(names[0], CAMERA), save(names[1], data.coins()[:90, :120])]
    outputs = ["--report", "a.html", "--points", "a.csv"]
    table = by_name(*pictures, "--size", "all", "--rows", "vvc", *outputs)
    assert ("'=1+1.png", "DCT") in read_points("a.csv")
    page = Page("a.html")
    assert names[0] in page.text and "LFNST" in page.text
    assert not {"b", "script", "link", "img"} & {tag for tag, _ in page.elements}
    assert sum(tag == "svg" and "role" in keys for tag, keys in page.elements) == 2 * (1 + 2)
    bars = [float(keys["value"]) for tag, keys in page.elements if tag == "data"]
    rates, *shares = np.split(bars, np.cumsum([2, 2, 6, 4]))
    assert np.mean(rates) == pytest.approx(table["VVC's pairs"]["bd_rate"], abs=1e-4)
    assert [len(share) for share in shares] == [2, 6, 4, 4] and min(map(min, shares)) > 0
    assert [sum(share) for share in shares] == pytest.approx([100] * 4, abs=1e-3)


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("flat.png", "prediction leaves 0 blocks"),
        ("deep.png", "has 16; if it uses fewer, give its white as --peak"),
        ("a.png --test ./a.png", "cannot be a --test too"),
        ("a.png --test missing.png", "missing.png"),
        ("a.png --size 12", "4, 8, 16, 32 and all"),
        ("a.png --size 8x16", "'8x16' is not one of the sizes 4, 8, 16, 32 and all"),
        ("a.png --size 0", "4, 8, 16, 32 and all"),
        ("a.png --count 33", "--count = 33"),
        ("a.png --modes 36", "--modes = 36"),
        ("a.png --every 0", "--every = 0"),
        ("a.png --steps 8,0.1", "--steps = 0.1 is outside the valid range [0.25, 256]"),
        ("a.png --steps nan", "--steps = nan"),
        ("a.png --rows jpeg", "vvc"),
        ("a.png --size all --rows multiplierless", "needs --size 8"),
        ("a.png --size 16 --transform T4", "has size 8 only"),
        ("a.png --size all --transform T9", "there is no transform 'T9'"),
        ("a.png --matrix four.txt", "four.txt: the matrix has size 4, but must have size 8"),
        ("a.png --size all --matrix three.txt", "must have size 4, 8, 16 or 32"),
        ("a.png --size 4 --matrix skew.txt", "skew.txt: the matrix has the condition number"),
        ("a.png --size 4 --matrix four.txt --points four.txt", "replace an input"),
        ("a.png --report a.pdf", "HTML"),
        ("a.png --points missing/a.csv", "missing/a.csv"),
    ],
)
def test_what_cannot_be_fitted_is_refused(arguments, words):
    save("a.png", CAMERA)
    save("flat.png", np.full((40, 40), 128, np.uint8))
    save("deep.png", CAMERA.astype(np.uint16) * 257)
    for name, matrix in [("four", np.eye(4)), ("three", np.eye(3)), ("skew", np.eye(4) + 3)]:
        np.savetxt(f"{name}.txt", matrix)
    assert words in refusal("fit", *arguments.split())
