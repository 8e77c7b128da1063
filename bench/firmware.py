"""What a block costs a small processor: firmware.py RKLT CONTROL LIBJPEG [PICTURE...].

CONTROL is the program of control.cpp, and LIBJPEG a configured source tree of libjpeg-turbo. The
instructions are counted on the first picture, and the extra bits are the mean over all.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from emulation import ARM, HOST, PROCESSORS, SOURCES, Blocks, Coder, Processor, output
from extra_bits import QUALITIES, bd_rate, in_double, jpeg_steps, rate_curve, read_blocks
from numpy.typing import NDArray
from scipy.fft import dct

QUALITY = 75
CONTROL = "the control DCT"


class Sources:
    """The arguments that give a compiler each coder."""

    def __init__(self, folder: Path, rklt: str, control: str, libjpeg: Path) -> None:
        self.folder, self.rklt, self.control, self.libjpeg = folder, rklt, control, libjpeg

    def exported(self, name: str, quality: int = QUALITY) -> list[object]:
        options = f"export --transform {name} --block --language c --name coder --quality".split()
        command = [self.control, "c", "coder"] if name == CONTROL else [self.rklt, *options]
        (self.folder / "coder.c").write_text(output(*command, quality))
        return [self.folder / "coder.c"]

    @staticmethod
    def compact(name: str) -> list[object]:
        definitions = [f"-DRKLT_TRANSFORM=rklt::{name}", f"-DRKLT_QUALITY={QUALITY}"]
        return [*definitions, SOURCES / "compact.cpp"]

    def shipped(self, name: str, processor: Processor) -> list[object]:
        """The C++ where there is a C++ library, and else the exported C."""
        return self.compact(name) if processor.prefix == ARM else self.exported(name)

    def peers(self) -> list[list[object]]:
        """Where SIMD is configured, libjpeg-turbo's C computes in 16 bits. Either may be quicker."""
        steps = ", ".join(map(str, jpeg_steps(QUALITY).flat))
        (self.folder / "steps.c").write_text(f"const unsigned char coder_steps[] = {{{steps}}};\n")
        names = "jcdctmgr jddctmgr jsimd_none jfdctfst jfdctint jfdctflt jidctfst jidctint"
        files = [self.libjpeg / f"{name}.c" for name in f"{names} jidctflt jidctred".split()]
        common = [SOURCES / "libjpeg.c", self.folder / "steps.c", *files, f"-I{self.libjpeg}"]
        return [[*common, "-I/usr/include/newlib", "-lgcc", simd] for simd in ["-w", "-DWITH_SIMD"]]


def counts(coder: Coder, blocks: NDArray[np.uint8]) -> list[float]:
    """The instructions for a block in each direction."""
    indices = coder.run(blocks)
    if np.abs(coder.run(indices) - blocks.astype(int)).mean() > 8:
        raise RuntimeError("the coder does not give the picture back")
    set_up = coder.instructions(blocks[:0])
    return [(coder.instructions(given) - set_up) / len(blocks) for given in (blocks, indices)]


def print_counts(title: str, table: list[list[list[float]]], last: str) -> None:
    """For each processor, the least in each direction among its variants."""
    cells = [" / ".join(f"{count:,.0f}" for count in np.min(cell, axis=0)) for cell in table]
    print(f"| {title} | {' | '.join(cells)} | {last} |", flush=True)


def round_trip(
    coders: dict[int, Coder], blocks: NDArray[np.uint8], quality: int
) -> tuple[Blocks, Blocks]:
    indices = coders[quality].run(blocks)
    return indices, coders[quality].run(indices)


def main() -> None:
    pictures = [read_blocks(Path(name)) for name in sys.argv[4:]]
    exact = in_double(dct(np.eye(8), axis=0, norm="ortho"))
    references = [rate_curve(blocks, exact) for blocks in pictures]
    # An odd spacing spreads the blocks over the rows and columns of the picture.
    sample = pictures[0][:: len(pictures[0]) // 256 | 1]
    print(f"\n## instructions for a block of {Path(sys.argv[4]).name}, forward / back\n")
    print(
        "| | " + " | ".join(p.name for p in PROCESSORS) + " | extra bits, % |\n" + "|---" * 6 + "|"
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sources = Sources(folder, sys.argv[1], sys.argv[2], Path(sys.argv[3]))

        def count(processor: Processor, arguments: list[object]) -> list[float]:
            return counts(Coder(processor, folder / "coder", *arguments), sample)

        table = [[count(p, peer) for peer in sources.peers()] for p in PROCESSORS]
        print_counts("libjpeg-turbo", table, "")
        for name in [CONTROL, "L30", "L22", "T4"]:
            coders = {
                q: Coder(HOST, folder / str(q), *sources.exported(name, q)) for q in QUALITIES
            }
            extra = [
                bd_rate(rate_curve(blocks, partial(round_trip, coders)), reference)
                for blocks, reference in zip(pictures, references, strict=True)
            ]
            # The control is exported C everywhere, so it is compared with the same.
            table = [[count(p, sources.exported(name))] for p in PROCESSORS]
            print_counts(f"{name}, exported C", table, f"{np.mean(extra):.2f}")
            if name != CONTROL:
                table = [[count(p, sources.compact(name))] for p in PROCESSORS if p.prefix == ARM]
                print_counts(f"{name}, C++", table, "| |")
        for p in PROCESSORS:
            sizes = [
                p.bytes_for(f"coder_{way}_block", folder / "alone", *sources.shipped("L30", p))
                for way in ["forward", "inverse"]
            ]
            print(f"\nL30 with its tables on {p.name}: {sizes[0]} / {sizes[1]} bytes", end="")
        at_run_time = ["-DRKLT_TRANSFORM=rklt::L30", SOURCES / "compact.cpp"]
        set_up = Coder(PROCESSORS[0], folder / "coder", *at_run_time).instructions(sample[:0])
        print(f"\nBuilding a table on {PROCESSORS[0].name}: {set_up} instructions")


if __name__ == "__main__":
    main()
