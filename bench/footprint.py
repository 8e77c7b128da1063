"""What rklt costs a Cortex-M0, an FPGA and a compiler: footprint.py RKLT."""

import re
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CXX = ["-std=c++17", f"-I{ROOT / 'include'}"]


def output(*command: object, text: str = "") -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def firmware(code: Path) -> None:
    for level in ["-Os", "-O3"]:
        target = ["-mcpu=cortex-m0", "-mthumb", "-fno-exceptions", "-fno-rtti"]
        output(
            "arm-none-eabi-g++",
            level,
            *target,
            *CXX,
            "-c",
            ROOT / "examples/microcontroller.cpp",
            "-o",
            code,
        )
        for size, name in re.findall(r"(\w+) T (\w+)", output("arm-none-eabi-nm", "-S", code)):
            listing = output(
                "arm-none-eabi-objdump", f"--disassemble={name}", "--no-show-raw-insn", code
            )
            used = re.findall(r"^ +\w+:\t(?!nop)([a-z]+)", listing, re.MULTILINE)
            kind = "with a loop" if {"bne", "beq"} & set(used) else "each run once"
            print(
                f"Cortex-M0 {level} {name}: {int(size, 16)} bytes, {len(used)} instructions, {kind}"
            )


def hardware(rklt: Path, code: Path) -> None:
    for name in ["T1", "T2", "T3", "T4", "W24", "W27", "W36", "HEVC"]:
        output(
            rklt,
            "export",
            "--transform",
            name,
            "--language",
            "verilog",
            "--name",
            "top",
            "-o",
            code,
        )
        gates = re.findall(
            r"Number of cells: +(\d+)", output("yosys", "-p", "synth -top top", code)
        )[-1]
        tables = re.findall(r"SB_LUT4 +(\d+)", output("yosys", "-p", "synth_ice40 -top top", code))[
            -1
        ]
        print(f"Yosys {name}: {gates} generic cells, {tables} iCE40 LUTs")


def compilation(code: Path) -> None:
    call = "void f(rklt::ImageView<const std::uint8_t> a, rklt::BlockView<std::int16_t> b) { rklt::forward_blocks<rklt::T4>(a, b); }"
    for compiler in ["g++", "clang++"]:
        for title, text in [
            ("<rklt/fast.hpp>", "#include <rklt/fast.hpp>"),
            ("one forward_blocks", f"#include <rklt/blocks.hpp>\n{call}"),
        ]:
            command = [compiler, "-O2", *CXX, "-xc++", "-c", "-", "-o", code]
            seconds = min(timeit.repeat(lambda: output(*command, text=text), number=1, repeat=5))
            print(f"{compiler} -O2, {title}: {seconds:.2f} s")


if __name__ == "__main__":
    print("\n## footprint\n")
    with tempfile.TemporaryDirectory() as folder:
        firmware(Path(folder, "code.o"))
        hardware(Path(sys.argv[1]), Path(folder, "code.v"))
        compilation(Path(folder, "code.o"))
