#include <cstdint>
#include <cstring>
#include <rklt/blocks.hpp>

#include "blocks/harness.hpp"
#include "support/catch.hpp"
#include "support/plain_matrix.hpp"

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>

namespace {

/// Memory between two pages that fault on any access.
class GuardedMemory {
 public:
  explicit GuardedMemory(std::size_t bytes)
      : page_(static_cast<std::size_t>(sysconf(_SC_PAGESIZE))),
        size_((bytes + page_ - 1) / page_ * page_),
        base_(mmap(nullptr, size_ + 2 * page_, PROT_NONE,
                   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)) {
    REQUIRE(mprotect(begin(), size_, PROT_READ | PROT_WRITE) == 0);
  }
  GuardedMemory(const GuardedMemory&) = delete;
  GuardedMemory& operator=(const GuardedMemory&) = delete;
  ~GuardedMemory() { munmap(base_, size_ + 2 * page_); }

  static bool can_map(std::size_t bytes) {
    void* const start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return start != MAP_FAILED && munmap(start, bytes) == 0;
  }

  std::uint8_t* begin() const { return static_cast<std::uint8_t*>(base_) + page_; }

  /// `count` values that touch the first or the second guard page.
  template <class Value>
  Value* place(std::ptrdiff_t count, bool at_end) const {
    return at_end ? reinterpret_cast<Value*>(begin() + size_) - count
                  : reinterpret_cast<Value*>(begin());
  }

  /// Makes the first `bytes` show the same few pages again and again, so that they take no memory.
  void alias(std::size_t bytes) const {
    constexpr std::size_t period = 1U << 22U;
    const int file = memfd_create("pages", 0);
    REQUIRE(ftruncate(file, period) == 0);
    for (std::size_t at = 0; at < bytes; at += period) {
      const void* const mapped = mmap(begin() + at, period, PROT_READ | PROT_WRITE,
                                      MAP_SHARED | MAP_FIXED | MAP_POPULATE, file, 0);
      if (mapped != begin() + at) FAIL("the pages cannot be mapped");
    }
    close(file);
  }

 private:
  std::size_t page_;
  std::size_t size_;
  void* base_;
};

/// T2, whose coefficients are known and which returns every picture.
struct PlainCoder {
  static std::ptrdiff_t size() { return 8; }

  template <class... Arguments>
  static void forward(Arguments... arguments) {
    rklt::forward_blocks<rklt::T2>(arguments...);
  }
  template <class... Arguments>
  static void inverse(Arguments... arguments) {
    rklt::inverse_blocks<rklt::T2>(arguments...);
  }

  template <class Sample>
  static std::vector<long double> expected(const rklt::ImageView<Sample>& image) {
    return sandwich(dense_of<rklt::T2>(), blocks_of(image));
  }
};

/// The DCT with steps so fine that every picture returns. Each block by itself is the reference.
struct FixedPointCoder {
  rklt::FixedPointTransform transform;

  explicit FixedPointCoder(int size) : transform(cosines(size), 0.26, rklt::LevelShift::on) {}
  std::ptrdiff_t size() const { return transform.size(); }

  template <class From, class To>
  void forward(From from, To to, rklt::InstructionSet set) const {
    rklt::forward_blocks(from, to, transform, set);
  }
  template <class From, class To>
  void inverse(From from, To to, rklt::InstructionSet set) const {
    rklt::inverse_blocks(from, to, transform, set);
  }

  template <class Sample>
  std::vector<std::int16_t> expected(const rklt::ImageView<Sample>& image) const {
    const std::vector<long double> blocks = blocks_of(image, size());
    const std::vector<Sample> column(blocks.begin(), blocks.end());
    const auto height = static_cast<std::ptrdiff_t>(column.size()) / size();
    std::vector<std::int16_t> indices(column.size());
    forward(rklt::ImageView<const Sample>{column.data(), size(), height, size()},
            rklt::BlockView<std::int16_t>{indices.data(), height / size()},
            rklt::best_instruction_set());
    return indices;
  }
};

template <class Sample, class Coefficient>
class LayoutCheck {
 public:
  /// The number of instruction sets that get this size wrong, in a layout drawn at random.
  template <class Coder = PlainCoder>
  int faults(std::ptrdiff_t width, std::ptrdiff_t height, const Coder& coder = {}) {
    const std::ptrdiff_t pitch = width + draw_.between(0, 1) * draw_.between(1, 9);
    const std::ptrdiff_t span = height == 0 ? 0 : (height - 1) * pitch + width;
    const bool at_end = draw_.between(0, 1) == 1;
    const bool upwards = draw_.between(0, 1) == 1 && span > 0;
    const auto view = [&](Sample* first) {
      return rklt::ImageView<Sample>{upwards ? first + span - width : first, width, height,
                                     upwards ? -pitch : pitch};
    };
    auto* const input = input_.place<Sample>(span, at_end);
    auto* const output = output_.place<Sample>(span, at_end);
    for (std::ptrdiff_t k = 0; k < span; ++k) {
      input[k] = static_cast<Sample>(k % pitch < width ? draw_.between(0, 255) : padding);
    }
    const auto expected = coder.expected(view(input));
    const std::ptrdiff_t count = rklt::block_count(width, height, coder.size());
    const std::ptrdiff_t length = count * coder.size() * coder.size();
    auto* const blocks = blocks_.place<Coefficient>(length, at_end);
    int wrong = 0;
    for (const rklt::InstructionSet set : supported_sets()) {
      std::fill_n(output, span, padding);
      std::fill_n(blocks, length, padding);
      coder.forward(view(input), rklt::BlockView<Coefficient>{blocks, count}, set);
      coder.inverse(rklt::BlockView<Coefficient>{blocks, count}, view(output), set);
      wrong += !std::equal(expected.begin(), expected.end(), blocks, blocks + length) ||
               !std::equal(input, input + span, output);
    }
    return wrong;
  }

 private:
  static constexpr Sample padding = 77;
  Draw draw_{4};
  GuardedMemory input_{1U << 16U};
  GuardedMemory output_{1U << 16U};
  GuardedMemory blocks_{1U << 16U};
};

}  // namespace

TEST_CASE("every size and stride works, and nothing outside the views is touched") {
  LayoutCheck<std::uint8_t, std::int16_t> bytes;
  LayoutCheck<std::uint16_t, std::int32_t> words;
  for (std::ptrdiff_t width = 0; width <= 70; ++width) {
    int faults = 0;
    for (std::ptrdiff_t height = 0; height <= 70; ++height) {
      faults += bytes.faults(width, height) + (height < 18 ? words.faults(width, height) : 0);
    }
    INFO("width " << width);
    CHECK(faults == 0);
  }
}

TEST_CASE("so does every size and stride in fixed point") {
  LayoutCheck<std::uint8_t, std::int16_t> bytes;
  LayoutCheck<std::int16_t, std::int16_t> residuals;
  for (const int size : {4, 8, 16, 32}) {
    const FixedPointCoder coder(size);
    int faults = 0;
    for (std::ptrdiff_t width = 0; width <= std::max(70, 9 * size); width += 1 + size / 16 * 2) {
      for (std::ptrdiff_t height = 0; height <= 2 * size + 1; height += size > 8 ? size / 2 + 1 : 1)
        faults += bytes.faults(width, height, coder) + residuals.faults(width, height, coder);
    }
    INFO("size " << size);
    CHECK(faults == 0);
  }
}

TEST_CASE("a picture may have more than 2^31 samples", "[slow]") {
  constexpr std::ptrdiff_t width = 1 << 16;
  constexpr std::ptrdiff_t height = (1 << 15) + 16;
  constexpr std::size_t head = std::size_t{1} << 31U;
  constexpr std::size_t tail = 16 * width;
  if (!GuardedMemory::can_map(4 * (head + tail) + (1U << 26U))) {
    WARN("Skipped: the test of 2^31 samples needs 9 GB of addresses, and the system refuses them");
    SUCCEED();
    return;
  }
  const GuardedMemory input(head + tail);
  const GuardedMemory coefficients(2 * (head + tail));
  const GuardedMemory output(head + tail);
  input.alias(head);
  coefficients.alias(2 * head);
  output.alias(head);
  Draw draw(5);
  std::generate_n(input.begin() + head, tail, [&] { return draw.between(0, 255); });
  const rklt::BlockView<std::int16_t> blocks{coefficients.place<std::int16_t>(0, false),
                                             rklt::block_count(width, height)};
  rklt::forward_blocks<rklt::T4>(rklt::ImageView<std::uint8_t>{input.begin(), width, height, width},
                                 blocks);
  rklt::inverse_blocks<rklt::T4>(
      blocks, rklt::ImageView<std::uint8_t>{output.begin(), width, height, width});
  CHECK(std::memcmp(input.begin() + head, output.begin() + head, tail) == 0);
}
#endif

TEST_CASE("a picture that is large enough to be prefetched comes back") {
  constexpr std::ptrdiff_t side = 1027;
  std::vector<std::uint8_t> pixels(side * side);
  Draw draw(16);
  std::generate(pixels.begin(), pixels.end(), [&] { return draw.between(0, 255); });
  Coefficients<std::int16_t> blocks(rklt::block_count(side, side));
  for (const rklt::InstructionSet set : supported_sets()) {
    std::vector<std::uint8_t> back(pixels.size());
    const auto upwards = [](std::vector<std::uint8_t>& samples) {
      return rklt::ImageView<std::uint8_t>{&samples[side * (side - 1)], side, side, -side};
    };
    rklt::forward_blocks<rklt::T2>(upwards(pixels), blocks.view(), set);
    rklt::inverse_blocks<rklt::T2>(blocks.view(), upwards(back), set);
    CHECK(distance(back, pixels) == 0);
  }
}

TEST_CASE("block rows split a picture into independent parts") {
  Canvas<std::uint8_t> canvas = awkward_canvas<std::uint8_t>(dense_of<rklt::T4>(), 0, 255);
  const rklt::ImageView<std::uint8_t> image{canvas.samples.data(), 53, 37, 56};
  Coefficients<std::int16_t> blocks(35);
  for (const auto& [begin, end] : {std::pair(3, 5), std::pair(0, 3), std::pair(5, 5)}) {
    const auto part = rklt::block_rows(image, blocks.view(), begin, end);
    CHECK(part.blocks.count == 7 * (end - begin));
    rklt::forward_blocks<rklt::T4>(part.image, part.blocks);
  }
  CHECK(distance(blocks, sandwich(dense_of<rklt::T4>(), blocks_of(image))) == 0);
  RKLT_CHECK_ERROR("end = 6 is outside the valid range [0, 5]",
                   rklt::block_rows(image, blocks.view(), 0, 6));
  RKLT_CHECK_ERROR("begin = 3", rklt::block_rows(image, blocks.view(), 3, 2));
}

TEST_CASE("block rows follow the size of the blocks") {
  Canvas<std::uint8_t> canvas;
  std::vector<std::int16_t> indices(12 * 256);
  const auto part =
      rklt::block_rows(rklt::ImageView<std::uint8_t>{canvas.samples.data(), 53, 37, 56},
                       rklt::BlockView<std::int16_t>{indices.data(), 12}, 1, 3, 16);
  CHECK(part.image.data == &canvas.samples[16 * 56]);
  CHECK(part.image.height == 21);
  CHECK(part.blocks.data == &indices[4 * 256]);
  CHECK(part.blocks.count == 8);
  RKLT_CHECK_ERROR("block size = 0", rklt::block_count(8, 8, 0));
}

TEST_CASE("a bad view is refused") {
  Canvas<std::uint8_t> canvas;
  Coefficients<std::int16_t> blocks(4);
  std::uint8_t* const data = canvas.samples.data();
  const auto forward = [&](rklt::ImageView<std::uint8_t> image) {
    rklt::forward_blocks<rklt::T4>(image, blocks.view());
  };
  RKLT_CHECK_ERROR("holds 4 blocks, but a picture of 17 x 9 needs at least 6",
                   forward({data, 17, 9, 17}));
  RKLT_CHECK_ERROR("width = -1", forward({data, -1, 8, 8}));
  RKLT_CHECK_ERROR("height = -8", forward({data, 8, -8, 8}));
  RKLT_CHECK_ERROR("stride = -7 makes rows overlap", forward({data, 8, 8, -7}));
  RKLT_CHECK_ERROR("stride = ", forward({data, 8, 8, PTRDIFF_MAX}));
  RKLT_CHECK_ERROR("null", forward({nullptr, 8, 8, 8}));
  RKLT_CHECK_ERROR("bit_depth = 7", forward({data, 8, 8, 8, 7}));
  RKLT_CHECK_ERROR("overlap in memory",
                   forward({reinterpret_cast<std::uint8_t*>(blocks.data()), 8, 8, 8}));
  RKLT_CHECK_ERROR("has more than", rklt::block_count(PTRDIFF_MAX / 512, PTRDIFF_MAX / 512));
  RKLT_CHECK_ERROR("needs at least 168",
                   rklt::inverse_blocks<rklt::T4>(blocks.view(), canvas.view()));
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    if (rklt::is_supported(set)) continue;
    RKLT_CHECK_ERROR(std::string(rklt::name_of(set)) + " is not available",
                     rklt::forward_blocks<rklt::T4>(rklt::ImageView<std::uint8_t>{data, 8, 8, 8},
                                                    blocks.view(), set));
  }
  CHECK(rklt::best_instruction_set() == supported_sets().back());
}
