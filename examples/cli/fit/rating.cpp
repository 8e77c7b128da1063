#include "fit/rating.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cli {
namespace {

/// Of two middle values, the one nearer zero. So of two pictures, it is the other that is odd.
double median_of(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const double low = values[(values.size() - 1) / 2];
  const double high = values[values.size() / 2];
  return std::abs(low) < std::abs(high) ? low : high;
}

}  // namespace

std::optional<double> Ratings::mean(std::size_t set) const {
  if (pictures.empty()) return std::nullopt;
  return std::accumulate(bd_rates[set].begin(), bd_rates[set].end(), 0.0) /
         static_cast<double>(pictures.size());
}

Ratings ratings_of(const std::vector<Measurement>& measurements) {
  Ratings ratings{{}, std::vector<std::vector<double>>(measurements.size())};
  for (std::size_t picture = 0; picture < measurements[0].points.size(); ++picture) {
    std::vector<double> rates;
    for (const Measurement& set : measurements) {
      if (const auto rate = rklt::bd_rate(set.curve(picture), measurements[0].curve(picture)))
        rates.push_back(*rate);
    }
    if (rates.size() < measurements.size()) continue;
    ratings.pictures.push_back(picture);
    for (std::size_t set = 0; set < rates.size(); ++set)
      ratings.bd_rates[set].push_back(rates[set]);
  }
  return ratings;
}

std::vector<OddPicture> odd_pictures(const Ratings& ratings) {
  constexpr double far = 10;        // Points of BD-rate from the median.
  constexpr double noticeable = 1;  // Points by which a picture moves the mean.
  const std::size_t count = ratings.pictures.size();
  if (count < 2) return {};
  std::vector<std::optional<OddPicture>> found(count);
  std::vector<double> furthest(count);
  for (std::size_t set = 0; set < ratings.bd_rates.size(); ++set) {
    const double median = median_of(ratings.bd_rates[set]);
    const double mean = *ratings.mean(set);
    for (std::size_t k = 0; k < count; ++k) {
      const double rate = ratings.bd_rates[set][k];
      const double others = mean + (mean - rate) / static_cast<double>(count - 1);
      const double distance = std::abs(rate - median);
      const bool turns = mean * others < 0 && std::abs(mean - others) > noticeable;
      if (distance <= furthest[k] || (distance <= far && !turns)) continue;
      furthest[k] = distance;
      found[k] = {ratings.pictures[k], set, rate, others};
    }
  }
  std::vector<OddPicture> odd;
  for (const std::optional<OddPicture>& picture : found) {
    if (picture) odd.push_back(*picture);
  }
  return odd;
}

}  // namespace cli
