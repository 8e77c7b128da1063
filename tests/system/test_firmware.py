"""What the transforms become on a Cortex-M0."""

import re
from pathlib import Path

import pytest
from conftest import INCLUDE, ROOT, STRICT, run

EXAMPLE = ROOT / "examples/microcontroller.cpp"
FLAGS = ["-std=c++17", INCLUDE, *STRICT]
ADDING = "adds?|subs?|movs?|ldr(sh)?|str|[ls][dt]mia|push|pop|nop"


@pytest.mark.parametrize("level", ["-Os", "-O2"])
def test_a_cortex_m0_only_adds_and_shifts(level):
    target = ["-mcpu=cortex-m0", "-mthumb", "-fno-exceptions", "-fno-rtti"]
    run("arm-none-eabi-g++", level, *target, *FLAGS, "-c", EXAMPLE, "-o", "m0.o")
    # On this core, division, floating point and the heap would all be calls to other files.
    assert run("arm-none-eabi-nm", "--undefined-only", "m0.o") == ""

    def mnemonics(name):
        listing = run(
            "arm-none-eabi-objdump", f"--disassemble={name}", "--no-show-raw-insn", "m0.o"
        )
        return re.findall(r"^ +\w+:\t([a-z]+)", listing, re.MULTILINE)

    def check(name, allowed):
        used = mnemonics(name)
        assert len(used) > 22 and all(re.fullmatch(allowed, word) for word in used), (name, used)

    assert "muls" in mnemonics("dense_forward")
    for name in ["t1", "t2", "t3", "t4"]:
        check(f"{name}_forward", ADDING)
    for name in ["l22", "l26", "l30"]:
        check(f"{name}_forward", ADDING + "|asrs")
        check(f"{name}_inverse", ADDING + "|asrs|strh")


def test_every_extreme_sample_comes_back():
    Path("main.cpp").write_text(
        f'#include "{EXAMPLE}"\n'
        """template <class Forward, class Inverse>
        int lost(Forward forward, Inverse inverse) {
          int count = 0;
          for (int signs = 0; signs < 256; ++signs) {
            Samples x{}, back{};
            for (std::size_t k = 0; k < 8; ++k) x[k] = (signs >> k) % 2 ? INT16_MAX : INT16_MIN;
            Coefficients y{};
            forward(x, y);
            inverse(y, back);
            count += back != x;
          }
          return count;
        }
        int main() {
          return lost(l22_forward, l22_inverse) || lost(l26_forward, l26_inverse) ||
                 lost(l30_forward, l30_inverse);
        }"""
    )
    run("g++", "-ftrapv", *FLAGS, "main.cpp")
    run("./a.out")
