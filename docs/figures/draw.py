"""Draws the manual's figures from the output of the program and of the benchmarks."""

import itertools
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image
from skimage import data

HERE = Path(__file__).resolve().parent
BUILD = HERE.parent.parent / "build"
BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#6b7480"


def rklt(*arguments: object) -> str:
    command = [str(word) for word in (BUILD / "release/bin/rklt", *arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def gains(rho: float) -> dict[str, tuple[int, float]]:
    """The additions and the coding gain of each transform in the catalogue."""
    rows = json.loads(rklt("metrics", "--rho", rho, "--format", "json"))
    return {row["transform"]: (row["additions"], row["coding_gain"]) for row in rows}


def save(figure: Figure, name: str) -> None:
    figure.savefig(
        HERE / name, bbox_inches="tight", dpi=100, metadata={"Date": None, "Creator": None}
    )


def draw_results() -> None:
    figure, axes = plt.subplots(1, 5, figsize=(10, 2.4), gridspec_kw={"wspace": 0.04})
    with tempfile.TemporaryDirectory() as folder:
        original, copy = Path(folder, "camera.png"), Path(folder, "copy.png")
        Image.fromarray(data.camera()).save(original)
        for axis, name in zip(axes, ["original", "T2", "T4", "L22", "DCT"]):
            title = name
            if name != "original":
                (row,) = json.loads(
                    rklt(
                        "compress",
                        original,
                        "--transform",
                        name,
                        "--keep",
                        15,
                        "--level-shift",
                        "-o",
                        copy,
                        "--format",
                        "json",
                    )
                )
                title += f", {row['psnr']:.1f} dB"
            axis.imshow(
                Image.open(original if name == "original" else copy).crop((200, 96, 328, 224)),
                "gray",
                vmin=0,
                vmax=255,
                interpolation="nearest",
            )
            axis.set_title(title)
            axis.axis("off")
    save(figure, "results.png")


def draw_front() -> None:
    figure, axes = plt.subplots(1, 3, figsize=(11, 3.4))
    for axis, rho in zip(axes, [0.3, 0.7, 0.95]):
        front = json.loads(rklt("design", "--rho", rho, "--format", "json"))
        budgets, known = range(14, 37), gains(rho)
        for shifts, color, label in [(64, BLUE, "front"), (0, GREEN, "front without shifts")]:
            best = [
                max(
                    d["coding_gain"]
                    for d in front
                    if d["additions"] <= budget and d["shifts"] <= shifts
                )
                for budget in budgets
            ]
            axis.step(budgets, best, color=color, where="post", label=label)
        axis.axhline(known["DCT"][1], color="black", linewidth=0.8, label="DCT")
        axis.axhline(
            known[f"klt:{rho}"][1], color=GREY, linewidth=0.8, linestyle="--", label="exact KLT"
        )
        for name in ["T4", "MRDCT", "BAS-2008", "W24", "W27", "W36"] + ["T1"] * (rho < 0.4):
            axis.plot(*known[name], "o", color=ORANGE, markersize=4)
            axis.annotate(name, known[name], xytext=(4, -9), textcoords="offset points", fontsize=8)
        axis.set(title=f"ρ = {rho}", xlabel="additions")
        axis.margins(0.08)
    axes[0].set_ylabel("coding gain, dB")
    axes[0].legend(loc="lower right", fontsize=8, frameon=False)
    save(figure, "front.svg")


def extra_bits(folder: Path, names: list[str], *options: str) -> dict[str, float]:
    """The mean BD-rate of each transform."""
    command = ["compare", folder, "--level-shift", "--keep", 1, "--transform", ",".join(names)]
    rows = json.loads(rklt(*command, *options, "--format", "json"))["mean"]["transforms"]
    marks = {row["transform"]: row["bd_mark"] for row in rows if row["bd_mark"]}
    print(folder.name, *options, rows[0]["bd_pictures"], "pictures; doubtful:", marks)
    return {row["transform"]: row["bd_rate"] for row in rows}


def draw_bits(sets: dict[str, dict[str, float]]) -> None:
    """Each rival has the lower of its published count and that of rklt's network for it."""
    additions = {
        row["transform"]: min(row["additions"], row["published_additions"] or row["additions"])
        for row in json.loads(rklt("metrics", "--rho", 0.95, "--format", "json"))
        if row["multiplications"] == 0
    }
    figure, axes = plt.subplots(1, 2, figsize=(11, 5), sharey=True, gridspec_kw={"wspace": 0.05})
    for axis, (title, bits) in zip(axes, sets.items()):
        axis.set_yscale("symlog", linthresh=1, linscale=0.6)
        axis.set(title=title, xlabel="additions for 8 points", xlim=(4, 53), ylim=(-0.3, 100))
        axis.axhline(0, color="black", linewidth=0.8)
        lifting = ["L22", "L26", "L30"]
        axis.plot(
            [additions[name] for name in lifting], [bits[name] for name in lifting], color=BLUE
        )
        shown = {name: (additions[name], bits[name]) for name in additions if bits[name] <= 100}
        taken = [Bbox([at - 3, at + 3]) for at in axis.transData.transform(list(shown.values()))]
        for name, point in sorted(shown.items(), key=lambda item: item[1]):
            color = {"L": BLUE, "T": ORANGE, "W": GREEN}.get(re.sub(r"\d+$", "", name), GREY)
            axis.plot(*point, "o", color=color, markersize=4)
            label = axis.annotate(
                name, point, (0, 0), textcoords="offset points", fontsize=8, color=color
            )
            sides = [-1, 1] if name in lifting or point[0] < 20 else [1, -1]
            for rise, side in itertools.product([-2, 3, -8], sides):
                label.set(position=(4 * side, rise), ha="left" if side > 0 else "right")
                box = label.get_window_extent(figure.canvas.get_renderer())
                if not box.count_overlaps(taken) and (abs(point[1]) > 0.1 or rise != -2):
                    break
            taken.append(box)
    ticks = [0, 0.5, 1, 2, 5, 10, 20, 50, 100]
    axes[0].set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes[0].set_ylabel("per cent more bits than the DCT")
    save(figure, "bits.svg")


def draw_speed(bits: dict[str, float]) -> None:
    times = json.loads((BUILD / "bench-gcc/bin/rklt_bench.json").read_text())
    figure, axis = plt.subplots(figsize=(7, 3))
    for label, prefix, transform, color in [
        ("libjpeg-turbo, AVX2", "quantize/512/libjpeg", "DCT", GREY),
        ("rklt W27", "W quantize/512/W27 AVX-512", "W27", GREEN),
        ("rklt L30", "L quantize/512/L30 AVX-512", "L30", BLUE),
        ("rklt exact KLT", "fixed quantize 8/512/KLT AVX-512", "klt:0.95", "black"),
        ("rklt DCT", "fixed quantize 8/512/DCT AVX-512", "DCT", "black"),
        ("rklt T4", "T quantize/512/T4 AVX-512", "T4", ORANGE),
    ]:
        found = [time for name, time in times.items() if name.startswith(prefix)]
        if found:
            axis.bar_label(
                axis.barh(label, min(found), color=color),
                [f"{min(found):.1f} ns, {bits[transform]:.1f} % more bits"],
                padding=4,
            )
    axis.margins(x=0.6)
    axis.set_xlabel("nanoseconds to transform and quantise a block, with AVX-512 for rklt")
    save(figure, "speed.svg")


def draw_trade_offs(images: Path) -> None:
    """Also prints the extra bits for the manual's tables."""
    folders = [images / "sipi-misc", images / "sipi-textures"]
    misc, textures = (extra_bits(folder, list(gains(0.95))) for folder in folders)
    near = ["L22", "L26", "L30", "W27", "binDCT-C7", "Bink-B1", "Bink-B2", "HEVC"]
    jpeg = [extra_bits(folder, near, "--jpeg") for folder in folders]
    for left, right in [(misc, textures), jpeg]:
        print(*(f"| {name} | {left[name]:.2f} | {right[name]:.2f} |" for name in left), sep="\n")
    draw_bits({"USC-SIPI misc": misc, "Brodatz textures": textures})
    draw_speed(misc)


def draw_flow_graph(name: str) -> None:
    """From the exported C, which is a trace of the shipped template."""
    source = rklt("export", "--transform", name, "--language", "c", "--name", "t").split(
        "t_transposed"
    )[0]
    places = {f"x[{k}]": (0.0, float(k)) for k in range(8)}
    sums = re.findall(r"(s\d+) = (\S+) ([-+]) (\S+);", source)
    outputs = {node: (sign, k) for k, sign, node in re.findall(r"y(\d) = (-?)(s\d+);", source)}
    figure, axis = plt.subplots(figsize=(4.6, 3.4))
    columns: dict[float, list[tuple[str, str, str]]] = {}
    for node, first, _, second in sums:
        places[node] = (max(places[first][0], places[second][0]) + 1, 0)
    last = max(x for x, _ in places.values())
    for node, first, _, second in sums:
        columns.setdefault(last if node in outputs else places[node][0], []).append(
            (node, first, second)
        )
    signs: dict[str, str] = {node: sign for node, _, sign, _ in sums}
    for x, column in sorted(columns.items()):
        column.sort(
            key=lambda s: places[s[1]][1] + places[s[2]][1] + (signs[s[0]] == "-") * (x == 1)
        )
        for k, (node, first, second) in enumerate(column):
            # The odd half has four middle nodes. Off the grid, no passing line can touch one.
            row = 8 - len(column) + k if k >= len(column) - 4 else k * 4 // (len(column) - 4)
            places[node] = (x, row + (0.25 if 1 < x < last else 0))
            for operand, negative in [(first, False), (second, signs[node] == "-")]:
                axis.plot(
                    *zip(places[operand], places[node]),
                    "--" if negative else "-",
                    color=ORANGE if negative else BLUE,
                    linewidth=0.9,
                )
    for node, (x, y) in places.items():
        axis.plot(x, y, "o", color="black", markersize=4)
        if node in outputs:
            axis.text(x + 0.08, y, "{}y{}".format(*outputs[node]), va="center")
        elif x == 0:
            axis.text(-0.08, y, f"x{y:.0f}", va="center", ha="right")
    axis.set_title(f"{name}: {len(sums)} additions")
    axis.invert_yaxis()
    axis.axis("off")
    save(figure, f"{name.lower()}.svg")


if __name__ == "__main__":
    plt.rcParams.update(
        {
            "svg.fonttype": "none",
            "svg.hashsalt": "rklt",
            "axes.spines.top": False,
            "axes.spines.right": False,
        }
    )
    draw_results()
    draw_front()
    if "RKLT_TEST_IMAGES" in os.environ:
        draw_trade_offs(Path(os.environ["RKLT_TEST_IMAGES"]))
    for transform in ["T1", "T2", "T3", "T4"]:
        draw_flow_graph(transform)
