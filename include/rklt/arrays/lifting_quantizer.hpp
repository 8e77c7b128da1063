/// \file
/// The block kernels for lifting steps that are known only at run time.
#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "../blocks/driver/calls.hpp"
#include "../blocks/network/step_list.hpp"
#include "../blocks/quantization_table.hpp"
#include "../networks/lifting_network.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"

namespace rklt {

/// A `Quantizer` for a `LiftingNetwork` of 8 points, on bytes. It gives the bits that the same
/// steps give as a `LiftingTransform`, more slowly.
class LiftingQuantizer {
 public:
  /// Steps that take 8-bit samples beyond 32 bits are an error.
  template <class = detail::OnUse>
  LiftingQuantizer(LiftingNetwork network, const QuantizationTable& table,
                   LevelShift shift = LevelShift::off)
      : network_(std::move(network)) {
    if (network_.outputs().size() != 8)
      detail::fail("a quantiser needs a network of size 8, but this one has ",
                   network_.outputs().size());
    detail::check_table(table);
    std::vector<detail::SignalBound> bounds(network_.steps().size());
    detail::find_bounds<8>(network_.steps(), bounds.data());
    constexpr double scale = detail::StepList::wide_scale;
    if (detail::lifted_range(network_.steps(), bounds.data(), {-128 * scale, 255 * scale})
            .largest_magnitude() >= 0x1p31)
      detail::fail("these lifting steps take 8-bit samples beyond 32 bits");
    tables_.level_shift = shift == LevelShift::on;
    detail::fold(network_.steps(), network_.outputs(), bounds.data(), table, tables_);
  }

  /// The steps that it runs.
  const LiftingNetwork& network() const { return network_; }

 private:
  friend struct detail::Access;
  LiftingNetwork network_;
  detail::LiftingTable tables_;
};

namespace detail {
inline namespace RKLT_FLAVOR {

template <class Sample, class Coefficient>
Quantized<StepList> method_of(const LiftingQuantizer& quantizer) {
  static_assert(std::is_same_v<const Sample, const std::uint8_t> &&
                    std::is_same_v<const Coefficient, const std::int16_t>,
                "rklt: a LiftingQuantizer needs uint8_t samples and int16_t coefficients");
  const LiftingNetwork& network = quantizer.network();
  return {{{}, &network.steps(), network.outputs().data()}, &Access::tables(quantizer)};
}

}  // namespace RKLT_FLAVOR
}  // namespace detail

inline namespace RKLT_FLAVOR {

/// As with a `Quantizer`, from `uint8_t` to `int16_t`.
template <class Sample, class Coefficient>
void forward_blocks(ImageView<Sample> image, BlockView<Coefficient> blocks,
                    const LiftingQuantizer& quantizer,
                    InstructionSet set = best_instruction_set()) {
  detail::run_forward(detail::method_of<Sample, Coefficient>(quantizer), image, blocks, set);
}

/// The way back.
template <class Coefficient, class Sample>
void inverse_blocks(BlockView<Coefficient> blocks, ImageView<Sample> image,
                    const LiftingQuantizer& quantizer,
                    InstructionSet set = best_instruction_set()) {
  detail::run_inverse(detail::method_of<Sample, Coefficient>(quantizer), blocks, image, set);
}

}  // namespace RKLT_FLAVOR
}  // namespace rklt
