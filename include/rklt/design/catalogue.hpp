/// \file
/// Transforms by name: those of rklt, the exact ones, and published rivals.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "../exact/boundary_klt.hpp"
#include "../exact/klt.hpp"
#include "../exact/linear_algebra.hpp"
#include "../fast/shipped.hpp"
#include "../networks/named_transform.hpp"
#include "../support/ascii.hpp"
#include "../support/error.hpp"
#include "../support/on_use.hpp"

namespace rklt {

namespace detail {

/// In sequency order: row i changes sign i times.
inline Eigen::MatrixXd walsh_hadamard(Eigen::Index size) {
  check_size(size);
  if ((size & (size - 1)) != 0)
    fail("size = ", size, " is not valid for the WHT, which needs a power of two");
  const auto n = static_cast<std::size_t>(size);
  return tabulated(n, [n](std::size_t i, std::size_t j) {
    // The left half of row i is row i/2 of half the size, and the right half mirrors it.
    double sign = 1;
    for (std::size_t half = n / 2; half > 0; half /= 2, i /= 2) {
      if (j < half) continue;
      j = 2 * half - 1 - j;
      if (i % 2 == 1) sign = -sign;
    }
    return sign;
  });
}

/// A published 8-point transform. Even rows mirror their left half, and odd rows mirror it with
/// the sign flipped.
struct Rival {
  Provenance provenance;
  std::array<int, 32> left_halves;
};

// clang-format off
inline constexpr std::array<Rival, 14> rivals{{
    {{"SDCT", "Haweel"},
     {1, 1, 1, 1,    1, 1, 1, 1,   1, 1, -1, -1,  1, -1, -1, -1,
      1, -1, -1, 1,  1, -1, 1, 1,  1, -1, 1, -1,  1, -1, 1, -1}},
    {{"MRDCT", "Bayer and Cintra", 14},
     {1, 1, 1, 1,    1, 0, 0, 0,   1, 0, 0, -1,  0, 0, -1, 0,
      1, -1, -1, 1,  0, -1, 0, 0,  0, -1, 1, 0,  0, 0, 0, -1}},
    {{"Potluri-2014", "Potluri et al.", 14},
     {1, 1, 1, 1,    0, 1, 0, 0,  1, 0, 0, -1,  1, 0, 0, 0,
      1, -1, -1, 1,  0, 0, 0, 1,  0, -1, 1, 0,  0, 0, 1, 0}},
    {{"BAS-2008", "Bouguezel, Ahmad and Swamy", 18},
     {1, 1, 1, 1,    1, 1, 0, 0,   2, 1, -1, -2,  0, 0, -1, 0,
      1, -1, -1, 1,  1, -1, 0, 0,  1, -2, 2, -1,  0, 0, 0, -1}},
    {{"BAS-2009", "Bouguezel, Ahmad and Swamy"},
     {1, 1, 1, 1,    1, 1, 0, 0,   1, 1, -1, -1,  0, 0, -1, 0,
      1, -1, -1, 1,  1, -1, 0, 0,  1, -1, 1, -1,  0, 0, 0, -1}},
    {{"Brahimi-2020", "Brahimi et al."},
     {1, 1, 1, 1,    1, 1, 0, 0,   1, 0, 0, -1,  0, 0, -1, 0,
      1, -1, -1, 1,  1, -1, 0, 0,  0, -1, 1, 0,  0, 0, 0, -1}},
    {{"Potluri-2012", "Potluri et al."},
     {1, 1, 1, 1,    2, 1, 1, 0,   2, 1, -1, -2,  1, 0, -2, -1,
      1, -1, -1, 1,  1, -2, 0, 1,  1, -2, 2, -1,  0, -1, 1, -2}},
    {{"Oliveira-2019", "Oliveira et al.", 24},
     {1, 1, 1, 1,    2, 2, 1, 0,   2, 1, -1, -2,  1, 0, -2, -2,
      1, -1, -1, 1,  2, -2, 0, 1,  1, -2, 2, -1,  0, -1, 2, -2}},
    {{"binDCT-C7", "Liang and Tran; the label C7 and the count are unconfirmed", 28},
     {1, 1, 1, 1,    120, 101, 70, 32,  3, 2, -2, -3,  16, 3, -22, -16,
      1, -1, -1, 1,  16, -23, -2, 16,   1, -2, 2, -1,  8, -21, 26, -32}},
    {{"Bink-B1", "Giesen", 30},
     {1, 1, 1, 1,    8, 7, 4, 1,    5, 2, -2, -5,  9, -3, -11, -7,
      1, -1, -1, 1,  7, -11, 3, 9,  2, -5, 5, -2,  1, -4, 7, -8}},
    {{"Bink-B2", "Giesen", 36},
     {1, 1, 1, 1,    19, 16, 11, 4,   5, 2, -2, -5,  23, -5, -27, -15,
      1, -1, -1, 1,  15, -27, 5, 23,  2, -5, 5, -2,  4, -11, 16, -19}},
    {{"H.264", "ITU-T H.264", 32},
     {8, 8, 8, 8,    12, 10, 6, 3,   8, 4, -4, -8,  10, -3, -12, -6,
      8, -8, -8, 8,  6, -12, 3, 10,  4, -8, 8, -4,  3, -6, 10, -12}},
    {{"AVS", "the AVS video standard"},
     {8, 8, 8, 8,    10, 9, 6, 2,   10, 4, -4, -10,  9, -2, -10, -6,
      8, -8, -8, 8,  6, -10, 2, 9,  4, -10, 10, -4,  2, -6, 9, -10}},
    {{"HEVC", "ITU-T H.265"},
     {64, 64, 64, 64,    89, 75, 50, 18,   83, 36, -36, -83,  75, -18, -89, -50,
      64, -64, -64, 64,  50, -89, 18, 75,  36, -83, 83, -36,  18, -50, 75, -89}},
}};
// clang-format on

template <class Transform>
AnyNetwork shipped_network() {
  if constexpr (is_lifting<Transform>) {
    return LiftingNetwork::of<Transform>();
  } else {
    return AdderNetwork::of<Transform>();
  }
}

template <class = OnUse>
std::vector<NamedTransform> catalogue_entries() {
  std::vector<NamedTransform> entries;
  const auto add = [&entries](const Provenance& from, const Eigen::MatrixXd& matrix) {
    entries.push_back({from.name, matrix, from.credit});
    if (from.published_additions > 0) entries.back().published_additions = from.published_additions;
  };
  for_each_shipped([&](auto shipped, const Provenance& from) {
    add(from, from_rows<double>(decltype(shipped)::matrix));
    entries.back().network = shipped_network<decltype(shipped)>();
  });
  for (const Rival& rival : rivals) {
    add(rival.provenance, tabulated(8, [&rival](std::size_t i, std::size_t j) {
          if (j < 4) return rival.left_halves[4 * i + j];
          return (i % 2 == 0 ? 1 : -1) * rival.left_halves[4 * i + 7 - j];
        }));
  }
  add({"WHT", "Walsh and Hadamard"}, walsh_hadamard(8));
  add({"DST-VII", "the discrete sine transform of type VII"}, boundary_klt(8, 0, 1));
  add({"DCT", "Ahmed, Natarajan and Rao"}, dct(8));
  return entries;
}

/// Lower case, without the punctuation that people type or leave out.
inline std::string name_key(std::string_view name) {
  std::string key;
  for (const char c : name) {
    if (std::string_view("-._ ").find(c) == std::string_view::npos) key += lower_case(c);
  }
  return key;
}

template <class = OnUse>
NamedTransform entry_named(std::string_view name, Eigen::Index size) {
  std::string key = name_key(name);
  if (key.rfind("klt:", 0) == 0) {
    const std::string text(name.substr(name.find(':') + 1));
    const auto number = [](const char* what, const std::string& part) {
      const std::optional<double> value = to_number(part);
      if (!value)
        fail(what, " = '", part.substr(0, 40), "' is not a number in the valid range [-1, 1]");
      return *value;
    };
    const std::size_t colon = text.find(':');
    if (colon == std::string::npos)
      return {"klt:" + text, klt(size, number("rho", text)), "Karhunen and Loève"};
    const double first = number("first", text.substr(0, colon));
    return {"klt:" + text, boundary_klt(size, first, number("last", text.substr(colon + 1))),
            "Karhunen and Loève"};
  }
  if (key == "hadamard") key = "wht";
  if (key == "dst7") key = "dstvii";
  if (key == "rdct") key = "t4";
  std::string names;
  for (NamedTransform& entry : catalogue_entries()) {
    names += entry.name + ", ";
    if (name_key(entry.name) != key) continue;
    if (key == "dct") entry.matrix = dct(size);
    if (key == "dstvii") entry.matrix = boundary_klt(size, 0, 1);
    if (key == "wht") entry.matrix = walsh_hadamard(size);
    if (entry.matrix.rows() != size)
      fail("size = ", size, " is not valid for ", entry.name, ", which has size 8 only");
    return entry;
  }
  fail("there is no transform '", std::string(name.substr(0, 60)), "'; the names are ", names,
       "klt:FIRST:LAST and klt:RHO");
}

}  // namespace detail

/// The 8-point transforms that have a name, but for the exact KLTs. A rival's rows with fractions
/// are scaled to whole numbers. Its matrix is that of an open implementation, not of its paper.
inline std::vector<NamedTransform> catalogue();

/// The transform called `name`, in any letter case: one of `catalogue()`, `klt:RHO`, or
/// `klt:FIRST:LAST` for a `boundary_klt`. The KLTs, the DCT, the DST-VII and the WHT come in other
/// sizes than 8 too.
inline NamedTransform find_transform(std::string_view name, Eigen::Index size = 8);

template <class = detail::OnUse>
class CatalogueDefinitions {
  friend std::vector<NamedTransform> catalogue() { return detail::catalogue_entries(); }

  friend NamedTransform find_transform(std::string_view name, Eigen::Index size) {
    return detail::entry_named(name, size);
  }
};
static_assert(detail::defines<CatalogueDefinitions<>>);

}  // namespace rklt
