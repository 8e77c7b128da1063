"""What `rklt fit` reads: pipes, deep pictures, copies and videos."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import RKLT, attempt, refusal, run
from containers import chunk
from fitting import CAMERA, by_name, dct_curves, save

SMALL = CAMERA[:37, :51]


def write_video(name, frames, space="420jpeg", other_samples=2 * 19 * 26):
    header = f"YUV4MPEG2 W{frames[0].shape[1]} H{frames[0].shape[0]} F25:1 C{space} XNOTE=a\n"
    rest = b"\n" * (other_samples * frames[0].itemsize)
    body = b"".join(b"FRAME Ip\n" + frame.tobytes() + rest for frame in frames)
    Path(name).write_bytes(header.encode() + body)
    return name


def frames_of(count, top=0):
    return [CAMERA[top:, 9 * k :][:37, :51] for k in range(count)]


def state_bits(name, bits):
    """Puts an sBIT chunk after the header."""
    file = Path(name).read_bytes()
    Path(name).write_bytes(file[:33] + chunk(b"sBIT", bytes([bits])) + file[33:])
    return name


@pytest.mark.parametrize("kind", ["png", "y4m"])
def test_pipes_are_read_as_files_are(kind):
    name = save("a.png", CAMERA) if kind == "png" else write_video("a.y4m", frames_of(5))
    options = ["--every", 2, "--count", 1]
    expected = by_name(name, *options)["fitted KLTs"]["bytes"]
    os.mkfifo("pipe")
    with subprocess.Popen(["cp", name, "pipe"]):
        assert by_name("pipe", *options)["fitted KLTs"]["bytes"] == expected
    with subprocess.Popen(["cat", name], stdout=subprocess.PIPE) as cat:
        piped = dct_curves("/dev/stdin", *options, stdin=cat.stdout)
    assert list(piped.values()) == list(dct_curves(name, *options).values())


def test_bits_at_the_top_of_a_deep_picture_are_found():
    ten = SMALL.astype(np.uint16) * 4 + SMALL[::-1] % 4
    (expected,) = dct_curves(save("low.png", ten), "--peak", 1023).values()
    scaled = np.round(ten * (65535 / 1023)).astype(np.uint16)
    for samples in [ten << 6, ten << 6 | ten >> 4, scaled]:
        assert dct_curves(save("a.png", samples), "--peak", 1023)["a.png"] == expected
        assert dct_curves(state_bits("a.png", 10))["a.png"] == expected
        assert dct_curves("a.png", "--peak", 1023)["a.png"] == expected
    # Nothing is dropped from samples that lie at the bottom, or that use all their bits.
    assert dct_curves(state_bits("low.png", 10), "--peak", 1023)["low.png"] == expected
    assert "--peak" in refusal("fit", "low.png")
    assert "below the largest" in refusal("fit", save("b.png", ten * 61), "--peak", 1023)


def test_a_copy_is_not_held_out_in_silence():
    save("a.png", CAMERA), save("copy.bmp", CAMERA), save("other.png", CAMERA[::-1])
    for arguments in [["a.png", "--test", "other.png", "copy.bmp"], ["a.png", "copy.bmp"]]:
        result = attempt(RKLT, "fit", *arguments, "--rows", "fitted", "--count", 1)
        assert result.returncode == 0 and result.stderr.count("not held out") == 1
        assert "copy.bmp: it is not held out: it has the same pixels as a.png" in result.stderr


@pytest.mark.parametrize(
    "space, bits, other_samples",
    [("420", 8, 2 * 19 * 26), ("mono", 8, 0), ("422p10", 10, 2 * 37 * 26), ("mono12", 12, 0)],
)
def test_frames_code_as_pictures_do(space, bits, other_samples):
    frames = [f if bits == 8 else f.astype("<u2") << (bits - 8) for f in frames_of(7)]
    found = dct_curves(write_video("a.y4m", frames, space, other_samples), "--every", 3)
    assert list(found) == ["a.y4m frame 0", "a.y4m frame 3", "a.y4m frame 6"]
    stills = [save(f"{k}.png", frames[k]) for k in [0, 3, 6]]
    assert list(found.values()) == list(dct_curves(*stills, "--peak", 2**bits - 1).values())


def test_a_video_lies_on_one_side_unless_it_is_the_only_file():
    os.mkdir("clips")
    write_video("clips/a.y4m", frames_of(4)), write_video("clips/b", frames_of(3, top=50))
    options = ["--rows", "fitted", "--count", 1, "--points", "-"]

    def measured(path):
        lines = run(RKLT, "fit", path, *options).splitlines()[1:]
        return sorted({line.split(",")[0] for line in lines})

    assert measured("clips") == [f"clips/b frame {k}" for k in range(3)]
    assert measured("clips/a.y4m") == [f"clips/a.y4m frame {k}" for k in [2, 3]]
    shutil.copy(save("a.png", SMALL), "clips")
    assert attempt(RKLT, "compare", "clips", "--keep", 1).returncode == 0


@pytest.mark.parametrize(
    "content, words",
    [
        (b"W2 H2 Cmono", "truncated"),
        (b"W2 H2 Cmono\n", "no frame"),
        (b"W2 Cmono\nFRAME\n1234", "no valid width and height"),
        (b"W2 H-2 Cmono\nFRAME\n1234", "no valid width and height"),
        (b"W99999 H99999\nFRAME\n", "99999"),
        (b"W16384 H16384 C444p12\nFRAME\n12", "frame 0: the video is truncated"),
        (b"W2 H2 Cbayer\nFRAME\n1234", "colour space"),
        (b"W2 H2 " + b"X" * 5000 + b"\n", "exceeds 4096 bytes"),
        (b"W2 H2\nFRAME\n12345", "frame 0: the video is truncated"),
        (b"W2 H2 Cmono\nFRAME\n1234FRA", "frame 1: the video is truncated"),
        (b"W2 H2 Cmono\nFRAME\n1234FRAME\n123", "frame 1: the video is truncated"),
        (b"W2 H2 Cmono\nFRAME\n123456FRAME\n123456", "frame 1: it does not begin where"),
        (b"W1 H1 Cmono10\nFRAME\n1", "truncated"),
        (b"W1 H1 Cmono10\nFRAME\n\0\4", "the sample 1024 exceeds the video's 10 bits"),
        (b"W1 H1 Cmono16\nFRAME\n\1\xff", "8 to 12 bits"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_video_is_refused(content, words):
    Path("a.y4m").write_bytes(b"YUV4MPEG2 " + content)
    for every in [1, 2]:
        message = refusal("fit", "a.y4m", "--every", every)
        assert message.count("a.y4m: ") == 1 and words in message
