"""The directional KLTs of `rklt fit`, and the file of their bank."""

import base64
import io
import json
from pathlib import Path

import numpy as np
import pytest
from bank_files import DAMAGED, STORED
from conftest import RKLT, refusal, run
from fitting import CAMERA, by_name, read_points, save
from pages import Page
from PIL import Image
from skimage import data

NAME = "directional KLTs"


def write_bank(name, classes):
    Path(name).write_text(json.dumps({"format": "rklt bank", "version": 3, "classes": classes}))
    return name


def model_classes(*options):
    run(RKLT, "fit", save("tiny.png", CAMERA[:8, :8]), "--rows", "model", "-o", "m.json", *options)
    return json.loads(Path("m.json").read_text())["classes"]


@pytest.mark.slow
def test_the_bank_saves_bytes_on_other_pictures_and_its_file_gives_the_same():
    training = save("a.png", data.astronaut()[:320])
    tests = [save("b.png", data.chelsea()), save("c.png", data.brick()[:256, :256])]
    options = ["--size", "all", "--rows", "vvc", "-o", "bank.json", "--points", "fitted.csv"]
    table = by_name(training, "--test", *tests, *options)
    assert [(row["pairs"], row["kernels"]) for row in table.values()] == [(1, 0), (5, 0), (4, 4)]
    assert table[NAME]["bd_rate"] < min(-6.5, table["VVC's pairs"]["bd_rate"] - 2)

    stored = by_name(*tests, "--bank", "bank.json", "--points", "stored.csv")
    assert list(stored) == ["DCT", "bank.json"] and stored["DCT"]["fitted_on"] is None
    before, after = read_points("fitted.csv"), read_points("stored.csv")
    assert all(after[test, "bank.json"] == before[test, NAME] for test in tests)

    classes = json.loads(Path("bank.json").read_text())["classes"]
    for size in [4, 8, 16, 32]:
        modes = [c["modes"] + c["transposed_modes"] for c in classes if c["height"] == size]
        assert len(modes) == 19 and sorted(sum(modes, [])) == list(range(35)) and [26, 10] in modes
    entries = [entry for c in classes for entry in c["entries"]]
    kernels = {str(e["secondary"]["matrix"]): e["secondary"] for e in entries if "secondary" in e}
    assert len(kernels) == 4 * 19 * 4 and all("model" in kernel for kernel in kernels.values())
    pairs = {str(e[way]): np.array(e[way]) for e in entries for way in ["vertical", "horizontal"]}
    width = 1 + any(matrix.max() > 127 for matrix in pairs.values())
    size = 19 * 4 * (16 * 16 + 3 * 32 * 64) + width * sum(m.size for m in pairs.values())
    assert table[NAME]["table_bytes"] == stored["bank.json"]["table_bytes"] == size


def test_with_one_size_the_row_must_be_asked_for():
    picture = save("a.png", CAMERA)
    table = by_name(picture, "--size", 4, "--kernels", 2, "--count", 1, "--bits", 4, "-o", "a.json")
    assert list(table)[-2:] == ["fitted KLTs", NAME] and table["fitted KLTs"]["ends"]
    dct, *others = json.loads(Path("a.json").read_text())["classes"][5]["entries"]
    assert dct["vertical"][1] == [83, 36, -36, -83] and len(others) == 2
    for kernel in (entry["secondary"] for entry in others):
        assert kernel["shift"] == 3 and 4 <= np.abs(kernel["matrix"]).max() <= 7
    assert list(by_name(picture, "--size", 4, "--rows", "directional")) == ["DCT", NAME]


def test_a_class_serves_mirrored_modes_whether_or_not_it_takes_them_transposed():
    """Stripes from the left need the kernels of the mirrored modes."""
    y, x = np.mgrid[:96, :96]
    wave = np.random.default_rng(3).normal(0, 30, 200).cumsum() % 200
    save("a.png", (np.interp(y + 0.4 * x + 0.002 * x**2, np.arange(200), wave)).astype(np.uint8))
    classes = model_classes()
    upright, wrong = ([{**c, "transposed_modes": []} for c in classes] for _ in range(2))
    for c in classes:
        entries = json.loads(json.dumps(c["entries"]))
        for entry in entries:
            entry["vertical"], entry["horizontal"] = entry["horizontal"], entry["vertical"]
            for key in ["matrix", "dual"] if "secondary" in entry else []:
                rows = np.reshape(entry["secondary"][key], (32, 8, 8))
                entry["secondary"][key] = rows.transpose(0, 2, 1).reshape(32, 64).tolist()
        if c["transposed_modes"]:
            modes = {"modes": c["transposed_modes"], "transposed_modes": []}
            upright.append({**c, **modes, "entries": entries})
            wrong.append({**c, **modes})
    names = ["m.json", write_bank("upright.json", upright), write_bank("wrong.json", wrong)]
    first, same, worse = (by_name("a.png", "--bank", name)[name] for name in names)
    assert first["bytes"] == same["bytes"] and first["bd_rate"] < worse["bd_rate"] - 2


def test_the_file_of_format_3_opens_and_what_it_lacks_takes_the_dct():
    text = " ".join(run(RKLT, "fit", save("a.png", CAMERA), "--bank", STORED).split())
    assert "blocks from 8x8 to 4x4" in text and "that it lacks take the DCT" in text
    assert "no use for 1 of its classes" in text
    assert by_name("a.png", "--bank", STORED, "--size", "all")[str(STORED)]["bd_rate"] < 0


def test_the_report_draws_the_basis_functions():
    classes = model_classes("--count", 2, "--kernels", 1)
    name = write_bank("<b>.json", classes)
    run(RKLT, "fit", "tiny.png", "--bank", name, "--report", "a.html")
    page = Page("a.html")
    assert "basis functions of <b>.json" in page.text and "b" not in dict(page.elements)
    images = {keys["alt"]: keys["src"] for tag, keys in page.elements if tag == "img"}
    mosaic = np.array(Image.open(io.BytesIO(base64.b64decode(images["mode 22"].split(",")[1]))))
    entry = next(c for c in classes if c["modes"] == [22])["entries"][2]
    dct = np.array(entry["vertical"])
    third = dct.T @ np.reshape(entry["secondary"]["matrix"][2], (8, 8)) @ dct
    assert len(images) == 19 and mosaic.shape == (3 * 9 - 1, 8 * 9 - 1)
    assert np.abs(mosaic[18:26, 18:26] - (128 + 127 * third / np.abs(third).max())).max() < 2


@pytest.mark.parametrize("text, words", DAMAGED, ids=range(len(DAMAGED)))
def test_a_damaged_file_is_refused_with_its_place(text, words):
    Path("b.json").write_text(text)
    message = refusal("export", "--bank", "b.json", "--language", "c", "--name", "b", "-o", "b.h")
    assert "b.json: " in message and words in message and not Path("b.h").exists()


@pytest.mark.parametrize(
    "text", ["[" * 10**6, "[" + "{}," * 10**6 + "1]"], ids=["deep", "long"]
)
def test_an_endless_file_is_refused(text):
    Path("b.json").write_text(text)
    assert "too long or too deep" in refusal("fit", save("a.png", CAMERA), "--bank", "b.json")


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("fit a.png --kernels 33", "--kernels = 33"),
        ("fit a.png --bits 2", "--bits = 2"),
        ("fit a.png -o bank.png", "JSON"),
        ("fit a.png -o missing/b.json", "missing/b.json"),
        ("fit a.png --bank b.json -o c.json", "excludes"),
        ("fit a.png --bank b.json --kernels 2", "excludes"),
        ("fit a.png --bank b.json --rows fitted", "--bank fits nothing"),
        ("fit a.png --bank b.json --size 32", "b.json: it has no class for the coder's sizes"),
        ("fit a.png --bank missing.json", "missing.json"),
        ("fit a.png --bank twice.json", "classes[0] and classes[1] both serve mode 0"),
        ("fit a.png --bank oblong.json", "needs square blocks"),
        ("fit a.png --bank vvc.json", "classes[0] names a mode beyond the coder's"),
        ("fit a.png --bank many.json", "more entries than the coder's 64"),
        ("export --bank b.json --language verilog --name b", "needs --language c or cpp"),
        ("export --bank b.json --language c --name b --block", "excludes"),
        ("export --bank b.json --language c --name b --transform T4", "Exactly 1 option"),
        ("export --bank b.json --language c --name a*/b", "--name must be an identifier"),
        ("export --bank b.json --language c --name b_", "--name must be an identifier"),
    ],
)
def test_what_cannot_be_done_with_a_bank_is_refused(arguments, words):
    save("a.png", CAMERA)
    small, _, oblong = classes = json.loads(STORED.read_text())["classes"]
    write_bank("b.json", classes)
    write_bank("twice.json", [small, small])
    write_bank("oblong.json", [oblong])
    write_bank("vvc.json", [{**small, "modes": [0, 66]}])
    write_bank("many.json", [{**small, "entries": small["entries"][:1] * 65}])
    assert words in refusal(*arguments.split())
