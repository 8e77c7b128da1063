"""Other compilers, flags and processors."""

import platform
import re
import signal

import pytest
from conftest import BUILD, INCLUDE, ROOT, STRICT, attempt, run

PROGRAMS = ROOT / "tests/system/programs"
FLAGS = ["-std=c++17", INCLUDE, *STRICT]
on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="it needs an x86-64 compiler")


def digests(*command):
    return dict(line.split() for line in run(*command).splitlines())


@pytest.fixture
def digest():
    (only,) = set(digests(BUILD / "bin/kernel_digest").values())
    return only


def test_the_released_kernels_keep_their_bits(digest):
    """The first digest was recorded from release 0.1, and the next two from 0.2 (d956411)."""
    assert digest == "1d71f3c5e10cf11e-96d28e705a73bf29-63d8c8c0ae8ba578"


@pytest.mark.parametrize(
    "command",
    ["g++ -O0", "g++ -O2 -ffast-math -march=native", "clang++ -O2 -ffast-math -march=native"],
)
def test_other_builds_give_the_same_bits(digest, command):
    run(*command.split(), *FLAGS, PROGRAMS / "kernel_digest.cpp")
    assert set(digests("./a.out").values()) == {digest}


def test_the_path_of_other_compilers_gives_the_same_bits(digest):
    run("g++", "-O2", "-DRKLT_PORTABLE", *FLAGS, PROGRAMS / "kernel_digest.cpp")
    assert digests("./a.out") == {"portable": digest}
    source = run("g++", "-DRKLT_PORTABLE", *FLAGS, "-E", PROGRAMS / "kernel_digest.cpp")
    ours = "".join(
        part for part in re.split(r"\n(?=# \d)", source) if "include/rklt/" in part.split("\n")[0]
    )
    assert "forward_blocks" in ours and not re.search(
        r"__builtin|__attribute__|gnu::|\basm\b|pragma GCC", ours
    )


@on_x86
def test_clang_has_simd_without_gnuc():
    """As on Windows. The system's headers need the macro, so it goes after them."""
    source = PROGRAMS / "mixed_flags.cpp"
    headers = "array cmath cstdio cstdlib cstring immintrin.h iterator stdexcept".split()
    text = "".join(f"#include <{name}>\n" for name in headers)
    text += f'#undef __GNUC__\n#include "{source}"\nvoid wide(int) {{}}\n'
    run("clang++", *FLAGS, "-xc++", "-", input=text)
    assert run("./a.out").split()[0] == list(digests(BUILD / "bin/kernel_digest"))[-1]
    assert run("qemu-x86_64", "-cpu", "Nehalem", "./a.out") == "SSE2 50 100\n"
    assert run("qemu-x86_64", "-cpu", "Haswell", "./a.out") == "AVX2 50 100\n"


def test_neon_gives_the_same_bits(digest):
    run("aarch64-linux-gnu-g++", "-O2", "-static", *FLAGS, PROGRAMS / "kernel_digest.cpp")
    assert digests("qemu-aarch64", "./a.out") == {"portable": digest, "NEON": digest}


@on_x86
@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_a_file_built_for_avx2_does_not_infect_the_others(compiler):
    run(
        compiler,
        "-O2",
        "-march=haswell",
        *FLAGS,
        "-c",
        PROGRAMS / "mixed_flags.cpp",
        "-o",
        "wide.o",
    )
    run(compiler, "-O2", *FLAGS, "wide.o", PROGRAMS / "mixed_flags.cpp")
    assert run("qemu-x86_64", "-cpu", "Nehalem", "./a.out") == "SSE2 50 100\n"
    assert run("qemu-x86_64", "-cpu", "Haswell", "./a.out") == "AVX2 50 100\n"
    assert attempt("qemu-x86_64", "-cpu", "Nehalem", "./a.out", "wide").returncode == -signal.SIGILL


def test_the_threaded_example_has_no_race():
    run("clang++", "-O1", "-fsanitize=thread", *FLAGS, ROOT / "examples/threads.cpp")
    # ThreadSanitizer cannot start under the wider address randomisation of some kernels.
    steady = ["setarch", "-R"] if attempt("setarch", "-R", "true").returncode == 0 else []
    assert "unchanged" in run(*steady, "./a.out")
