"""The error of the KLT in double, against the closed form in 50 digits: accuracy.py RKLT."""

import sys

import mpmath as mp
from footprint import output


def errors(rklt: str, size: int, rho: float) -> tuple[float, float]:
    """The largest error of an entry, and relative error of an eigenvalue, in up to 24 rows."""
    command = [rklt, "klt", "--size", size, "--rho", repr(rho), "--format", "csv"]
    matrix, spectrum = (
        output(*command).splitlines(),
        output(*command, "--spectrum").splitlines()[1:],
    )
    r, entry_error, eigenvalue_error = mp.mpf(rho), 0.0, 0.0
    for i in {*range(4), *range(0, size, max(size // 16, 1)), *range(size - 4, size)}:
        low, high = i * mp.pi / size, (i + 1) * mp.pi / size
        for _ in range(160):
            omega = (low + high) / 2
            below = size * omega < i * mp.pi + 2 * mp.atan((1 - r) / (1 + r) * mp.cot(omega / 2))
            low, high = (omega, high) if below else (low, omega)
        eigenvalue = (1 - r * r) / (1 + r * r - 2 * r * mp.cos(omega))
        eigenvalue_error = max(
            eigenvalue_error, abs(float(spectrum[i].split(",")[2]) / eigenvalue - 1)
        )
        for j, entry in enumerate(map(float, matrix[i].split(","))):
            exact = mp.sqrt(2 / (size + eigenvalue)) * mp.sin(
                omega * (j - (size - 1) / 2) + (i + 1) * mp.pi / 2
            )
            entry_error = max(entry_error, abs(entry - exact))
    return float(entry_error), float(eigenvalue_error)


if __name__ == "__main__":
    mp.mp.dps = 50
    print("\n## accuracy\n")
    for points in (8, 64, 1024, 4096):
        found = [
            errors(sys.argv[1], points, rho) for rho in (1e-12, 0.3, 0.95, 1 - 1e-6, 1 - 1e-12)
        ]
        entries, eigenvalues = map(max, zip(*found))
        print(f"N = {points}: entries {entries:.1e}, eigenvalues {eigenvalues:.1e} relative")
