// Memory on the heap for the block code. A `std::vector` would not do there: its functions are
// outside the flavour, so a linker could take them from a file that was built with other flags.
#pragma once

#include <cstddef>
#include <cstring>
#include <new>

#include "compiler.hpp"

namespace rklt::detail {

/// Zeros to begin with, and aligned to a cache line. `Value` must be trivially copyable.
template <class Value>
class HeapArray {
 public:
  RKLT_INLINE explicit HeapArray(std::size_t count = 0)
      : count_(count), data_(static_cast<Value*>(operator new(count * sizeof(Value), line))) {
    for (std::size_t k = 0; k < count; ++k) new (data_ + k) Value();
  }

  RKLT_INLINE HeapArray(const HeapArray& other) : HeapArray(other.count_) {
    if (count_ > 0) std::memcpy(data_, other.data_, count_ * sizeof(Value));
  }

  RKLT_INLINE HeapArray(HeapArray&& other) noexcept : count_(other.count_), data_(other.data_) {
    other.count_ = 0;
    other.data_ = nullptr;
  }

  RKLT_INLINE HeapArray& operator=(HeapArray other) noexcept {
    Value* const old = data_;
    data_ = other.data_;
    count_ = other.count_;
    other.data_ = old;
    return *this;
  }

  RKLT_INLINE ~HeapArray() { operator delete(data_, line); }

  RKLT_INLINE Value* data() const { return data_; }

 private:
  static constexpr std::align_val_t line{64};

  std::size_t count_;
  Value* data_;
};

}  // namespace rklt::detail
