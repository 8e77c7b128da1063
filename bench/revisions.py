"""Times the kernels of git revisions beside those of the work tree, and lists what moved.

The same sources are built against each set of headers. The programs run in turns, and each call
keeps its best time, so that a busy spell of the machine weighs on none of them.
"""

import argparse
import json
import sys
from pathlib import Path

import model
from programs import COMPILERS, ROOT, build, headers_of, output

# Each source, and the header that a revision needs for it.
SOURCES = {
    "kernels": "blocks.hpp",
    "one_block": "blocks/one_block.hpp",
    "fixed_point": "blocks/one_block.hpp",
    "separable": "blocks/separable_transform.hpp",
    "integer": "blocks/integer_transform.hpp",
}
KERNELS = "/512/.*(SSE2|AVX2|AVX-512|NEON)"
TURNS = 9
TOLERANCE = 1.1

Times = dict[str, float]


def sources_for(headers: Path) -> list[str]:
    return [name for name, header in SOURCES.items() if (headers / "rklt" / header).exists()]


def call_of(benchmark: str) -> str:
    return benchmark.removesuffix("/real_time").replace("/512/", ", ")


def run_once(program: Path, pattern: str) -> Times:
    """The nanoseconds for 64 samples, of each call that the program has."""
    options = ["format=json", "min_time=0.004", f"filter={pattern}"]
    report = output(program, *(f"--benchmark_{option}" for option in options))
    rows = json.loads(report)["benchmarks"] if report else []
    return {call_of(row["name"]): 1e9 / row["items_per_second"] for row in rows}


def best_times(compiler: str, trees: list[Path], pattern: str) -> list[Times]:
    programs = [
        build(compiler, headers, ["main", *sources_for(headers)], "-lbenchmark", "-pthread")
        for headers in trees
    ]
    best: list[Times] = [{} for _ in programs]
    for _ in range(TURNS):
        for program, times in zip(programs, best, strict=True):
            for call, time in run_once(program, pattern).items():
                times[call] = min(time, times.get(call, time))
    return best


def modelled_cycles(compiler: str, headers: Path, pattern: str, processor: str) -> Times:
    # kernels.cpp needs Google Benchmark, which Debian has only as a shared library.
    sources = [name for name in sources_for(headers) if name != "kernels"]
    program = build(compiler, headers, ["traced", *sources], "-static")
    cycles = model.modelled(program, pattern, processor)
    return {call_of(benchmark): count for benchmark, count in cycles.items()}


def report(today: Times, earlier: dict[str, Times], unit: str) -> tuple[str, int]:
    """The table of the calls that moved against the fastest revision, and how many are slower."""
    ratios = {
        call: time / min(known)
        for call, time in today.items()
        if (known := [times[call] for times in earlier.values() if call in times])
    }
    if not ratios:
        sys.exit("No call that matches the pattern is in both the work tree and a revision.")
    slower = sum(ratio > TOLERANCE for ratio in ratios.values())
    faster = sum(ratio < 1 / TOLERANCE for ratio in ratios.values())
    lines = [
        f"Of {len(ratios)} calls, {slower} are slower and {faster} are faster by over a tenth.\n",
        f"| call, in {unit} for 64 samples | {' | '.join(earlier)} | today | today ÷ the fastest |",
        "|---" * (len(earlier) + 3) + "|",
    ]
    for call in sorted(ratios, key=lambda call: -ratios[call]):
        if not 1 / TOLERANCE <= ratios[call] <= TOLERANCE:
            cells = [f"{t[call]:.1f}" if call in t else "-" for t in [*earlier.values(), today]]
            lines.append(f"| {call} | {' | '.join(cells)} | {ratios[call]:.2f} |")
    return "\n".join(lines), slower


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("--against", nargs="+", required=True, metavar="REVISION")
    parser.add_argument("--only", default=KERNELS, metavar="PATTERN", help="a regular expression")
    parser.add_argument(
        "--model", metavar="PROCESSOR", help="model the cycles of one that llvm-mca knows"
    )
    arguments = parser.parse_args()
    trees = [ROOT / "include", *map(headers_of, arguments.against)]
    unit = f"modelled cycles of {arguments.model}" if arguments.model else "ns"
    status = 0
    for compiler in COMPILERS:
        print(f"\n## {compiler}\n", flush=True)
        today, *earlier = (
            [modelled_cycles(compiler, tree, arguments.only, arguments.model) for tree in trees]
            if arguments.model
            else best_times(compiler, trees, arguments.only)
        )
        table, slower = report(today, dict(zip(arguments.against, earlier, strict=True)), unit)
        print(table)
        status |= slower > 0
    return status


if __name__ == "__main__":
    sys.exit(main())
