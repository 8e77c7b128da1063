"""`rklt compare`, its report, and the demo."""

import base64
import csv
import io
import json
import os
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD, RKLT, attempt, refusal, rows, run
from pages import Page
from PIL import Image
from pictures import photograph, write_pnm


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_t4_crosses_the_klt_where_the_paper_says(images):
    table = rows(
        "compare",
        images / "sipi-misc",
        "--paper",
        "--transform",
        "T4,klt:0.8",
        "--keep",
        "1,3,6,10-13,45",
        "--quality",
        50,
    )
    mean = {
        (row["transform"], int(row["keep"])): float(row["psnr"])
        for row in table
        if row["kind"] == "mean" and row["keep"]
    }
    assert len({row["image"] for row in table if row["kind"] == "image"}) == 44
    assert all(mean["T4", keep] > mean["klt:0.8", keep] for keep in [1, 3, 6, 10])
    assert [mean["T4", 11], mean["klt:0.8", 11]] == pytest.approx([28.72, 28.72], abs=0.005)
    assert all(mean["T4", keep] < mean["klt:0.8", keep] for keep in [12, 13, 45])


def test_the_default_study_agrees_with_compress_and_numpy():
    pictures = [write_pnm("a.pgm", photograph()), write_pnm("b.pgm", photograph(40, 50).T)]
    study = strict_json(run(RKLT, "compare", *pictures, "--format", "json"))
    assert study == strict_json(
        run(RKLT, "compare", ".", "--threads", 1, "--format", "json").replace("./", "")
    )
    first, second = study["images"]
    assert len(first["points"]) == 9 * (45 + 9)
    for amount, value in [("keep", 7), ("quality", 80)]:
        (point,) = [p for p in first["points"] if p["transform"] == "T3" and p[amount] == value]
        (row,) = rows("compress", "a.pgm", "--transform", "T3", "--" + amount, value)
        assert [point[name] for name in ["mse", "psnr", "mssim"]] == [
            float(row[name]) for name in ["mse", "psnr", "mssim"]
        ]
    for a, b, mean in zip(first["points"], second["points"], study["mean"]["points"]):
        assert mean["psnr"] == pytest.approx((a["psnr"] + b["psnr"]) / 2)
    samples = photograph().astype(float)
    assert first["rho_horizontal"] == pytest.approx(
        np.corrcoef(samples[:, 1:].ravel(), samples[:, :-1].ravel())[0, 1]
    )
    assert first["rho_vertical"] == pytest.approx(
        np.corrcoef(samples[1:].ravel(), samples[:-1].ravel())[0, 1]
    )
    assert (first["paper_choice"], first["best_multiplierless"]) == ("T4", "T4")
    assert first["best"] == max(first["transforms"], key=lambda row: row["mean_psnr"])["transform"]
    rates = {row["transform"]: row["bd_rate"] for row in first["transforms"]}
    assert rates["DCT"] == 0 < rates["T4"] < rates["T1"]
    assert (
        float(rows("compare", "a.pgm", "--transform", "T4", "--keep", 1)[0]["bd_rate"])
        == rates["T4"]
    )


def test_an_unreadable_file_is_named_and_skipped():
    os.makedirs("folder/deeper")
    write_pnm("folder/no extension", photograph())
    write_pnm("folder/deeper/more.pgm", photograph())
    Path("folder/notes.txt").write_text("P1 is a permutation")
    Path("folder/._photo.jpg").write_text("attributes")
    os.mkfifo("folder/pipe.png")
    assert (
        len(
            strict_json(
                run(RKLT, "compare", "folder", "--recursive", "--keep", 3, "--format", "json")
            )["images"]
        )
        == 2
    )
    Path("folder/broken.PNG").write_text("")
    result = attempt(RKLT, "compare", "folder", "gone.jpg", "--keep", 3, "--format", "json")
    assert (
        result.returncode == 1
        and "broken.PNG: the file is empty" in result.stderr
        and "gone.jpg" in result.stderr
    )
    study = strict_json(result.stdout)
    assert [image["image"] for image in study["images"]] == ["folder/no extension"] and len(
        study["skipped"]
    ) == 2


def test_exact_and_tiny_pictures_and_mixed_depths_do_not_spoil_the_means():
    pictures = [
        write_pnm("flat.pgm", np.full((1, 1), 9)),
        write_pnm("deep.pgm", photograph() * np.uint16(257), 65535),
    ]
    command = [RKLT, "compare", *pictures, "--transform", "T4", "--keep", 2, "--report", "r.html"]
    study = strict_json(run(*command, "--format", "json"))
    flat, deep, mean = (part["points"][0] for part in [*study["images"], study["mean"]])
    assert (flat["psnr"], flat["mssim"], study["images"][0]["rho_vertical"]) == (None, None, None)
    assert (
        mean["psnr"] == pytest.approx((100 + deep["psnr"]) / 2) and mean["mssim"] == deep["mssim"]
    )
    assert mean["mse"] == pytest.approx(deep["mse"] / 257**2 / 2)
    drawn = "".join(attributes["d"] for tag, attributes in Page("r.html").elements if tag == "path")
    assert drawn and "nan" not in drawn and "inf" not in drawn


def test_names_stay_text_and_the_report_is_self_contained():
    names = ["=SUM(A1).pgm", '<script>alert("x")<x>,&.pgm', os.fsdecode(b"caf\xe9.pgm")]
    for name in names:
        write_pnm(name, photograph(24, 24))
    Path("<b>.txt").write_text("1 1\n1 -1")
    run(
        RKLT,
        "compare",
        *names,
        "--matrix",
        "<b>.txt",
        "--transform",
        "dct",
        "--report",
        "r.html",
        "--csv",
        "r.csv",
        "--json",
        "r.json",
    )
    assert {row["image"] for row in csv.DictReader(open("r.csv"))} == {
        "'" + names[0],
        names[1],
        "caf\ufffd.pgm",
        "",
    }
    assert strict_json(Path("r.json").read_text())["images"][1]["image"] == names[1]
    page = Page("r.html")
    assert names[1] in page.text and "<b>.txt" in page.text
    assert not {"script", "b", "x", "link", "a"} & {tag for tag, _ in page.elements}
    sources = [
        attributes["src"].split(",") for _, attributes in page.elements if "src" in attributes
    ]
    assert len(sources) == 3 * 3 + 2 and all(kind == "data:image/png;base64" for kind, _ in sources)
    assert np.array_equal(
        Image.open(io.BytesIO(base64.b64decode(sources[0][1], validate=True))), photograph(24, 24)
    )


def test_the_report_leaves_out_the_folder_that_all_pictures_share():
    os.makedirs("private/set1")
    os.makedirs("private/set2")
    pictures = [write_pnm(f"private/set{k}/a.pgm", photograph(16, 16)) for k in (1, 2)]
    run(RKLT, "compare", *pictures, "--keep", 1, "--report", "r.html")
    assert "set2/a.pgm" in Page("r.html").text and "private" not in Page("r.html").text


def test_the_progress_bar_is_for_a_terminal_only():
    command = [
        RKLT,
        "compare",
        write_pnm("a.pgm", photograph()),
        "--transform",
        "T4",
        "--keep",
        "1-3",
        "--threads",
        "1",
    ]
    assert attempt(*command).stderr == ""
    reader, terminal = pty.openpty()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    assert b"%" in os.read(reader, 4096)


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("a.pgm --keep 9-3", "0-64"),
        ("a.pgm --quality 5x", "1-100"),
        ("a.pgm --report a.pgm", "replace an input"),
        ("a.pgm --csv same --json ./same", "two outputs"),
        ("a.pgm --transform dct --size 4 --quality 50", "size 8"),
        ("empty", "no picture in empty"),
    ],
)
def test_bad_input_is_named(arguments, words):
    write_pnm("a.pgm", photograph())
    os.mkdir("empty")
    assert words in refusal("compare", *arguments.split())


def test_the_demo_writes_what_it_says():
    text = run(BUILD / "bin/rklt_demo", "out", write_pnm("a.pgm", photograph()))
    line = next(line for line in text.splitlines() if line.startswith("T4")).split()
    assert float(line[1]) == pytest.approx(
        np.mean((np.array(Image.open("out/T4.png")) - photograph().astype(float)) ** 2), abs=1e-4
    )
    assert len(os.listdir("out")) == 11 and "a.pgm" in Page("out/report.html").text
    fixed = {
        line.split()[0]: line.split()
        for line in text.split("In fixed point")[1].split("An intra coder")[0].splitlines()
        if line
    }
    assert (
        float(fixed["T4"][3]) > 10 > abs(float(fixed["klt:0.95"][3])) and float(fixed["DCT"][4]) > 0
    )
    mse = np.mean((np.array(Image.open("out/L30.jpg")) - photograph().astype(float)) ** 2)
    assert 10 * np.log10(255**2 / mse) == pytest.approx(float(fixed["L30"][1]), abs=0.2)
    assert "the right half of a.pgm" in text and "directional KLTs" in text
    assert "generated Markov field" in run(BUILD / "bin/rklt_demo", "generated")
