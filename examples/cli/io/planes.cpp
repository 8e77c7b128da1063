#include "io/planes.hpp"

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <string>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace cli {
namespace {

/// At -O2, GCC vectorises only loops of a fixed length over memory that cannot overlap.
constexpr Eigen::Index batch = 32;

template <int Bytes>
std::uint16_t whole_sample(const unsigned char* bytes) {
  return static_cast<std::uint16_t>(Bytes == 2 ? bytes[0] << 8U | bytes[1] : bytes[0]);
}

template <int Bytes, int Samples>
void take_samples(const unsigned char* __restrict bytes, std::uint16_t* __restrict samples,
                  Eigen::Index count) {
  constexpr Eigen::Index pitch = Bytes * Samples;
  for (; count >= batch; count -= batch, bytes += batch * pitch, samples += batch) {
    for (Eigen::Index k = 0; k < batch; ++k) samples[k] = whole_sample<Bytes>(bytes + k * pitch);
  }
  for (Eigen::Index k = 0; k < count; ++k) samples[k] = whole_sample<Bytes>(bytes + k * pitch);
}

/// By the number of bytes in a sample, and of samples in a pixel.
constexpr std::array<std::array<decltype(&take_samples<1, 1>), 4>, 2> sample_takers{
    {{take_samples<1, 1>, take_samples<1, 2>, take_samples<1, 3>, take_samples<1, 4>},
     {take_samples<2, 1>, take_samples<2, 2>, take_samples<2, 3>, take_samples<2, 4>}}};

// SSE2 has no shuffle that parts three channels, so on x86 this one loop asks for more.
#if defined(__GNUC__) && defined(__x86_64__)
#define RKLT_WITH_SHUFFLES __attribute__((target("ssse3")))
bool has_shuffles() { return __builtin_cpu_supports("ssse3"); }
#else
#define RKLT_WITH_SHUFFLES
bool has_shuffles() { return true; }
#endif

/// 8-bit colour, the commonest case. `count` is a multiple of `batch`.
RKLT_WITH_SHUFFLES void take_triples(const unsigned char* __restrict bytes,
                                     std::uint16_t* __restrict first,
                                     std::uint16_t* __restrict second,
                                     std::uint16_t* __restrict third, Eigen::Index count) {
  for (Eigen::Index x = 0; x < count; x += batch) {
    for (Eigen::Index k = 0; k < batch; ++k) {
      first[x + k] = bytes[3 * (x + k)];
      second[x + k] = bytes[3 * (x + k) + 1];
      third[x + k] = bytes[3 * (x + k) + 2];
    }
  }
}

std::uint16_t sample_at_bit(const unsigned char* bytes, std::uint64_t first, unsigned bits) {
  const std::uint64_t last = first + bits - 1;
  std::uint32_t window = 0;
  for (std::uint64_t at = first / 8; at <= last / 8; ++at) window = window << 8U | bytes[at];
  return static_cast<std::uint16_t>(window >> (7 - last % 8) & ((1U << bits) - 1));
}

/// By tiles, so that both planes stay in the cache.
rklt::Plane transposed(const rklt::Plane& plane) {
  rklt::Plane result = blank_plane(plane.cols(), plane.rows());
  for (Eigen::Index top = 0; top < plane.rows(); top += batch) {
    const Eigen::Index bottom = std::min(top + batch, plane.rows());
    for (Eigen::Index x = 0; x < plane.cols(); ++x) {
      for (Eigen::Index y = top; y < bottom; ++y) result(x, y) = plane(y, x);
    }
  }
  return result;
}

}  // namespace

void check_dimensions(std::uint64_t width, std::uint64_t height) {
  if (width == 0 || height == 0 || width > max_pixels / height) {
    throw std::runtime_error("the header claims " + std::to_string(width) + " x " +
                             std::to_string(height) + " pixels, outside the valid range of 1 to " +
                             std::to_string(max_pixels));
  }
}

rklt::Plane blank_plane(Eigen::Index rows, Eigen::Index columns) {
  rklt::Plane plane(rows, columns);
#ifdef MADV_HUGEPAGE
  // One fault for each 4 KiB would take longer than reading the file.
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  void* start = plane.data();
  std::size_t size = static_cast<std::size_t>(plane.size()) * sizeof(std::uint16_t);
  if (std::align(huge_page, huge_page, start, size) != nullptr)
    madvise(start, size - size % huge_page, MADV_HUGEPAGE);
#endif
  return plane;
}

rklt::Picture blank_picture(std::uint64_t width, std::uint64_t height, int samples, int peak) {
  check_dimensions(width, height);
  const auto rows = static_cast<Eigen::Index>(height);
  const auto columns = static_cast<Eigen::Index>(width);
  rklt::Picture picture{std::vector<rklt::Plane>(samples < 3 ? 1 : 3), peak};
  for (rklt::Plane& plane : picture.channels) plane = blank_plane(rows, columns);
  if (samples % 2 == 0) picture.alpha = blank_plane(rows, columns);
  return picture;
}

void deinterleave(const unsigned char* bytes, int bits, const std::vector<rklt::Plane*>& planes,
                  PixelRun run) {
  if (bits == 8 && run.step == 1 && planes.size() == 3 &&
      std::count(planes.begin(), planes.end(), nullptr) == 0 && has_shuffles()) {
    const Eigen::Index most = run.count - run.count % batch;
    take_triples(bytes, planes[0]->data() + run.first, planes[1]->data() + run.first,
                 planes[2]->data() + run.first, most);
    bytes += 3 * most;
    run = {run.first + most, run.count - most};
  }
  const auto width = static_cast<unsigned>(bits);
  for (std::size_t k = 0; k < planes.size(); ++k) {
    if (planes[k] == nullptr) continue;
    std::uint16_t* const samples = planes[k]->data() + run.first;
    if (width % 8 == 0 && run.step == 1 && planes.size() <= 4) {
      sample_takers[width / 8 - 1][planes.size() - 1](bytes + k * width / 8, samples, run.count);
      continue;
    }
    std::uint64_t bit = k * width;
    for (Eigen::Index x = 0; x < run.count; ++x, bit += planes.size() * width)
      samples[x * run.step] = sample_at_bit(bytes, bit, width);
  }
}

void interleave(const std::vector<const rklt::Plane*>& planes, PixelRun run, int bits,
                unsigned char* bytes) {
  if (bits == 8) {
    const std::size_t pitch = planes.size();
    for (std::size_t k = 0; k < pitch; ++k) {
      const std::uint16_t* sample = planes[k]->data() + run.first;
      for (std::size_t x = 0; x < static_cast<std::size_t>(run.count); ++x)
        bytes[x * pitch + k] =
            static_cast<unsigned char>(sample[x * static_cast<std::size_t>(run.step)]);
    }
    return;
  }
  std::uint32_t window = 0;
  int held = 0;
  for (Eigen::Index x = 0; x < run.count; ++x) {
    for (const rklt::Plane* plane : planes) {
      window = window << bits | (*plane)(run.first + x * run.step);
      for (held += bits; held >= 8; held -= 8)
        *bytes++ = static_cast<unsigned char>(window >> (held - 8));
    }
  }
  if (held > 0) *bytes = static_cast<unsigned char>(window << (8 - held));
}

std::uint16_t largest_sample(const rklt::Plane& plane, PixelRun run) {
  const std::uint16_t* const samples = plane.data() + run.first;
  std::array<std::uint16_t, batch> largest{};
  Eigen::Index x = 0;
  for (; run.step == 1 && x + batch <= run.count; x += batch) {
    for (std::size_t k = 0; k < largest.size(); ++k) {
      const std::uint16_t sample = (samples + x)[k];
      largest[k] = sample > largest[k] ? sample : largest[k];
    }
  }
  for (; x < run.count; ++x) largest[0] = std::max(largest[0], samples[x * run.step]);
  return *std::max_element(largest.begin(), largest.end());
}

void apply_palette(const Palette& palette, rklt::Picture& picture) {
  const bool gray = std::all_of(palette.begin(), palette.end(), [](const auto& color) {
    return color[0] == color[1] && color[0] == color[2];
  });
  picture.channels.resize(gray ? 1 : 3);
  picture.peak = 255;
  const rklt::Plane& indices = picture.channels[0];
  const std::size_t largest = largest_sample(indices, {0, indices.size()});
  if (largest >= palette.size()) {
    throw std::runtime_error("the file is corrupt: a pixel has the index " +
                             std::to_string(largest) + ", beyond the palette of " +
                             std::to_string(palette.size()) + " colours");
  }
  for (std::size_t k = picture.channels.size(); k-- > 0;) {  // The indices are replaced last.
    rklt::Plane& plane = picture.channels[k];
    if (k > 0) plane = blank_plane(indices.rows(), indices.cols());
    for (Eigen::Index at = 0; at < plane.size(); ++at) plane(at) = palette[indices(at)][k];
  }
}

void rescale(rklt::Plane& plane, int from, int to) {
  if (from != to)
    plane = plane.unaryExpr([=](std::uint16_t sample) { return rescale(sample, from, to); });
}

void turn_upright(rklt::Picture& picture, int orientation) {
  if (orientation < 2 || orientation > 8) return;
  for (rklt::Plane* plane : planes_of(picture)) {
    if (orientation > 4) *plane = transposed(*plane);
    if (orientation % 4 >= 2) plane->rowwise().reverseInPlace();
    if (orientation % 4 == 3 || orientation % 4 == 0) plane->colwise().reverseInPlace();
  }
}

}  // namespace cli
