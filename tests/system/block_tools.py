"""What the tests of firmware and of cores share: designs, awkward blocks and a JPEG writer."""

import io
import json
import subprocess
from pathlib import Path

import numpy as np
from conftest import BUILD, RKLT, run
from emulation import HOST, Coder
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio

STRICT_C = "-std=c99 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wmissing-prototypes -Werror"
# Designs of a user, which are not in the catalogue.
STEPS = [
    *[[7 - k, k, -1] for k in range(4)],
    *[[k, 7 - k, 0.5] for k in range(4)],
    *[[3, 0, -1], [0, 3, 0.5], [2, 1, -1], [1, 2, 0.5], [1, 0, -1], [0, 1, 0.5]],
    *[[6, 7, -0.25], [5, 6, 2], [4, 5, 0.125]],
]
OUTPUTS = [0, 7, 3, 6, 1, 5, 2, 4]
SKEWED = np.eye(8, dtype=int) + np.eye(8, k=1, dtype=int) - np.eye(8, k=3, dtype=int)


def choice(name):
    if name == "steps":
        network = {"steps": STEPS, "outputs": OUTPUTS}
        Path("design.json").write_text(json.dumps([network]))
        return ["--matrix", "design.json"]
    if name == "skewed":
        np.savetxt("matrix.txt", SKEWED, "%d")
        return ["--matrix", "matrix.txt"]
    return ["--transform", name]


def export_block(name, language, quality, *options):
    quantiser = ["--quality", quality] if quality else []
    command = ["export", *choice(name), "--block", "--language", language, "--name", "coder"]
    return run(RKLT, *command, *quantiser, *options)


def exported_coder(name, quality, *flags, processor=HOST):
    Path("coder.c").write_text(export_block(name, "c", quality))
    run("gcc", *STRICT_C.split(), "-fsyntax-only", *flags, "coder.c")
    return Coder(processor, Path(f"exported_{name}_{quality}_{len(flags)}"), "coder.c", *flags)


def awkward_samples(count=40):
    """The extremes of every pair of Walsh functions, then noise and smooth blocks."""
    walsh = np.array([[(-1) ** bin(i & j).count("1") for j in range(8)] for i in range(8)])
    signs = np.einsum("iy,jx->ijyx", walsh, walsh).reshape(64, 8, 8)
    random = np.random.default_rng(1)
    smooth = 128 + random.integers(-4, 5, (count, 8, 8)).cumsum(1).cumsum(2)
    parts = [255 * (signs > 0), 255 * (signs < 0), random.integers(0, 256, (count, 8, 8)), smooth]
    return np.concatenate(parts).clip(0, 255).astype(np.uint8)


def awkward_indices(indices):
    """`indices`, and others that no picture gives."""
    random = np.random.default_rng(2)
    noise = random.integers(-32768, 32768, (40, 8, 8)) >> random.integers(0, 20, (40, 8, 8))
    extremes = awkward_samples()[:128:4].astype(int) * 257 - 32768
    return np.concatenate([indices, noise, extremes]).astype(np.int16)


def psnr_as_jpeg(picture, indices, quality):
    """Of the file that libjpeg makes of `indices`, and of the one that Pillow makes of `picture`."""
    size = [str(length // 8) for length in picture.shape[::-1]]
    command = [BUILD / "bin/write_jpeg", *size, str(quality)]
    ours = io.BytesIO(subprocess.check_output(command, input=indices.tobytes()))
    theirs = io.BytesIO()
    Image.fromarray(picture).save(theirs, "JPEG", quality=quality)
    return [peak_signal_noise_ratio(picture, np.asarray(Image.open(f))) for f in (ours, theirs)]
