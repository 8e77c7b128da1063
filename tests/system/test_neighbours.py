"""The headers beside other people's macros, compilers, libraries and stacks."""

import shutil
from pathlib import Path

import pytest
from conftest import INCLUDE, ROOT, eigen_flags, run

QT = ["signals public", "slots", "emit", "foreach(a, b) for (a : b)", "forever for (;;)"]
WINDOWS = [
    *["small char", "hyper long", "near", "far", "pascal", "cdecl", "interface struct"],
    *["IN", "OUT", "OPTIONAL", "CONST const", "ERROR 0", "DELETE 1", "ABSOLUTE 1", "TRUE 1"],
    *["min(a, b) ((a) < (b) ? (a) : (b))", "max(a, b) ((a) < (b) ? (b) : (a))"],
]
ARDUINO = [
    *[f"{name}(x) ((x) + 1)" for name in "round abs sq radians degrees bit word F".split()],
    *[f"{name} 1" for name in "HIGH LOW INPUT OUTPUT DEFAULT PI B0 B1 B10".split()],
    "constrain(x, a, b) (x)",
]
COMPLEX = ["I (__extension__ 1.0iF)", "complex _Complex"]
X11 = ["None 0L", "Status int", "Bool int", "Success 0", "True 1", "False 0"]
POSIX = ["major(x) ((x) >> 8)", "minor(x) ((x) & 255)"]
HOST_CODE = """#include <rklt/blocks.hpp>
    #include <rklt/fast.hpp>
    struct Hadamard {
      int rows() const { return 16; }
      int cols() const { return 16; }
      int operator()(int i, int j) const { return __builtin_parity(i & j) ? -1 : 1; }
    };
    int main() {
      std::uint8_t pixels[256];
      std::int16_t indices[256], residuals[256];
      for (int k = 0; k < 256; ++k) residuals[k] = pixels[k] = std::uint8_t(k * k / 7);
      const rklt::SeparableTransform t(Hadamard{}, Hadamard{});
      rklt::forward_block(residuals, 16, indices, t, rklt::UniformQuantizer(4));
      rklt::inverse_block(indices, residuals, 16, t, rklt::UniformQuantizer(4));
      rklt::forward_block(pixels, 16, indices, rklt::Quantizer<rklt::L30>(rklt::jpeg_table(50)));
      for (int k = 0; k < 256; ++k) std::printf("%d %d ", indices[k], residuals[k]);
    }"""


@pytest.mark.parametrize(
    "headers, macros",
    [
        (["fast", "blocks"], QT + WINDOWS + ARDUINO + COMPLEX + X11 + POSIX),
        ([path.stem for path in (ROOT / "include/rklt").glob("*.hpp")], QT + WINDOWS),
    ],
    ids=["without Eigen", "all"],
)
def test_the_headers_compile_after_well_known_macros(headers, macros):
    """The standard headers and Eigen's come first, so that only our lines can fail."""
    others = ["bits/stdc++.h", *(["Eigen/Dense"] if "rklt" in headers else [])]
    lines = [f"#include <{name}>" for name in others] + [f"#define {macro}" for macro in macros]
    lines += [f"#include <rklt/{name}.hpp>" for name in headers] + [HOST_CODE]
    flags = ["-std=gnu++17", INCLUDE, *eigen_flags(), "-fsyntax-only", "-xc++", "-"]
    run("g++", *flags, input="\n".join(lines))


@pytest.mark.skipif(not shutil.which("nvcc"), reason="nvcc is not installed")
def test_host_code_under_nvcc_has_no_warning_and_the_same_bits():
    Path("host.cu").write_text(HOST_CODE)
    run("nvcc", "-std=c++17", "-Werror=all-warnings", INCLUDE, "host.cu", "-o", "theirs")
    run("clang++", "-std=c++17", "-DRKLT_PORTABLE", INCLUDE, "-xc++", "host.cu", "-o", "ours")
    assert run("./theirs") == run("./ours")


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_a_library_with_hidden_names_uses_the_handler_of_the_program(compiler):
    start = "#include <rklt/blocks/views.hpp>\n"
    library = '__attribute__((visibility("default"))) void f() { rklt::block_count(1, 1, 0); }'
    program = """void f();
        int main() {
          rklt::set_error_handler([](const char* text) { std::puts(text), std::exit(0); });
          f();
        }"""
    flags = [compiler, "-std=c++17", "-fno-exceptions", "-fvisibility=hidden", INCLUDE]
    run(*flags, "-shared", "-fPIC", "-xc++", "-", "-o", "libf.so", input=start + library)
    run(*flags, "-xc++", "-", "-xnone", "./libf.so", input=start + program)
    assert run("./a.out").startswith("the block size = 0")


def test_a_block_call_takes_less_than_64_kB_of_stack():
    run("g++", "-std=c++17", "-O2", INCLUDE, ROOT / "tests/system/programs/stack_depth.cpp")
    assert 1000 < int(run("./a.out")) < 64000
