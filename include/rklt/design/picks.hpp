// Choosing a few transforms that together code some blocks best.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace rklt::detail {

/// With fewer blocks for each transform, a fit follows their noise.
inline constexpr std::size_t blocks_for_a_pick = 25;

/// Transforms, where each block counts on the one that suits it best. `Costs` is an array of
/// `float` with a number for each block.
template <class Item, class Costs>
class Picks {
 public:
  /// `fixed` is what the blocks cost with none of the items.
  explicit Picks(Costs fixed) : fixed_(std::move(fixed)) {}

  const std::vector<Item>& items() const { return items_; }
  const Costs& costs(std::size_t k) const { return costs_[k]; }

  void add(Item item, Costs costs) {
    items_.push_back(std::move(item));
    costs_.push_back(std::move(costs));
  }

  /// Keeps, one after the other, the `count` items that help most.
  void keep_best(std::size_t count) {
    Costs others = fixed_;
    for (std::size_t taken = 0; taken < count; ++taken) {
      for (std::size_t k = taken + 1; k < items_.size(); ++k) {
        if (!beats(costs_[k], costs_[taken], others)) continue;
        std::swap(items_[k], items_[taken]);
        costs_[k].swap(costs_[taken]);
      }
      others = (others.min)(costs_[taken]);
    }
    items_.resize(count);
    costs_.resize(count);
  }

  /// For each block, the least cost without item `except`.
  Costs best_without(std::size_t except) const {
    Costs best = fixed_;
    for (std::size_t k = 0; k < costs_.size(); ++k) {
      if (k != except) best = (best.min)(costs_[k]);
    }
    return best;
  }

  Costs best() const { return best_without(costs_.size()); }

  /// Puts `item` in the place of item `k` if that helps.
  bool try_as(std::size_t k, const Item& item, const Costs& costs) {
    if (!beats(costs, costs_[k], best_without(k))) return false;
    items_[k] = item;
    costs_[k] = costs;
    return true;
  }

 private:
  /// By more than the errors of single precision, so that a tie keeps what is there.
  static bool beats(const Costs& tried, const Costs& held, const Costs& others) {
    const auto total = [&others](const Costs& costs) {
      return (costs.min)(others).template cast<double>().sum();
    };
    return total(tried) < (1 - 1e-6) * total(held);
  }

  Costs fixed_;
  std::vector<Item> items_;
  std::vector<Costs> costs_;
};

}  // namespace rklt::detail
