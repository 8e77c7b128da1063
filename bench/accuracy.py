"""The error of the KLT in double, against the closed form in 50 digits: accuracy.py RKLT."""

import math
import sys
import tempfile
from pathlib import Path

import mpmath as mp
from footprint import CXX, output

RHOS = (1e-12, 0.3, 0.95, 1 - 1e-6, 1 - 1e-12)

# Takes N, rho and some rows. Prints the error of a round trip, and then for each row its
# coefficient of `noise` and of an impulse at the first sample.
FAST_KLT = r"""
#include <cstdio>
#include <rklt/exact.hpp>

int main(int count, char** words) {
  const rklt::FastKlt plan(std::atol(words[1]), std::atof(words[2]));
  Eigen::VectorXd x(plan.size());
  for (long long j = 0; j < x.size(); ++j) x[j] = j * j % 1000003 % 255 - 127;
  const Eigen::VectorXd y = plan.forward(x);
  const Eigen::VectorXd first = plan.forward(Eigen::VectorXd::Unit(x.size(), 0));
  std::printf("%.17g", (plan.inverse(y) - x).norm() / x.norm());
  for (int k = 3; k < count; ++k)
    std::printf(" %.17g %.17g", y[std::atol(words[k])], first[std::atol(words[k])]);
}
"""


def noise(size: int) -> list[int]:
    return [j * j % 1000003 % 255 - 127 for j in range(size)]


def mode(size: int, rho: float, i: int) -> tuple[mp.mpf, mp.mpf]:
    """The frequency of row i, by bisection, and its eigenvalue."""
    r, low, high = mp.mpf(rho), i * mp.pi / size, (i + 1) * mp.pi / size
    for _ in range(160):
        omega = (low + high) / 2
        below = size * omega < i * mp.pi + 2 * mp.atan((1 - r) / (1 + r) * mp.cot(omega / 2))
        low, high = (omega, high) if below else (low, omega)
    return omega, (1 - r * r) / (1 + r * r - 2 * r * mp.cos(omega))


def entry(size: int, omega: mp.mpf, eigenvalue: mp.mpf, i: int, j: int) -> mp.mpf:
    phase = omega * (j - (size - 1) / 2) + (i + 1) * mp.pi / 2
    return mp.sqrt(2 / (size + eigenvalue)) * mp.sin(phase)


def coefficient(signal: list[int], rho: float, i: int) -> mp.mpf:
    """Row i times the signal, by Clenshaw's recurrence in integers with 200 bits after the point."""
    omega, eigenvalue = mode(len(signal), rho, i)
    twice_cosine, near, far = int(mp.ldexp(mp.cos(omega), 201)), 0, 0
    for sample in reversed(signal):
        near, far = (sample << 200) + (twice_cosine * near >> 200) - far, near
    first, before = (entry(len(signal), omega, eigenvalue, i, j) for j in (0, -1))
    return mp.ldexp(near * first - far * before, -200)


def errors(rklt: str, size: int, rho: float) -> tuple[float, float]:
    """The largest error of an entry, and relative error of an eigenvalue, in up to 24 rows."""
    command = [rklt, "klt", "--size", size, "--rho", repr(rho), "--format", "csv"]
    matrix, spectrum = (
        output(*command).splitlines(),
        output(*command, "--spectrum").splitlines()[1:],
    )
    entry_error, eigenvalue_error = 0.0, 0.0
    for i in {*range(4), *range(0, size, max(size // 16, 1)), *range(size - 4, size)}:
        omega, eigenvalue = mode(size, rho, i)
        eigenvalue_error = max(
            eigenvalue_error, abs(float(spectrum[i].split(",")[2]) / eigenvalue - 1)
        )
        for j, found in enumerate(map(float, matrix[i].split(","))):
            entry_error = max(entry_error, abs(found - entry(size, omega, eigenvalue, i, j)))
    return float(entry_error), float(eigenvalue_error)


def fast_errors(program: Path, size: int, rho: float) -> tuple[float, float, float]:
    """The largest error in 8 rows over the root mean square coefficient, for noise and for an
    impulse, and the relative error of a round trip."""
    rows = [0, 1, 2, size // 3, size // 2, size * 5 // 7, size - 2, size - 1]
    round_trip, *found = map(float, output(program, size, repr(rho), *rows).split())
    signal = noise(size)
    of_noise = max(abs(y - coefficient(signal, rho, i)) for i, y in zip(rows, found[::2]))
    of_impulse = max(
        abs(y - entry(size, *mode(size, rho, i), i, 0)) for i, y in zip(rows, found[1::2])
    )
    root = math.sqrt(size)
    return float(of_noise) * root / math.hypot(*signal), float(of_impulse) * root, round_trip


def print_fast_errors() -> None:
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "fast_klt")
        eigen = output("pkg-config", "--cflags", "eigen3").split()
        output("g++", "-O2", *CXX, *eigen, "-xc++", "-", "-o", program, text=FAST_KLT)
        for size in (1024, 4099, 65536, 10**6):
            worst = map(max, zip(*(fast_errors(program, size, rho) for rho in RHOS)))
            print(
                "FastKlt, N = {}: noise {:.1e}, impulse {:.1e}, round trip {:.1e}".format(
                    size, *worst
                )
            )


if __name__ == "__main__":
    mp.mp.dps = 50
    print("\n## accuracy\n")
    for points in (8, 64, 1024, 4096):
        entries, eigenvalues = map(max, zip(*(errors(sys.argv[1], points, rho) for rho in RHOS)))
        print(f"N = {points}: entries {entries:.1e}, eigenvalues {eigenvalues:.1e} relative")
    print_fast_errors()
