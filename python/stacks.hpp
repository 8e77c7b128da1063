// Running a transform of whole numbers on a stack of blocks.
#pragma once

#include <cstddef>
#include <cstdint>

#include "binding.hpp"

/// A block in each row, in C order.
using Stack = Array<const std::int16_t, 2>;
using WordStack = Array<std::int16_t, 2>;

template <class Target, class Call>
void each_block(const Stack& source, const Target& target, const Call& call) {
  for (std::size_t k = 0; k < source.shape(0); ++k)
    call(source.data() + k * source.shape(1), target.data() + k * target.shape(1));
}

template <class Transform>
nb::class_<Transform> bind_whole_numbers(nb::module_& module, const char* name) {
  return nb::class_<Transform>(module, name)
      .def(
          "forward",
          [](const Transform& self, const Stack& samples, const WordStack& out) {
            each_block(samples, out, [&](const std::int16_t* source, std::int16_t* target) {
              forward_block(source, self.width(), target, self);
            });
          },
          Unlocked())
      .def(
          "inverse",
          [](const Transform& self, const Stack& coefficients, const WordStack& out) {
            each_block(coefficients, out, [&](const std::int16_t* source, std::int16_t* target) {
              inverse_block(source, target, self.width(), self);
            });
          },
          Unlocked());
}
