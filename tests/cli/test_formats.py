"""The layouts, quirks and damage of each file format, in files that are made here."""

import io
import subprocess
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import RKLT, refusal, run
from containers import bmp, chunk, packed, png, tiff
from PIL import Image
from pictures import COPY, as_rklt_reads, photograph, read_pnm

GRAY = photograph(37, 45)
RGB = np.dstack([GRAY, GRAY[::-1], GRAY[:, ::-1]])
PALETTE = np.random.default_rng(3).integers(0, 256, (256, 3))


def read(content):
    Path("in").write_bytes(content)
    samples, peak = as_rklt_reads("in")
    return np.rint(samples * peak).astype(int).squeeze().tolist()


def refused(content):
    Path("in").write_bytes(content)
    return refusal("compress", "in", *COPY)


def saved(samples, format, mode=None, **options):
    file = io.BytesIO()
    Image.fromarray(samples, mode).save(file, format, **options)
    return file.getvalue()


def by_pillow(content, mode="RGB"):
    return np.array(Image.open(io.BytesIO(content)).convert(mode)).tolist()


def by_tifffile(*pages, **options):
    file = io.BytesIO()
    with tifffile.TiffWriter(file, **options) as writer:
        for samples, settings in pages:
            writer.write(samples, metadata=None, **settings)
    return file.getvalue()


def inserted(content, at, extra):
    return content[:at] + extra + content[at:]


def replaced(content, at, new):
    return content[:at] + new + content[at + len(new) :]


@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg_quirks_lose_nothing(progressive):
    whole = saved(RGB, "JPEG", progressive=progressive)
    for content in [
        whole,
        inserted(whole, whole.index(b"\xff\xdb"), bytes(2)),
        inserted(whole, whole.rindex(b"\xff\xda"), b"padding"),
        inserted(whole, len(whole) - 2, bytes(100)),
        replaced(whole, whole.index(b"JFIF") + 5, b"\x07"),
        whole[:-2],
        whole + b"more",
    ]:
        assert read(content) == by_pillow(whole)


def test_a_jpeg_quirk_does_not_hide_damage():
    whole = saved(GRAY, "JPEG")
    odd = replaced(whole, whole.index(b"\xff\xda") + 8, b"\0")  # The scan's last coefficient.
    cut = odd[:-100] + b"\xff\xd9"
    for wrap in [bytes, lambda stream: tiff(GRAY, 1, tags={259: 7}, strip=stream)]:
        assert read(wrap(odd)) == by_pillow(whole, "L")
        assert "premature end" in refused(wrap(cut))
        assert "premature end" in refused(wrap(whole[:-100] + b"\xff\xd9"))


def test_damaged_jpeg_is_refused():
    plain, progressive = saved(RGB, "JPEG"), saved(RGB, "JPEG", progressive=True)
    for content in [
        plain[:-4],
        plain[:-60] + bytes(5000) + plain[-2:],
        inserted(plain, len(plain) - 2, b"left over by a decoder that lost step"),
        progressive[: progressive.rindex(b"\xff\xc4")],
        replaced(progressive, progressive.rindex(b"\xff\xda"), b"\x7f"),
        replaced(plain, plain.index(b"\xff\xc4"), b"\x7f"),
    ]:
        assert "corrupt" in refused(content)


def test_cmyk_becomes_rgb():
    inks = np.dstack([RGB, GRAY // 2])
    for content in [saved(inks, "JPEG", "CMYK"), tiff(inks, 5)]:
        paper = 255.0 - np.array(by_pillow(content, "CMYK"))
        assert read(content) == np.rint(paper[..., :3] * paper[..., 3:] / 255).tolist()


ROWS = zlib.compress(np.insert(GRAY, 0, 0, axis=1).tobytes(), 0)


@pytest.mark.parametrize("cuts", [[], [-4], [-2], [-4, -3, -2, -1]])
def test_the_png_checksum_counts_wherever_it_lies(cuts):
    def file(stream):
        pieces = [stream[start:end] for start, end in zip([0] + cuts, cuts + [None])]
        return png(45, 37, 0, *[chunk(b"IDAT", piece) for piece in pieces])

    assert read(file(ROWS)) == GRAY.tolist()
    assert "data check" in refused(file(replaced(ROWS, 20, bytes([ROWS[20] ^ 128]))))


def test_png_chunks_count_if_pixels_depend_on_them():
    def spoiled(kind, content):
        return chunk(kind, content)[:-4] + bytes(4)

    pixels = chunk(b"IDAT", ROWS)
    assert read(png(45, 37, 0, spoiled(b"tEXt", b"a\0b"), pixels)) == GRAY.tolist()
    assert read(png(45, 36, 0, pixels)) == GRAY[:36].tolist()
    assert "tRNS" in refused(png(45, 37, 0, spoiled(b"tRNS", b"\0\7"), pixels))
    assert "tRNS" in refused(png(45, 37, 0, chunk(b"tRNS", b"\7"), pixels))
    assert "beyond the palette of 2" in refused(png(45, 37, 3, chunk(b"PLTE", b"abcdef"), pixels))


@pytest.mark.parametrize("pieces", [{"rowsperstrip": 5}, {"tile": (16, 32)}])
@pytest.mark.parametrize("planar", ["contig", "separate"])
@pytest.mark.parametrize("options", [{"byteorder": ">"}, {"bigtiff": True}])
def test_tiff_strips_tiles_and_planes(pieces, planar, options):
    for kind, compression in [(np.uint8, None), (np.uint16, "zlib")]:
        samples = np.random.default_rng(4).integers(0, np.iinfo(kind).max, (37, 45, 4), kind)
        stored = samples.transpose(2, 0, 1) if planar == "separate" else samples
        settings = dict(photometric="rgb", extrasamples=[2], planarconfig=planar, **pieces)
        content = by_tifffile((stored, settings | {"compression": compression}), **options)
        assert read(content) == samples.tolist()


@pytest.mark.parametrize("compression", ["tiff_lzw", "packbits", "tiff_adobe_deflate", "jpeg"])
@pytest.mark.slow
def test_tiff_in_one_large_strip(compression):
    content = saved(np.tile(RGB, (17, 13, 1)), "TIFF", compression=compression, strip_size=2**30)
    assert read(content) == by_pillow(content)


def test_tiff_extra_samples():
    rgba = np.dstack([RGB, GRAY])
    assert read(tiff(rgba, 2, tags={338: 0})) == RGB.tolist()
    assert read(tiff(rgba, 2)) == rgba.tolist()
    assert read(tiff(np.dstack([RGB, ~GRAY, GRAY]), 2, tags={338: [0, 2]})) == rgba.tolist()
    assert read(tiff([[[100, 128]]], 1, tags={338: 1})) == [199, 128]
    assert read(tiff([[[100, 0, 128, 128]]], 2, tags={338: 1})) == [199, 0, 255, 128]
    assert read(tiff([[[1000, 4369]]], 1, 16, tags={338: 1})) == [15000, 4369]


@pytest.mark.parametrize("factor", [1, 256, 257])
def test_tiff_palettes(factor):
    assert read(tiff(GRAY, 3, tags={320: PALETTE.T * factor})) == PALETTE[GRAY].tolist()


@pytest.mark.parametrize("across, down", [(1, 1), (2, 1), (2, 2), (4, 2)])
def test_tiff_ycbcr_is_converted_and_turned(across, down):
    luma, chroma = GRAY[:36, :44], RGB[:36:down, :44:across, 1:]
    units = luma.reshape(-1, down, 44 // across, across).swapaxes(1, 2)
    strip = np.dstack([units.reshape(*chroma.shape[:2], -1), chroma]).tobytes()
    blue, red = (chroma.repeat(down, 0).repeat(across, 1) - 128.0).transpose(2, 0, 1)
    shifts = np.dstack([1.402 * red, -0.344136 * blue - 0.714136 * red, 1.772 * blue])
    expected = np.clip(luma[..., None] + shifts, 0, 255)
    for orientation, turns in [(1, 0), (3, 2), (6, 3)]:
        tags = {530: [across, down], 274: orientation}
        found = read(tiff(RGB[:36, :44], 6, tags=tags, strip=strip))
        assert np.abs(found - np.rot90(expected, turns)).max() < 0.51


def test_a_tiff_thumbnail_is_passed_over():
    small, full = GRAY[::2, ::2], (GRAY, {})
    assert read(by_tifffile((small, {"subfiletype": 1}), full)) == GRAY.tolist()
    assert read(by_tifffile((small, {"subfiletype": 1, "subifds": 1}), full)) == GRAY.tolist()
    assert read(by_tifffile((small, {"subfiletype": 1}))) == small.tolist()
    assert read(by_tifffile((small, {}), full)) == small.tolist()


def test_unknown_tiff_layouts_are_named():
    for content, name in [
        (tiff(RGB, 8), "CIELAB"),
        (tiff(GRAY, 32803), "CFA"),
        (tiff(GRAY, 77), "interpretation 77"),
        (tiff(RGB, 1, tags={338: [0, 0]}), "3 bands"),
        (tiff(np.dstack([RGB, RGB]), 2, tags={338: [0, 0, 0]}), "6 bands"),
        (tiff(RGB, 5, tags={332: 2}), "inks"),
        (tiff(RGB, 6, 16), "16-bit YCbCr"),
        (tiff(GRAY, 1, tags={339: 2}), "signed"),
    ]:
        assert name in refused(content)


def test_damaged_tiff_is_refused():
    longer = zlib.compress(GRAY.tobytes() + bytes(99), 0)
    assert read(tiff(GRAY, 1, tags={259: 8}, strip=longer)) == GRAY.tolist()
    fax = saved(GRAY > 100, "TIFF", compression="group4")
    assert read(fax) == (GRAY > 100).tolist()
    for content in [
        tiff(GRAY, 1, tags={259: 8}, strip=replaced(longer, 20, bytes([longer[20] ^ 1]))),
        tiff(GRAY, 1, tags={259: 8, 317: [2, 2]}, strip=longer),
        tiff(GRAY, 1, tags={259: 32773}, strip=b"\x81\x07" * 14),
        tiff(GRAY, 1, tags={278: 20, 273: [8, 0], 279: [900, 0]}),
        tiff(GRAY, 1, tags={278: 20, 273: [8, 908], 279: [900, 700]}),
        tiff(GRAY, 3, tags={320: PALETTE[:9]}),
        replaced(fax, 30, bytes(8)),
    ]:
        assert "corrupt" in refused(content)


@pytest.mark.parametrize("header", [12, 16, 40, 64, 108, 124])
def test_bmp_headers_and_depths(header):
    for height in [37] if header == 12 else [37, -37]:
        order = slice(None, None, -np.sign(height))
        for bits in [1, 2, 4, 8]:
            indices, palette = GRAY >> 8 - bits, PALETTE[: 2**bits]
            content = bmp(45, height, bits, packed(indices[order], bits), header, palette=palette)
            assert read(content) == PALETTE[indices].tolist()
        for bits, stored in [(24, RGB[..., ::-1]), (32, np.dstack([RGB[..., ::-1], GRAY]))]:
            assert read(bmp(45, height, bits, stored[order], header)) == RGB.tolist()


def test_bmp_bit_fields():
    def pixel(value, bits, *layout):
        return read(bmp(1, 1, bits, np.array([[value]], f"<u{bits // 8}"), *layout))

    rgb = [0xFF0000, 0xFF00, 0xFF]
    assert pixel(0x7FFF, 16) == [255, 255, 255]
    assert pixel(0xFC01, 16, 40, 3, [0xF800, 0x7E0, 0x1F]) == [255, 130, 8]
    assert pixel(0x1234, 16, 108, 3, [0xF00, 0xF0, 0xF, 0xF000]) == [34, 51, 68, 17]
    assert pixel(0x01020304, 32, 52, 3, rgb) == [2, 3, 4]
    assert pixel(0x01020304, 32, 124, 3, rgb + [0]) == [2, 3, 4]
    assert pixel(0x01020304, 32, 40, 6, rgb + [0xFF000000]) == [2, 3, 4, 1]
    assert pixel(0x3FF00401, 32, 40, 3, [0x3FF00000, 0xFFC00, 0x3FF]) == [1023, 1, 1]


def test_bmp_runs():
    def runs(bits, *codes):
        return read(bmp(5, 2, bits, bytes(codes), coding=8 // bits, palette=PALETTE[:16]))

    found = runs(8, 0, 3, 1, 2, 3, 0, 5, 4, 0, 0, 0, 2, 2, 0, 1, 5, 0, 1)
    assert found == PALETTE[np.array([[0, 0, 5, 0, 0], [1, 2, 3, 4, 4]])].tolist()
    found = runs(4, 0, 5, 0x12, 0x34, 0x50, 0, 0, 0, 5, 0x67)
    assert found == PALETTE[np.array([[6, 7, 6, 7, 6], [1, 2, 3, 4, 5]])].tolist()


def test_damaged_or_unknown_bmp_is_refused():
    def runs(*codes):
        return bmp(5, 2, 8, bytes(codes), coding=1, palette=PALETTE[:16])

    for content, words in [
        (runs(5, 16, 0, 1), "index 16, beyond the palette"),
        (runs(9, 1, 0, 1), "leaves its row"),
        (runs(0, 2, 0, 3, 0, 1), "leaves the picture"),
        (runs(5, 1, 0, 0), "truncated"),
        (runs(0, 1, *[1, 1] * 10), "before its runs"),
        (bmp(1, 1, 16, bytes(4), coding=3, masks=[3, 6, 8]), "overlap"),
        (bmp(1, 1, 16, bytes(4), coding=3, masks=[5, 2, 8]), "gaps"),
        (bmp(1, 1, 64, bytes(8)), "64 bits"),
        (bmp(1, 1, 0, bytes(8), coding=5), "PNG inside"),
    ]:
        assert words in refused(content)


@pytest.mark.parametrize("format", ["PNG", "JPEG", "TIFF", "BMP", "PPM"])
def test_a_picture_may_come_through_a_pipe(format):
    content = saved(np.random.default_rng(5).integers(0, 256, (350, 351, 3), np.uint8), format)
    command = [RKLT, "compress", "/dev/stdin", *map(str, COPY), "-o", "out.ppm"]
    subprocess.run(command, input=content, check=True, capture_output=True)
    assert read_pnm("out.ppm")[0].tolist() == by_pillow(content)


@pytest.mark.parametrize("at", [0, 70_000, 89_999])
def test_a_binary_sample_above_the_maxval_is_found_anywhere(at):
    assert "101 exceeds" in refused(b"P5 300 300 100\n" + replaced(bytes(90_000), at, b"\x65"))


def test_leading_zeros_do_not_split_a_plain_sample():
    Path("in.pgm").write_text("P2 2 1 255 " + "0" * 70_000 + "7 9")
    run(RKLT, "compress", "in.pgm", *COPY, "-o", "out.png")
    assert np.asarray(Image.open("out.png")).tolist() == [[7, 9]]
    Path("in.pgm").write_text("P2 2 1 255 " + "1" * 19 + " 9")
    assert "more than 18 digits" in refusal("compress", "in.pgm", *COPY)
