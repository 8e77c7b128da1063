#include "fit/transform_sets.hpp"

#include <cmath>

namespace cli {
namespace {

TransformSet for_all_modes(const std::string& name, const TransformSet::Pairs& pairs) {
  TransformSet set{name, {}};
  set.groups.fill(pairs);
  return set;
}

/// The `first` pairs, and then any of the `matrices` each way.
TransformSet::Pairs each_way(const std::vector<Eigen::MatrixXd>& matrices,
                             TransformSet::Pairs first = {}) {
  for (const Eigen::MatrixXd& vertical : matrices) {
    for (const Eigen::MatrixXd& horizontal : matrices) first.emplace_back(vertical, horizontal);
  }
  return first;
}

/// The best lifting network of 36 additions for what is left of a Markov signal after prediction
/// from the sample before it.
Eigen::MatrixXd residual_network() {
  constexpr double rho = 0.95;
  Eigen::MatrixXd covariance = rklt::markov_covariance(8, rho);
  for (int i = 0; i < 8; ++i) {
    for (int j = 0; j < 8; ++j) covariance(i, j) -= std::pow(rho, i + j + 2);
  }
  rklt::LiftingOptions options;
  options.max_additions = 36;
  return rklt::search_lifting(8, covariance, options).back().network.matrix();
}

}  // namespace

TransformBank TransformSet::bank(int bit_depth) const {
  TransformBank transforms;
  for (std::size_t group = 0; group < groups.size(); ++group) {
    for (const auto& [vertical, horizontal] : groups[group])
      transforms[group].emplace_back(vertical, horizontal, bit_depth);
  }
  return transforms;
}

TransformSet dct_alone(int size) { return for_all_modes("DCT", each_way({rklt::dct(size)})); }

std::vector<TransformSet> fixed_sets(int size) {
  const Eigen::MatrixXd dct = rklt::dct(size);
  const auto ends = [size](double first, double last) {
    return rklt::boundary_klt(size, first, last);
  };
  TransformSet::Pairs paper;
  for (const double rho : {1.0, 0.8, 0.7, 0.4}) paper.emplace_back(ends(rho, rho), ends(rho, rho));
  std::vector<TransformSet> sets{
      dct_alone(size), for_all_modes("KLT of 0.95", each_way({ends(0.95, 0.95)})),
      for_all_modes("the paper's KLTs", paper),
      for_all_modes("VVC's pairs", each_way({ends(0, 1), ends(1, 0)}, {{dct, dct}})),
      for_all_modes("DCT, DST-IV and DCT-IV", each_way({dct, ends(-1, 1), ends(1, -1)}))};
  if (size == 8) {
    const Eigen::MatrixXd l30 = rklt::find_transform("L30").matrix;
    const Eigen::MatrixXd network = residual_network();
    sets.push_back(for_all_modes("no multiplier, run as matrices",
                                 each_way({network, network.rowwise().reverse()}, {{l30, l30}})));
  }
  return sets;
}

TransformSet fitted_set(int size, const std::array<std::vector<rklt::KltPair>, group_count>& ends) {
  TransformSet set{"fitted KLTs", {}};
  for (std::size_t group = 0; group < ends.size(); ++group) {
    for (const auto& [vertical, horizontal] : ends[group]) {
      set.groups[group].emplace_back(rklt::boundary_klt(size, vertical.first, vertical.last),
                                     rklt::boundary_klt(size, horizontal.first, horizontal.last));
    }
  }
  return set;
}

}  // namespace cli
