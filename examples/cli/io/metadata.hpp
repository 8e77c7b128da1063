// What a picture file says beside its samples.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace cli {

/// Pixels per inch. If it is not `absolute`, it gives only the shape of a pixel.
struct Density {
  double across;
  double down;
  bool absolute;

  Density times(double factor) const { return {across * factor, down * factor, absolute}; }
};

inline constexpr double centimetres_per_inch = 2.54;
inline constexpr double metres_per_inch = 0.0254;

/// From a file's values, of which an inch has `per_inch` units, or 0 if they have no unit. Values
/// that say nothing give no density.
std::optional<Density> density_of(double across, double down, double per_inch);

/// x and y of white, red, green and blue.
using Chromaticities = std::array<double, 8>;
inline constexpr Chromaticities srgb_chromaticities{0.3127, 0.329, 0.64, 0.33,
                                                    0.3,    0.6,   0.15, 0.06};

/// Whether they are those of sRGB, which a viewer assumes anyway.
bool is_usual(const Chromaticities& chromaticities);

struct Metadata {
  std::string profile;             ///< An ICC profile, or empty.
  std::optional<int> srgb_intent;  ///< PNG's way to say that the colours are sRGB.
  std::optional<double> gamma;     ///< As PNG has it: 1 is linear, and 0.45455 is usual.
  std::optional<Chromaticities> chromaticities;
  std::optional<Density> density;
  std::optional<int> significant_bits;  ///< At the top of each sample, if the file says so.
  int orientation = 1;                  ///< As in EXIF. `read_picture` applies it.

  std::vector<std::string> passed_over;  ///< A sentence for any pixels that were not read.
  std::vector<std::string> unread;       ///< Such as "its transfer function": no output gets these.

  /// Each of these notes a faulty value as unread.
  void set_profile(std::string bytes);
  void set_chromaticities(const Chromaticities& xy);
};

/// What an output format can store.
struct Capacity {
  bool profile = false;
  bool gamma = false;
  bool chromaticities = false;
  double least_density = 0;  ///< In pixels per inch.
  double most_density = 0;
  bool relative_density = false;
};

/// Drops what a format cannot hold, or what does not apply to a picture with so many `channels`.
/// Returns a sentence for each loss.
std::vector<std::string> fit_metadata(Metadata& metadata, const Capacity& capacity,
                                      std::size_t channels);

}  // namespace cli
