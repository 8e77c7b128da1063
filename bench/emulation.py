"""Builds a coder of blocks for a small processor, and runs it under QEMU. The tests use it too."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ROOT / "bench/firmware"
Blocks = NDArray[np.uint8] | NDArray[np.int16]


def output(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True).stdout


def executed(emulator: list[str], *command: object, given: bytes = b"") -> list[str]:
    """The function in which each instruction of a run lies. QEMU logs one line for each, if it
    translates and runs them one at a time."""
    with tempfile.NamedTemporaryFile("r") as log:
        options = ["-singlestep", "-d", "exec,nochain", "-D", log.name]
        words = [*emulator, *options, *map(str, command)]
        subprocess.run(words, input=given, stdout=subprocess.DEVNULL, check=True)
        return [line.rpartition("]")[2].strip() for line in log if line.startswith("Trace")]


@dataclass(frozen=True)
class Processor:
    name: str
    prefix: str = ""
    flags: str = ""
    emulator: str = ""

    def build(self, target: Path, *arguments: object, entry: str = "driver_main") -> Path:
        """Compiles and links C and C++. A small processor gets no library that is not named."""
        flags = ["-O2", *self.flags.split(), "-ffunction-sections", "-fdata-sections"]
        if self.emulator:
            flags += ["-fno-exceptions", "-ffreestanding" * (self.prefix == RISC_V), "-nostdlib"]
            flags += ["-static", f"-Wl,--gc-sections,--entry={entry},--no-warn-rwx-segments"]
        else:
            arguments += ("-lstdc++",)
        compiler = [self.prefix + "gcc", *filter(None, flags), f"-I{ROOT / 'include'}"]
        output(*compiler, *arguments, "-o", target)
        return target

    def bytes_for(self, function: str, target: Path, *arguments: object) -> int:
        """The flash that one function takes, with all that it calls and reads."""
        program = self.build(target, *arguments, entry=function)
        code, data = output(self.prefix + "size", program).splitlines()[1].split()[:2]
        return int(code) + int(data)


ARM, RISC_V = "arm-none-eabi-", "riscv64-unknown-elf-"
HOST = Processor("host")
M0 = Processor("Cortex-M0", ARM, "-mcpu=cortex-m0 -mthumb", "qemu-arm")
M4 = Processor("Cortex-M4", ARM, "-mcpu=cortex-m4 -mthumb", "qemu-arm")
RV32IM = Processor("RV32IM", RISC_V, "-march=rv32im -mabi=ilp32 -mno-relax", "qemu-riscv32")
RV32I = Processor("RV32I", RISC_V, "-march=rv32i -mabi=ilp32 -mno-relax", "qemu-riscv32")
PROCESSORS = [M0, M4, RV32IM, RV32I]


class Coder:
    """firmware/driver.c with a coder. Bytes go forward, and 16-bit indices go back."""

    def __init__(self, processor: Processor, target: Path, *arguments: object) -> None:
        self.emulator = processor.emulator.split()
        self.program = processor.build(target.resolve(), SOURCES / "driver.c", *arguments)

    @staticmethod
    def request(blocks: Blocks, quality: int) -> bytes:
        return (b"f" if blocks.dtype == np.uint8 else b"i") + bytes([quality]) + blocks.tobytes()

    def run(self, blocks: Blocks, quality: int = 75) -> Blocks:
        command = [*self.emulator, str(self.program)]
        answer = subprocess.check_output(command, input=self.request(blocks, quality))
        if blocks.dtype == np.uint8:
            return np.frombuffer(answer, np.int16).reshape(blocks.shape)
        return np.frombuffer(answer, np.uint8).reshape(blocks.shape)

    def instructions(self, blocks: Blocks, quality: int = 75) -> int:
        """Those of the coder, its set-up included, and none of the driver's."""
        functions = executed(self.emulator, self.program, given=self.request(blocks, quality))
        return sum(not function.startswith("driver_") for function in functions)


def blocks_of(picture: NDArray[np.uint8]) -> NDArray[np.uint8]:
    rows, columns = picture.shape[0] // 8, picture.shape[1] // 8
    whole = picture[: 8 * rows, : 8 * columns].reshape(rows, 8, columns, 8)
    return whole.swapaxes(1, 2).reshape(-1, 8, 8)
