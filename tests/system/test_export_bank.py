"""`rklt export --bank`: the tables compile as C99 and as C++, and give the library's bits."""

import json
from pathlib import Path

import numpy as np
from bank_files import STORED
from conftest import INCLUDE, RKLT, ROOT, STRICT, eigen_flags, run
from PIL import Image

IN_C = """#include "bank.h"
void inverse_in_c(int entry, const int16_t *inputs, int16_t *residuals, int depth) {
  bank_inverse(&bank_entries[entry], inputs, residuals, depth);
}
"""
C99 = "-std=c99 -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror".split()


def sums_of(entry):
    kernel = entry.get("secondary", {})
    dual_shift = kernel.get("dual_shift", kernel.get("shift", 0))
    return [
        np.sum(entry["vertical"]) + 3 * np.sum(entry["horizontal"]),
        np.sum(entry.get("vertical_dual", 0)) + 3 * np.sum(entry.get("horizontal_dual", 0)),
        np.sum(kernel.get("matrix", 0)) + kernel.get("shift", 0),
        np.sum(kernel.get("dual", 0)) + dual_shift,
    ]


def test_the_tables_and_the_reference_inverse_give_the_librarys_bits():
    Image.new("L", (8, 8)).save("a.png")
    options = ["--rows", "model", "--size", 32, "--count", 2, "--kernels", 1, "--bits", 12]
    run(RKLT, "fit", "a.png", *options, "-o", "large.json")
    bank = json.loads(STORED.read_text())
    bank["classes"] += json.loads(Path("large.json").read_text())["classes"]
    Path("bank.json").write_text(json.dumps(bank))
    run(RKLT, "export", "--bank", "bank.json", "--language", "c", "--name", "bank", "-o", "bank.h")

    run("clang", *C99, "-fsyntax-only", "-xc", "bank.h")
    run("gcc", *C99, "-O2", "-c", "-xc", "-", "-o", "c.o", input=IN_C)
    program = ROOT / "tests/system/programs/exported_bank.cpp"
    run("clang++", "-std=c++17", *STRICT, INCLUDE, *eigen_flags(), "-I.", program, "c.o")
    *lines, found = run("./a.out").splitlines()
    expected = [sums_of(entry) for c in bank["classes"] for entry in c["entries"]]
    assert np.array_equal(np.loadtxt(lines), expected) and len(lines) > 60
    assert found.split() == ["1", "0", "-1", "6", "6", "6"]


def test_tables_of_8_bits_are_bytes_and_equal_ones_are_shared():
    source = run(RKLT, "export", "--bank", STORED, "--language", "cpp", "--name", "my_bank")
    assert "typedef int8_t my_bank_kernel_t" in source
    assert source.count("{64, 64, 64, 64},\n  {83, 36, -36, -83}") == 1
