"""Runs a static x86-64 program under Bochs, which has AVX-512 where QEMU does not. The tests use it
too. boot.S stands in for the operating system, so the program can only compute and print."""

import os
import struct
import subprocess
import tempfile
from pathlib import Path

WITH_VNNI, WITHOUT_VNNI = "tigerlake", "corei7_skylake_x"
# As in boot.S.
IMAGE = 0x3FE000
ENTRY = 0x1000
SECTOR = 512
CYLINDER = 16 * 63 * SECTOR
SETTINGS = """megs: 1024
cpu: model={processor}, ips=50000000, reset_on_triple_fault=0
romimage: file=$BXSHARE/BIOS-bochs-latest, options=fastboot
floppya: 1_44=floppy, status=inserted
ata0-master: type=disk, path=disk, cylinders={cylinders}, heads=16, spt=63
boot: floppy
display_library: term
port_e9_hack: enabled=1
magic_break: enabled=1
sound: driver=dummy
log: /dev/null
"""


def memory_image(program: bytes, argument: str) -> bytes:
    """What Linux would load, behind a page for the stack's first words and a page for boot.S."""
    entry, headers = struct.unpack_from("<QQ", program, 24)
    header_size, count = struct.unpack_from("<HH", program, 54)
    memory = bytearray(2 * ENTRY)
    loaded = []
    for at in range(headers, headers + count * header_size, header_size):
        kind, _, offset, address, _, stored, size = struct.unpack_from("<IIQQQQQ", program, at)
        if kind == 1:
            loaded.append(address)
            start = address - IMAGE
            memory += bytes(start + size - len(memory))
            memory[start : start + stored] = program[offset : offset + stored]
    text = IMAGE + ENTRY + 16
    arguments = [2, text, text, 0] if argument else [1, text, 0]
    # No environment, and then AT_PHDR, AT_PHENT, AT_PHNUM, AT_PAGESZ and AT_RANDOM.
    stack = [*arguments, 0, 3, loaded[0] + headers, 4, header_size, 5, count, 6, 4096, 25, text, 0]
    struct.pack_into(f"<{len(stack)}Q", memory, 0, *stack)
    sectors = len(memory) // SECTOR + 1
    struct.pack_into("<QQ1024s", memory, ENTRY, entry, sectors, argument.encode())
    return bytes(memory) + bytes(CYLINDER - len(memory) % CYLINDER)


def run(program: Path, processor: str, argument: str = "", debugger: str = "") -> str:
    """What the program and the `debugger`'s commands print. The program must succeed."""
    disk = memory_image(program.read_bytes(), argument)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        boot = ["-nostdlib", "-static", "-Wl,-Ttext=0x7c00,--oformat=binary,--build-id=none"]
        source = Path(__file__).with_name("boot.S")
        subprocess.run(["gcc", *boot, str(source), "-o", "floppy"], cwd=folder, check=True)
        os.truncate(folder / "floppy", 2880 * SECTOR)
        (folder / "disk").write_bytes(disk)
        settings = SETTINGS.format(processor=processor, cylinders=len(disk) // CYLINDER)
        (folder / "settings").write_text(settings)
        (folder / "commands").write_text(f"{debugger}continue\nquit\n")
        done = subprocess.run(
            ["bochs", "-q", "-f", "settings", "-rc", "commands"],
            cwd=folder,
            env={**os.environ, "TERM": "dumb"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            check=False,
        )
    if "exit status 0\n" not in done.stdout:
        raise RuntimeError(f"{program} failed:\n{done.stdout[-2000:]}{done.stderr[-400:]}")
    return done.stdout
