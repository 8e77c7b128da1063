"""The size and clock of the streaming cores on an iCE40: cores.py RKLT CONTROL."""

import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from emulation import output

CONTROL = "the control DCT"
SEEDS = [1, 2, 3]


def exported(name: str, quality: list[str]) -> str:
    if name == CONTROL:
        return output(sys.argv[2], "verilog", "core", *quality)
    options = f"export --transform {name} --block --language verilog --name core".split()
    return output(sys.argv[1], *options, *(["--quality", *quality] if quality else []))


def figures(source: str, module: str, part: str) -> str:
    """An HX8K has a pin for every port. An UP5K has not, so there the cells are only packed."""
    with tempfile.TemporaryDirectory() as folder:
        verilog, cells = Path(folder, "core.v"), Path(folder, "core.json")
        verilog.write_text(source)
        dsp = "-dsp" if part == "up5k" else ""
        log = output("yosys", "-p", f"synth_ice40 {dsp} -top {module} -json {cells}", verilog)
        tables = int(re.findall(r"SB_LUT4 +(\d+)", log)[-1])

        def place(*options: str) -> str:
            command = ["nextpnr-ice40", f"--{part}", "--json", str(cells), *options]
            return subprocess.run(
                command, capture_output=True, text=True, check=True, timeout=900
            ).stderr

        if part == "up5k":
            log = place("--package", "sg48", "--pack-only")
            last = re.findall(r"ICESTORM_DSP: +(\d+)", log)[-1]
        else:
            options = ["--package", "ct256", "--freq", "120", "--timing-allow-fail", "--seed"]
            logs = [place(*options, str(seed)) for seed in SEEDS]
            clocks = [float(re.findall(r"Max frequency .*: ([\d.]+) MHz", log)[-1]) for log in logs]
            log, last = logs[0], f"{median(clocks):.0f}"
        logic_cells = int(re.findall(r"ICESTORM_LC: +(\d+)", log)[-1])
    return f"{tables:,} | {logic_cells:,} | {last}"


def row(name: str) -> str:
    bare = exported(name, [])
    cells = [figures(bare, "core", "hx8k"), figures(exported(name, ["75"]), "core", "up5k")]
    inverse = figures(bare, "core_inverse", "hx8k") if "module core_inverse" in bare else " | |"
    return f"| {name} | {' | '.join(cells)} | {inverse} |"


def main() -> None:
    print(
        "\n## cores: forward on an HX8K, with a quantiser on an UP5K, and the inverse on an HX8K\n"
    )
    print("| | LUTs | cells | MHz | LUTs | cells | DSP blocks | LUTs | cells | MHz |")
    print("|---" * 10 + "|")
    with ThreadPoolExecutor(2) as pool:
        for line in pool.map(row, ["T4", "L22", "L26", "L30", CONTROL]):
            print(line, flush=True)


if __name__ == "__main__":
    main()
