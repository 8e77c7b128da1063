"""Other compilers, flags and processors."""

import platform
import re
import shutil
import signal
from pathlib import Path

import bochs
import pytest
from conftest import BUILD, INCLUDE, ROOT, STRICT, attempt, run

PROGRAMS = ROOT / "tests/system/programs"
FLAGS = ["-std=c++17", INCLUDE, *STRICT]
EVERY_KERNEL = ["-DRKLT_KEEP_PORTABLE", PROGRAMS / "kernel_digest.cpp"]
MINGW = "x86_64-w64-mingw32-g++"
on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="it needs an x86-64 compiler")


def digests(*command):
    return dict(line.split() for line in run(*command).splitlines())


@pytest.fixture
def digest():
    (only,) = set(digests(BUILD / "bin/kernel_digest").values())
    return only


@on_x86
def test_a_caller_compiles_no_portable_kernel():
    """The digest is built as a caller would build it."""
    assert "portable" in digests(BUILD / "bin/kernel_digest")
    assert "Portable::run" not in run("nm", "-C", BUILD / "bin/kernel_digest")
    run("clang++", *FLAGS, "-DRKLT_KEEP_PORTABLE", "-c", "-o", "a.o", PROGRAMS / "mixed_flags.cpp")
    assert "Portable::run" in run("nm", "-C", "a.o")


def test_no_part_of_a_kernel_is_left_out_of_line():
    """Such a part would be compiled without the kernel's instruction set, and be very slow."""
    symbols = run("nm", "-C", BUILD / "bin/kernel_digest").splitlines()
    on_registers = [symbol for symbol in symbols if "Pack<" in symbol]
    # The test's own transform has one function that forbids inlining.
    assert on_registers and all("Lifting::predict" in symbol for symbol in on_registers)


@on_x86
def test_clang_leaves_no_part_of_a_product_out_of_line():
    """It does not inline assembly from a function for AVX2 into one for AVX-512."""
    source = """#include <rklt/blocks.hpp>
        void f(std::int16_t* a, std::int16_t* b, const rklt::FixedPointTransform& transform) {
          rklt::forward_block(a, 32, b, transform);
          rklt::inverse_block(b, a, 32, transform);
        }"""
    run("clang++", "-O2", *FLAGS, "-c", "-o", "calls.o", "-xc++", "-", input=source)
    functions = [line for line in run("nm", "-C", "calls.o").splitlines() if line[17] in "TtW"]
    assert any("Avx512::run" in name for name in functions)
    assert [name for name in functions if "Pack<" in name] == []


@on_x86
@pytest.mark.parametrize(
    "processor, variant", [(bochs.WITH_VNNI, "VNNI"), (bochs.WITHOUT_VNNI, "AVX-512")]
)
def test_avx512_gives_the_same_bits_with_and_without_vnni(digest, processor, variant):
    """Under an emulator, so that every machine checks both, and that VNNI stays where it exists."""
    (code,) = BUILD.glob("tests/CMakeFiles/kernel_digest.dir/**/*.o")
    run("g++", "-static", code)
    printed = bochs.run(Path("a.out"), processor, "AVX-512")
    assert re.findall(rf"^(\S+) {digest}$", printed, re.M) == [variant]


@pytest.mark.parametrize(
    "command",
    ["g++ -O0", "g++ -O2 -ffast-math -march=native", "clang++ -O2 -ffast-math -march=native"],
)
def test_other_builds_give_the_same_bits(digest, command):
    run(*command.split(), *FLAGS, *EVERY_KERNEL)
    assert set(digests("./a.out").values()) == {digest}


def test_the_path_of_other_compilers_gives_the_same_bits(digest):
    run("g++", "-O1", "-DRKLT_PORTABLE", *FLAGS, PROGRAMS / "kernel_digest.cpp")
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


@on_x86
@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_windows_gives_the_same_bits(digest, level):
    if not (shutil.which(MINGW) and shutil.which("wine")):
        pytest.skip(f"it needs {MINGW} and wine")
    # Some distributors hide GCC's misaligned stack with a patch, which this flag turns off.
    unpatched = [flag for flag in ["-malign-vector-insn"] if flag in run(MINGW, "--help=target")]
    run(MINGW, level, *unpatched, "-static", *FLAGS, PROGRAMS / "kernel_digest.cpp")
    found = digests("env", f"WINEPREFIX={BUILD / 'wine'}", "WINEDEBUG=-all", "wine", "a.exe")
    sets = ["portable", "SSE2"] if level == "-O0" else digests(BUILD / "bin/kernel_digest")
    assert found == dict.fromkeys(sets, digest)


def test_neon_gives_the_same_bits(digest):
    run("aarch64-linux-gnu-g++", "-O2", "-static", *FLAGS, *EVERY_KERNEL)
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


def flavor_and_extensions(*flags):
    source = "#include <rklt/support/compiler.hpp>\nRKLT_FLAVOR\n"
    text = run("clang++-19", *flags, INCLUDE, "-E", "-P", "-dD", "-xc++", "-", input=source)
    return text.split()[-1], set(re.findall(r"^#define __([A-Z0-9_]+)__ 1$", text, re.M))


@on_x86
def test_each_extension_that_a_compiler_may_use_changes_the_flavour():
    """A compiler uses the others only where their intrinsics are called."""
    by_hand = """AES VAES SHA SHA512 SM3 SM4 CRC32 RDRND RDSEED RDPID RDPRU FSGSBASE FXSR PKU SGX
        XSAVE XSAVEC XSAVEOPT XSAVES CLFLUSHOPT CLWB CLZERO CLDEMOTE INVPCID KL WIDEKL LWP MWAITX
        MOVDIRI MOVDIR64B PCONFIG PTWRITE SERIALIZE SHSTK WAITPKG WBNOINVD HRESET ENQCMD UINTR
        TSXLDTRK AMX_TILE AMX_INT8 AMX_BF16 AMX_FP16 AMX_COMPLEX CMPCCXADD PREFETCHI USERMSR
        LAHF_SAHF AVX512VP2INTERSECT EVEX256"""
    processors = """x86-64 nehalem haswell alderlake skylake-avx512 cascadelake icelake-server
        graniterapids-d arrowlake-s bdver2 znver1 znver5"""
    found = [flavor_and_extensions(f"-march={name}") for name in processors.split()]
    assert len({flavor for flavor, _ in found}) == len(found)
    extensions = set().union(*(names for _, names in found)) - found[0][1]
    listed = set(re.findall(r"__(\w+)__", (ROOT / "include/rklt/support/flavor.hpp").read_text()))
    assert extensions - listed - set(by_hand.split()) == set()
    arm = ["armv8-a", "armv8.1-a", "armv8.2-a+dotprod", "armv8.2-a+sha3", "armv8.6-a", "armv9-a"]
    flavors = {flavor_and_extensions("--target=aarch64", f"-march={name}")[0] for name in arm}
    assert len(flavors) == len(arm)


@on_x86
def test_avx512_compiles_though_the_flags_turn_off_its_registers():
    """Early Clang 18 does this for -march=native on a processor without AVX-512."""
    flags = ["-march=haswell", "-Xclang", "-target-feature", "-Xclang", "-evex512"]
    listing = run("clang++-19", "-O1", *flags, *FLAGS, "-S", "-o-", PROGRAMS / "mixed_flags.cpp")
    assert "%zmm" in listing


def test_the_threaded_example_has_no_race():
    run("clang++", "-O1", "-fsanitize=thread", *FLAGS, ROOT / "examples/threads.cpp")
    # ThreadSanitizer cannot start under the wider address randomisation of some kernels.
    steady = ["setarch", "-R"] if attempt("setarch", "-R", "true").returncode == 0 else []
    assert "unchanged" in run(*steady, "./a.out")
