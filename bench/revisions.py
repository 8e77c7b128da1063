"""Times the kernels of git revisions beside those of the work tree, and lists what moved.

The same sources are built against each set of headers. The programs run in turns, and each call
keeps its best time, so that a busy spell of the machine weighs on none of them.
"""

import argparse
import hashlib
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build/revisions"
# Each source, and the header that a revision needs for it.
SOURCES = {
    "main": "exact.hpp",
    "kernels": "blocks.hpp",
    "one_block": "blocks/one_block.hpp",
    "fixed_point": "blocks/one_block.hpp",
    "separable": "blocks/separable_transform.hpp",
}
KERNELS = "/512/.*(SSE2|AVX2|AVX-512|NEON)"
TURNS = 9
TOLERANCE = 1.1

Times = dict[str, float]


def output(*command: object, given: bytes = b"") -> bytes:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=ROOT, input=given, capture_output=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)} failed:\n{done.stderr.decode()}")
    return done.stdout


def headers_of(revision: str) -> Path:
    archive = output("git", "archive", "--end-of-options", revision, "include")
    folder = BUILD / hashlib.sha256(archive).hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    output("tar", "-x", "-C", folder, given=archive)
    return folder / "include"


def build(compiler: str, headers: Path) -> Path:
    """The program is kept under a digest of all that it is made from."""
    files = sorted([*headers.rglob("*.hpp"), *(ROOT / "bench").glob("*.[ch]pp")])
    made_from = b"".join([output(compiler, "--version"), *(file.read_bytes() for file in files)])
    program = BUILD / hashlib.sha256(made_from).hexdigest()[:16] / "rklt_bench"
    if program.exists():
        return program
    program.parent.mkdir(parents=True, exist_ok=True)
    eigen = output("pkg-config", "--cflags", "eigen3").decode().split()

    def compile_source(name: str) -> Path:
        code = program.with_name(f"{name}.o")
        flags = ["-std=c++17", "-O2", "-DNDEBUG", f"-I{headers}", *eigen]
        output(compiler, *flags, "-c", f"bench/{name}.cpp", "-o", code)
        return code

    names = [name for name, header in SOURCES.items() if (headers / "rklt" / header).exists()]
    with ThreadPoolExecutor(cpu_count()) as pool:
        objects = list(pool.map(compile_source, names))
    output(compiler, *objects, "-lbenchmark", "-pthread", "-o", program)
    return program


def run_once(program: Path, pattern: str) -> Times:
    """The nanoseconds for 64 samples, of each call that the program has."""
    options = ["format=json", "min_time=0.004", f"filter={pattern}"]
    report = output(program, *(f"--benchmark_{option}" for option in options))
    rows = json.loads(report)["benchmarks"] if report else []
    return {
        row["name"].removesuffix("/real_time").replace("/512/", ", "): 1e9 / row["items_per_second"]
        for row in rows
    }


def best_times(programs: list[Path], pattern: str) -> list[Times]:
    best: list[Times] = [{} for _ in programs]
    for _ in range(TURNS):
        for program, times in zip(programs, best, strict=True):
            for call, time in run_once(program, pattern).items():
                times[call] = min(time, times.get(call, time))
    return best


def report(today: Times, earlier: dict[str, Times]) -> tuple[str, int]:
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
        f"| call, in ns for 64 samples | {' | '.join(earlier)} | today | today ÷ the fastest |",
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
    arguments = parser.parse_args()
    headers = [ROOT / "include", *map(headers_of, arguments.against)]
    status = 0
    for compiler in ["g++", "clang++"]:
        print(f"\n## {compiler}\n", flush=True)
        today, *earlier = best_times([build(compiler, path) for path in headers], arguments.only)
        table, slower = report(today, dict(zip(arguments.against, earlier, strict=True)))
        print(table)
        status |= slower > 0
    return status


if __name__ == "__main__":
    sys.exit(main())
