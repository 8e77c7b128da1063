"""A CompactQuantizer and the exported C of a block, on the host and on small processors."""

import hashlib
import re
from pathlib import Path

import numpy as np
import pytest
from block_tools import (
    OUTPUTS,
    STEPS,
    awkward_indices,
    awkward_samples,
    choice,
    export_block,
    exported_coder,
    psnr_as_jpeg,
)
from conftest import INCLUDE, RKLT, ROOT, STRICT, attempt, refusal, run
from emulation import HOST, M0, M4, RV32I, RV32IM, SOURCES, Coder, blocks_of
from extra_bits import bd_rate, in_double, rate_curve, read_blocks
from skimage import data
from test_export_lifting import model

CHECKED = ["-fsanitize=undefined", "-fno-sanitize-recover=all"]


def compact(name, processor=HOST, *flags):
    arguments = [f"-DRKLT_TRANSFORM={name}", *flags, SOURCES / "compact.cpp"]
    return Coder(processor, Path(f"compact_{processor.name}"), *arguments)


def results(coder, quality=75):
    indices = coder.run(awkward_samples(), quality)
    return indices.tobytes() + coder.run(awkward_indices(indices), quality).tobytes()


def matrix_in(source):
    """From the comment that opens a file."""
    return np.array(source.split("T is\n")[1].replace("*", "").split()[:64], float).reshape(8, 8)


@pytest.mark.parametrize("name", ["L30", "T2"])
def test_every_processor_gives_the_same_bits(name):
    """The firmware links with no library at all, and the ARM cores build their own tables."""
    host = compact(f"rklt::{name}")
    for device in [compact(f"rklt::{name}", M0), compact(f"rklt::{name}", M4, "-Os")]:
        assert all(results(device, quality) == results(host, quality) for quality in [1, 75, 100])
    for processor in [RV32IM, RV32I]:
        assert results(exported_coder(name, 75, processor=processor)) == results(host)


def test_the_released_bits_stay():
    """An encoder and a decoder may be of different releases."""
    digest = hashlib.sha256()
    for name in ["L22", "L26", "L30", "T1", "T2", "T3", "T4", "W27", "HEVC"]:
        digest.update(results(exported_coder(name, 90)))
    assert digest.hexdigest()[:16] == "bdc69ca2ece5c93b"


@pytest.mark.parametrize("name", ["L22", "T1", "W36", "HEVC", "Bink-B1", "steps", "skewed"])
def test_the_exported_c_has_the_bits_of_the_cpp(name):
    run(RKLT, "export", *choice(name), "--language", "cpp", "--name", "Own", "-o", "own.hpp")
    Path("own.cpp").write_text(f'#include "own.hpp"\n#include "{SOURCES}/compact.cpp"\n')
    cpp = Coder(HOST, Path("own"), "-O0", "-DRKLT_TRANSFORM=Own", "own.cpp")
    assert results(exported_coder(name, 100, *CHECKED)) == results(cpp, 100)
    assert results(exported_coder(name, 20, "-Dcoder_NO_MULTIPLIER")) == results(cpp, 20)


@pytest.mark.parametrize("name", ["L30", "T2"])
def test_rows_that_end_in_zeros_give_the_same_bits(name):
    """The C and the C++ take different short cuts for them."""
    random = np.random.default_rng(3)
    kept = np.arange(8) < random.integers(0, 9, (200, 8, 1))
    indices = (random.integers(-3, 4, (200, 8, 8)) * kept).astype(np.int16)
    expected = compact(f"rklt::{name}").run(indices, 75)
    assert np.array_equal(exported_coder(name, 75).run(indices, 75), expected)


@pytest.mark.parametrize("name", ["T1", "T3", "T4", "WHT", "skewed", "steps"])
def test_with_no_quality_the_transform_is_exact(name):
    coder, samples = exported_coder(name, None, *CHECKED), awkward_samples()
    matrix = matrix_in(export_block(name, "c", None))
    if name == "steps":
        columns = model((STEPS, OUTPUTS), samples.swapaxes(1, 2).reshape(-1, 8).tolist())
        lines = columns.reshape(-1, 8, 8).swapaxes(1, 2).reshape(-1, 8)
        expected = model((STEPS, OUTPUTS), lines).reshape(-1, 8, 8)
    else:
        expected = matrix @ samples @ matrix.T
    indices = coder.run(samples)
    assert np.array_equal(indices, expected) and np.array_equal(coder.run(indices), samples)
    wild, inverse = awkward_indices(indices), np.linalg.inv(matrix)
    error = np.abs(coder.run(wild) - (inverse @ wild @ inverse.T).clip(0, 255)).max()
    assert error < (8 if name == "steps" else 0.501)


def test_what_cannot_be_exported_is_refused_with_its_cause():
    def message(name, *options, language="c"):
        return refusal("export", *choice(name), "--language", language, "--name", "c", *options)

    assert "16 bits cannot hold" in message("W27", "--block")
    assert "no network" in message("DCT", "--block")
    assert "size 8" in message("WHT", "--block", "--size", 16)
    assert "[1, 100]" in message("L30", "--block", "--quality", 0)
    assert "needs --block" in message("L30", "--quality", 50)
    assert "CompactQuantizer" in message("L30", "--block", language="cpp")
    assert "always pipelined" in message("L30", "--block", "--width", 9, language="verilog")


@pytest.mark.parametrize(
    "statement, words",
    [
        ("CompactQuantizer<Flat> q(jpeg_steps(50))", "has an inverse"),
        ("CompactQuantizer<Steep> q(jpeg_steps(50))", "fit 32 bits"),
        ("CompactQuantizer<int> q(jpeg_steps(50))", "must be a type like"),
        ("CompactQuantizer<T4> q(jpeg_table(50))", "whole steps"),
        ("constexpr CompactQuantizer<T4> q(std::array<int, 64>{})", "constant expression"),
    ],
)
def test_a_wrong_compact_quantiser_gives_one_error(statement, words):
    source = f"""#include <rklt/blocks.hpp>
        using namespace rklt;
        struct Flat {{
          template <class V> static constexpr auto forward(const std::array<V, 8>& x) {{
            return std::array<V, 8>{{x[0], x[0], x[2], x[3], x[4], x[5], x[6], x[7]}};
          }}
        }};
        struct Steps {{
          static constexpr std::array<LiftingStep, 2> steps{{{{{{0, 1, 16384}}, {{2, 0, 16384}}}}}};
          static constexpr std::array<int, 8> outputs{{0, 1, 2, 3, 4, 5, 6, 7}};
        }};
        struct Steep : LiftingTransform<Steps> {{}};
        void f(std::uint8_t* a, std::int16_t* b) {{ {statement}; forward_block(a, 8, b, q); }}"""
    result = attempt("clang++", "-std=c++17", INCLUDE, "-fsyntax-only", "-xc++", "-", input=source)
    errors = [line for line in result.stderr.splitlines() if "error:" in line]
    assert len(errors) == 1 and words in errors[0], result.stderr


@pytest.mark.parametrize("level", ["-Os", "-O2"])
@pytest.mark.parametrize("direction", ["forward", "inverse"])
def test_a_direction_fits_a_small_device(level, direction):
    arguments = [level, "-DRKLT_TRANSFORM=rklt::L30", "-DRKLT_QUALITY=75", SOURCES / "compact.cpp"]
    flash = M0.bytes_for(f"coder_{direction}_block", Path("alone"), "-fstack-usage", *arguments)
    (usage,) = Path().glob("*.su")
    frames = re.findall(rf"{direction}.*\t(\d+)\tstatic", usage.read_text())
    assert 1000 < flash <= 3000 and 256 < sum(map(int, frames)) <= 400


def test_a_cortex_m0_only_adds_and_shifts_for_a_row():
    functions = [
        f"void {name}(const std::array<int, 8>& x, std::array<int, 8>& y) {{ y = rklt::{name}::forward(x); }}"
        for name in ["T1", "T2", "T3", "T4", "L22", "L26", "L30"]
    ]
    source = "\n".join(["#include <rklt/fast.hpp>", *functions])
    flags = ["-std=c++17", "-Os", INCLUDE, *M0.flags.split()]
    listing = run("arm-none-eabi-g++", *flags, "-S", "-xc++", "-", "-o", "-", input=source)
    used = re.findall(r"^\t([a-z]+)\t", listing, re.MULTILINE)
    assert len(used) > 7 * 22
    assert all(re.fullmatch("adds?|subs?|asrs|movs?|ldr|str|[ls][dt]mia|push|pop", w) for w in used)


def test_the_camera_example_needs_no_library():
    example = ROOT / "examples/microcontroller.cpp"
    flags = ["-std=c++17", "-Os", "-fno-exceptions", INCLUDE, *STRICT, *M0.flags.split()]
    run("arm-none-eabi-g++", *flags, "-c", example, "-o", "m0.o")
    needed = run("arm-none-eabi-nm", "--undefined-only", "--just-symbols", "m0.o").split()
    assert needed == ["read_lines", "send_block"]


def test_libjpeg_writes_the_indices_of_l30_as_a_standard_file():
    picture = data.camera()
    ours, theirs = psnr_as_jpeg(picture, compact("rklt::L30").run(blocks_of(picture)), 75)
    assert ours == pytest.approx(theirs, abs=0.1)


@pytest.mark.parametrize("name", ["L22", "L30", "T4"])
def test_the_bd_rate_is_that_of_double_precision(name, images):
    coder = compact(f"rklt::{name}")
    exact = in_double(matrix_in(export_block(name, "c", None)))

    def round_trip(blocks, quality):
        indices = coder.run(blocks, quality)
        return indices, coder.run(indices, quality)

    names = ["boat.512", "4.2.03", "4.2.07", "5.2.08", "5.1.12", "7.1.01"]
    pictures = [read_blocks(images / f"sipi-misc/{name}.tiff") for name in names]
    extra = [bd_rate(rate_curve(p, round_trip), rate_curve(p, exact)) for p in pictures]
    assert abs(np.mean(extra)) < 0.1, extra
