// The pixels and buffers that every contender works on, and how a benchmark is listed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <rklt/blocks/views.hpp>
#include <string>
#include <vector>

/// Aligned to a cache line, as a codec would have it; the peers require it.
template <class Value>
class Buffer {
 public:
  explicit Buffer(std::ptrdiff_t count) : storage_(static_cast<std::size_t>(count) + 64) {
    void* start = storage_.data();
    std::size_t room = storage_.size() * sizeof(Value);
    data_ = static_cast<Value*>(std::align(64, sizeof(Value), start, room));
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;

  Value* data() const { return data_; }

 private:
  std::vector<Value> storage_;
  Value* data_;
};

struct Workload {
  Workload(std::ptrdiff_t columns, std::ptrdiff_t rows);

  rklt::ImageView<const std::uint8_t> input() const {
    return {pixels.data(), width, height, width};
  }
  rklt::ImageView<std::uint8_t> output() const { return {decoded.data(), width, height, width}; }
  rklt::BlockView<std::int16_t> blocks() const {
    return {coefficients.data(), width * height / 64};
  }

  std::ptrdiff_t width;
  std::ptrdiff_t height;
  Buffer<std::uint8_t> pixels{width * height};
  Buffer<std::int16_t> coefficients{width * height};
  Buffer<std::uint8_t> decoded{width * height};
};

/// "512", "1080p" or "8K".
const Workload& workload(const std::string& size);

/// The pixels of the workload "512" less a prediction, and room for what comes back.
struct Residuals {
  Residuals();

  Buffer<std::int16_t> input{512 * 512};      ///< Less 128.
  Buffer<std::int16_t> predicted{512 * 512};  ///< Less the pixel above and to the left.
  Buffer<std::int16_t> output{512 * 512};
};

const Residuals& residuals();

using Step = std::function<void(const Workload&)>;

/// The step with which the `predicted` residuals are quantised. Their rounding offset is a third.
inline constexpr int codec_step = 14;

inline std::string shape_name(std::ptrdiff_t width, std::ptrdiff_t height) {
  return std::to_string(width) + "x" + std::to_string(height);
}

/// Calls `visit` with the offset of each block in the workload "512", and with its coefficients.
template <class Visit>
Step each_block(std::ptrdiff_t width, std::ptrdiff_t height, const Visit& visit) {
  return [width, height, visit](const Workload& load) {
    std::int16_t* block = load.coefficients.data();
    for (std::ptrdiff_t y = 0; y < 512; y += height) {
      for (std::ptrdiff_t x = 0; x < 512; x += width, block += width * height)
        visit(512 * y + x, block);
    }
  };
}

/// Puts ones in the top left `used`×`used` coefficients of every block, and zeros in the others.
inline Step filled_corner(std::ptrdiff_t width, std::ptrdiff_t height, std::ptrdiff_t used) {
  return each_block(width, height, [=](std::ptrdiff_t /*corner*/, std::int16_t* block) {
    for (std::ptrdiff_t at = 0; at < width * height; ++at)
      block[at] = at / width < used && at % width < used ? 1 : 0;
  });
}

/// Lists `run` as WORK/SIZE/CONTENDER, in 8×8 blocks a second. `prepare` runs first, untimed.
void add_benchmark(const std::string& work, const std::string& size, const std::string& contender,
                   const Step& run, const Step& prepare = {});

/// Each file adds its own lister before main begins, so that a peer is timed by being linked.
bool add_lister(void (*lister)());

/// Runs every lister.
void list_benchmarks();

/// Takes 512×512 bytes in place of the Markov field. It must come before the first workload.
bool read_picture(const char* path);
