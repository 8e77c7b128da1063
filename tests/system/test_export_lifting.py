"""Exported lifting steps, compiled or simulated, against a model in Python."""

import itertools
import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import INCLUDE, RKLT, STRICT, attempt, run

SHIPPED = ["L22", "L26", "L30"]


def random_network(seed, size, count, exponents):
    random = np.random.default_rng(seed)
    steps = [
        (*random.permutation(size)[:2], random.choice([-1, 1]) * 2.0 ** random.choice(exponents))
        for _ in range(count)
    ]
    return steps, list(random.permutation(size))


NETWORKS = {
    "bare": ([], [1, 0]),
    "haar": ([(1, 0, -1), (0, 1, 0.5)], [0, 1]),
    "cancel": (
        [(0, 1, 2.0**14), (2, 0, 2.0**-14), (0, 1, -(2.0**14)), (1, 2, -0.5)],
        [2, 0, 1],
    ),
    "late": ([(1, 0, 1), (0, 1, 0.5), (0, 1, 0.25), (1, 0, 1), (1, 2, 0.25), (2, 3, 1)], range(4)),
    "mixed": random_network(1, 5, 20, [-12, -3, -1, 0, 1, 2]),
    "eight": random_network(2, 8, 30, [-3, -2, -1, 0]),
}


def signals(steps, vectors):
    """Every signal after each step, as Python's unbounded integers, with a column for a vector."""
    x = list(np.array(vectors, object).T)
    yield x
    for target, source, factor in steps:
        above, below = abs(float(factor)).as_integer_ratio()
        x[target] = x[target] + int(math.copysign(1, factor)) * (x[source] * above // below)
        yield x


def model(network, vectors):
    steps, outputs = network
    *_, last = signals(steps, vectors)
    return np.array([last[k] for k in outputs]).T


def corners(size, width, repeats=1):
    """Every vector of extreme values, then the same moved inwards a little, then random ones."""
    random, half = np.random.default_rng(width), 2 ** (width - 1)
    high = np.array(list(itertools.product([False, True], repeat=size)) * (1 + repeats))
    inwards = np.minimum(random.geometric(0.6, high.shape) - 1, half)
    inwards[: 2**size] = 0
    near = np.where(high, half - 1 - inwards, inwards - half)
    return np.vstack([near, random.integers(-half, half, (100, size))])


def text_of(*parts):
    return " ".join(str(word) for part in parts for word in np.ravel(np.array(part, object)))


def numbers(text, columns):
    return np.array(text.split(), np.int64).reshape(-1, columns)


def export(name, language, *options):
    if name in SHIPPED:
        choice = ["--transform", name]
    else:
        steps, outputs = NETWORKS[name]
        design = {"steps": steps, "outputs": list(outputs)}
        Path("design.json").write_text(json.dumps([design], default=int))
        choice = ["--matrix", "design.json"]
    return run(RKLT, "export", *choice, "--language", language, "--name", name, *options)


@pytest.mark.parametrize("name", NETWORKS)
def test_c(name):
    size = len(NETWORKS[name][1])
    export(name, "c", "-o", f"{name}.c")
    promised = int(re.search(r"fits (\d+) signed bits", Path(f"{name}.c").read_text())[1])
    safe, anything = corners(size, promised), corners(size, 32)
    Path("main.c").write_text(
        f"""#include <inttypes.h>
        #include <stdio.h>
        #include "{name}.c"
        int main(void) {{
          int32_t x[{size}];
          for (int k = 0; scanf("%" SCNd32, &x[k]) == 1; k = (k + 1) % {size}) {{
            if (k + 1 < {size}) continue;
            {name}_forward(x, x);
            for (int i = 0; i < {size}; ++i) printf("%" PRId32 " ", x[i]);
            {name}_inverse(x, x);
            for (int i = 0; i < {size}; ++i) printf("%" PRId32 " ", x[i]);
          }}
        }}"""
    )
    checks = ["-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"]
    run("gcc", "-std=c99", *STRICT[:5], "-Werror", *checks, "main.c")
    found = numbers(run("./a.out", input=text_of(safe, anything)), 2 * size)
    assert np.array_equal(found[: len(safe), :size], model(NETWORKS[name], safe))
    assert np.array_equal(found[:, size:], np.vstack([safe, anything]))


def test_cpp():
    for name in NETWORKS:
        export(name, "cpp", "-o", f"{name}.hpp")
    Path("main.cpp").write_text(
        "".join(f'#include "{name}.hpp"\n' for name in NETWORKS)
        + """#include <cstdio>
        template <class Transform>
        void show(int count) {
          for (std::array<long long, Transform::size> x{}; count-- > 0;) {
            for (long long& value : x) value = std::scanf("%lld", &value) == 1 ? value : 0;
            const auto y = Transform::forward(x);
            for (const long long value : y) std::printf("%lld ", value);
            if (Transform::inverse(y) != x) std::printf("lost");
          }
          std::printf("\\n");
        }
        int main() {"""
        + "".join(f"show<{name}>(100);" for name in NETWORKS)
        + "}"
    )
    run("g++", "-std=c++17", *STRICT, INCLUDE, "main.cpp")
    vectors = [corners(len(outputs), 16)[-100:] for _, outputs in NETWORKS.values()]
    lines = run("./a.out", input=text_of(*vectors)).splitlines()
    for network, x, line in zip(NETWORKS.values(), vectors, lines, strict=True):
        assert np.array_equal(numbers(line, x.shape[1]), model(network, x))


def simulate(path, name, width, vectors):
    """What the combinational module gives, and what the inverse module makes of that."""
    size = vectors.shape[1]
    ports = re.findall(r"output wire (signed \S+ y\d+)", Path(path).read_text())
    x, y, back = (", ".join(f"{letter}{k}" for k in range(size)) for letter in "xyb")
    show = f'#1 $display("{"%d " * 2 * size}", {y}, {back});'
    Path("drive.v").write_text(
        f"module drive; reg signed [{width - 1}:0] {x}; wire signed [{width - 1}:0] {back};"
        + "".join(f"wire {port};" for port in ports)
        + f"{name} f({x}, {y}); {name}_inverse g({y}, {back}); initial begin\n"
        + "".join(
            "".join(f"x{k} = {value};" for k, value in enumerate(row)) + show + "\n"
            for row in vectors
        )
        + "end endmodule"
    )
    run("iverilog", "-g2001", "-DSYNTHESIS", "drive.v", path)
    return np.hsplit(numbers(run("vvp", "a.out"), 2 * size), 2)


@pytest.mark.parametrize("name", NETWORKS)
@pytest.mark.parametrize("width", [2, 8, 32])
def test_verilog(name, width):
    path, options = f"{name}.v", ["--width", width, "--test-bench"]
    export(name, "verilog", "-o", path, *options)
    run("verilator", "--lint-only", "-Wall", path)
    vectors = corners(len(NETWORKS[name][1]), width)
    coefficients, back = simulate(path, name, width, vectors)
    assert np.array_equal(coefficients, model(NETWORKS[name], vectors))
    assert np.array_equal(back, vectors)
    export(name, "verilog", "-o", path, "--pipelined", *options)
    run("verilator", "--lint-only", "-Wall", path)
    run("iverilog", "-g2001", "-Wall", path)
    assert run("vvp", "a.out") == "PASS\n"


@pytest.mark.parametrize("name", SHIPPED)
def test_no_word_of_a_shipped_transform_has_a_bit_to_spare(name):
    found = re.findall(r"\{(\d+), (\d+), (\S+)\}", export(name, "cpp"))
    steps = [(int(target), int(source), float(factor)) for target, source, factor in found]
    assert len(steps) == int(name[1:])
    needed = [
        int(max(x[target].max(), -x[target].min() - 1)).bit_length()
        for x, (target, _, _) in zip(
            itertools.islice(signals(steps, corners(8, 8, 100)), 1, None), steps
        )
    ]
    forward = export(name, "verilog").split("endmodule")[0]
    assert [int(top) for top in re.findall(r"\[(\d+):0\] s\d+ =", forward)] == needed


def test_the_test_bench_sees_a_wrong_step_in_either_module():
    code = export("L30", "verilog", "--test-bench")
    Path("right.v").write_text(code)
    run("iverilog", "-g2001", "right.v")
    assert run("vvp", "a.out") == "PASS\n"
    for module in [0, 1]:
        modules = code.split("endmodule")
        modules[module] = re.sub(r"( s9 = .*);", r"\1 + 1;", modules[module])
        Path("wrong.v").write_text("endmodule".join(modules))
        run("iverilog", "-g2001", "wrong.v")
        assert attempt("vvp", "a.out").stdout.startswith("FAIL"), module


def test_yosys_finds_only_the_adders():
    Path("L30.v").write_text(export("L30", "verilog", "--test-bench"))
    for top in ["L30", "L30_inverse"]:
        run("yosys", "-p", f"read_verilog L30.v; hierarchy -top {top}; opt; tee -o words stat")
        cells = dict(re.findall(r"\$(\w+) +(\d+)", Path("words").read_text()))
        assert int(cells.pop("add")) + int(cells.pop("sub")) == 30 and not cells
