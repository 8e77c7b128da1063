"""The instructions that one block takes with NEON, counted under QEMU."""

import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FUNCTIONS = ["forward_block", "inverse_block", "forward_blocks", "inverse_blocks"]


def executed(program: Path, *arguments: object) -> int:
    """QEMU logs one line for each instruction when it translates and runs them one at a time."""
    log = program.with_suffix(".log")
    options = ["-singlestep", "-d", "exec,nochain", "-D", str(log)]
    subprocess.run(["qemu-aarch64", *options, str(program), *map(str, arguments)], check=True)
    with log.open() as lines:
        return sum(line.startswith("Trace") for line in lines)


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
                # The difference of two runs leaves out the set-up.
                counts = [
                    (executed(program, name, work, 200) - executed(program, name, work, 100)) / 100
                    for work in FUNCTIONS
                ]
                cells = " | ".join(f"{count:.0f}" for count in counts)
                print(f"| {compiler[0]} | {name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
