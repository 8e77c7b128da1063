"""The manual and the examples work, and the public surface is the one that was released."""

import os
import re
import shlex
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import BUILD, INCLUDE, RKLT, ROOT, STRICT, attempt, eigen_flags, run
from PIL import Image
from skimage import data
from skimage.metrics import peak_signal_noise_ratio

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Flags are added here, and never removed.
TRANSFORM = "--transform --matrix --size --pick"
MODEL = "--rho --covariance --image"
CODING = "--keep --quality --paper --level-shift --form --fixed-point --peak"
FLAGS = {
    "paper": "--format",
    "klt": "--size --rho --spectrum --format",
    "sweep": "--size --alpha --step --exact --rounding --largest-entry --pick --format",
    "metrics": f"{TRANSFORM} {MODEL} --reference --noise-weight --paper --format",
    "compress": f"{TRANSFORM} {CODING} --step --gray -o --output --format",
    "compare": f"{TRANSFORM} {CODING} --steps --recursive --jpeg --threads --report --csv --json --format",
    "fit": f"{TRANSFORM} --test --recursive --count --peak --format"
    " --every --rows --steps --modes --points --report --kernels --bits --bank -o --output",
    "design": f"{MODEL} --max-additions --max-shifts --largest-entry --pick --format"
    " --lifting --size --objective --constant-row --no-constant-row",
    "export": f"{TRANSFORM} --language --name --width --pipelined --test-bench -o --output"
    " --block --quality --bank",
}


def blocks_of(language):
    pattern = rf"^```{language}\n(.*?)^```"
    return [block for page in PAGES for block in re.findall(pattern, page.read_text(), re.M | re.S)]


def test_the_code_in_the_manual_compiles_and_runs():
    """Each block is the body of a function, after its includes and any type that it defines."""
    outside = re.compile(r"^#include .*?$|^struct [^\n]*\{\};$|^struct .*?^};", re.M | re.S)
    blocks = blocks_of("cpp")
    declarations = "\n".join(part for block in blocks for part in outside.findall(block))
    bodies = "".join(f"{{\n{outside.sub('', block)}}}\n" for block in blocks)
    Path("manual.cpp").write_text(f"{declarations}\nint main() {{\n{bodies}}}\n")
    run("clang++", "-std=c++17", *STRICT, "-Wno-unused", INCLUDE, *eigen_flags(), "manual.cpp")
    assert len(blocks) > 5 and float(run("./a.out").split()[0]) == pytest.approx(8.1827, abs=5e-5)


def test_the_commands_in_the_manual_run():
    os.mkdir("photos")
    Image.fromarray(data.camera()[128:192, 192:256]).save("photo.jpg")
    shutil.copy("photo.jpg", "photos")
    Image.fromarray(data.camera()[:256, :256]).save("photo.png")
    commands = [
        line for block in blocks_of("sh") for line in block.splitlines() if line.startswith("rklt ")
    ]
    assert len(commands) > 10
    for command in commands:
        run(
            "bash", "-o", "pipefail", "-c", f"PATH={shlex.quote(str(RKLT.parent))}:$PATH; {command}"
        )


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors_of(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    def leads_somewhere(link):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        return target.exists() and (not anchor or anchor in anchors_of(target))

    links = re.findall(r"\]\((?!http)([^)]+)\)", prose_of(page))
    return [link for link in links if not leads_somewhere(link)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_in_the_manual_lead_somewhere(page):
    assert broken_links(page) == []


def test_a_broken_link_is_found():
    page = Path("a.md")
    page.write_text(
        "# One `block`, a call\n```sh\n# comment\n```\n"
        "[a](#one-block-a-call) [b](a.md#one-block-a-call) [c](#comment) [d](a.md#two) [e](b.md)"
    )
    assert broken_links(page) == ["#comment", "a.md#two", "b.md"]


@pytest.mark.parametrize(
    "name, words",
    [
        ("paper_tables", "T4  0.8   3.8824   3.4058   3.4058  74.4747   1.7715   0.0362"),
        ("decorrelate", "Eigenvalues:\n6.203 1.007"),
        ("quantize_blocks", "of 6656 indices are zero"),
        ("long_signal", "0    9.3711      8.9782"),
        ("own_transform", "first coefficient 640"),
    ],
)
def test_the_examples_run(name, words):
    assert words in run(BUILD / "bin" / name)


@pytest.mark.parametrize("width, height", [(128, 96), (69, 41)])
def test_a_yuv_frame_becomes_a_jpeg_as_good_as_libjpegs_own(width, height):
    picture = Image.fromarray(data.astronaut()[60:, 160:][:height, :width]).convert("YCbCr")
    luma, *chroma = picture.split()
    frame = b"".join(plane.tobytes() for plane in [luma, *(plane.reduce(2) for plane in chroma)])
    Path("frame.yuv").write_bytes(frame)
    example = f"{shlex.quote(str(BUILD / 'bin/yuv_to_jpeg'))} {width} {height}"
    run("bash", "-c", f"{example} < frame.yuv > ours.jpg")
    picture.save("theirs.jpg", quality=75, subsampling="4:2:0")
    original = np.asarray(picture.convert("RGB"))
    ours, theirs = (
        peak_signal_noise_ratio(original, np.asarray(Image.open(name)))
        for name in ["ours.jpg", "theirs.jpg"]
    )
    assert ours == pytest.approx(theirs, abs=0.1)
    short = attempt("bash", "-c", f"head -c -1 frame.yuv | {example}")
    assert short.returncode == 1 and short.stdout == "" and "shorter" in short.stderr


def names_in(source):
    """The identifiers of C++ code, without the words of its comments, strings and includes."""
    code = re.sub(r'//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\])*"|#include[^\n]*', " ", source, flags=re.S)
    return set(re.findall(r"[A-Za-z_]\w*", code))


def test_a_word_outside_the_code_is_no_use_of_a_name():
    assert names_in('#include <a>\nb("c // d", e); // f\n/* g\nh */ i') == {"b", "e", "i"}


def test_the_reference_builds_and_every_public_name_is_guarded():
    settings = (
        ROOT / "docs/Doxyfile"
    ).read_text() + f'OUTPUT_DIRECTORY = "{Path.cwd()}"\nGENERATE_XML = YES\n'
    run("doxygen", "-", input=settings, cwd=ROOT)
    parts = [
        part
        for path in Path("xml").glob("*rklt*.xml")
        for part in ElementTree.parse(path).getroot()
    ]
    names = {
        part.findtext("compoundname").split("::")[-1]
        for part in parts
        if part.get("kind") != "file"
    }
    members = [
        member for part in parts for tag in ["memberdef", "enumvalue"] for member in part.iter(tag)
    ]
    names |= {member.findtext("name") for member in members if member.get("prot") == "public"}
    used = names_in((ROOT / "tests/system/programs/public_names.cpp").read_text())
    assert len(names) > 100 and names - used == set()


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags_are_the_released_ones(command):
    offered = re.findall(r"^ +(-[-a-z,]+)", run(RKLT, command, "--help"), re.M)
    assert set(",".join(offered).split(",")) == {"-h", "--help", *FLAGS[command].split()}
