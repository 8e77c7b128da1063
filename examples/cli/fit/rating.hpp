// From coded points to BD-rates against the DCT.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "fit/measuring.hpp"

namespace cli {

struct Ratings {
  /// Those on which every set has a BD-rate.
  std::vector<std::size_t> pictures;
  /// In per cent, for each set and each of those pictures.
  std::vector<std::vector<double>> bd_rates;

  std::optional<double> mean(std::size_t set) const;
};

/// The first measurement is the DCT's.
Ratings ratings_of(const std::vector<Measurement>& measurements);

/// A picture whose BD-rate is far from the others', or turns the sign of their mean.
struct OddPicture {
  std::size_t picture;
  std::size_t set;  ///< The one for which it is furthest out.
  double bd_rate;
  double mean_of_others;
};

std::vector<OddPicture> odd_pictures(const Ratings& ratings);

}  // namespace cli
