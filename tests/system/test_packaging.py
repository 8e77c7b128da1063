"""Every way to bring rklt into a project, each with a consumer outside the source tree."""

import os
import shutil
from pathlib import Path

import pytest
from conftest import BUILD, ROOT, eigen_flags, run

CORE, FULL = "192\n", "0.7071 36\n"
NO_EIGEN = "-DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON"


@pytest.fixture(autouse=True)
def consumer(in_empty_folder):
    shutil.copytree(ROOT / "tests/system/consumer", "consumer")


@pytest.fixture
def moved_prefix():
    run("cmake", "--install", BUILD, "--prefix", Path("installed").absolute())
    return Path("installed").rename("moved").absolute()


def consume(*options, folder="build"):
    run("cmake", "-G", "Ninja", "-S", "consumer", "-B", folder, *options)
    run("cmake", "--build", folder)
    return run(f"{folder}/consumer")


def test_find_package_after_the_prefix_is_moved(moved_prefix):
    assert consume(f"-DCMAKE_PREFIX_PATH={moved_prefix}") == FULL
    assert consume(f"-DCMAKE_PREFIX_PATH={moved_prefix}", NO_EIGEN, folder="bare") == CORE
    Path("probe.cmake").write_text(
        "cmake_minimum_required(VERSION 3.21)\nset(CMAKE_SIZEOF_VOID_P 2)\nset(PACKAGE_FIND_VERSION 0.1)\n"
        "include(moved/share/cmake/rklt/rklt-config-version.cmake)\n"
        'message(STATUS "${PACKAGE_VERSION_COMPATIBLE}/${PACKAGE_VERSION_UNSUITABLE}")'
    )
    assert run("cmake", "-P", "probe.cmake") == "-- TRUE/\n"


def test_a_subproject_adds_nothing_but_its_headers():
    assert consume(f"-DSOURCE={ROOT}") == FULL
    commands = run("ninja", "-C", "build", "-t", "commands", "all").splitlines()
    assert len(commands) == 2 and " -W" not in commands[0] and " -O" not in commands[0]
    cache = Path("build/CMakeCache.txt").read_text().splitlines()
    assert [line.split(":")[0] for line in cache if "_DIR:PATH" in line] == ["Eigen3_DIR"]


def test_fetch_content_without_eigen():
    shutil.copytree(ROOT, "repository", ignore=shutil.ignore_patterns(".git", "build"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in [["init", "-b", "main"], ["add", "."], ["commit", "-m", "Release"]]:
        run("git", "-C", "repository", *identity, *command)
    assert consume(f"-DREPOSITORY={Path('repository').absolute().as_uri()}", NO_EIGEN) == CORE


def test_a_copied_include_folder():
    shutil.copytree(ROOT / "include", "vendored")
    run("g++", "-std=c++17", "-Ivendored", *eigen_flags(), "consumer/full.cpp")
    assert run("./a.out") == FULL


def test_pkg_config(moved_prefix):
    environment = {**os.environ, "PKG_CONFIG_PATH": str(moved_prefix / "share/pkgconfig")}
    run(
        "clang++",
        "-std=c++17",
        *run("pkg-config", "--cflags", "rklt", env=environment).split(),
        "consumer/full.cpp",
    )
    assert run("./a.out") == FULL


def test_the_deb_and_the_tarball_hold_a_working_program():
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    (deb,), (tarball,) = Path().glob("*.deb"), Path().glob("*.tar.gz")
    assert "libtiff" in run("dpkg-deb", "--field", deb, "Depends")
    run("dpkg-deb", "--extract", deb, "deb")
    shutil.unpack_archive(tarball, "tarball")
    Path("in.pgm").write_text("P2 2 1 255 10 20\n")
    for prefix in [Path("deb/usr"), *Path("tarball").iterdir()]:
        assert (prefix / "include/rklt/rklt.hpp").exists()
        assert "25.0000" in run(
            prefix / "bin/rklt",
            "compress",
            "in.pgm",
            "--transform",
            "dct",
            "--size",
            2,
            "--keep",
            1,
            "-o",
            "out.tif",
        )
