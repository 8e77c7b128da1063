"""Pictures for the tests, and a way to see what rklt reads from a file."""

import re
from pathlib import Path

import numpy as np
import tifffile
from conftest import RKLT, attempt, run
from skimage import data

COPY = ["--transform", "T2", "--keep", 64]


def as_rklt_reads(path):
    """Samples from 0 to 1, with one or three channels and then any alpha; and their peak."""
    result = attempt(RKLT, "compress", *COPY, "-o", "copy.pnm", "--", path)
    if "cannot hold alpha" in result.stderr:
        run(RKLT, "compress", path, *COPY, "-o", "copy.tif")
        samples = tifffile.imread("copy.tif")
        peak = np.iinfo(samples.dtype).max
    else:
        assert result.returncode == 0, result.stderr
        samples, peak = read_pnm("copy.pnm")
    return np.atleast_3d(samples) / peak, peak


def photograph(height=96, width=120):
    return data.camera()[80 : 80 + height, 200 : 200 + width]


def write_pnm(name, samples, peak=255):
    magic = "P5" if samples.ndim == 2 else "P6"
    header = f"{magic}\n{samples.shape[1]} {samples.shape[0]}\n{peak}\n".encode()
    Path(name).write_bytes(header + samples.astype(">u2" if peak > 255 else "u1").tobytes())
    return name


def read_pnm(name):
    """The samples and the peak of a PGM or PPM file."""
    content = Path(name).read_bytes()
    header = re.match(rb"P(\d)" + rb"(?:\s|#[^\n]*)+(\d+)" * 3 + rb"\s", content)
    kind, width, height, peak = map(int, header.groups())
    shape = (height, width, 3) if kind % 3 == 0 else (height, width)
    raster = content[header.end() :]
    if kind < 4:
        return np.array(raster.split(), dtype=int).reshape(shape), peak
    samples = np.frombuffer(raster, ">u2" if peak > 255 else "u1", np.prod(shape))
    return samples.astype(int).reshape(shape), peak
