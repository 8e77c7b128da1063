"""What a picture file says beside its samples is kept, or its loss is announced."""

import re
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import RKLT, attempt, refusal, rows
from containers import chunk, exif_directory, png
from pictures import photograph, write_pnm
from PIL import Image, ImageCms, PngImagePlugin, TiffImagePlugin
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

FORMATS = ["png", "jpg", "tif"]
COLOR = np.dstack([photograph(), photograph()[::-1], photograph()[:, ::-1]])
CODING = ["--transform", "L30", "--quality", 95]


def warnings(source, target, *options):
    result = attempt(RKLT, "compress", source, *CODING, "-o", target, *options)
    assert result.returncode == 0, result.stderr
    return result.stderr


def profile(space=b"RGB ", padding=0):
    """With enough padding, it takes several segments of a JPEG file."""
    plain = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    content = plain[4:16] + space + plain[20:] + np.random.default_rng(1).bytes(padding)
    return struct.pack(">I", len(content) + 4) + content


def with_chunks(**chunks):
    info = PngImagePlugin.PngInfo()
    for name, content in chunks.items():
        info.add(name.encode(), content)
    Image.fromarray(COLOR).save("in.png", pnginfo=info)


@pytest.mark.parametrize("source", FORMATS)
@pytest.mark.parametrize("target", FORMATS)
def test_profile_and_density_are_carried(source, target):
    for samples, icc in [(COLOR, profile(padding=140_000)), (photograph(), profile(b"GRAY"))]:
        Image.fromarray(samples).save("in." + source, icc_profile=icc, dpi=(204, 98))
        assert warnings("in." + source, "out." + target) == ""
        info = Image.open("out." + target).info
        assert info["icc_profile"] == icc
        assert list(map(float, info["dpi"])) == pytest.approx([204, 98], abs=0.02)


def test_density_keeps_its_unit_and_turns_with_the_picture():
    tifffile.imwrite("in.tif", COLOR, resolution=(15, 7), resolutionunit="centimeter")
    warnings("in.tif", "out.jpg")
    info = Image.open("out.jpg").info
    assert (info["jfif_unit"], info["jfif_density"]) == (2, (15, 7))
    shape = chunk(b"pHYs", struct.pack(">IIB", 2, 1, 0))
    Path("in.png").write_bytes(png(1, 1, 0, shape, chunk(b"IDAT", zlib.compress(bytes(2)))))
    warnings("in.png", "out.jpg")
    warnings("out.jpg", "out.png")
    assert Image.open("out.png").info["aspect"] == (2, 1)
    exif = Image.Exif()
    exif.update({274: 6, 282: 300.0, 283: 150.0, 296: 2})
    Image.fromarray(COLOR).save("in.jpg", exif=exif)
    warnings("in.jpg", "out.bmp")
    warnings("out.bmp", "out.jpg")
    assert Image.open("out.jpg").info["dpi"] == (150, 300)
    tifffile.imwrite("in.tif", COLOR, resolution=(100_000, 7), resolutionunit="inch")
    assert "cannot hold the input's pixel density" in warnings("in.tif", "out.jpg")


def test_gamma_and_chromaticities_are_kept_or_missed():
    wide = [31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000]
    with_chunks(gAMA=struct.pack(">I", 100_000), cHRM=struct.pack(">8I", *wide))
    assert warnings("in.png", "out.png") == "" and Image.open("out.png").info["gamma"] == 1
    assert "gamma" in warnings("in.png", "out.jpg")
    assert "chromaticities" in warnings("in.png", "out.jpg")
    assert "gamma" in warnings("in.png", "out.tif") and warnings("out.tif", "back.png") == ""
    assert Image.open("back.png").info["chromaticity"] == pytest.approx(np.array(wide) / 1e5)
    with_chunks(sRGB=b"\1", gAMA=struct.pack(">I", 45455))
    assert warnings("in.png", "out.jpg") == warnings("in.png", "out.png") == ""
    assert Image.open("out.png").info["srgb"] == 1


def test_colours_in_exif_are_kept_or_missed():
    adobe = (0.313, 0.329, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
    exif = Image.Exif()
    exif.update({318: adobe[:2], 319: adobe[2:], 34665: {42240: TiffImagePlugin.IFDRational(9, 5)}})
    Image.fromarray(COLOR).save("in.jpg", exif=exif)
    assert warnings("in.jpg", "out.png") == ""
    info = Image.open("out.png").info
    assert info["chromaticity"] == pytest.approx(adobe) and info["gamma"] == 0.55556
    assert "chromaticities" in warnings("in.jpg", "out.jpg")


def fractions(*values, kind=5):
    pairs = [(round(value * 100_000), 100_000) for value in values]
    return kind, len(values), np.array(pairs, ">i4").tobytes()


def with_exif(container, tags):
    """The name of a file of one pixel."""
    if container == "tif":
        fields = {256: 1, 257: 1, 258: 8, 259: 1, 262: 2, 273: 8, 277: 3, 278: 1, 279: 3}
        tags = tags | {tag: (3, 1, struct.pack(">H", value)) for tag, value in fields.items()}
    content = b"MM\0*\0\0\0\x0cRGB " + exif_directory(tags, 12)
    if container == "tif":
        Path("in.tif").write_bytes(content)
    else:
        Image.new("RGB", (1, 1)).save("in." + container, exif=b"Exif\0\0" + content)
    return "in." + container


WHITE, ADOBE = (0.313, 0.329), (0.64, 0.33, 0.21, 0.71, 0.15, 0.06)


@pytest.mark.parametrize("container", FORMATS)
def test_exif_colours_are_read_in_any_type_of_number(container):
    doubles = 12, 6, struct.pack(">6d", *ADOBE)
    for gamma in [(12, 1, struct.pack(">d", 2.2)), (11, 1, struct.pack(">f", 2.2)), fractions(2.2)]:
        tags = {318: fractions(*WHITE, kind=10), 319: doubles, 34665: {42240: gamma}}
        assert warnings(with_exif(container, tags), "out.png") == ""
        info = Image.open("out.png").info
        assert info["gamma"] == 0.45455 and info["chromaticity"] == WHITE + ADOBE


@pytest.mark.parametrize("container", FORMATS)
@pytest.mark.parametrize(
    "tags, words",
    [
        ({34665: {40961: (3, 1, b"\xff\xff"), 40965: {1: (2, 4, b"R03\0")}}}, "Adobe RGB"),
        ({34665: {40961: (3, 1, b"\0\2")}}, "Adobe RGB"),
        ({34665: {42240: fractions(-2.2, kind=10)}}, "faulty gamma"),
        ({34665: {42240: (5, 1, bytes(8))}}, "faulty gamma"),
        ({318: fractions(*WHITE), 319: fractions(*[0] * 6)}, "chromaticities"),
        ({318: fractions(*WHITE), 319: fractions(*ADOBE[:4])}, "chromaticities"),
        ({318: fractions(0.7, 0.1), 319: fractions(*ADOBE)}, "chromaticities"),
        ({319: fractions(*ADOBE)}, "incomplete set of chromaticities"),
        ({318: fractions(0.3457, 0.3585)}, "incomplete set of chromaticities"),
    ],
)
def test_other_exif_colours_give_a_warning_and_no_value(container, tags, words):
    assert words in warnings(with_exif(container, tags), "out.png")
    assert not re.search(b"gAMA|cHRM", Path("out.png").read_bytes())


def test_srgb_in_exif_gives_no_warning():
    tags = {34665: {40961: (3, 1, b"\0\1"), 40965: {1: (2, 4, b"R98\0")}}}
    assert warnings(with_exif("jpg", tags), "out.jpg") == ""


def test_whatever_chromaticities_are_written_can_be_read_again():
    random, kept = np.random.default_rng(5), 0
    for _ in range(40):
        xy = (np.array(WHITE + ADOBE) + random.normal(0, 0.1, 8)).clip(0, 1)
        source = with_exif("jpg", {318: fractions(*xy[:2]), 319: fractions(*xy[2:])})
        kept += warnings(source, "out.png") == ""
        assert warnings("out.png", "again.png") == ""
    assert 5 < kept < 35


def test_colours_that_libpng_rejects_are_kept_or_missed():
    """The green of ACEScg is valid, though its x and y add up to more than 1."""
    acescg = [32168, 33767, 71300, 29300, 16500, 83000, 12800, 4400]
    with_chunks(cHRM=struct.pack(">8I", *acescg))
    assert "chromaticities" in warnings("in.png", "out.png") or Image.open("out.png").info[
        "chromaticity"
    ] == pytest.approx(np.array(acescg) / 1e5)
    with_chunks(gAMA=bytes(3))
    assert "gamma" in warnings("in.png", "out.png")


@pytest.mark.parametrize("source", FORMATS)
@pytest.mark.parametrize("length", [60, 200])
def test_a_truncated_profile_is_dropped(source, length):
    Image.fromarray(COLOR).save("in." + source, icc_profile=profile()[:length])
    assert "faulty colour profile" in warnings("in." + source, "out.jpg")
    assert "icc_profile" not in Image.open("out.jpg").info


def test_a_profile_that_is_lost_or_no_longer_applies_is_announced():
    Image.fromarray(COLOR).save("in.png", icc_profile=profile())
    for target in ["out.bmp", "out.ppm"]:
        assert "cannot hold the input's colour profile" in warnings("in.png", target)
    Image.fromarray(COLOR).convert("CMYK").save("inks.jpg", icc_profile=profile(b"CMYK"))
    for source, options in [("in.png", ["--gray"]), ("inks.jpg", [])]:
        assert "does not apply" in warnings(source, "out.png", *options)
        assert "icc_profile" not in Image.open("out.png").info


@pytest.mark.parametrize("extension", ["tif", "png", "mpo", "pgm"])
def test_further_pages_are_announced(extension):
    name, page = "in." + extension, Image.fromarray(photograph())
    if extension == "pgm":
        Path(name).write_bytes(2 * Path(write_pnm(name, photograph())).read_bytes())
    else:
        page.save(name, save_all=True, append_images=[page.rotate(180)])
    for command in [["compress", name, *CODING], ["compare", name, "--keep", 1]]:
        assert "only the first" in attempt(RKLT, *command).stderr
    assert "only the first" in attempt(RKLT, "metrics", "--image", name).stderr


def test_a_band_is_announced_and_a_thumbnail_is_not():
    bands = np.dstack([COLOR, photograph()])
    tifffile.imwrite("in.tif", bands, photometric="rgb", extrasamples=["unspecified"])
    assert "1 band more" in warnings("in.tif", "out.png")
    tifffile.imwrite("in.tif", COLOR)
    tifffile.imwrite("in.tif", COLOR[::4, ::4], append=True, subfiletype=1)
    assert warnings("in.tif", "out.png") == ""


@pytest.mark.parametrize("target", ["out.jpg", "out.ppm"])
def test_only_real_transparency_is_refused(target):
    samples = np.dstack([COLOR, np.full_like(photograph(), 255)])
    Image.fromarray(samples).save("in.png")
    assert warnings("in.png", target) == "" and Image.open(target).mode == "RGB"
    samples[5, 7, 3] = 254
    Image.fromarray(samples).save("in.png")
    assert "alpha" in refusal("compress", "in.png", *CODING, "-o", target)


def test_transparency_before_a_palette_is_not_lost():
    pixels = chunk(b"IDAT", zlib.compress(bytes(7)))
    Path("in.png").write_bytes(
        png(2, 1, 2, chunk(b"tRNS", bytes(6)), chunk(b"PLTE", bytes(6)), pixels)
    )
    result = attempt(RKLT, "compress", "in.png", *CODING, "-o", "out.png")
    assert "tRNS" in result.stderr or Image.open("out.png").getpixel((0, 0))[3] == 0


@pytest.mark.parametrize("kind", [0xC0, 0xC3])
def test_a_jpeg_of_fewer_than_8_bits_is_refused(kind):
    Image.fromarray(photograph()).save("in.jpg")
    frame = bytes([0xFF, kind, 0, 11, 4])
    Path("in.jpg").write_bytes(Path("in.jpg").read_bytes().replace(b"\xff\xc0\0\x0b\x08", frame))
    message = refusal("compress", "in.jpg", *CODING)
    assert "precision" in message or "SOF type 0xc3" in message


@pytest.mark.parametrize("options", [["--fixed-point", "-o", "o.png"], ["-o", "o.jpg"]])
@pytest.mark.parametrize("samples", [photograph(), COLOR], ids=["grey", "colour"])
@pytest.mark.parametrize("depth", [255, 65535])
def test_a_lower_peak_leaves_the_scale_alone(options, samples, depth):
    original = samples.clip(16, 235)
    command = ["compress", write_pnm("in.pnm", original, depth), "--transform", "dct"]
    if depth > 255 and "--fixed-point" in options:
        options = ["--fixed-point", "-o", "o.tif"]
    (row,) = rows(*command, "--quality", 90, "--peak", 235, *options)
    read = tifffile.imread if options[-1] == "o.tif" else Image.open
    written = np.array(read(options[-1]), float)
    assert row["peak"] == "235" and written.mean() == pytest.approx(original.mean(), abs=0.1)
    psnr = peak_signal_noise_ratio(original.astype(float), written, data_range=235)
    assert float(row["psnr"]) == pytest.approx(psnr, abs=0.05)
    mssim = structural_similarity(
        np.atleast_3d(original.astype(float)),
        np.atleast_3d(written),
        channel_axis=2,
        data_range=235,
        gaussian_weights=True,
        use_sample_covariance=False,
    )
    assert float(row["mssim"]) == pytest.approx(mssim, abs=3e-4)
    assert written.max() <= 235 or options[-1] == "o.jpg"
