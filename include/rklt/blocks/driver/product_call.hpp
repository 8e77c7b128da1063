// A call that takes the product for the shape of its block. As in block_call.hpp, it is one jump
// through a table to a function that makes the checks and runs the product.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "../product/narrow_product.hpp"
#include "../product/wide_product.hpp"
#include "block_call.hpp"

namespace rklt::detail {
inline namespace RKLT_FLAVOR {

template <class Pixel>
inline constexpr bool is_pixel =
    std::is_same_v<Pixel, std::uint8_t> || std::is_same_v<Pixel, std::uint16_t>;

template <class Pixel>
RKLT_INLINE void check_pixel(int bit_depth) {
  if (sizeof(Pixel) == 1 && bit_depth != 8)
    fail("uint8_t cannot hold pixels of ", bit_depth, " bits; use uint16_t");
}

/// The whole block, with those of its sides as constants that the `Product` knows.
template <class Product>
RKLT_KERNEL Corner block_of(const ProductShape& shape) {
  return {static_cast<int>(Product::height(shape)), static_cast<int>(Product::width(shape))};
}

template <template <class> class Task, class Isa, class Product, class... Arguments>
constexpr auto product_function() {
  return &Isa::template UpTo<Product::widest_register>::template run<Task<Product>, Arguments...>;
}

/// For each instruction set, the function of each `BlockKind` in its order.
template <template <class> class Task, class... Arguments>
inline constexpr auto product_functions = for_each_instruction_set([](auto isa) {
  using Isa = decltype(isa);
  return std::array{
      product_function<Task, Isa, NarrowProduct<4, 4>, Arguments...>(),
      product_function<Task, Isa, NarrowProduct<8, 8>, Arguments...>(),
      product_function<Task, Isa, NarrowProduct<4, 4, true>, Arguments...>(),
      product_function<Task, Isa, NarrowProduct<8, 4, true>, Arguments...>(),
      product_function<Task, typename Isa::template UpTo<32>, WideProduct<16>, Arguments...>(),
      product_function<Task, Isa, WideProduct<16>, Arguments...>(),
      product_function<Task, Isa, WideProduct<0>, Arguments...>()};
});

template <template <class> class Task, class... Arguments>
RKLT_INLINE auto run_product(InstructionSet set, BlockKind kind, Arguments... arguments) {
  check_supported(set);
  const auto& functions = product_functions<Task, Arguments...>[static_cast<std::size_t>(set)];
  return functions[static_cast<std::size_t>(kind)](arguments...);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt::detail
