"""What the figures rest on: the peak, hidden pixels, and the pictures of a mean."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import RKLT, attempt, refusal, rows, run
from PIL import Image
from pictures import photograph, read_pnm, write_pnm

KEEP = ["--transform", "dct", "--keep", 6]


def ten_bits():
    return photograph().astype(np.uint16) * 4


@pytest.mark.parametrize("amount", [["--keep", 6], ["--quality", 50]])
def test_the_peak_gives_the_figures_of_the_true_depth(amount):
    command = ["compress", "--transform", "dct", *amount]
    (true,) = rows(*command, write_pnm("ten.pgm", ten_bits(), 1023), "-o", "true.pgm")
    (row,) = rows(*command, write_pnm("in.pgm", ten_bits(), 65535), "--peak", 1023, "-o", "o.png")
    assert {**row, "image": "ten.pgm"} == true and row["peak"] == "1023"
    assert np.array_equal(Image.open("o.png"), read_pnm("true.pgm")[0])
    study = rows("compare", "in.pgm", "--transform", "dct", *amount, "--peak", 1023)
    assert true["psnr"] in [row["psnr"] for row in study]


@pytest.mark.parametrize("command", ["compress", "compare"])
def test_a_shallow_picture_gets_a_hint_and_a_wrong_peak_is_refused(command):
    write_pnm("in.pgm", ten_bits(), 65535)
    assert "--peak 1023" in attempt(RKLT, command, "in.pgm", *KEEP).stderr
    assert attempt(RKLT, command, "in.pgm", *KEEP, "--peak", 1023).stderr == ""
    assert attempt(RKLT, command, write_pnm("13.pgm", ten_bits() * 8, 65535), *KEEP).stderr == ""
    assert f"largest sample, {ten_bits().max()}" in refusal(command, "in.pgm", *KEEP, "--peak", 255)
    assert "exceeds 255" in refusal(command, write_pnm("8.pgm", photograph()), *KEEP, "--peak", 999)
    assert "65535" in refusal(command, "in.pgm", *KEEP, "--peak", 0)


@pytest.mark.parametrize("command", ["compress", "compare"])
def test_hidden_pixels_are_warned_of(command):
    for least, warned in [(0, True), (1, False)]:
        alpha = np.full((96, 120), 255, np.uint8)
        alpha[:10] = least
        Image.fromarray(np.dstack([photograph(), alpha])).save("in.png")
        result = attempt(RKLT, command, "in.png", *KEEP)
        assert result.returncode == 0
        assert ("1200 of its 11520 pixels are fully transparent" in result.stderr) == warned


def test_hidden_folders_are_passed_over_and_a_file_counts_once():
    os.makedirs("set/.ipynb_checkpoints")
    write_pnm("set/.ipynb_checkpoints/a.pgm", photograph())
    write_pnm("set/a.pgm", photograph())
    os.symlink("a.pgm", "set/link.pgm")

    def studied(*paths):
        study = json.loads(run(RKLT, "compare", *paths, *KEEP, "--recursive", "--format", "json"))
        assert study["mean"]["pictures"] == len(study["images"])
        return [image["image"] for image in study["images"]]

    assert studied("set", "./set/a.pgm", "set/") == ["set/a.pgm"]
    assert studied("set/.ipynb_checkpoints") == ["set/.ipynb_checkpoints/a.pgm"]


def test_ranked_means_rest_on_the_same_pictures_and_say_so():
    y, x = np.mgrid[:64, :64]
    pictures = {
        "photo": photograph(),
        "flat": np.full((64, 64), 128),
        "ramp": 2 * x + y,
        "sky": 200 + y // 2 + np.random.default_rng(5).integers(0, 3, x.shape),
        "waves": 240 + 4 * np.sin(x / 4) * np.cos(y / 5),
        "tiny": photograph(9, 9),
    }
    names = [write_pnm(name + ".pgm", samples) for name, samples in pictures.items()]
    command = [RKLT, "compare", *names, "--level-shift", "--transform", "T4,T1,dct", "--keep", 3]
    text = run(*command, "--json", "s.json", "--report", "r.html")
    study = json.loads(Path("s.json").read_text())
    rates = np.array(
        [[row["bd_rate"] for row in image["transforms"]] for image in study["images"]], float
    )
    common = ~np.isnan(rates).any(axis=1)
    assert 0 < common.sum() < (~np.isnan(rates[:, 0])).sum()
    for t, row in enumerate(study["mean"]["transforms"]):
        assert row["bd_pictures"] == common.sum()
        assert row["bd_rate"] == pytest.approx(rates[common, t].mean())

    marks = []
    for image in np.array(study["images"])[common]:
        t1, dct = (
            [p["psnr"] for p in image["points"] if p["transform"] == name and p["quality"]]
            for name in ["T1", "DCT"]
        )
        overlap = (min(max(t1), max(dct)) - max(min(t1), min(dct))) / (
            max(t1 + dct) - min(t1 + dct)
        )
        assert image["transforms"][1]["bd_overlap"] == pytest.approx(overlap, abs=0.05)
        marks.append(image["transforms"][1]["bd_mark"])
        assert (marks[-1] == "little overlap") == (overlap < 0.5)
    assert "little overlap" in marks
    for said in [text, Path("r.html").read_text()]:
        assert f"BD-rates rest on {common.sum()} of 6 pictures" in said
        assert "BD-rate of T1 rests on curves that overlap" in said
        assert "MSSIM rests on 5 of 6" in said


def test_the_report_prices_each_transform_and_gives_each_curve_its_own_look():
    names = [row["transform"] for row in rows("metrics", "--rho", 0.9)]
    write_pnm("a.pgm", photograph())
    run(
        RKLT,
        "compare",
        "a.pgm",
        "--transform",
        ",".join(names),
        "--keep",
        "1-2",
        "--report",
        "r.html",
    )
    page = Path("r.html").read_text()
    looks = set(re.findall(r'd="M1 4H39"([^>]*)/></svg>([^<]*)<', page))
    assert len({look for look, _ in looks}) == len(looks) == len(names) > 25
    assert re.search(r"needs no multiplier, at \d+ additions and \d+ shifts", page)
    chart = re.search(r"<figure><figcaption>Per cent more bits.*?</figure>", page, re.S)[0]
    assert ">L30</text>" in chart and ">DCT</text>" not in chart
    close = re.search(r"<figure><figcaption>The same, for those within.*?</figure>", page, re.S)[0]
    assert ">L30</text>" in close and ">MRDCT</text>" in chart and ">MRDCT</text>" not in close
