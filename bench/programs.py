"""Builds benchmark programs without CMake, against the headers of the work tree or of a revision."""

import hashlib
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build/revisions"
COMPILERS = ["g++", "clang++"]


def output(*command: object, given: bytes = b"") -> bytes:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=ROOT, input=given, capture_output=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)} failed:\n{done.stderr.decode()}")
    return done.stdout


def headers_of(revision: str) -> Path:
    archive = output("git", "archive", "--end-of-options", revision, "include")
    folder = BUILD / hashlib.sha256(archive).hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    output("tar", "-x", "-C", folder, given=archive)
    return folder / "include"


def build(compiler: str, headers: Path, sources: list[str], *linking: str) -> Path:
    """The program is kept under a digest of all that it is made from."""
    files = sorted([*headers.rglob("*.hpp"), *(ROOT / "bench").rglob("*.[ch]pp")])
    recipe = output(compiler, "--version") + repr([sources, linking]).encode()
    made_from = recipe + b"".join(file.read_bytes() for file in files)
    program = BUILD / hashlib.sha256(made_from).hexdigest()[:16] / "rklt_bench"
    if program.exists():
        return program
    program.parent.mkdir(parents=True, exist_ok=True)
    eigen = output("pkg-config", "--cflags", "eigen3").decode().split()

    def compile_source(name: str) -> Path:
        code = program.with_name(f"{Path(name).name}.o")
        flags = ["-std=c++17", "-O2", "-DNDEBUG", f"-I{headers}", *eigen]
        output(compiler, *flags, "-c", f"bench/{name}.cpp", "-o", code)
        return code

    with ThreadPoolExecutor(cpu_count()) as pool:
        objects = list(pool.map(compile_source, ["workload", *sources]))
    output(compiler, *objects, *linking, "-o", program)
    return program
