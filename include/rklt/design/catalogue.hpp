/// \file
/// Transforms by name: those of rklt, the exact ones, and published rivals.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "../exact/klt.hpp"
#include "../fast/transforms.hpp"
#include "../fast/weak_correlation.hpp"
#include "../support/error.hpp"
#include "../networks/adder_network.hpp"
#include "../exact/matrices.hpp"
#include "../text/matrix_syntax.hpp"

namespace rklt {

/// A transform and where it comes from.
struct NamedTransform {
  std::string name;        ///< As it is printed.
  Eigen::MatrixXd matrix;  ///< Whole numbers for an integer transform, and else orthonormal.
  std::string credit{};    ///< Who published it.
  std::optional<int> published_additions{};  ///< Where a count is known.
};

namespace detail {

/// Even rows mirror their left half, and odd rows mirror it with the sign flipped.
inline Eigen::MatrixXd from_left_halves(const std::array<int, 32>& halves) {
  Eigen::MatrixXd matrix(8, 8);
  matrix.leftCols(4) = Eigen::Matrix<int, 8, 4, Eigen::RowMajor>::Map(halves.data()).cast<double>();
  for (Eigen::Index i = 0; i < 8; ++i) {
    for (Eigen::Index j = 0; j < 4; ++j)
      matrix(i, 7 - j) = i % 2 == 0 ? matrix(i, j) : 0 - matrix(i, j);
  }
  return matrix;
}

inline Eigen::MatrixXd dst7(Eigen::Index size) {
  check_size(size);
  const auto period = static_cast<double>(2 * size + 1);
  return Eigen::MatrixXd::NullaryExpr(size, size, [&](Eigen::Index i, Eigen::Index j) {
    const Eigen::Index turn = (2 * i + 1) * (j + 1) % (4 * size + 2);
    return 2 / std::sqrt(period) * std::sin(pi<double> * static_cast<double>(turn) / period);
  });
}

/// In sequency order: row i changes sign i times.
inline Eigen::MatrixXd walsh_hadamard(Eigen::Index size) {
  check_size(size);
  if ((size & (size - 1)) != 0)
    fail("size = ", size, " is not valid for the WHT, which needs a power of two");
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Ones(size, size);
  for (Eigen::Index half = 1; half < size; half *= 2) {
    for (Eigen::Index i = 2 * half; i-- > 0;) {
      const Eigen::RowVectorXd left = matrix.row(i / 2).head(half);
      matrix.row(i).head(2 * half) << left, (i % 2 == 0 ? 1.0 : -1.0) * left.reverse();
    }
  }
  return matrix;
}

/// Lower case, without the punctuation that people type or leave out.
inline std::string name_key(std::string_view name) {
  std::string key;
  for (const char c : name) {
    if (!among(c, "-._ ")) key += lower_case(c);
  }
  return key;
}

}  // namespace detail

/// The 8-point transforms that have a name, but for the exact KLTs. Rows with halves are doubled.
/// The rivals' matrices are as AxDCT, x264 and VVenC implement them.
inline std::vector<NamedTransform> catalogue() {
  using detail::from_left_halves;
  const auto of = [](const auto& matrix) -> Eigen::MatrixXd {
    return to_eigen(matrix).template cast<double>();
  };
  const std::string paper = "Radünz, Bayer and Cintra";
  const std::string bas = "Bouguezel, Ahmad and Swamy";
  // clang-format off
  return {
      {"T1", of(T1::matrix), paper, 24},
      {"T2", of(T2::matrix), paper, 24},
      {"T3", of(T3::matrix), paper, 24},
      {"T4", of(T4::matrix), "Cintra and Bayer, as the rounded DCT", 22},
      {"W24", of(W24::matrix), "rklt"},
      {"W27", of(W27::matrix), "rklt"},
      {"W36", of(W36::matrix), "rklt"},
      {"SDCT", dct(8).cwiseSign(), "Haweel"},
      {"MRDCT", from_left_halves({1, 1, 1, 1,  1, 0, 0, 0,  1, 0, 0, -1,  0, 0, -1, 0,
                                  1, -1, -1, 1,  0, -1, 0, 0,  0, -1, 1, 0,  0, 0, 0, -1}),
       "Bayer and Cintra", 14},
      {"Potluri-2014", from_left_halves({1, 1, 1, 1,  0, 1, 0, 0,  1, 0, 0, -1,  1, 0, 0, 0,
                                         1, -1, -1, 1,  0, 0, 0, 1,  0, -1, 1, 0,  0, 0, 1, 0}),
       "Potluri et al.", 14},
      {"BAS-2008", from_left_halves({1, 1, 1, 1,  1, 1, 0, 0,  2, 1, -1, -2,  0, 0, -1, 0,
                                     1, -1, -1, 1,  1, -1, 0, 0,  1, -2, 2, -1,  0, 0, 0, -1}),
       bas, 18},
      {"BAS-2009", from_left_halves({1, 1, 1, 1,  1, 1, 0, 0,  1, 1, -1, -1,  0, 0, -1, 0,
                                     1, -1, -1, 1,  1, -1, 0, 0,  1, -1, 1, -1,  0, 0, 0, -1}),
       bas},
      {"Potluri-2012", from_left_halves({1, 1, 1, 1,  2, 1, 1, 0,  2, 1, -1, -2,  1, 0, -2, -1,
                                         1, -1, -1, 1,  1, -2, 0, 1,  1, -2, 2, -1,  0, -1, 1, -2}),
       "Potluri et al."},
      {"H.264", from_left_halves({8, 8, 8, 8,  12, 10, 6, 3,  8, 4, -4, -8,  10, -3, -12, -6,
                                  8, -8, -8, 8,  6, -12, 3, 10,  4, -8, 8, -4,  3, -6, 10, -12}),
       "ITU-T H.264", 32},
      {"HEVC", from_left_halves({64, 64, 64, 64,  89, 75, 50, 18,  83, 36, -36, -83,
                                 75, -18, -89, -50,  64, -64, -64, 64,  50, -89, 18, 75,
                                 36, -83, 83, -36,  18, -50, 75, -89}),
       "ITU-T H.265"},
      {"WHT", detail::walsh_hadamard(8), "Walsh and Hadamard"},
      {"DST-VII", detail::dst7(8), "the discrete sine transform of type VII"},
      {"DCT", dct(8), "Ahmed, Natarajan and Rao"},
  };
  // clang-format on
}

/// The transform called `name`, in any letter case: one of `catalogue()`, or `klt:RHO`. The KLT,
/// the DCT, the DST-VII and the WHT come in other sizes than 8 too.
inline NamedTransform find_transform(std::string_view name, Eigen::Index size = 8) {
  std::string key = detail::name_key(name);
  if (key.rfind("klt:", 0) == 0) {
    const std::string text(name.substr(name.find(':') + 1));
    const std::optional<double> rho = detail::to_number(text);
    if (!rho)
      detail::fail("rho = '", text.substr(0, 40), "' is not a number in the valid range [-1, 1]");
    return {"klt:" + text, klt(size, *rho), "Karhunen and Loève"};
  }
  if (key == "hadamard") key = "wht";
  if (key == "dst7") key = "dstvii";
  if (key == "rdct") key = "t4";
  std::string names;
  for (NamedTransform& entry : catalogue()) {
    names += entry.name + ", ";
    if (detail::name_key(entry.name) != key) continue;
    if (key == "dct") entry.matrix = dct(size);
    if (key == "dstvii") entry.matrix = detail::dst7(size);
    if (key == "wht") entry.matrix = detail::walsh_hadamard(size);
    if (entry.matrix.rows() != size)
      detail::fail("size = ", size, " is not valid for ", entry.name, ", which has size 8 only");
    return entry;
  }
  detail::fail("there is no transform '", std::string(name.substr(0, 60)), "'; the names are ",
               names, "and klt:RHO");
}

/// `t` with each row multiplied by the least whole number, up to 256, that clears its fractions.
/// Empty if there is none, or the result is too large for an `AdderNetwork`.
template <class Derived>
std::optional<Eigen::MatrixXi> integer_rows(const Eigen::EigenBase<Derived>& t) {
  Eigen::MatrixXd matrix = detail::square(t);
  if (matrix.rows() > max_network_size) return std::nullopt;
  for (auto row : matrix.rowwise()) {
    const auto whole = [&row](double factor) {
      return ((factor * row.array()).round() - factor * row.array()).abs().maxCoeff() <=
             1e-14 * factor * row.cwiseAbs().maxCoeff();
    };
    double factor = 1;
    while (factor <= 256 && !whole(factor)) ++factor;
    row = (factor * row.array()).round();
    if (factor > 256 || row.cwiseAbs().maxCoeff() > max_network_entry) return std::nullopt;
  }
  return matrix.cast<int>();
}

}  // namespace rklt
