"""The tools that compare revisions and model processors."""

import platform
from pathlib import Path

import bochs
import pytest
import revisions
from conftest import ROOT, attempt, run


def test_a_call_is_held_to_the_fastest_revision_that_has_it():
    today = {"slower": 12.0, "same": 10.5, "faster": 5.0, "new": 1.0, "recent": 30.0}
    first = {"slower": 10.0, "same": 10.0, "faster": 10.0}
    second = {"slower": 20.0, "same": 11.0, "faster": 8.0, "recent": 20.0}
    table, slower = revisions.report(today, {"one": first, "two": second}, "ns")
    assert slower == 2
    assert table.startswith("Of 4 calls, 2 are slower and 1 are faster")
    assert table.splitlines()[4:] == [
        "| recent | - | 20.0 | 30.0 | 1.50 |",
        "| slower | 10.0 | 20.0 | 12.0 | 1.20 |",
        "| faster | 10.0 | 8.0 | 5.0 | 0.62 |",
    ]


def test_a_comparison_of_no_calls_is_refused():
    with pytest.raises(SystemExit, match="No call that matches"):
        revisions.report({"new": 1.0}, {"one": {}}, "ns")


def test_an_unknown_revision_is_named():
    result = attempt("python3", "-B", ROOT / "bench/revisions.py", "--against", "no-such-release")
    assert result.returncode != 0 and "no-such-release" in result.stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it needs an x86-64 compiler")
def test_the_emulator_passes_on_what_a_program_prints_and_whether_it_fails():
    source = """#include <stdio.h>
        int main(int count, char** words) { return puts(words[1]) < 0 || *words[1] != 'y'; }"""
    run("gcc", "-static", "-xc", "-", input=source)
    assert "\nyes, please\n" in bochs.run(Path("a.out"), bochs.WITH_VNNI, "yes, please")
    with pytest.raises(RuntimeError, match="no, thanks"):
        bochs.run(Path("a.out"), bochs.WITH_VNNI, "no, thanks")
