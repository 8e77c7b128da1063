"""FastKlt beside the dense product and FFTW's DCT-II: signals.py RKLT_BENCH..."""

import math
import sys
from pathlib import Path

from ratios import Times, measure


def by_length(times: Times, contender: str) -> dict[int, float]:
    return dict(sorted((int(key[1]), time) for key, time in times.items() if key[2] == contender))


def print_signals(times: Times) -> None:
    forward, inverse, setup, dense, gridded, fftw = (
        by_length(times, name)
        for name in ["forward", "inverse", "setup", "dense", "gridded", "FFTW"]
    )
    print("| N | set-up, ms | forward, µs | inverse, µs | speed over dense | time over FFTW's |")
    print("|---" * 6 + "|")
    for n, time in forward.items():
        cells = [
            f"{setup[n] / 1e6:.2f}",
            f"{time / 1e3:.1f}",
            f"{inverse[n] / 1e3:.1f}",
            f"{dense[n] / time:.0f}×" if n in dense else "-",
            f"{time / fftw[n]:.1f}×, inverse {inverse[n] / fftw[n]:.1f}×" if fftw else "no FFTW",
        ]
        print(f"| {n} | " + " | ".join(cells) + " |")
    speeds = ", ".join(f"{n}: {dense[n] / time:.2f}×" for n, time in gridded.items())
    print(f"\nSpeed of the FFT over the dense product: {speeds}")
    slower = [n for n, time in gridded.items() if time > dense[n]]
    print(f"Crossover: the dense product is last ahead at N = {max(slower, default='none')}")
    growth = [
        f"{name} {found[10**6] / found[10**5]:.1f}×"
        for name, found in [("forward", forward), ("inverse", inverse), ("FFTW", fftw)]
        if found
    ]
    ideal = 10 * math.log(10**6) / math.log(10**5)
    print(f"Growth from 10⁵ to 10⁶: {', '.join(growth)}; N log N grows {ideal:.0f}×")


if __name__ == "__main__":
    for program in map(Path, sys.argv[1:]):
        print(f"\n## signals, {program.parent.parent.name}\n", flush=True)
        print_signals(measure(program, "^signal/"))
