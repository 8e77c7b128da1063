"""Prints the speed of a SeparableTransform, from the times that ratios.py left beside a program."""

import json
import sys
from pathlib import Path

RECTANGLES = ["4x8", "8x4", "4x16", "16x4", "8x16", "16x8", "8x32", "32x8"]
SQUARES = ["4x4", "8x8", "16x16", "32x32", "64x64"]
WORKS = ["forward", "inverse", "add", "full", "corner"]


def print_set(times: dict[str, float], name: str) -> None:
    def block_time(work: str, shape: str, contender: str) -> float | None:
        width, height = map(int, shape.split("x"))
        time = times.get(f"{work} {shape}/512/{contender}")
        return None if time is None else time * width * height / 64

    def cell(family: str, work: str, shape: str) -> str:
        ours = block_time(f"{family} {work}", shape, f"rklt {name}")
        peer = f"x265 {name}" if shape in SQUARES else "libaom"
        # x265 takes the same time whatever the indices, and adds to the prediction apart.
        theirs = block_time(f"codec {'inverse' if work == 'full' else work}", shape, peer)
        if ours is None:
            return "-"
        return f"{ours:.1f}" + (f" ({theirs / ours:.2f}× {theirs:.1f})" if theirs else "")

    print(f"\n{name}: ns for a block, with the speed against x265 or libaom and its ns\n")
    print("| matrices | width x height | " + " | ".join(WORKS) + " |\n" + "|---" * 7 + "|")
    for family, shapes in [("codec", SQUARES + RECTANGLES), ("mirrored", SQUARES[2:])]:
        for shape in shapes:
            cells = " | ".join(cell(family, work, shape) for work in WORKS)
            print(f"| {'DST-VII' if family == 'codec' else 'DCT'} | {shape} | {cells} |")


def main() -> None:
    for program in map(Path, sys.argv[1:]):
        print(f"\n## separable, {program.parent.parent.name}")
        times = json.loads(program.with_suffix(".json").read_text())
        for name in ["AVX-512", "AVX2", "SSE2", "NEON"]:
            if f"codec forward 4x4/512/rklt {name}" in times:
                print_set(times, name)


if __name__ == "__main__":
    main()
