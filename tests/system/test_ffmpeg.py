"""`rklt fit` beside FFmpeg: the videos that it writes, and its HEVC encoder."""

import os

import numpy as np
import pytest
from conftest import RKLT, run
from fitting import bd_rate, dct_curves, save
from PIL import Image
from skimage import data
from skimage.metrics import peak_signal_noise_ratio

FFMPEG = ["ffmpeg", "-y", "-nostdin", "-loglevel", "error"]
FORMATS = {
    8: "gray yuv411p yuv420p yuvj420p yuv422p yuv444p yuva444p",
    9: "gray9le yuv420p9le",
    10: "gray10le yuv420p10le yuv422p10le yuv444p10le",
    12: "gray12le yuv420p12le yuv422p12le yuv444p12le",
}


def points_of(*arguments):
    text = run(RKLT, "fit", *arguments, "--rows", "dct", "--steps", 3, "--points", "-")
    return [line.split(",")[1:] for line in text.splitlines()[1:]]


@pytest.mark.parametrize(
    "bits, name", [(bits, name) for bits, names in FORMATS.items() for name in names.split()]
)
def test_the_frames_are_those_that_ffmpeg_reads_back(bits, name):
    # FFmpeg 5 cannot read its own deep files of an odd width.
    height, width = 35, 51 if bits == 8 else 50
    source = ["-f", "lavfi", "-i", f"mandelbrot=size={width}x{height}:end_pts=9", "-frames:v", 5]
    run(*FFMPEG, *source, "-pix_fmt", name, "-strict", -1, "a.y4m")
    run(*FFMPEG, "-i", "a.y4m", "-f", "rawvideo", "a.raw")
    frames = np.fromfile("a.raw", "u1" if bits == 8 else "<u2").reshape(5, -1)
    for k in [0, 2, 4]:
        Image.fromarray(frames[k, : height * width].reshape(height, width)).save(f"{k}.png")
    expected = points_of("0.png", "2.png", "4.png", "--peak", 2**bits - 1)
    assert len(set(map(tuple, expected))) == 3 and points_of("a.y4m", "--every", 2) == expected


def test_the_anchor_is_near_x265():
    picture, theirs = data.camera(), []
    save("a.png", picture)
    for qp in [22, 27, 32, 37]:
        encoder = ["-c:v", "libx265", "-preset", "veryslow", "-tune", "psnr"]
        run(*FFMPEG, "-i", "a.png", *encoder, "-x265-params", f"qp={qp}:ipratio=1:info=0", "a.hevc")
        run(*FFMPEG, "-i", "a.hevc", "-f", "rawvideo", "a.raw")
        decoded = np.fromfile("a.raw", "u1").reshape(picture.shape)
        theirs.append((os.path.getsize("a.hevc"), peak_signal_noise_ratio(picture, decoded)))
    assert 0 < bd_rate(dct_curves("a.png", "--size", "all")["a.png"], theirs) < 7
