"""`rklt fit`: the bytes that a choice of transforms saves. Each run also decodes every picture."""

import json
import os
import re

import numpy as np
import pytest
from conftest import RKLT, refusal, rows, run
from PIL import Image
from skimage import data

CAMERA = data.camera()[60:191, 150:357]


def save(name, samples):
    Image.fromarray(samples).save(name)
    return name


def by_name(*arguments):
    found = json.loads(run(RKLT, "fit", *arguments, "--format", "json"))
    return {row["transforms"]: row for row in found}


def test_fitted_klts_save_bytes_on_pictures_that_they_were_not_fitted_to():
    training = [save("a.png", data.astronaut()), save("b.png", data.chelsea())]
    table = by_name(*training, "--test", save("c.png", data.camera()), save("d.png", data.coffee()))
    assert [row["pairs"] for row in table.values()] == [1, 1, 4, 5, 9, 5, 4]
    assert table["DCT"]["bd_rate"] == 0 and abs(table["KLT of 0.95"]["bd_rate"]) < 1
    assert table["fitted KLTs"]["bd_rate"] < -4.5
    assert table["no multiplier, run as matrices"]["bd_rate"] < -3.5
    ends = np.array(table["fitted KLTs"]["ends"])
    assert ends.shape == (28, 5) and np.abs(ends[:, 1:]).max() <= 1
    # Next to the known row above, the first vertical end is nearer 0 than the last.
    from_the_top = ends[ends[:, 0] == 5]
    assert from_the_top[:, 1].mean() < from_the_top[:, 2].mean()


def test_the_anchor_is_no_straw_man():
    """At the same four steps, JPEG with optimised tables needs many more bytes than our DCT."""
    ours = by_name(save("a.png", data.coins()), "--test", save("b.png", CAMERA), "--count", 1)
    theirs = 0
    for step in [8, 14, 25, 45]:
        Image.fromarray(CAMERA).save("b.jpg", qtables=[[step] * 64], optimize=True)
        theirs += os.path.getsize("b.jpg")
    assert 0.5 * theirs < ours["DCT"]["bytes"] < 0.8 * theirs


@pytest.mark.parametrize("size", [4, 16, 32])
def test_any_size_and_depth(size):
    """The steps follow the depth, so the same picture takes about the same bytes."""
    options = ["--size", size, "--count", 2]
    shallow = by_name(save("8.png", CAMERA), *options)
    deep = by_name(save("12.png", CAMERA.astype(np.uint16) * 16), "--peak", 4095, *options)
    assert len(deep) == 6 and deep["VVC's pairs"]["bd_rate"] < 0
    assert deep["DCT"]["bytes"] == pytest.approx(shallow["DCT"]["bytes"], rel=0.03)
    assert shallow["DCT"]["measured_on"] == "the right half of 8.png"


def test_it_says_what_was_held_out_and_prints_the_ends():
    os.mkdir("photos")
    for k in range(4):
        save(f"photos/{k}.png", CAMERA[30 * k :][:40] if k < 3 else np.zeros((1, 1), np.uint8))
    options = ["photos", "--size", 4, "--count", 2]
    text = run(RKLT, "fit", *options)
    assert "2 held-out pictures" in text and "1 of 2 pictures have no BD-rate" in text
    printed = re.findall(r"\{\{(\S+), (\S+)\}, \{(\S+), (\S+?)\}\}", text.split("] = {")[1])
    listed = [row.split()[1:] for row in rows("fit", *options)[-1]["ends"].split(";")]
    assert np.array_equal(np.char.strip(printed, "{").astype(float), np.array(listed, float))


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("flat.png", "prediction leaves 0 blocks"),
        ("deep.png", "has 16; if it uses fewer, give its white as --peak"),
        ("a.png --test ./a.png", "cannot be a --test too"),
        ("a.png --test missing.png", "missing.png"),
        ("a.png --size 12", "--size"),
        ("a.png --count 33", "--count = 33"),
    ],
)
def test_what_cannot_be_fitted_is_refused(arguments, words):
    save("a.png", CAMERA)
    save("flat.png", np.full((40, 40), 128, np.uint8))
    save("deep.png", CAMERA.astype(np.uint16) * 257)
    assert words in refusal("fit", *arguments.split())
