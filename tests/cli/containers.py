"""TIFF, BMP and PNG files put together by hand, for what no library will write."""

import struct
import zlib

import numpy as np


def packed(samples, bits):
    """Rows of samples, the highest bit first, each padded to a whole byte."""
    rows = np.reshape(samples, (len(samples), -1, 1)).astype(int)
    return np.packbits((rows >> np.arange(bits)[::-1] & 1).reshape(len(rows), -1), axis=1)


def tiff(samples, photometric, bits=8, tags=(), strip=None):
    """One strip, with the high byte first. A tag's values are shorts; None leaves it out."""
    height, width, count = np.atleast_3d(samples).shape
    strip = packed(samples, bits).tobytes() if strip is None else strip
    fields = {256: width, 257: height, 258: [bits] * count, 259: 1, 262: photometric, 273: 8}
    fields |= {277: count, 278: height, 279: len(strip), **dict(tags)}
    body, entries = strip + b"\0" * (len(strip) % 2), []
    for tag, values in sorted(field for field in fields.items() if field[1] is not None):
        content = np.array(values, ">u2").tobytes()
        place = struct.pack(">I", 8 + len(body)) if len(content) > 4 else content
        entries.append(struct.pack(">HHI4s", tag, 3, len(content) // 2, place))
        body += content if len(content) > 4 else b""
    directory = struct.pack(">H", len(entries)) + b"".join(entries) + bytes(4)
    return b"MM\0*" + struct.pack(">I", 8 + len(body)) + body + directory


def bmp(width, height, bits, pixels, header=40, coding=0, masks=(), palette=()):
    """`pixels` are the rows as stored but without their padding, or the bytes of coded runs."""
    if not isinstance(pixels, bytes):
        pixels = b"".join(row.tobytes() + bytes(-row.nbytes % 4) for row in pixels)
    if header == 12:
        info = struct.pack("<I4H", 12, width, height, 1, bits)
    else:
        fields = (header, width, height, 1, bits, coding, len(pixels), len(palette))
        info = struct.pack("<IiiHHII8xI4x", *fields)[:header] + np.array(masks, "<u4").tobytes()
    info = info.ljust(header, b"\0")
    info += b"".join(bytes([b, g, r]) + bytes(header != 12) for r, g, b in palette)
    start = 14 + len(info)
    return b"BM" + struct.pack("<III", start + len(pixels), 0, start) + info + pixels


def chunk(kind, content):
    checksum = zlib.crc32(kind + content)
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", checksum)


def png(width, height, color_type, *chunks):
    header = chunk(b"IHDR", struct.pack(">IIBB3x", width, height, 8, color_type))
    return b"\x89PNG\r\n\x1a\n" + header + b"".join(chunks) + chunk(b"IEND", b"")


def exif_directory(tags, start):
    """At the place `start`, high byte first. A tag is (type, count, bytes), or another directory."""
    entries, body = [], b""
    for tag, value in sorted(tags.items()):
        place = start + 6 + 12 * len(tags) + len(body)
        if isinstance(value, dict):
            kind, count, content = 4, 1, exif_directory(value, place)
        else:
            kind, count, content = value
        field = struct.pack(">I", place) if len(content) > 4 else content
        entries.append(struct.pack(">HHI4s", tag, kind, count, field))
        body += content if len(content) > 4 else b""
    return struct.pack(">H", len(tags)) + b"".join(entries) + bytes(4) + body
