"""Runs the benchmark programs that are named, and prints each ratio to a peer of the same run."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from skimage import data

Times = dict[tuple[str, str, str], float]

SETS = ["AVX-512", "AVX2", "SSE2", "NEON", "portable"]
TRANSFORMS = ["T1", "T2", "T3", "T4"]
# The title, our work, its size, and the work and name of the peer.
RATIOS = [
    ("Exact KLT or DCT, forward and quantise", "fixed quantize 8", "512", "quantize", "libjpeg"),
    ("Exact KLT or DCT, dequantise and invert", "fixed dequantize 8", "512", "inverse", "libjpeg"),
    *(
        (f"{family}, {title}", f"{family[0]} {work}", "512", peer_work, "libjpeg")
        for family in ["T1 to T4", "L22 to L30", "W24 to W36"]
        for title, work, peer_work in [
            ("forward", "forward", "forward"),
            ("inverse", "inverse", "inverse"),
            ("forward and quantise", "quantize", "quantize"),
            ("dequantise and invert", "dequantize", "inverse"),
        ]
        if family[0] != "W" or "quantize" in work
    ),
    ("T1 to T4, forward", "T forward", "512", "forward", "x264"),
    *(
        (
            f"Fixed point at {n}×{n}, {title}",
            f"fixed {work} {n}",
            "512",
            f"fixed {work} {n}",
            "x265",
        )
        for n in [4, 8, 16, 32]
        for title, work in [("forward", "quantize"), ("inverse", "dequantize")]
    ),
    *(
        (f"One block a call, {name}, {title}", f"single {ours} {work} 8", "512", theirs, "libjpeg")
        for name, ours in [("exact KLT or DCT", "fixed"), ("L30", "L")]
        for title, work, theirs in [
            ("forward", "quantize", "quantize"),
            ("inverse", "dequantize", "inverse"),
        ]
    ),
    *(
        (
            f"One block a call, residuals at {n}×{n}, {title}",
            f"single residual {work} {n}",
            "512",
            f"fixed {work} {n}",
            "x265",
        )
        for n in [4, 8, 16, 32]
        for title, work in [("forward", "quantize"), ("inverse", "dequantize")]
    ),
    ("Exact KLT in float", "klt", "512", "klt", "Eigen"),
    ("T1 to T4, forward at 8K, as time", "T forward", "8K", "forward", "copy"),
]


def measure(program: Path, pattern: str = "-^signal/") -> Times:
    """The median nanoseconds a block of each benchmark, on scikit-image's camera picture."""
    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder, "camera.raw")
        picture.write_bytes(data.camera().tobytes())
        options = [
            "format=json",
            "repetitions=11",
            "min_time=0.02",
            "enable_random_interleaving",
            f"filter={pattern}",
        ]
        command = [str(program), *(f"--benchmark_{option}" for option in options), str(picture)]
        report = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    times: Times = {}
    for row in report["benchmarks"]:
        if row.get("aggregate_name") == "median":
            work, size, contender = row["name"].split("/")[:3]
            times[work, size, contender] = 1e9 / row["items_per_second"]
    return times


def matching(times: Times, work: str, size: str, word: str) -> list[float]:
    """`word` is a peer, or one of our instruction sets. x265 names its own sets too."""
    found = {key[2]: time for key, time in times.items() if key[:2] == (work, size)}
    return [
        time
        for name, time in found.items()
        if word in name.split() and (word not in SETS or "x265" not in name)
    ]


def span(values: list[float], unit: str = "×") -> str:
    ends = (
        dict.fromkeys(f"{value:.{1 if value > 2 else 2}f}" for value in (min(values), max(values)))
        if values
        else {}
    )
    return "–".join(ends) + unit if ends else "-"


def print_ratios(times: Times) -> None:
    sets = [name for name in SETS if matching(times, "T forward", "512", name)]
    print(
        "| work | peer, ns for 64 samples | "
        + " | ".join(sets)
        + " |\n|"
        + "---|" * (2 + len(sets))
    )
    for title, work, size, peer_work, peer in RATIOS:
        peers = matching(times, peer_work, size, peer)
        if not peers:
            print(f"| {title} | not installed |" + " - |" * len(sets))
            continue
        power = -1 if peer == "copy" else 1
        cells = [
            span([(min(peers) / time) ** power for time in matching(times, work, size, name)])
            for name in sets
        ]
        print(f"| {title} | {peer} {min(peers):.1f} | " + " | ".join(cells) + " |")
    cells = [
        span(
            [
                times["T forward", "8K", f"{t} {name}"] / times["T forward", "1080p", f"{t} {name}"]
                for t in TRANSFORMS
                if name != "portable"
            ]
        )
        for name in sets
    ]
    growth = times["forward", "8K", "copy"] / times["forward", "1080p", "copy"]
    print(
        f"| growth of time a block from 1080p to 8K | copy: {growth:.2f}× | "
        + " | ".join(cells)
        + " |\n"
    )
    best = f"T4 {sets[0]}"
    print(
        f"Two threads at 8K: {times['T forward', '8K', best] / times['threads', '8K', best]:.2f}×"
    )
    gains = (
        f"{t} {times['dense', '512', t] / times['butterfly', '512', t]:.1f}×" for t in TRANSFORMS
    )
    print("Butterfly against dense product: " + ", ".join(gains))
    print(
        f"Generating the KLT of 1024 points: {times['generate', '512', 'Eigen'] / times['generate', '512', 'rklt']:.0f}× Eigen's solver"
    )


def main() -> None:
    for program in map(Path, sys.argv[1:]):
        print(f"\n## {program.parent.parent.name}\n", flush=True)
        times = measure(program)
        print_ratios(times)
        program.with_suffix(".json").write_text(
            json.dumps({"/".join(key): time for key, time in times.items()})
        )


if __name__ == "__main__":
    main()
