"""Exported code, compiled or simulated, against the dense product."""

import ctypes
import json
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import INCLUDE, RKLT, STRICT, attempt, run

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
    export("t2", "cpp", "t2.hpp")
    export("wide", "cpp", "wide.hpp")
    Path("main.cpp").write_text(
        """#include <cstdio>
        #include <rklt/blocks.hpp>
        #include "t2.hpp"
        #include "wide.hpp"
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
        int main() { show<t2, std::int16_t>(); show<wide, std::int32_t>(); }"""
    )
    run("g++", "-std=c++17", "-O1", *STRICT, INCLUDE, "main.cpp")
    pixels = np.arange(256) ** 3 // 7 % 256
    for name, found in zip(
        ["t2", "wide"], np.array(run("./a.out").split(), int).reshape(2, 256, 2)
    ):
        dense = MATRICES[name] @ pixels.reshape(8, 4, 8).swapaxes(0, 1) @ MATRICES[name].T
        assert np.array_equal(found[:, 0], dense.ravel()) and np.array_equal(found[:, 1], pixels)


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize(
    "options", [[], ["--pipelined", "--width", 32], ["--pipelined", "--width", 2]]
)
def test_verilog_passes_its_test_bench(name, options):
    export(name, "verilog", "code.v", "--test-bench", *options)
    run("iverilog", "-Wall", "code.v")
    assert "PASS" in run("vvp", "a.out")


def test_the_test_bench_fails_if_any_signal_loses_a_bit():
    export("t2", "verilog", "code.v", "--test-bench")
    code = Path("code.v").read_text()
    signals = list(re.finditer(r"wire signed \[(\d+):0\] (s\d+ =|y\d+[,\n])", code))
    assert len(signals) == 23 + 8
    for signal in signals:
        Path("narrow.v").write_text(
            code[: signal.start(1)] + str(int(signal[1]) - 1) + code[signal.end(1) :]
        )
        run("iverilog", "narrow.v")
        assert "FAIL" in attempt("vvp", "a.out").stdout, signal[0]


@pytest.mark.parametrize("options", [[], ["--pipelined"]])
def test_yosys_finds_only_the_adders(options):
    run(
        RKLT,
        "export",
        "--transform",
        "T4",
        "--language",
        "verilog",
        "--name",
        "t4",
        "--test-bench",
        "-o",
        "t4.v",
        *options,
    )
    run(
        "yosys",
        "-p",
        "read_verilog t4.v; proc; opt; tee -o words stat; synth -top t4; check -assert",
    )
    cells = {
        kind: int(count) for kind, count in re.findall(r"\$(\w+) +(\d+)", Path("words").read_text())
    }
    assert cells.pop("add") + cells.pop("sub") == 22 and list(cells) == (["dff"] if options else [])
