"""Prints the speed of the product routine against the fastest kernel of x265, libaom or libxsmm.
The times are those that ratios.py left beside a program, or else a model's cycles."""

import argparse
import json
from pathlib import Path

import model
from programs import COMPILERS, ROOT, build

RECTANGLES = ["4x8", "8x4", "4x16", "16x4", "8x16", "16x8", "8x32", "32x8"]
SQUARES = ["4x4", "8x8", "16x16", "32x32", "64x64"]
WORKS = ["forward", "full", "inverse", "add", "corner"]
FIXED_POINT_CALLS = {"picture": "fixed", "one block": "single residual"}
INTEGER_FAMILIES = {
    "integer": ("DST-VII", [4, 8, 16, 32, 64]),
    "halved": ("DST-VII, half the rows", [16, 32, 64]),
    "hevc": ("HEVC", [4, 8, 16, 32]),
    "patch": ("patch to 32 outputs", [8]),
}
# With the name of x265's bare kernel for each.
INTEGER_WORKS = {"forward": "quantize"} | dict.fromkeys(["inverse", "corner", "told"], "dequantize")


def print_set(times: dict[str, float], name: str, unit: str) -> None:
    def fastest(work: str, *endings: str) -> float | None:
        found = [
            time
            for benchmark, time in times.items()
            if benchmark.startswith(f"{work}/512/") and benchmark.endswith(endings)
        ]
        return min(found, default=None)

    def cell(work: str, peer_work: str, area: int) -> str:
        ours = fastest(work, *(f"{contender} {name}" for contender in ["rklt", "DCT", "KLT"]))
        # A processor whose best set is AVX2 cannot run x265's kernels for AVX-512.
        theirs = fastest(peer_work, "libaom", "x265 AVX2", f"x265 {name}", f"libxsmm {name}")
        if ours is None:
            return "-"
        ratio = f" ({theirs / ours:.2f}× {theirs * area / 64:.1f})" if theirs else ""
        return f"{ours * area / 64:.1f}{ratio}"

    print(f"\n{name}: {unit} for a block, with the speed against the peer and its {unit}\n")
    print("| matrices | width x height | " + " | ".join(WORKS) + " |\n" + "|---" * 7 + "|")
    for family, shapes in [("codec", SQUARES + RECTANGLES), ("mirrored", SQUARES[2:])]:
        for shape in shapes:
            width, height = map(int, shape.split("x"))
            # x265 takes the same time whatever the indices, and adds to the prediction apart.
            cells = [
                cell(
                    f"{family} {work} {shape}",
                    f"codec {'inverse' if work == 'full' else work} {shape}",
                    width * height,
                )
                for work in WORKS
            ]
            print(
                f"| {'DST-VII' if family == 'codec' else 'DCT'} | {shape} | {' | '.join(cells)} |"
            )
    for title, call in FIXED_POINT_CALLS.items():
        for n in [4, 8, 16, 32]:
            forward, back = (
                cell(f"{call} {work} {n}", f"fixed {work} {n}", n * n)
                for work in ["quantize", "dequantize"]
            )
            print(f"| fixed point, {title} | {n}x{n} | {forward} | - | {back} | - | - |")

    print("\n| whole numbers | size | " + " | ".join(INTEGER_WORKS) + " |\n" + "|---" * 6 + "|")
    for family, (title, sizes) in INTEGER_FAMILIES.items():
        for n in sizes:
            cells = [
                cell(
                    f"{family} {work} {n}x{n}",
                    f"patch {work} 8x8" if family == "patch" else f"fixed {bare} {n}",
                    n * n,
                )
                for work, bare in INTEGER_WORKS.items()
            ]
            print(f"| {title} | {n}x{n} | {' | '.join(cells)} |")


def print_sets(title: str, times: dict[str, float], unit: str) -> None:
    print(f"\n## product routine, {title}")
    for name in ["AVX-512", "AVX2", "SSE2", "NEON"]:
        if f"codec forward 4x4/512/rklt {name}" in times:
            print_set(times, name, unit)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="*", type=Path)
    parser.add_argument("--model", metavar="PROCESSOR", help="one that llvm-mca knows")
    arguments = parser.parse_args()
    for program in arguments.programs:
        times = json.loads(program.with_suffix(".json").read_text())
        print_sets(program.parent.parent.name, times, "ns")
    for compiler in COMPILERS if arguments.model else []:
        sources = ["traced", "separable", "one_block", "integer", "peers/x265", "peers/libxsmm"]
        libraries = ["-lx265", "-lnuma", "-lxsmm", "-lxsmmnoblas"]
        program = build(compiler, ROOT / "include", sources, "-static", *libraries)
        cycles = model.modelled(program, "AVX", arguments.model)
        print_sets(f"{compiler}, a model of {arguments.model}", cycles, "cycles")


if __name__ == "__main__":
    main()
