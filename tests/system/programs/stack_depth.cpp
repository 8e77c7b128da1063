// Prints the most bytes of stack that a block call takes, under any instruction set.
#include <ucontext.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <rklt/blocks.hpp>
#include <vector>

#include "../../support/plain_matrix.hpp"

namespace {

/// Runs `call` on a painted stack, and looks how much of the paint is gone.
std::ptrdiff_t depth_of(const std::function<void()>& call) {
  constexpr char paint = 0x5A;
  static std::function<void()> task;
  task = call;
  std::vector<char> stack(1U << 20U, paint);
  ucontext_t caller{};
  ucontext_t callee{};
  getcontext(&callee);
  callee.uc_stack = {stack.data(), 0, stack.size()};
  callee.uc_link = &caller;
  makecontext(&callee, [] { task(); }, 0);
  swapcontext(&caller, &callee);
  return stack.end() - std::find_if(stack.begin(), stack.end(), [](char c) { return c != paint; });
}

/// The picture has whole tiles and partial blocks.
template <class Transform>
std::ptrdiff_t depth_for_pictures(const Transform& t, int size, rklt::InstructionSet set) {
  std::vector<std::uint8_t> pixels(20000, 7);
  std::vector<std::int16_t> coefficients(40000);
  const rklt::ImageView<std::uint8_t> image{pixels.data(), 270, 70, 270};
  const rklt::BlockView<std::int16_t> blocks{coefficients.data(), rklt::block_count(270, 70, size)};
  return depth_of([&] {
    rklt::forward_blocks(image, blocks, t, set);
    rklt::inverse_blocks(blocks, image, t, set);
  });
}

std::ptrdiff_t depth_for_blocks(const rklt::SeparableTransform& t, rklt::InstructionSet set) {
  std::vector<std::int16_t> residuals(4096);
  std::vector<std::int16_t> indices(4096, 1);
  return depth_of([&] {
    rklt::inverse_block(indices.data(), residuals.data(), 64, t, rklt::UniformQuantizer(1), set);
    rklt::forward_block(residuals.data(), 64, indices.data(), t, rklt::UniformQuantizer(1), set);
  });
}

std::ptrdiff_t depth_for_blocks(const rklt::IntegerTransform& t, rklt::InstructionSet set) {
  std::vector<std::int16_t> words(4096, 1);
  return depth_of([&] { rklt::forward_block(words.data(), 64, words.data(), t, set); });
}

}  // namespace

int main() {
  const rklt::Quantizer<rklt::W36> network(rklt::jpeg_table(50));
  std::ptrdiff_t most = 0;
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    if (!rklt::is_supported(set)) continue;
    most = std::max(most, depth_for_pictures(network, 8, set));
    const PlainMatrix whole = in_whole_numbers(cosines(64), 90);
    most = std::max(most, depth_for_blocks(rklt::IntegerTransform(whole, whole), set));
    for (const int size : {4, 8, 16, 32}) {
      const rklt::FixedPointTransform fixed(cosines(size), 9.0);
      const rklt::SeparableTransform separable(cosines(2 * size), cosines(2 * size));
      most =
          std::max({most, depth_for_pictures(fixed, size, set), depth_for_blocks(separable, set)});
    }
  }
  std::printf("%td\n", most);
}
