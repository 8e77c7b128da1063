// VVC's whole numbers for the DST-VII. They are tuned to be more nearly orthogonal than rounded
// sines are.
#pragma once

#include <Eigen/Core>
#include <array>

#include "codec/block.hpp"

namespace cli {

/// It has only the lowest 16 frequencies at 32 points.
inline Eigen::MatrixXi standard_dst7(int size) {
  // The first row, after a zero for the angle 0.
  static constexpr BySize<std::array<int, 33>> sines{
      {{{0, 29, 55, 74, 84},
        {0, 17, 32, 46, 60, 71, 78, 85, 86},
        {0, 8, 17, 25, 33, 40, 48, 55, 62, 68, 73, 77, 81, 85, 87, 88, 88},
        {0,  4,  9,  13, 17, 21, 26, 30, 34, 38, 42, 46, 50, 53, 56, 60, 63,
         66, 68, 72, 74, 77, 78, 80, 82, 84, 85, 86, 87, 88, 89, 90, 90}}}};
  const auto entry = [size](Eigen::Index row, Eigen::Index sample) {
    const Eigen::Index half_turn = 2 * size + 1;
    const Eigen::Index angle = (2 * row + 1) * (sample + 1);
    const Eigen::Index rest = angle % half_turn;
    const int sine = sines[size].data()[rest <= size ? rest : half_turn - rest];
    return angle / half_turn % 2 == 0 ? sine : -sine;
  };
  return Eigen::MatrixXi::NullaryExpr(size < 32 ? size : 16, size, entry);
}

}  // namespace cli
