"""Good manners in other people's builds."""

import functools
import platform
import re
from pathlib import Path

import pytest
from conftest import INCLUDE, ROOT, STRICT, attempt, eigen_flags, run

HEADERS = sorted((ROOT / "include").rglob("*.hpp"))
PROGRAMS = ROOT / "tests/system/programs"
# Each folder may include those before it. Eigen is there from exact/ on.
LAYERS = [
    "support",
    "fast",
    "simd",
    "blocks",
    "exact",
    "networks",
    "codegen",
    "text",
    "design",
    "arrays",
    "image",
    "rklt",
    "banks",
]
# The rooms of blocks/ that each room may include. The driver also takes the caller's views.
ARITHMETIC = ["network", "bytes", "product", "compact"]
ROOMS = {
    "common": {"common"},
    **{room: {room, "common"} for room in ARITHMETIC},
    "driver": {"driver", "views.hpp", "common", *ARITHMETIC},
}


def layer_of(header):
    return header.resolve().relative_to(ROOT / "include/rklt").parts[0].removesuffix(".hpp")


@functools.cache
def large_includes(header):
    """Those of the two slowest system headers that `header` includes, directly or not."""
    text = header.read_text()
    own = {name for name in ["Eigen/Core", "immintrin.h"] if f"#include <{name}>" in text}
    others = [(header.parent / name).resolve() for name in re.findall(r'#include "(.*)"', text)]
    return frozenset(own.union(*map(large_includes, others)))


@pytest.fixture(scope="module")
def precompiled(tmp_path_factory):
    @functools.cache
    def flags_for(names):
        flags = ["-std=c++17", *STRICT, *(eigen_flags() if "Eigen/Core" in names else [])]
        source = tmp_path_factory.mktemp("precompiled") / "large.hpp"
        source.write_text("".join(f"#include <{name}>\n" for name in sorted(names)))
        run("clang++", *flags, "-fpch-instantiate-templates", "-xc++-header", source)
        return [*flags, "-include-pch", f"{source}.gch"]

    return flags_for


@pytest.mark.parametrize("header", HEADERS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_each_header_compiles_by_itself(header, precompiled):
    """Only what the header would include anyway is precompiled."""
    names = large_includes(header) - (set() if platform.machine() == "x86_64" else {"immintrin.h"})
    assert "Eigen/Core" not in names or LAYERS.index(layer_of(header)) >= LAYERS.index("exact")
    run("clang++", *precompiled(names), "-fsyntax-only", "-xc++", "-", input=f'#include "{header}"')


def test_includes_point_one_way_and_macros_have_the_prefix():
    for header in HEADERS:
        text, layer = header.read_text(), layer_of(header)
        used = {layer_of(header.parent / name) for name in re.findall(r'#include "(.*)"', text)}
        assert used <= set(LAYERS[: LAYERS.index(layer) + 1]), header
        assert layer != "banks" or not used & {"arrays", "image", "rklt"}, header
        assert layer != "simd" or "fast" not in used, header
        assert header.name != "catalogue.hpp" or "text" not in used, header
        code = re.sub(r'R"\(.*?\)"', "", text, flags=re.S)  # Raw strings hold exported source.
        macros = re.findall(r"#\s*define (\w+)", code)
        assert all(name.startswith("RKLT_") for name in macros), header


def test_the_rooms_of_blocks_include_only_downwards():
    blocks = ROOT / "include/rklt/blocks"
    assert {path.name for path in blocks.iterdir() if path.is_dir()} == set(ROOMS)
    for header in blocks.glob("*/*.hpp"):
        names = re.findall(r'#include "(.*)"', header.read_text())
        paths = [(header.parent / name).resolve() for name in names]
        used = {path.relative_to(blocks).parts[0] for path in paths if blocks in path.parents}
        assert used <= ROOMS[header.parent.name], header


def test_the_examples_use_public_names_alone():
    sources = sorted((ROOT / "examples").rglob("*.[ch]pp"))
    assert sources and [path for path in sources if "detail::" in path.read_text()] == []


def test_the_examples_include_published_headers_alone():
    sources = (ROOT / "examples").rglob("*.[ch]pp")
    included = {name for path in sources for name in re.findall(r"<rklt/(.*)>", path.read_text())}
    assert "blocks.hpp" in included
    assert included <= {path.name for path in (ROOT / "include/rklt").glob("*.hpp")}


@pytest.mark.parametrize(
    "compiler, standard", [("g++", 20), ("clang++", 20), ("clang++-19", 17), ("clang++-19", 20)]
)
def test_the_public_names_compile_without_a_warning(compiler, standard):
    """The release and sanitize presets do the same for C++17."""
    run(
        compiler,
        f"-std=c++{standard}",
        *STRICT,
        INCLUDE,
        *eigen_flags(),
        "-fsyntax-only",
        PROGRAMS / "public_names.cpp",
    )


def test_fixed_sizes_and_block_calls_use_no_heap():
    source = """#include <rklt/blocks.hpp>
        #include <rklt/exact.hpp>
        void f(rklt::ImageView<std::uint8_t> image, rklt::BlockView<std::int16_t> blocks, double rho) {
          rklt::forward_blocks(image, blocks, rklt::Quantizer<rklt::T4>(rklt::jpeg_table(50)));
          const rklt::FixedPointTransform fixed(rklt::dct<8>(), rklt::jpeg_table(50));
          rklt::inverse_block(blocks.data, image.data, image.stride, fixed);
          rklt::inverse_blocks(blocks, image, rklt::FloatTransform(rklt::klt<8>(rho)));
        }"""
    for text, uses_heap in [(source, False), (source.replace("klt<8>(", "klt(8, "), True)]:
        flags = ["-std=c++17", "-O1", "-fno-exceptions", INCLUDE, *eigen_flags()]
        run("clang++", *flags, "-c", "-xc++", "-", "-o", "f.o", input=text)
        assert bool(re.search("alloc|operator new", run("nm", "-C", "-u", "f.o"))) == uses_heap


def test_a_codecs_transforms_are_small_and_their_calls_allocate_nothing():
    source = """#include <rklt/blocks.hpp>
        std::size_t live = 0, calls = 0;
        void* operator new(std::size_t size, std::align_val_t) {
          auto* block = static_cast<std::size_t*>(std::aligned_alloc(64, size / 64 * 64 + 128));
          return ++calls, live += size, *block = size, block + 8;
        }
        void operator delete(void* data, std::align_val_t) noexcept {
          if (data != nullptr) live -= static_cast<std::size_t*>(data)[-8];
        }
        void* operator new(std::size_t size) { return ++calls, std::malloc(size); }
        struct Identity {
          int size;
          int rows() const { return size; }
          int cols() const { return size; }
          int operator()(int i, int j) const { return 64 * (i == j); }
        };
        int main() {
          for (int size : {8, 64}) {
            const rklt::SeparableTransform t(Identity{size}, Identity{size});
            std::int16_t residuals[4096] = {}, indices[4096];
            calls = 0;
            rklt::forward_block(residuals, size, indices, t, rklt::UniformQuantizer(4));
            rklt::inverse_block(indices, residuals, size, t, rklt::UniformQuantizer(4));
            std::printf("%zu %zu ", sizeof t + live, calls);
          }
          const rklt::IntegerTransform t(Identity{32}, Identity{32});
          const rklt::NonseparableTransform s(Identity{64}, 8, 8, 6);
          std::int16_t words[1024] = {};
          calls = 0;
          rklt::forward_block(words, 32, words, t), rklt::inverse_block(words, words, 32, t);
          rklt::forward_block(words, 32, words, s), rklt::inverse_block(words, words, 32, s, 5);
          return calls;
        }"""
    run("clang++", "-std=c++17", INCLUDE, "-xc++", "-", input=source)
    small, calls, large, more_calls = map(int, run("./a.out").split())
    assert 1000 < small < 1500 and large < 34000 and calls == more_calls == 0


def test_a_long_transform_allocates_only_its_result():
    """The linker sends each call of malloc through the counter."""
    source = """#include <cstdio>
        #include <rklt/exact.hpp>
        int calls = 0;
        extern "C" void* __real_malloc(std::size_t size);
        extern "C" void* __wrap_malloc(std::size_t size) { return ++calls, __real_malloc(size); }
        int main() {
          const rklt::FastKlt plan(100, 0.9);
          const Eigen::MatrixXd x = Eigen::MatrixXd::Ones(100, 100);
          calls = 0;
          plan.forward(x.col(1)), plan.forward(x.row(1)), plan.forward(x.leftCols(2));
          plan.inverse(Eigen::VectorXd::Map(x.data(), 100));
          std::printf("%d", calls);
        }"""
    flags = ["-std=c++17", INCLUDE, *eigen_flags(), "-Wl,--wrap=malloc"]
    run("clang++", *flags, "-xc++", "-", input=source)
    assert run("./a.out") == "4"


def test_an_odd_build_links_twice_and_still_refuses_nan():
    Path("second.cpp").write_text("#include <rklt/rklt.hpp>\n")
    flags = ["-std=c++17", "-O2", "-fno-exceptions", "-fno-rtti", "-ffast-math", *STRICT]
    run("g++", *flags, INCLUDE, *eigen_flags(), PROGRAMS / "odd_build.cpp", "second.cpp")
    assert run("./a.out", 0.5) == "1.5000\n"
    assert run("./a.out", "nan", "handler").startswith("handled: rho = nan is outside")
    result = attempt("./a.out", "inf")
    assert result.returncode != 0 and result.stderr.startswith("rklt: rho = inf")


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
@pytest.mark.parametrize(
    "call, words",
    [
        ("forward_blocks<int>(ImageView<uint8_t>{}, BlockView<int16_t>{})", "must be a type like"),
        ("forward_blocks<T4>(ImageView<double>{}, BlockView<int16_t>{})", "samples must be"),
        ("forward_blocks<T4>(ImageView<uint16_t>{}, BlockView<int16_t>{})", "overflow"),
        (
            "inverse_blocks<T4>(BlockView<int16_t>{}, ImageView<const uint8_t>{})",
            "must not be const",
        ),
        (
            "extern SeparableTransform t; int16_t x[64]; forward_block(x, 8, x, t)",
            "float coefficients with no quantiser",
        ),
        (
            "extern IntegerTransform t; int16_t x[64]; add_inverse_block(x, x, 8, t)",
            "adds to uint8_t or uint16_t pixels",
        ),
        ("extern const double* steps; Quantizer<T4> q(steps)", "a pointer has no size"),
        (
            "float x[64]; int16_t y[64]; forward_block(x, 8, y, Quantizer<T4>(jpeg_table(9)))",
            "single block must be uint8_t or int16_t",
        ),
    ],
)
def test_a_wrong_template_argument_gives_one_error(compiler, call, words):
    source = f"#include <rklt/blocks.hpp>\nusing namespace rklt;\nvoid f() {{ {call}; }}\n"
    result = attempt(compiler, "-std=c++17", INCLUDE, "-fsyntax-only", "-xc++", "-", input=source)
    errors = [line for line in result.stderr.splitlines() if "error:" in line]
    assert len(errors) == 1 and words in errors[0], result.stderr
