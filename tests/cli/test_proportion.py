"""A small or hollow file takes little memory and work, whatever it claims."""

import io
import resource
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from conftest import RKLT, attempt
from containers import bmp, chunk, png, tiff
from PIL import Image

SIDE = 16384
MATRIX = "1 1\n1 -1\n"


def confined(megabytes, *arguments, **options):
    """The limit on processor time ends a run that is quadratic in these sizes, and no other."""

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (60,) * 2)

    return attempt(RKLT, *arguments, preexec_fn=limit, **options)


def hollow_jpeg(progressive):
    stream = io.BytesIO()
    Image.new("RGB", (8, 8)).save(stream, "jpeg", progressive=progressive)
    return stream.getvalue().replace(
        b"\x08\0\x08\0\x08\x03", struct.pack(">BHHB", 8, SIDE, SIDE, 3)
    )


def hollow_tiff(compression, count):
    tags = {256: SIDE, 257: SIDE, 278: SIDE, 259: compression, 279: count}
    return tiff(np.zeros((1, 1, 3)), 2, tags=tags)


HOLLOW = {
    "binary PPM": b"P6 16384 16384 255 abc",
    "plain PPM": b"P3 16384 16384 65535 1 2 3",
    "PBM": b"P4 16384 16384 a",
    "BMP": bmp(SIDE, SIDE, 24, bytes(3 * SIDE + 8)),
    "BMP with bit fields": bmp(SIDE, -SIDE, 16, bytes(8)),
    "BMP with runs": bmp(SIDE, SIDE, 8, b"\5\0", coding=1, palette=[(1, 2, 3)]),
    "PNG": png(SIDE, SIDE, 2, chunk(b"IDAT", zlib.compress(bytes(100)))),
    "JPEG": hollow_jpeg(False),
    "progressive JPEG": hollow_jpeg(True),
    "TIFF": hollow_tiff(1, 3),
    "LZW TIFF": hollow_tiff(5, 60000),
}


@pytest.mark.parametrize("name", HOLLOW)
def test_a_hollow_picture_is_called_truncated_in_little_memory(name):
    Path("in").write_bytes(HOLLOW[name])
    assert (
        "is truncated" in confined(300, "compress", "in", "--transform", "T4", "--keep", 1).stderr
    )


@pytest.mark.parametrize(
    "command, text",
    [
        (["compress", "--transform", "T4", "--keep", 1], "P6 16384 16384 255 abc"),
        (["fit"], "YUV4MPEG2 W16384 H16384 Cmono\nFRAME\nabc"),
    ],
)
def test_so_is_one_from_a_pipe(command, text):
    assert "is truncated" in confined(300, *command, "/dev/stdin", input=text).stderr


@pytest.mark.parametrize(
    "make, words",
    [
        (lambda: "\n" * 2**22 + MATRIX, ""),
        (lambda: "1\n" * 4_000_000, "must be square"),
        (lambda: (",".join("1" * 2048) + "\n") * 2048, "the limit is 1024"),
        (lambda: r"\sqrt{1}" * 40_000 + "z\n" + MATRIX, ""),
        (lambda: "sqrt1" * 400_000 + " 1\n1 -1", ""),
        (lambda: "a\n" + "x" * 400_000 + " 1\n" + "b\n" * 400_000 + MATRIX, ""),
    ],
)
@pytest.mark.slow
def test_a_long_text_is_read_or_refused_in_proportion(make, words):
    Path("m.txt").write_text(make())
    result = confined(1000, "metrics", "--matrix", "m.txt", "--rho", 0.6, "--format", "csv")
    assert words in result.stderr and result.returncode == bool(words)
    if not words:
        gain = float(result.stdout.split("\n")[1].split(",")[1])
        assert gain == pytest.approx(-5 * np.log10(1 - 0.6**2))
