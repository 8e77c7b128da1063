"""Prints the tables of docs/fit.md and draws its figures: savings.py RKLT IMAGES FIGURES."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import skimage.data

Row = dict[str, Any]

PROGRAM, IMAGES, FIGURES = map(Path, sys.argv[1:4])
DRAWINGS = ("gray21", "numbers", "ruler", "testpat", "5.1.13")
PHOTOGRAPHS = [
    p for p in sorted(IMAGES.glob("sipi-misc/*.tiff")) if not p.name.startswith(DRAWINGS)
]
SET_ASIDE = PHOTOGRAPHS[2::3]
TRAINING = [path for path in PHOTOGRAPHS if path not in SET_ASIDE]
NAMES = "astronaut brick camera cell chelsea coffee coins grass gravel ihc moon motorcycle_left"
TESTS = {
    "scikit-image": [Path(skimage.data.data_dir, f"{name}.png") for name in NAMES.split()],
    "USC-SIPI": SET_ASIDE,
}


def measure(title: str, *options: object) -> list[float]:
    """Prints each row's per cent saved on both sets of pictures, and returns the last row's."""
    tables: list[list[Row]] = []
    for tests in TESTS.values():
        words = [PROGRAM, "fit", *TRAINING, "--test", *tests, *options, "--format", "json"]
        text = subprocess.run(list(map(str, words)), check=True, stdout=subprocess.PIPE).stdout
        tables.append(json.loads(text))
    for k, row in enumerate(tables[0][1:], 1):
        saved = [
            f"{-t[k]['bd_rate']:.2f} ({-t[k]['bd_rate_max']:.1f} to {-t[k]['bd_rate_min']:.1f})"
            for t in tables
        ]
        times = [
            f"{t[k][key] / t[0][key]:.2f}×"
            for key in ["encode_seconds", "decode_seconds"]
            for t in tables
        ]
        cells = [title, Path(row["transforms"]).name, *saved, *times, row["table_bytes"]]
        print(*cells, sep=" | ", flush=True)
    return [-table[-1]["bd_rate"] for table in tables]


def sharing(bank: Row, lender: Callable[[int, int], tuple[int, int]]) -> str:
    """Each class takes the kernels of the size and mode that `lender` gives for its own."""
    classes = {(c["height"], c["modes"][0]): c for c in bank["classes"]}
    shared = []
    for key, own in classes.items():
        pairs = zip(own["entries"], classes[lender(*key)]["entries"], strict=True)
        entries = [a | {"secondary": b["secondary"]} if "secondary" in a else a for a, b in pairs]
        shared.append(own | {"entries": entries})
    return json.dumps(bank | {"classes": shared})


def nearest(mode: int, spacing: int) -> int:
    return mode if mode < 2 else 26 + spacing * round((mode - 26) / spacing)


def draw_bits(saved: dict[int, list[float]], pairs_alone: list[float]) -> None:
    figure, axis = plt.subplots(figsize=(5.2, 3))
    for k, (name, color) in enumerate(zip(TESTS, ["#0072b2", "#d55e00"], strict=True)):
        axis.plot(list(saved), [both[k] for both in saved.values()], "o-", color=color, label=name)
        axis.axhline(pairs_alone[k], color=color, linestyle=":", linewidth=1)
    axis.text(12, min(pairs_alone) - 0.2, "the pairs alone", ha="right", va="top")
    axis.set(xlabel="Bits of a kernel's entry", ylabel="Per cent of the bytes saved", ylim=0)
    axis.legend(frameon=False, loc="lower right", ncols=2)
    figure.savefig(
        FIGURES / "bank_bits.svg", bbox_inches="tight", metadata={"Date": None, "Creator": None}
    )


def draw_bases(bank: Row) -> None:
    """The first functions of the DCT, and of the first kernel of some modes, at 16×16."""
    classes = {c["modes"][0]: c["entries"] for c in bank["classes"] if c["height"] == 16}
    dct = np.array(classes[0][0]["vertical"])[:8]
    zigzag = sorted(range(64), key=lambda k: k // 8 + k % 8)
    rows = {"DCT": np.eye(64)[zigzag]}
    for mode in [18, 22, 26, 31]:
        rows[f"mode {mode}"] = next(e for e in classes[mode] if "secondary" in e)["secondary"][
            "matrix"
        ]
    figure, axes = plt.subplots(
        5, 12, figsize=(9, 3.8), gridspec_kw={"wspace": 0.06, "hspace": 0.06}
    )
    for line, (name, matrix) in zip(axes, rows.items(), strict=True):
        line[0].set_ylabel(name, rotation=0, ha="right", va="center")
        for axis, row in zip(line, matrix, strict=False):
            function = dct.T @ np.reshape(row, (8, 8)) @ dct
            axis.imshow(function / np.abs(function).max(), cmap="gray", vmin=-1, vmax=1)
            axis.set(xticks=[], yticks=[], frame_on=False)
    figure.savefig(FIGURES / "bank_bases.png", bbox_inches="tight", metadata={"Software": None})


def main(file: Path) -> None:
    print("run | row | saved on", *TESTS, "| encoder's time on each | decoder's | table bytes")
    quadtree, alone = ("--size", "all"), ("--size", "all", "--rows", "directional")
    rows = "klt,paper,vvc,type4,fitted,model,directional"
    saved = {8: measure("all sizes", *quadtree, "--rows", rows, "-o", file)}
    bank = json.loads(file.read_text())
    draw_bases(bank)
    measure("1 pair, 2 kernels", *alone, "--count", 2, "--kernels", 2)
    measure("7 pairs, 8 kernels", *alone, "--count", 8, "--kernels", 8)
    measure("8×8 alone", "--size", 8, "--rows", f"{rows},multiplierless")
    measure("12 modes", "--bank", file, "--modes", 12)
    saved |= {bits: measure(f"{bits} bits", *alone, "--bits", bits) for bits in [3, 4, 5, 6, 12]}
    draw_bits(dict(sorted(saved.items())), measure("3 pairs", *alone, "--kernels", 0))
    lenders: dict[str, Callable[[int, int], tuple[int, int]]] = {
        "32×32 takes 16×16's": lambda size, mode: (min(size, 16), mode),
        "both take 8×8's": lambda size, mode: (min(size, 8), mode),
        "every second direction": lambda size, mode: (size, nearest(mode, 2)),
        "every fourth direction": lambda size, mode: (size, nearest(mode, 4)),
        "8×8's, every second": lambda size, mode: (min(size, 8), nearest(mode, 2)),
    }
    for title, lender in lenders.items():
        file.write_text(sharing(bank, lender))
        measure(title, "--bank", file)


if __name__ == "__main__":
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "rklt"})
    plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False})
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder, "bank.json"))
