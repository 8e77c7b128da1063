"""What the tests of the program and of the system share."""

import csv
import io
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("RKLT_BUILD_DIR", ROOT / "build/release"))
RKLT = BUILD / "bin/rklt"
STRICT = "-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wold-style-cast -Werror".split()
INCLUDE = f"-I{ROOT / 'include'}"


def attempt(*command, **options):
    return subprocess.run(
        [str(word) for word in command], capture_output=True, text=True, timeout=600, **options
    )


def run(*command, **options):
    """The output of a command that must succeed."""
    result = attempt(*command, **options)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout


def refusal(*arguments):
    """The message of a call of the program that must fail, without a crash or any result."""
    result = attempt(RKLT, *arguments)
    assert 0 < result.returncode < 128 and result.stdout == "", result
    return result.stderr


def rows(*arguments):
    return list(csv.DictReader(io.StringIO(run(RKLT, *arguments, "--format", "csv"))))


def eigen_flags():
    return [
        "-isystem" + flag[2:] for flag in run("pkg-config", "--cflags-only-I", "eigen3").split()
    ]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def images():
    folder = os.environ.get("RKLT_TEST_IMAGES")
    if not folder:
        pytest.skip("RKLT_TEST_IMAGES is not set")
    return Path(folder)
