"""A model of the cycles that a benchmark takes, on a processor that need not be at hand.

Bochs counts the instructions of the benchmark and records a stretch of them, and llvm-mca gives the
cycles for that stretch. The model knows the ports and the latencies of a core. It knows nothing of
its caches, its branch predictor, its clock, or loads that wait for a store.
"""

import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path

import bochs

SKIPPED = 2000
RECORDED = 12000
MOST_BENCHMARKS = 1000
BLOCKS = 512 * 512 // 64


def filtered(text: str, *command: str) -> str:
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def with_second_multiplier(listing: str) -> str:
    """LLVM gives this core one port for 512-bit products, as in its desktop form, but a Xeon has
    two. So those instructions are replaced by ones that the model lets use both."""
    for pattern, stand_in in [
        (r"vpdpwssd\t(.*zmm.*)", r"vpternlogd $0x96, \1"),
        (r"(?:vpmaddwd|vpmaddubsw|vpmul[lh]\w+|v(?:mul|add|min|max)ps)\t(.*zmm.*)", r"vpaddd \1"),
        (r"vcvt(?:dq2ps|t?ps2dq)\t(%zmm\d+)(.*)", r"vpaddd \1, \1\2"),
    ]:
        listing = re.sub(pattern, stand_in, listing)
    return listing


def cycles_per_instruction(trace: str, processor: str) -> float:
    codes = re.findall(r"; ([0-9a-f]+)$", trace, re.MULTILINE)
    machine_code = " ".join(hex(byte) for byte in bytes.fromhex("".join(codes)))
    listing = filtered(machine_code, "llvm-mc-22", "--disassemble")
    # llvm-mca cannot follow a call, and would make each use of the stack wait for the last.
    listing = re.sub(r"^\t(call|ret|pushq|popq|vzeroupper).*", "", listing, flags=re.MULTILINE)
    if processor == "sapphirerapids":
        listing = with_second_multiplier(listing)
    options = [f"-mcpu={processor}", "-iterations=1", "-all-views=0", "-summary-view"]
    report = filtered(listing, "llvm-mca-22", *options)
    return int(re.findall(r"Total Cycles: +(\d+)", report)[0]) / len(codes)


def modelled(program: Path, pattern: str, processor: str) -> dict[str, float]:
    """The cycles for 64 samples, of each benchmark that matches. `program` has traced.cpp's main,
    and `processor` is a name that llvm-mca knows."""
    record = f"continue\nstep {SKIPPED}\ntrace on\nstep {RECORDED}\ntrace off\ncontinue\n"
    emulated = bochs.WITHOUT_VNNI if processor == "skylake-avx512" else bochs.WITH_VNNI
    log = bochs.run(program, emulated, pattern, record * MOST_BENCHMARKS)
    marks = [int(time) for time in re.findall(r"Magic breakpoint\nNext at t=(\d+)", log)]
    traces = re.findall(r"Tracing enabled.*?Tracing disabled", log, re.DOTALL)
    with ThreadPoolExecutor(cpu_count()) as pool:
        rates = pool.map(lambda trace: cycles_per_instruction(trace, processor), traces)
    names = re.findall(r"^traced (.*)", log, re.MULTILINE)
    return {
        name: rate * (end - start) / BLOCKS
        for name, rate, start, end in zip(names, rates, marks[::2], marks[1::2], strict=True)
    }
