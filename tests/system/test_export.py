"""Exported code, compiled or simulated, against the dense product."""

import ctypes
import itertools
import json
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import INCLUDE, RKLT, ROOT, STRICT, attempt, rows, run

RANDOM = np.random.default_rng(3)
MATRICES = {
    "t2": np.array(json.loads(run(RKLT, "sweep", "--step", 0.1, "--pick", 2, "--format", "json"))),
    "wide": RANDOM.integers(-90, 91, (8, 8)),
    "odd": RANDOM.integers(-3, 4, (5, 5)) + 16 * np.eye(5, dtype=int),
    "bare": np.array([[0, -1], [4, 0]]),
}


def export(name, language, output, *options):
    np.savetxt("matrix.txt", MATRICES[name], "%d")
    run(
        RKLT,
        "export",
        "--matrix",
        "matrix.txt",
        "--language",
        language,
        "--name",
        name,
        "-o",
        output,
        *options,
    )


@pytest.mark.parametrize("name", MATRICES)
def test_c(name):
    export(name, "c", "code.c")
    run(
        "gcc",
        "-std=c99",
        *STRICT[:5],
        "-Werror",
        "-ftrapv",
        "-shared",
        "-fPIC",
        "code.c",
        "-o",
        "code.so",
    )
    library, matrix = ctypes.CDLL(str(Path("code.so").absolute())), MATRICES[name]
    promised = map(int, re.findall(r"fits (\d+) signed bits", Path("code.c").read_text()))
    for function, dense, bits in zip(
        ["forward", "transposed"], [matrix, matrix.T], promised, strict=True
    ):
        half = 2 ** (bits - 1)
        extremes = np.where(np.vstack([dense, -dense]) > 0, half - 1, -half)
        for x in np.vstack([extremes, RANDOM.integers(-half, half, (100, len(dense)))]):
            y = np.ctypeslib.as_ctypes(x.astype(np.int32))
            getattr(library, f"{name}_{function}")(y, y)
            assert list(y) == list(dense @ x)


def test_cpp_goes_straight_into_the_block_functions():
    """So does a header of format version 1, as users have kept it."""
    export("t2", "cpp", "t2.hpp")
    export("wide", "cpp", "wide.hpp")
    released = (ROOT / "tests/data/format1/exported.txt").read_text()
    Path("released.hpp").write_text(released)
    Path("main.cpp").write_text(
        """#include <cstdio>
        #include <rklt/blocks.hpp>
        #include "t2.hpp"
        #include "wide.hpp"
        #include "released.hpp"
        template <class Transform, class Coefficient>
        void show() {
          std::uint8_t pixels[256];
          Coefficient blocks[256];
          for (int k = 0; k < 256; ++k) pixels[k] = static_cast<std::uint8_t>(k * k * k / 7);
          const rklt::ImageView<std::uint8_t> image{pixels, 32, 8, 32};
          rklt::forward_blocks<Transform>(image, rklt::BlockView<Coefficient>{blocks, 4});
          for (auto& pixel : pixels) pixel = 0;
          rklt::inverse_blocks<Transform>(rklt::BlockView<Coefficient>{blocks, 4}, image);
          for (int k = 0; k < 256; ++k) std::printf("%d %d ", blocks[k], pixels[k]);
        }
        int main() {
          show<t2, std::int16_t>();
          show<wide, std::int32_t>();
          show<Released, std::int32_t>();
        }"""
    )
    run("g++", "-std=c++17", "-O1", *STRICT, INCLUDE, "main.cpp")
    pixels = np.arange(256) ** 3 // 7 % 256
    commented = np.loadtxt(re.findall(r"^//([-\d ]+)$", released, re.MULTILINE), int)
    for matrix, found in zip(
        [MATRICES["t2"], MATRICES["wide"], commented],
        np.array(run("./a.out").split(), int).reshape(3, 256, 2),
    ):
        dense = matrix @ pixels.reshape(8, 4, 8).swapaxes(0, 1) @ matrix.T
        assert np.array_equal(found[:, 0], dense.ravel()) and np.array_equal(found[:, 1], pixels)


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize(
    "options", [[], ["--pipelined", "--width", 32], ["--pipelined", "--width", 2]]
)
def test_verilog_passes_its_test_bench(name, options):
    export(name, "verilog", f"{name}.v", "--test-bench", *options)
    run("verilator", "--lint-only", "-Wall", f"{name}.v")
    run("iverilog", "-g2001", "-Wall", f"{name}.v")
    assert run("vvp", "a.out") == "PASS\n"
    code = Path(f"{name}.v").read_text()
    assert "lint_off" not in code
    assert set(re.findall(r"\$\w+", code)) == {"$random", "$display", "$finish"}


def test_every_named_transform_passes_the_linter():
    table = rows("metrics", "--rho", 0.9)
    names = {row["transform"] for row in table if row["multiplications"] == "0"}
    assert {"W27", "L30", "HEVC"} < names
    for name, options in zip(sorted(names), itertools.cycle([[], ["--pipelined", "--width", 9]])):
        choice = ["--transform", name, "--language", "verilog", "--name", "top"]
        run(RKLT, "export", *choice, "-o", "top.v", *options)
        run("verilator", "--lint-only", "-Wall", "top.v")


def export_t4(name, language, *options):
    run(RKLT, "export", "--transform", "T4", "--language", language, "--name", name, *options)


@pytest.mark.parametrize("name", ["s0", "s2_at2", "unused", "x8", "tested", "global", "int32_t"])
def test_a_module_may_have_any_name_but_a_port_or_a_keyword(name):
    export_t4(name, "verilog", "--pipelined", "--test-bench", "-o", f"{name}.v")
    run("verilator", "--lint-only", "-Wall", f"{name}.v")
    run("iverilog", "-g2001", f"{name}.v")
    assert run("vvp", "a.out") == "PASS\n"


def test_a_cpp_type_may_have_a_name_that_only_looks_taken():
    """The words of the exported file itself, a function of C, and what resembles a macro."""
    names = ["V", "x", "s0", "array", "FastTransform", "final", "abs", "_x", "EXACT", "E8"]
    for name in names:
        export_t4(name, "cpp", "-o", f"{name}.hpp")
    Path("main.cpp").write_text(
        "#include <rklt/blocks.hpp>\n"
        + "".join(f'#include "{name}.hpp"\nstatic_assert({name}::size == 8);\n' for name in names)
    )
    run("g++", "-std=gnu++17", INCLUDE, "-fsyntax-only", "main.cpp")


def test_the_test_bench_fails_if_any_signal_loses_a_bit():
    export("t2", "verilog", "code.v", "--test-bench")
    code = Path("code.v").read_text().replace("VECTORS = 2000", "VECTORS = 200")
    signals = list(re.finditer(r"wire signed \[(\d+):0\] (s\d+ =|y\d+[,\n])", code))
    assert len(signals) == 8 + int(re.search(r"(\d+) additions", code)[1])
    for signal in signals:
        narrow = f"wire signed [{int(signal[1]) - 1}:0]"
        if signal[2].startswith("s"):  # Its readers name its bits, so it keeps them all.
            narrow = f"{narrow} narrow; {signal[0]} narrow; assign narrow ="
        else:
            narrow = f"{narrow} {signal[2]}"
        Path("narrow.v").write_text(code[: signal.start()] + narrow + code[signal.end() :])
        run("iverilog", "narrow.v")
        assert "FAIL" in attempt("vvp", "a.out").stdout, signal[0]


@pytest.mark.parametrize("options", [[], ["--pipelined"]])
def test_yosys_finds_only_the_adders(options):
    export_t4("t4", "verilog", "--test-bench", "-o", "t4.v", *options)
    run(
        "yosys",
        "-p",
        "read_verilog t4.v; proc; opt; tee -o words stat; synth -top t4; check -assert",
    )
    cells = {
        kind: int(count) for kind, count in re.findall(r"\$(\w+) +(\d+)", Path("words").read_text())
    }
    assert cells.pop("add") + cells.pop("sub") == 22 and list(cells) == (["dff"] if options else [])
