"""The instructions that one block takes with NEON, counted under QEMU."""

import subprocess
import tempfile
from pathlib import Path

from emulation import ROOT, executed

FUNCTIONS = ["forward_block", "inverse_block", "forward_blocks", "inverse_blocks"]


def per_block(program: Path, name: str, function: str) -> float:
    """The difference of two runs leaves out the set-up."""
    few, many = (len(executed(["qemu-aarch64"], program, name, function, n)) for n in (100, 200))
    return (many - few) / 100


def main() -> None:
    eigen = subprocess.check_output(["pkg-config", "--cflags", "eigen3"], text=True).split()
    print("\n## instructions for a block with NEON\n")
    print("| compiler | transform | " + " | ".join(FUNCTIONS) + " |\n" + "|---" * 6 + "|")
    for compiler in [["aarch64-linux-gnu-g++"], ["clang++", "--target=aarch64-linux-gnu"]]:
        with tempfile.TemporaryDirectory() as folder:
            program = Path(folder, "counted")
            flags = ["-std=c++17", "-O2", "-static", f"-I{ROOT / 'include'}", *eigen]
            source = str(ROOT / "bench/counted.cpp")
            subprocess.run([*compiler, *flags, source, "-o", str(program)], check=True)
            for name in ["DCT", "L30"]:
                counts = [per_block(program, name, function) for function in FUNCTIONS]
                cells = " | ".join(f"{count:.0f}" for count in counts)
                print(f"| {compiler[0]} | {name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
