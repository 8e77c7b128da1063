"""Reading and writing picture files, against Pillow and tifffile."""

import shutil
import struct
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import RKLT, attempt, refusal, rows, run
from containers import chunk
from PIL import Image, ImageOps
from pictures import COPY, as_rklt_reads, photograph, read_pnm, write_pnm


def as_rgba(samples):
    color = samples[..., :3] if samples.shape[2] > 2 else samples[..., [0, 0, 0]]
    alpha = samples[..., -1] if samples.shape[2] % 2 == 0 else np.ones(samples.shape[:2])
    return np.dstack([color, alpha])


def as_others_read(path):
    """RGBA from 0 to 1, and how far that reader may be from the truth."""
    if path.read_bytes()[:2] in (b"P2", b"P3", b"P5", b"P6"):
        samples, peak = read_pnm(path)
        return as_rgba(np.atleast_3d(samples) / peak), 0
    if path.suffix.startswith(".tif") and "16b" in path.name:
        return as_rgba(np.atleast_3d(tifffile.imread(path)) / 65535), 0
    if path.name == "minisblack-2c-8b-alpha.tiff":
        gray, alpha = tifffile.imread(path).astype(int)  # The grey is premultiplied.
        straight = np.where(alpha > 0, np.minimum(gray / np.maximum(alpha, 1), 1), gray / 255)
        return as_rgba(np.dstack([straight, alpha / 255])), 0.5 / 255
    # Pillow cannot read these two, but the suite has each picture in a plainer form too.
    path = path.with_name(
        {"rgb32bf.bmp": "rgb24.bmp", "pal4rle.bmp": "pal4.bmp"}.get(path.name, path.name)
    )
    picture = ImageOps.exif_transpose(Image.open(path))
    if picture.mode == "I":
        samples = np.array(picture)
        return as_rgba(np.dstack([samples / 65535, samples != picture.info.get("transparency")])), 0
    # Pillow keeps the high byte of 16-bit colour, and widens 5 and 6 bits by truncation.
    coarse = path.stem.endswith("16") or path.stem == "rgb16-565" or picture.mode == "CMYK"
    return np.array(picture.convert("RGBA")) / 255, 1 / 255 if coarse else 0


def valid_files(images):
    folders = [
        "pngsuite/*.png",
        "formats/bmp/*",
        "formats/jpeg/*",
        "formats/pnm/*",
        "formats/tiff/*",
        "sipi-textures/*",
    ]
    return [path for pattern in folders for path in sorted(images.glob(pattern))]


@pytest.mark.slow
def test_every_valid_file_is_read_as_other_libraries_read_it(images):
    wrong = []
    for path in valid_files(images):
        found = as_rgba(as_rklt_reads(path)[0])
        expected, tolerance = as_others_read(path)
        if path.name in ("tbbn0g04.png", "tbbn2c16.png", "tbgn2c16.png"):
            # Pillow misses the transparent colour at these depths. It is that of the corner.
            expected[..., 3] = (found[..., :3] != found[0, 0, :3]).any(axis=2)
        if found.shape != expected.shape or np.abs(found - expected).max() > tolerance + 1e-12:
            wrong.append(path.name)
    assert len(valid_files(images)) > 230 and wrong == []


def test_depth_and_channels_are_those_of_the_file(images):
    for name, channels, peak in [
        ("pngsuite/basn0g02.png", 1, 3),
        ("pngsuite/basi4a16.png", 2, 65535),
        ("pngsuite/basn3p01.png", 3, 255),
        ("formats/tiff/hopper4I.tif", 1, 15),
        ("formats/tiff/hopper_g4.tif", 1, 1),
        ("formats/tiff/rgb-3c-16b.tiff", 3, 65535),
        ("formats/jpeg/hopper_gray.jpg", 1, 255),
        ("formats/bmp/rgb32.bmp", 3, 255),
    ]:
        samples, found_peak = as_rklt_reads(images / name)
        assert (name, samples.shape[2], found_peak) == (name, channels, peak)


@pytest.mark.slow
def test_corrupt_and_truncated_files_are_refused(images):
    for path in (images / "pngsuite/corrupt").glob("*.png"):
        assert path.name in refusal("compress", path, *COPY)
    cuts = {}  # Many files begin alike, and each beginning is tried once.
    for path in valid_files(images):
        if path.parent.name != "pngsuite" or "basi" in path.name:
            content = path.read_bytes()
            for size in [0, 9, 40, len(content) // 2, len(content) * 9 // 10]:
                cuts[content[:size]] = (path.name, size)
    accepted = []
    for content, origin in cuts.items():
        Path("cut").write_bytes(content)
        result = attempt(RKLT, "compress", "cut", *COPY)
        if result.returncode != 1 or "cut: " not in result.stderr:
            accepted.append(origin)
    assert cuts and accepted == []


@pytest.mark.parametrize("extension", ["png", "tif", "bmp", "pnm"])
@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize("peak", [1, 15, 100, 255, 1023, 65535])
def test_what_is_written_reads_back(extension, channels, peak):
    original = np.random.default_rng(1).integers(0, peak + 1, (13, 11, channels))
    command = [
        "compress",
        write_pnm("in.pnm", original.squeeze(), peak),
        *COPY,
        "-o",
        "out." + extension,
    ]
    if extension == "bmp" and peak > 255:
        assert "8 bits" in refusal(*command)
        return
    written_peak = int(rows(*command)[0]["peak"])
    samples, found_peak = as_rklt_reads("out." + extension)
    assert found_peak == written_peak >= peak and samples.shape == original.shape
    assert np.abs(samples - original / peak).max() <= (
        0 if found_peak == peak else 0.5 / found_peak + 1e-12
    )


@pytest.mark.parametrize("extension", ["png", "tif", "bmp"])
@pytest.mark.parametrize("channels", [2, 4])
def test_alpha_is_carried_through(extension, channels):
    original = np.random.default_rng(2).integers(0, 256, (9, 14, channels), dtype=np.uint8)
    Image.fromarray(original).save("in.png")
    run(RKLT, "compress", "in.png", *COPY, "-o", "out." + extension)
    for samples in [
        np.array(Image.open("out." + extension)) / 255,
        as_rklt_reads("out." + extension)[0],
    ]:
        assert np.array_equal(as_rgba(samples), as_rgba(original / 255))


@pytest.mark.parametrize("extension", ["png", "tif", "jpg"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_pictures_are_turned_upright(extension, orientation):
    exif = Image.Exif()
    exif[274] = orientation
    Image.fromarray(photograph(16, 24)).save("in." + extension, exif=exif)
    stored = (
        tifffile.imread("in.tif") if extension == "tif" else np.array(Image.open("in." + extension))
    )
    turned = Image.fromarray(stored)
    turned.getexif()[274] = orientation
    assert np.array_equal(
        as_rklt_reads("in." + extension)[0][..., 0], np.array(ImageOps.exif_transpose(turned)) / 255
    )


@pytest.mark.parametrize(
    "content",
    [
        b"P2\r\n# note\r\n2 1 # more\r\n100\r\n7 100\r\n",
        b"P5 2 1 100\r\n\x07\x64",
        b"P5\n2\t1\n100#c\n\x07\x64\n",
        b"P2 2 1 100 7 100",
    ],
)
def test_pnm_as_people_write_it(content):
    Path("in").write_bytes(content)
    samples, peak = as_rklt_reads("in")
    assert (samples.ravel().tolist(), peak) == ([0.07, 1], 100)


@pytest.mark.parametrize("bits", [3, 7, 10, 12, 14, 15])
@pytest.mark.parametrize("photometric", ["minisblack", "miniswhite"])
def test_tiff_samples_of_any_width_are_exact(bits, photometric):
    values = np.arange(2**bits).reshape(-1, 8)
    packed = np.packbits(values[..., None] >> np.arange(bits)[::-1] & 1).reshape(-1, bits)
    tifffile.imwrite("in.tif", packed, photometric=photometric, metadata=None)
    with tifffile.TiffFile("in.tif", mode="r+b") as file:
        file.pages[0].tags["ImageWidth"].overwrite(8)
        file.pages[0].tags["BitsPerSample"].overwrite(bits)
    run(RKLT, "compress", "in.tif", *COPY, "-o", "out.tif")
    for name in ["in.tif", "out.tif"]:
        samples, peak = as_rklt_reads(name)
        assert np.array_equal(
            samples[..., 0], (peak - values if photometric == "miniswhite" else values) / peak
        )


def test_a_name_means_nothing():
    Image.fromarray(photograph()).save("in.tif")
    for name in ["a b [1].JPG", "jpeg:é.png", "-x.bmp", "|ls", "@list", "%d.tif"]:
        shutil.copy("in.tif", name)
        assert np.array_equal(as_rklt_reads(name)[0][..., 0], photograph() / 255)


def test_an_oversized_header_is_refused_unread():
    def patched(extension, marker, offset, replacement):
        Image.fromarray(photograph()).save("small." + extension)
        content = Path("small." + extension).read_bytes()
        at = content.index(marker) + offset
        return content[:at] + replacement + content[at + len(replacement) :]

    side = 60000
    for content in [
        b"P5 60000 60000 255 ",
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", struct.pack(">IIB4x", side, side, 8))
        + chunk(b"IDAT", b"x"),
        patched("bmp", b"BM", 18, struct.pack("<ii", side, -side)),
        patched("jpg", b"\xff\xc0", 5, struct.pack(">HH", side, side)),
        patched("tif", b"\x00\x01\x04\x00", 8, struct.pack("<IHHII", side, 257, 4, 1, side)),
    ]:
        Path("huge").write_bytes(content)
        assert "60000 x 60000 pixels, outside the valid range" in refusal("compress", "huge", *COPY)


def test_what_we_cannot_represent_is_refused():
    tifffile.imwrite("float.tif", photograph().astype(np.float32))
    assert "floating-point" in refusal("compress", "float.tif", *COPY)
    Path("high.pgm").write_bytes(b"P2 1 1 100 101\n")
    assert "101 exceeds the maxval 100" in refusal("compress", "high.pgm", *COPY)
    assert "does not begin as" in refusal("compress", "/dev/zero", *COPY)
