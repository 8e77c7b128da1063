// An adaptive binary range coder.
//
// The writer, the reader and the counter all have `bool code(BitModel&, bool bit)`, which returns
// the bit that was coded. The reader ignores the one that it is given. So a syntax is written once.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cli {

/// The chance of a 1, in 65536ths. It learns quickly at first, and then from the last 128 bits.
class BitModel {
 public:
  int chance() const { return chance_; }

  void learn(bool bit) {
    chance_ += ((bit ? 65472 : 64) - chance_) / memory_;
    if (memory_ < 128) ++memory_;
  }

 private:
  int chance_ = 32768;
  int memory_ = 2;
};

/// The numbers that the bits so far still allow. Its leading bytes leave as they become certain.
class CodeRange {
 protected:
  /// A 1 takes the numbers up to this.
  std::uint32_t middle(const BitModel& model) const {
    const auto share = std::uint64_t{high_ - low_} * static_cast<std::uint64_t>(model.chance());
    return low_ + static_cast<std::uint32_t>(share >> 16);
  }

  template <class Shift>
  void narrow(BitModel& model, bool bit, const Shift& shift) {
    const std::uint32_t border = middle(model);
    (bit ? high_ : low_) = bit ? border : border + 1;
    model.learn(bit);
    for (; low_ >> 24 == high_ >> 24; low_ <<= 8, high_ = high_ << 8 | 0xFF)
      shift(static_cast<std::uint8_t>(low_ >> 24));
  }

  std::uint32_t low_ = 0;
  std::uint32_t high_ = 0xFFFFFFFF;
};

class BitWriter : CodeRange {
 public:
  bool code(BitModel& model, bool bit) {
    narrow(model, bit, [this](std::uint8_t byte) { bytes_.push_back(byte); });
    return bit;
  }

  /// One more byte, and the zeros that a reader puts after it, lie within the range.
  std::vector<std::uint8_t> finish() {
    bytes_.push_back(static_cast<std::uint8_t>(high_ >> 24));
    return bytes_;
  }

 private:
  std::vector<std::uint8_t> bytes_;
};

class BitReader : CodeRange {
 public:
  explicit BitReader(const std::vector<std::uint8_t>& bytes) : bytes_(bytes) {
    while (next_ < 4) read_byte();
  }

  bool code(BitModel& model, bool /*unknown*/) {
    const bool bit = number_ <= middle(model);
    narrow(model, bit, [this](std::uint8_t /*certain*/) { read_byte(); });
    return bit;
  }

 private:
  void read_byte() {
    number_ = number_ << 8 | (next_ < bytes_.size() ? bytes_[next_] : 0U);
    ++next_;
  }

  const std::vector<std::uint8_t>& bytes_;
  std::size_t next_ = 0;
  std::uint32_t number_ = 0;
};

/// Adds up what a writer would spend, and leaves the models as they are.
struct BitCounter {
  float bits = 0;

  bool code(const BitModel& model, bool bit) {
    bits += lengths.data()[(bit ? model.chance() : 65536 - model.chance()) >> 6];
    return bit;
  }

  static inline const std::array<float, 1024> lengths = [] {
    std::array<float, 1024> table{};
    for (std::size_t k = 0; k < table.size(); ++k)
      table[k] = 10 - std::log2(static_cast<float>(k) + 0.5F);
    return table;
  }();
};

}  // namespace cli
