#include "io/metadata.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace cli {
namespace {

/// A viewer assumes these where a file says nothing, so that nothing is lost with them.
bool is_usual(double gamma) { return std::abs(gamma * 2.2 - 1) < 0.02; }

/// Whether the primaries span a triangle within the plane of colours, with white well inside it.
bool is_gamut(const Chromaticities& xy) {
  enum Point : std::size_t { white = 0, red = 2, green = 4, blue = 6 };
  for (const Point point : {white, red, green, blue}) {
    const bool inside = xy[point] >= 0 && xy[point + 1] >= 0 && xy[point] + xy[point + 1] <= 1;
    if (!inside) return false;
  }
  const auto area = [&xy](Point a, Point b, Point c) {
    return (xy[b] - xy[a]) * (xy[c + 1] - xy[a + 1]) - (xy[c] - xy[a]) * (xy[b + 1] - xy[a + 1]);
  };
  const double turn = area(red, green, blue) < 0 ? -1 : 1;
  return std::min({turn * area(white, green, blue), turn * area(red, white, blue),
                   turn * area(red, green, white)}) > 0.005;
}

/// The name that a profile's header gives to the colours that it describes.
std::string color_space_of(const std::string& profile) {
  return profile.size() < 20 ? "" : profile.substr(16, 4);
}

}  // namespace

bool is_usual(const Chromaticities& chromaticities) {
  return std::equal(chromaticities.begin(), chromaticities.end(), srgb_chromaticities.begin(),
                    [](double a, double b) { return std::abs(a - b) < 0.001; });
}

void Metadata::set_profile(std::string bytes) {
  constexpr std::size_t header = 128;  // It starts with the profile's size.
  std::size_t size = 0;
  for (const char byte : bytes.substr(0, 4)) size = size << 8U | static_cast<unsigned char>(byte);
  if (size > header && size <= bytes.size()) {
    profile = std::move(bytes);
  } else {
    unread.emplace_back("faulty colour profile");
  }
}

void Metadata::set_chromaticities(const Chromaticities& xy) {
  if (is_gamut(xy)) {
    chromaticities = xy;
  } else {
    unread.emplace_back("set of chromaticities");
  }
}

std::optional<Density> density_of(double across, double down, double per_inch) {
  const bool absolute = per_inch > 0;
  const bool known = across > 0 && down > 0 && std::isfinite(across * down);
  if (!known || (!absolute && across == down)) return std::nullopt;
  if (absolute) return Density{across, down, true}.times(per_inch);
  // Formats store whole numbers, so a ratio that has fractions is scaled up.
  const bool whole = across == std::floor(across) && down == std::floor(down);
  return Density{across, down, false}.times(whole ? 1 : 10000 / std::max(across, down));
}

std::vector<std::string> fit_metadata(Metadata& metadata, const Capacity& capacity,
                                      std::size_t channels) {
  std::vector<std::string> losses;
  const auto cannot_hold = [&losses](const std::string& what) {
    losses.push_back("this format cannot hold the input's " + what +
                     ", so the picture may look different");
  };
  for (const std::string& what : metadata.unread)
    losses.push_back("the input's " + what + " is not copied, so the picture may look different");
  if (!metadata.profile.empty() &&
      color_space_of(metadata.profile) != (channels == 1 ? "GRAY" : "RGB ")) {
    losses.push_back(
        std::string("the input's colour profile is dropped, because it does not apply to the ") +
        (channels == 1 ? "grey" : "RGB") + " picture that is written");
    metadata.profile.clear();
  }
  if (!metadata.profile.empty() && !capacity.profile) {
    cannot_hold("colour profile");
    metadata.profile.clear();
  }
  // A profile overrules these two.
  if (metadata.profile.empty()) {
    if (metadata.gamma && !capacity.gamma && !is_usual(*metadata.gamma)) cannot_hold("gamma");
    if (metadata.chromaticities && !capacity.chromaticities && !is_usual(*metadata.chromaticities))
      cannot_hold("chromaticities");
  }
  if (const std::optional<Density>& density = metadata.density;
      density && (std::min(density->across, density->down) < capacity.least_density ||
                  std::max(density->across, density->down) > capacity.most_density ||
                  (!density->absolute && !capacity.relative_density))) {
    cannot_hold("pixel density");
    metadata.density.reset();
  }
  return losses;
}

}  // namespace cli
