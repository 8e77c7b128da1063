// The figures that the paper prints, quoted. They are only shown beside the computed ones.
#pragma once

#include <array>
#include <cstdint>

namespace cli::quoted {

inline constexpr const char* source =
    "A. P. Radünz, F. M. Bayer and R. J. Cintra, Low-complexity Rounded KLT Approximation for "
    "Image Compression\nhttps://doi.org/10.1007/s11554-021-01173-0";

struct Metrics {
  double coding_gain;
  double efficiency;
  double error_energy;
  double mse;
};

struct RoundedKlt {
  const char* name;
  double rho_begin;
  int additions;
  double rho;  ///< At which it is measured.
  double exact_gain;
  Metrics metrics;
};

inline constexpr std::array<RoundedKlt, 4> rounded_klts{
    {{"T1", 0, 24, 0.3, 0.3584, {0.2829, 80.7088, 1.6751, 0.0659}},
     {"T2", 0.4, 24, 0.4, 0.6626, {0.5616, 70.2996, 1.7011, 0.0660}},
     {"T3", 0.7, 24, 0.7, 2.5588, {2.1398, 65.8777, 1.4716, 0.0523}},
     {"T4", 0.8, 22, 0.8, 3.8824, {3.4058, 74.4747, 1.7715, 0.0362}}}};

/// The image table keeps so many coefficients of a block, with each of these transforms.
inline constexpr int kept = 15;
inline constexpr std::array<const char*, 9> transforms{
    "T1", "klt:0.3", "T2", "klt:0.4", "T3", "klt:0.7", "T4", "klt:0.8", "DCT"};

struct Quality {
  double mse;
  double psnr;
  double mssim;
};

struct Picture {
  const char* name;
  const char* number;    ///< In the USC-SIPI collection.
  std::uint64_t digest;  ///< FNV-1a of its grey samples, by which it is known under any file name.
  std::array<Quality, transforms.size()> qualities;
};

// clang-format off
inline constexpr std::array<Picture, 3> pictures{{
    {"Lena", "4.2.04", 0xE78E6A74434CE1BA,
     {{{3198.18, 13.082, 0.154}, {95.674, 28.323, 0.660}, {48.729, 31.253, 0.913},
       {70.215, 29.666, 0.720}, {49.071, 31.222, 0.913}, {30.464, 33.293, 0.884},
       {44.593, 31.638, 0.917}, {25.907, 33.997, 0.916}, {23.867, 34.353, 0.938}}}},
    {"Baboon", "4.2.03", 0xE9776E5F0368E668,
     {{{3505.908, 12.683, 0.220}, {322.113, 23.051, 0.685}, {313.852, 23.164, 0.761},
       {296.260, 23.414, 0.716}, {313.788, 23.164, 0.761}, {257.115, 24.030, 0.783},
       {286.597, 23.558, 0.766}, {253.406, 24.093, 0.793}, {254.233, 24.078, 0.796}}}},
    {"Moon", "5.1.09", 0xB7A57AC2A9421774,
     {{{3114.159, 13.197, 0.096}, {112.060, 27.636, 0.598}, {57.287, 30.550, 0.781},
       {87.816, 28.695, 0.653}, {57.276, 30.551, 0.781}, {50.058, 31.136, 0.776},
       {52.478, 30.931, 0.789}, {45.705, 31.531, 0.796}, {43.543, 31.742, 0.807}}}},
}};
// clang-format on

}  // namespace cli::quoted
