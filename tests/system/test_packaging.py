"""Every way to bring rklt into a project, each with a consumer outside the source tree."""

import os
import re
import shutil
from pathlib import Path

import pytest
from conftest import BUILD, RKLT, ROOT, attempt, eigen_flags, run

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


@pytest.mark.parametrize(
    "request_, options, words",
    [
        ("COMPONENTS core rklt", [], "found: 1"),
        ("COMPONENTS core OPTIONAL_COMPONENTS rklt", [NO_EIGEN], "found: 1"),
        ("COMPONENTS rklt nonsense", [], "found: 0.* no component nonsense"),
        ("COMPONENTS rklt", [NO_EIGEN], "found: 0.* needs Eigen"),
    ],
)
def test_a_component_is_found_only_if_it_can_serve(moved_prefix, request_, options, words):
    Path("CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.21)\nproject(probe NONE)\nfind_package(rklt {request_})\n"
        'message(STATUS "found: ${rklt_FOUND}")'
    )
    result = attempt("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={moved_prefix}", *options)
    assert re.search(words, " ".join((result.stdout + result.stderr).split()))


def in_the_manual(language, start):
    page = (ROOT / "docs/integration.md").read_text()
    return re.search(rf"^```{language}\n({start}.*?)^```", page, re.M | re.S)[1]


def repository():
    """The address and the commit of a copy of the work tree."""
    shutil.copytree(ROOT, "repository", ignore=shutil.ignore_patterns(".git", "build"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in [["init", "-b", "main"], ["add", "."], ["commit", "-m", "Release"]]:
        run("git", "-C", "repository", *identity, *command)
    return Path("repository").absolute().as_uri(), run("git", "-C", "repository", "rev-parse", "@")


def test_the_manuals_way_to_install_compiles_nothing():
    repository()
    recipe = in_the_manual("sh", "cmake -B")
    run("bash", "-ec", recipe, cwd="repository", env={**os.environ, "HOME": str(Path.cwd())})
    assert list(Path("repository/build").rglob("*.o")) == []
    assert consume(f"-DCMAKE_PREFIX_PATH={Path.cwd() / '.local'}") == FULL


def test_the_manuals_fetched_library_can_be_installed_and_found():
    address, commit = repository()
    recipe = re.sub("GIT_TAG [0-9a-f]{40}", f"GIT_TAG {commit}", in_the_manual("cmake", "include"))
    Path("codec.cpp").write_text("#include <rklt/blocks.hpp>\nint version = RKLT_VERSION_MINOR;\n")
    Path("CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.21)\nproject(codec CXX)\n{recipe}"
        'message(STATUS "version ${rklt_VERSION}")'
    )
    said = run("cmake", "-G", "Ninja", "-B", "codec", f"-DRKLT_URL={address}", NO_EIGEN)
    assert f"version {run(RKLT, '--version').split()[-1]}\n" in said
    run("cmake", "--build", "codec")
    run("cmake", "--install", "codec", "--prefix", Path("prefix").absolute())
    assert "rklt::core" in next(Path("prefix").rglob("codec-targets.cmake")).read_text()
    assert consume(f"-DCMAKE_PREFIX_PATH={Path('prefix').absolute()}", NO_EIGEN) == CORE


def test_a_subproject_adds_nothing_but_its_headers():
    assert consume(f"-DSOURCE={ROOT}") == FULL
    commands = run("ninja", "-C", "build", "-t", "commands", "all").splitlines()
    assert len(commands) == 2 and " -W" not in commands[0] and " -O" not in commands[0]
    cache = Path("build/CMakeCache.txt").read_text().splitlines()
    assert [line.split(":")[0] for line in cache if "_DIR:PATH" in line] == ["Eigen3_DIR"]


def test_fetch_content_without_eigen():
    assert consume(f"-DREPOSITORY={repository()[0]}", NO_EIGEN) == CORE


def test_a_copied_include_folder():
    shutil.copytree(ROOT / "include", "vendored")
    run("g++", "-std=c++17", "-Ivendored", *eigen_flags(), "consumer/full.cpp")
    assert run("./a.out") == FULL
    assert {
        header.read_text().split("\n")[0] for header in Path("vendored/rklt").glob("*.hpp")
    } == {"// Copyright (c) 2026 The rklt developers. SPDX-License-Identifier: MIT"}


def test_pkg_config(moved_prefix):
    environment = {**os.environ, "PKG_CONFIG_PATH": str(moved_prefix / "share/pkgconfig")}
    run(
        "clang++",
        "-std=c++17",
        *run("pkg-config", "--cflags", "rklt", env=environment).split(),
        "consumer/full.cpp",
    )
    assert run("./a.out") == FULL


def test_pkg_config_without_eigen(moved_prefix):
    environment = {**os.environ, "PKG_CONFIG_LIBDIR": str(moved_prefix / "share/pkgconfig")}
    assert attempt("pkg-config", "--cflags", "rklt", env=environment).returncode != 0
    flags = run("pkg-config", "--cflags", "rklt-core", env=environment).split()
    run("clang++", "-std=c++17", *flags, "consumer/core.cpp")
    assert run("./a.out") == CORE


def test_the_deb_and_the_tarball_hold_a_working_program():
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    (deb,), (tarball,) = Path().glob("*.deb"), Path().glob("*.tar.gz")
    assert "libtiff" in run("dpkg-deb", "--field", deb, "Depends")
    run("dpkg-deb", "--extract", deb, "deb")
    assert "MIT License" in Path("deb/usr/share/doc/rklt/copyright").read_text()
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
