"""What one row's transform costs an FPGA, and what rklt costs a compiler: footprint.py RKLT."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CXX = ["-std=c++17", f"-I{ROOT / 'include'}"]


def output(*command: object, text: str | None = None) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def hardware(rklt: Path, code: Path) -> None:
    for name in ["T1", "T2", "T3", "T4", "W24", "W27", "W36", "L22", "L26", "L30", "HEVC"]:
        choice = ["--transform", name, "--language", "verilog", "--name", "top"]
        output(rklt, "export", *choice, "-o", code)
        for module in re.findall(r"^module (\w+)", code.read_text(), re.MULTILINE):
            generic = output("yosys", "-p", f"synth -top {module}", code)
            ice40 = output("yosys", "-p", f"synth_ice40 -top {module}", code)
            gates = re.findall(r"Number of cells: +(\d+)", generic)[-1]
            tables = re.findall(r"SB_LUT4 +(\d+)", ice40)[-1]
            title = module.replace("top", name)
            print(f"Yosys {title}: {gates} generic cells, {tables} iCE40 LUTs")


def readme_example() -> str:
    """The README's first C++ block, with its statements inside main."""
    block = (ROOT / "README.md").read_text().split("```cpp\n")[1].split("```")[0]
    includes = "".join(re.findall(r"^#include .*\n", block, re.MULTILINE))
    statements = re.sub(r"^#include .*\n", "", block, flags=re.MULTILINE)
    return f"{includes}int main() {{\n{statements}}}\n"


def cost(*command: str) -> tuple[float, float]:
    """The seconds that a command takes, and the MiB of its largest process."""
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    if status != 0:
        raise RuntimeError(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def compilation(code: Path, repeats: int = 5) -> None:
    eigen = output("pkg-config", "--cflags", "eigen3").split()
    sources = {
        "<Eigen/Dense>": "#include <Eigen/Dense>",
        "<rklt/rklt.hpp>": "#include <rklt/rklt.hpp>",
        "<rklt/exact.hpp>": "#include <rklt/exact.hpp>",
        "<rklt/banks.hpp>": "#include <rklt/banks.hpp>",
        "the README's example": readme_example(),
        "<rklt/fast.hpp>": "#include <rklt/fast.hpp>",
        "one forward_blocks": """#include <rklt/blocks.hpp>
            void f(rklt::ImageView<const std::uint8_t> a, rklt::BlockView<std::int16_t> b) {
              rklt::forward_blocks<rklt::T4>(a, b);
            }""",
        "fixed point, both ways": """#include <rklt/blocks.hpp>
            void f(rklt::ImageView<std::uint8_t> a, rklt::BlockView<std::int16_t> b,
                   const rklt::FixedPointTransform& transform) {
              rklt::forward_blocks(a, b, transform);
              rklt::inverse_blocks(b, a, transform);
            }""",
        "one block, both ways": """#include <rklt/blocks.hpp>
            void f(std::uint8_t* a, std::int16_t* b, const rklt::FixedPointTransform& transform) {
              rklt::forward_block(a, 8, b, transform);
              rklt::inverse_block(b, a, 8, transform);
            }""",
        "separable, both ways": """#include <rklt/blocks.hpp>
            void f(std::int16_t* a, std::int16_t* b, std::uint8_t* pixels,
                   const rklt::SeparableTransform& transform, rklt::UniformQuantizer quantizer) {
              rklt::forward_block(a, 64, b, transform, quantizer);
              rklt::add_inverse_block(b, pixels, 64, transform, quantizer);
            }""",
        "integers, both ways": """#include <rklt/blocks.hpp>
            void f(std::int16_t* a, std::int16_t* b, std::uint8_t* pixels,
                   const rklt::IntegerTransform& transform) {
              rklt::forward_block(a, 64, b, transform);
              rklt::add_inverse_block(b, pixels, 64, transform);
            }""",
    }
    source = code.with_suffix(".cpp")
    for compiler in ["g++", "clang++"]:
        command = [compiler, "-O2", *CXX, *eigen, "-c", str(source), "-o", str(code)]
        costs: dict[str, list[tuple[float, float]]] = {title: [] for title in sources}
        # In turns, so that a busy spell of the machine weighs on all alike.
        for title, text in [*sources.items()] * repeats:
            source.write_text(text)
            costs[title].append(cost(*command))
        eigen_seconds, eigen_memory = min(costs["<Eigen/Dense>"])
        for title, runs in costs.items():
            seconds, memory = min(runs)
            print(
                f"{compiler} -O2, {title}: {seconds:.2f} s, {memory:.0f} MiB; "
                f"{seconds / eigen_seconds:.2f} and {memory / eigen_memory:.2f} times <Eigen/Dense>"
            )


if __name__ == "__main__":
    print("\n## footprint\n")
    with tempfile.TemporaryDirectory() as folder:
        hardware(Path(sys.argv[1]), Path(folder, "code.v"))
        compilation(Path(folder, "code.o"))
