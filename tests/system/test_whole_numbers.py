"""The transforms of whole numbers beside a real codec, and in one."""

import re
import subprocess

import numpy as np
import pytest
from conftest import BUILD, INCLUDE, ROOT, STRICT, run
from skimage import data
from skimage.metrics import peak_signal_noise_ratio


def test_hevcs_matrices_give_the_bits_of_x265():
    if "AVX2" not in run(BUILD / "bin/kernel_digest", "AVX2"):
        pytest.skip("it calls x265's kernels for AVX2")
    source = ROOT / "tests/system/programs/same_as_x265.cpp"
    run("clang++", "-std=c++17", *STRICT, INCLUDE, source, "-l:libx265.a", "-lnuma")
    rows = [line.split() for line in run("./a.out").splitlines()]
    assert len(rows) == 13 and all(int(compared) >= 1200 for _, compared, _ in rows)
    assert [name for name, _, different in rows if different != "0"] == []


def integer_codec(pixels, width, height):
    command = [BUILD / "bin/integer_codec", str(width), str(height)]
    return subprocess.run(command, input=pixels, capture_output=True, check=False)


def test_a_photograph_is_coded_and_decoded_through_both_transforms():
    photograph = data.camera()[:, :480]
    done = integer_codec(photograph.tobytes(), 480, 512)
    pattern = rb"(\d+) of 960 blocks took a KLT, and the decoder's picture is the encoder's\n"
    assert done.returncode == 0 and 96 < int(re.fullmatch(pattern, done.stderr)[1]) < 864
    decoded = np.frombuffer(done.stdout, "u1").reshape(photograph.shape)
    # A step of 14 with a rounding of a third errs by at most 28/3 in a coefficient. Errors that
    # spread evenly over that would give 33.5 dB.
    assert peak_signal_noise_ratio(photograph, decoded) > 33.5


@pytest.mark.parametrize("width, words", [(24, b"multiples of 16"), (32, b"shorter")])
def test_the_example_refuses_a_wrong_size(width, words):
    done = integer_codec(bytes(16 * 24), width, 16)
    assert done.returncode == 1 and done.stdout == b"" and words in done.stderr
