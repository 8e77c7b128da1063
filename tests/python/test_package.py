"""The installed package: its version, its types, and the page of the manual that shows it."""

import re
import shutil
import sys
from importlib.metadata import files
from pathlib import Path

import numpy as np
import rklt
from conftest import RKLT, ROOT, attempt, run


def test_the_version_is_the_librarys():
    assert run(RKLT, "--version").split()[-1] == rklt.__version__


def test_the_types_hold_and_every_name_has_a_docstring():
    """The stub of the compiled module exists only in the installed copy."""
    shutil.copytree(Path(rklt.__file__).parent, "rklt")
    assert Path("rklt/py.typed").exists() and Path("rklt/_core.pyi").exists()
    run("mypy", "--config-file", ROOT / "pyproject.toml", "rklt")
    public = [value for name, value in vars(rklt).items() if not name.startswith("_")]
    assert len(public) > 30 and all(value.__doc__ for value in public)


def test_a_build_without_eigen_says_how_to_get_it():
    result = attempt(
        "cmake", "-S", ROOT / "python", "-B.", "-DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON"
    )
    assert result.returncode != 0 and "apt install libeigen3-dev" in result.stderr


def test_the_examples_of_the_manual_run():
    blocks = re.findall(
        r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.M | re.S
    )
    np.savetxt("mine.txt", rklt.find_transform("H.264").matrix)
    Path("manual.py").write_text("\n".join(blocks))
    printed = run(sys.executable, "manual.py")
    assert re.search(r"^T4 +22 +8\.18", printed, re.M) and Path("curves.svg").stat().st_size > 9000
    lines = re.findall(r"RGB (\S+), YCoCg-R (\S+), lifting (\S+) .* squares (\S+)", printed)
    plain, standard, lifting, least_squares = np.array(lines, float).T
    assert len(lines) == 4 and all(lifting < standard) and all(standard < plain)
    assert np.abs(lifting - least_squares).max() < 0.1


def test_the_archives_hold_the_licences_and_no_caches():
    licences = [path.as_posix() for path in files("rklt") if "licenses" in path.parts]
    assert any(path.endswith("nanobind/LICENSE") for path in licences)
    shutil.copytree(ROOT, "tree", ignore=shutil.ignore_patterns("build", ".git", "docs", "tests"))
    run(sys.executable, "-m", "compileall", "tree/python")
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", ".", "tree")
    names = run("tar", "-tf", *Path().glob("*.tar.gz"))
    assert "python/rklt/_blocks.py" in names and "__pycache__" not in names
