#include "codec/search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "codec/estimates.hpp"
#include "codec/original.hpp"

namespace cli {
namespace {

constexpr double no_cost_yet = std::numeric_limits<double>::infinity();

/// A block that costs less than this with no residual has no room to pay for one.
constexpr double bits_of_a_residual = 12;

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
        estimator_(state_.quantizer.coefficient_step(size_)),
        neighbours_(neighbours),
        original_(search.picture_, square),
        predictor_(state_.canvas.border_of(square), size_) {
    const int tried = search.modes_tried_;
    const Shortlist ranked = best_modes(2 * tried + 1);
    const std::vector<Estimate>& modes = ranked.items();
    for (int k = 0; k < tried; ++k) {
      const int mode = modes.data()[k].mode;
      const Predicted block = predicted_by(mode);
      try_choice({size_, mode, -1}, block);
      try_choice({size_, mode, 0}, block);
    }
    // The other transforms get less effort where the first has found nothing to code.
    const bool is_plain = choice.transform < 0;
    if (is_plain && cost < bits_of_a_residual * search.bit_price_) return;
    const auto transforms = static_cast<int>(transforms_of(modes[0].mode).size());
    Shortlist others(is_plain ? tried : std::max(2, transforms / 4) * tried);
    for (int k = 0; k < (is_plain ? tried : static_cast<int>(modes.size())); ++k)
      estimate_others(modes.data()[k].mode, others);
    for (const Estimate& other : others.items())
      try_choice({size_, other.mode, other.transform}, predicted_by(other.mode));
  }

 private:
  struct Predicted {
    BlockPixels pixels;
    BlockWords residuals;
  };

  const TransformBank::Choices& transforms_of(int mode) const {
    return state_.bank.lists.at(size_, mode);
  }

  Predicted predicted_by(int mode) const {
    Predicted block;
    predictor_.predict(mode, block.pixels);
    original_.residuals(mode, block.pixels, block.residuals);
    return block;
  }

  /// By their cost after a DCT.
  Shortlist best_modes(int count) {
    Shortlist modes(count);
    for (int mode = 0; mode < mode_count; ++mode) {
      BitCounter& counter = mode_bits_.data()[mode];
      state_.syntax.code_mode(counter, size_, neighbours_, mode);
      BlockWords coefficients;
      rklt::forward_block(predicted_by(mode).residuals.data(), size_, coefficients.data(),
                          *search_.dct_[size_]);
      modes.offer({counter.bits + estimator_.bits_of(coefficients, size_ * size_), mode, 0});
    }
    return modes;
  }

  /// Offers an estimate for each transform of the mode but the first.
  void estimate_others(int mode, Shortlist& estimates) const {
    const TransformBank::Choices& transforms = transforms_of(mode);
    if (transforms.size() == 1) return;
    const Predicted block = predicted_by(mode);
    BlockWords first_outputs;
    rklt::forward_block(block.residuals.data(), size_, first_outputs.data(), transforms[0].entry);
    for (int k = 1; k < static_cast<int>(transforms.size()); ++k) {
      const BlockTransform& transform = transforms.data()[k];
      const rklt::EntryTransform& entry = transform.entry;
      BlockWords outputs;
      if (transform.on_first_entry) {
        rklt::forward_secondary(first_outputs.data(), outputs.data(), entry);
      } else {
        rklt::forward_block(block.residuals.data(), size_, outputs.data(), entry);
      }
      fill_last_run(outputs, entry.outputs());
      double bits = mode_bits_.data()[mode].bits + estimator_.bits_of(outputs, entry.outputs());
      if (!estimates.would_take(bits)) continue;
      if (transform.most_levels() < size_ * size_) {  // What it drops is lost too.
        BlockPixels decoded;
        std::copy_n(block.pixels.begin(), size_ * size_, decoded.begin());
        rklt::add_inverse_block(outputs.data(), decoded.data(), size_, entry);
        bits += static_cast<double>(original_.squared_error(mode, decoded)) / search_.bit_price_;
      }
      estimates.offer({bits, mode, k});
    }
  }

  void try_choice(Choice tried, const Predicted& block) {
    BitCounter counter = mode_bits_.data()[tried.mode];
    state_.syntax.code_transform(counter, neighbours_, tried, transforms_of(tried.mode).size());
    BlockPixels decoded;
    std::copy_n(block.pixels.begin(), size_ * size_, decoded.begin());
    if (tried.transform >= 0) {
      const BlockTransform& transform = state_.transform_of(tried);
      Levels levels;
      state_.quantizer.quantize(block.residuals, transform, levels);
      if (levels.count == 0) return;
      state_.syntax.code_levels(counter, transform, levels);
      if (search_.bit_price_ * counter.bits >= cost) return;
      state_.quantizer.add_residual(levels, transform, decoded);
    }
    const double total = static_cast<double>(original_.squared_error(tried.mode, decoded)) +
                         search_.bit_price_ * counter.bits;
    if (total >= cost) return;
    cost = total;
    choice = tried;
    std::copy_n(decoded.begin(), size_ * size_, pixels.begin());
  }

  const Search& search_;
  Reconstruction& state_;
  int size_;
  Estimator estimator_;
  Neighbours neighbours_;
  Original original_;
  Predictor predictor_;
  std::array<BitCounter, mode_count> mode_bits_;
};

Search::Search(const rklt::Plane& picture, Reconstruction& state, double step, int modes_tried)
    : picture_(picture),
      state_(state),
      bit_price_(error_for_a_bit * std::pow(std::ldexp(step, state.bank.bit_depth - 8), 2)),
      modes_tried_(modes_tried) {
  for (const int size : state.bank.sizes.all())
    dct_[size].emplace(rklt::standard_dct(size), rklt::standard_dct(size), state.bank.bit_depth);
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
