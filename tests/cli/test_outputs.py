"""Where results go: streams, links, folders and names."""

import io
import json
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
from conftest import RKLT, attempt, refusal, run
from pictures import COPY, photograph, write_pnm
from PIL import Image

EXPORT = ["export", "--transform", "T4", "--language", "c", "--name", "t4"]
COMPARE = ["compare", "in.pgm", "--transform", "T4,dct", "--keep", "3"]


@pytest.fixture(autouse=True)
def picture(in_empty_folder):
    write_pnm("in.pgm", photograph())


def shell(arguments, rest):
    return attempt("bash", "-c", f"{shlex.join([str(RKLT), *arguments])} {rest}")


@pytest.mark.parametrize("name", ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link"])
@pytest.mark.parametrize("command", [[*EXPORT, "-o"], [*COMPARE, "--csv"]])
def test_a_log_keeps_what_it_held(command, name):
    os.symlink("/dev/stdout", "link")
    run(RKLT, *command, "plain")
    Path("log").write_text("before\n")
    assert shell([*command, name], ">> log; echo after >> log").returncode == 0
    assert Path("log").read_text() == "before\n" + Path("plain").read_text() + "after\n"
    assert not Path("-").exists()


def test_any_descriptor_is_continued_where_it_stands():
    script = (
        f"{{ echo before >&7; {shlex.join([str(RKLT), *EXPORT])} -o /dev/fd/7; echo after >&7; }}"
    )
    run("bash", "-c", script + " 7> log")
    assert Path("log").read_text() == "before\n" + run(RKLT, *EXPORT) + "after\n"
    assert "only for reading" in shell([*EXPORT, "-o", "/dev/stdin"], "< log").stderr
    assert "cannot write" in refusal(*EXPORT, "-o", "/dev/fd/99")
    assert "replace an input" in shell([*COMPARE, "--csv", "-"], ">> in.pgm").stderr


@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
def test_standard_input_is_not_replaced(name):
    Path("m.txt").write_text("1 1\n1 -1\n")
    command = ["export", "--matrix", name, "--language", "c", "--name", "m", "-o"]
    assert "replace an input" in shell([*command, "m.txt"], "< m.txt").stderr
    assert Path("m.txt").read_text() == "1 1\n1 -1\n"
    assert shell([*command, "m.c"], "< m.txt").returncode == 0


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as other users")
@pytest.mark.parametrize(
    "user, groups, folder_mode, expected",
    [
        (0, [], 0o777, (1001, 2001, 0o676)),
        (1002, [2001], 0o777, (1002, 2001, 0o676)),
        (1002, [], 0o777, (1002, 2002, 0o666)),
        (1001, [2001], 0o1777, (1001, 2001, 0o676)),
        (1002, [2001], 0o1777, None),
    ],
)
def test_a_replaced_file_stays_shared(user, groups, folder_mode, expected):
    """The folders of pytest and of the build may be closed to other users."""
    with tempfile.TemporaryDirectory() as folder:
        program, target = shutil.copy(RKLT, folder), Path(folder, "shared.c")
        target.write_text("old")
        os.chown(target, 1001, 2001)
        target.chmod(0o676)
        os.chmod(folder, folder_mode)
        result = attempt(program, *EXPORT, "-o", target, user=user, group=2002, extra_groups=groups)
        status = target.stat()
        if expected is None:
            assert "folder is sticky" in result.stderr and target.read_text() == "old"
        else:
            assert target.read_text() == run(RKLT, *EXPORT)
            assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == expected


def test_the_figures_keep_out_of_the_way():
    command = [RKLT, "compress", "in.pgm", *map(str, COPY), "-o", "-"]
    result = subprocess.run(command, capture_output=True, check=True)
    assert np.array_equal(Image.open(io.BytesIO(result.stdout)), photograph())
    assert result.stdout.endswith(b"IEND\xaeB`\x82") and b"psnr" in result.stderr
    result = attempt(RKLT, *COMPARE, "--json", "-")
    assert json.loads(result.stdout)["mean"] and "Mean PSNR" in result.stderr
    assert run(RKLT, *COMPARE, "--report", "-").endswith("</html>\n")


def test_a_link_stays_and_its_target_is_written():
    os.mkdir("folder")
    os.symlink("../new.c", "folder/inner")
    os.symlink("folder/inner", "outer")
    run(RKLT, *EXPORT, "-o", "outer")
    assert Path("outer").is_symlink() and Path("folder/inner").is_symlink()
    assert Path("new.c").read_text() == run(RKLT, *EXPORT)
    os.symlink("loop", "loop")
    assert "symbolic links" in refusal(*EXPORT, "-o", "loop")
    os.symlink("study", "alias")
    assert "two outputs" in refusal(*COMPARE, "--csv", "study", "--json", "alias")


def test_a_file_is_on_the_disk_before_it_gets_its_name():
    Path("spy.c").write_text(
        """#include <stdio.h>
        int fsync(int file) { return puts("fsync") < 0; }
        int rename(const char* a, const char* b) { return puts("rename") < 0; }"""
    )
    run("cc", "-shared", "-fPIC", "spy.c", "-o", "spy.so")
    spied = {**os.environ, "LD_PRELOAD": str(Path("spy.so").resolve())}
    assert run(RKLT, *EXPORT, "-o", "t4.c", env=spied).split() == ["fsync", "rename", "fsync"]


def test_a_folder_that_cannot_be_written_is_named():
    Path("t4.c").write_text("kept")
    os.chmod("t4.c", 0o666)
    os.chmod(".", 0o555)
    # No folder stops root. /proc takes no new files from anyone.
    result = attempt(RKLT, *EXPORT, "-o", "/proc/t4.c" if os.geteuid() == 0 else "t4.c")
    os.chmod(".", 0o755)
    assert result.returncode == 1 and "new file in the folder /" in result.stderr
    assert Path("t4.c").read_text() == "kept"


@pytest.mark.parametrize(
    "command, name, words",
    [
        ([*COMPARE, "--report"], "r.pdf", "is HTML"),
        ([*COMPARE, "--report"], "r.CSV", "is HTML"),
        ([*COMPARE, "--csv"], "r.xlsx", "is CSV"),
        ([*COMPARE, "--json"], "r.csv", "is JSON"),
        ([*EXPORT, "-o"], "r.svg", "is source code"),
    ],
)
def test_a_name_that_promises_another_format_is_refused(command, name, words):
    assert words in refusal(*command, name) and not Path(name).exists()
    run(RKLT, *command, "r.out")
