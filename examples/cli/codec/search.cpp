#include "codec/search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "codec/original.hpp"
#include "codec/standard_matrices.hpp"

namespace cli {
namespace {

constexpr double error_for_a_bit = 0.09;  ///< In squared steps.
constexpr double no_cost_yet = std::numeric_limits<double>::infinity();

/// A quick measure of a block's cost, in bits. A coefficient of up to 0.7 steps is lost, and costs
/// its square. A larger one is coded for about as much, and for a bit more with each further step.
double estimated_cost(const BlockWords& coefficients, int area, double step) {
  const auto largest_lost = static_cast<std::int16_t>(0.7 * step);
  std::int64_t squares = 0;
  int excess = 0;
  for (int first = 0; first < area; first += run_length) {
    const std::int16_t* const run = coefficients.data() + first;
    int run_squares = 0;
    for (int k = 0; k < run_length; ++k) {
      const auto magnitude = std::max(run[k], static_cast<std::int16_t>(-run[k]));
      const std::int16_t lost = std::min(magnitude, largest_lost);
      run_squares += lost * lost;
      excess += static_cast<std::int16_t>(magnitude - lost);
    }
    squares += run_squares;
  }
  return static_cast<double>(squares) / (error_for_a_bit * step * step) + excess / step;
}

}  // namespace

/// Finds the mode and the transform of one block.
class Search::BlockSearch {
 public:
  double cost = no_cost_yet;
  Choice choice;
  BlockPixels pixels;  ///< As they would be decoded.

  BlockSearch(const Search& search, Square square, const Neighbours& neighbours)
      : search_(search),
        state_(search.state_),
        size_(square.size),
        neighbours_(neighbours),
        original_(search.picture_, square),
        predictor_(state_.canvas.border_of(square), size_) {
    std::array<std::pair<double, int>, mode_count> ranked;
    for (int mode = 0; mode < mode_count; ++mode) ranked.data()[mode] = {estimate(mode), mode};
    std::partial_sort(ranked.begin(), ranked.begin() + search.modes_tried_, ranked.end());
    for (int k = 0; k < search.modes_tried_; ++k) try_mode(ranked.data()[k].second);
  }

 private:
  BitCounter bits_of_mode(int mode) const {
    BitCounter counter;
    state_.syntax.code_mode(counter, size_, neighbours_, mode);
    return counter;
  }

  double estimate(int mode) const {
    BlockPixels predicted;
    predictor_.predict(mode, predicted);
    BlockWords coefficients;
    rklt::forward_block(original_.residuals(mode, predicted).data(), size_, coefficients.data(),
                        *search_.dct_[size_]);
    return bits_of_mode(mode).bits +
           estimated_cost(coefficients, size_ * size_, state_.quantizer.coefficient_step(size_));
  }

  void try_mode(int mode) {
    BlockPixels predicted;
    predictor_.predict(mode, predicted);
    const BlockWords residuals = original_.residuals(mode, predicted);
    const TransformBank::Choices& transforms = state_.bank.choices(size_, mode);
    const BitCounter after_mode = bits_of_mode(mode);
    for (Choice tried{size_, mode, -1}; tried.transform < static_cast<int>(transforms.size());
         ++tried.transform) {
      BitCounter counter = after_mode;
      state_.syntax.code_transform(counter, neighbours_, tried, transforms.size());
      BlockPixels decoded;
      std::copy_n(predicted.begin(), size_ * size_, decoded.begin());
      if (tried.transform >= 0) {
        const BlockTransform& transform = state_.transform_of(tried);
        Levels levels;
        state_.quantizer.quantize(residuals, transform, levels);
        if (levels.count == 0) continue;
        state_.syntax.code_levels(counter, size_, transform.kept, levels);
        state_.quantizer.add_residual(levels, transform, decoded);
      }
      const double total = static_cast<double>(original_.squared_error(mode, decoded)) +
                           search_.bit_price_ * counter.bits;
      if (total >= cost) continue;
      cost = total;
      choice = tried;
      std::copy_n(decoded.begin(), size_ * size_, pixels.begin());
    }
  }

  const Search& search_;
  Reconstruction& state_;
  int size_;
  Neighbours neighbours_;
  Original original_;
  Predictor predictor_;
};

Search::Search(const rklt::Plane& picture, Reconstruction& state, double step, int modes_tried)
    : picture_(picture),
      state_(state),
      bit_price_(error_for_a_bit * std::pow(std::ldexp(step, state.bank.bit_depth - 8), 2)),
      modes_tried_(modes_tried) {
  for (const int size : state.bank.sizes.all())
    dct_[size].emplace(standard_dct(size), standard_dct(size), state.bank.bit_depth);
}

std::vector<Choice> Search::choose(Square unit) {
  std::vector<Choice> choices;
  search_tree(unit, choices);
  return choices;
}

double Search::search_tree(Square square, std::vector<Choice>& choices) {
  Canvas& canvas = state_.canvas;
  if (canvas.is_outside(square)) return 0;
  const Split rule = canvas.split_rule(square);
  if (rule == Split::always) {
    double cost = 0;
    for (const Square quarter : square.quarters()) cost += search_tree(quarter, choices);
    return cost;
  }
  const Neighbours neighbours = canvas.neighbours_of(square);
  const BlockSearch whole(*this, square, neighbours);
  double whole_cost = whole.cost;
  if (rule == Split::if_better) {
    const auto cost_of_flag = [&](bool split) {
      BitCounter counter;
      state_.syntax.code_split(counter, square.size, neighbours, split);
      return bit_price_ * counter.bits;
    };
    whole_cost += cost_of_flag(false);
    double split_cost = cost_of_flag(true);
    const std::size_t before = choices.size();
    for (const Square quarter : square.quarters()) {
      if (split_cost < whole_cost) split_cost += search_tree(quarter, choices);
    }
    if (split_cost < whole_cost) return split_cost;
    choices.resize(before);
  }
  choices.push_back(whole.choice);
  canvas.put(square, whole.choice, whole.pixels);
  return whole_cost;
}

}  // namespace cli
