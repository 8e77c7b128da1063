// The matrices as the paper prints them, and the plain product that every fast path is held to.
#pragma once

#include <array>
#include <cstddef>

namespace paper {

template <std::size_t N>
using Matrix = std::array<std::array<int, N>, N>;

// clang-format off
inline constexpr Matrix<8> t1{{
    {0,  1,  1,  1,  1,  1,  1,  0},
    {1,  1,  1,  0,  0, -1, -1, -1},
    {1,  1,  0, -1, -1,  0,  1,  1},
    {1,  0, -1, -1,  1,  1,  0, -1},
    {1,  0, -1,  1,  1, -1,  0,  1},
    {1, -1,  0,  1, -1,  0,  1, -1},
    {1, -1,  1,  0,  0,  1, -1,  1},
    {0, -1,  1, -1,  1, -1,  1,  0}}};
inline constexpr Matrix<8> t2{{
    t1[0], t1[1], t1[2], t1[3],
    {1, -1, -1,  1,  1, -1, -1,  1},
    t1[5],
    {0, -1,  1,  0,  0,  1, -1,  0},
    t1[7]}};
inline constexpr Matrix<8> t3{{
    {1,  1,  1,  1,  1,  1,  1,  1},
    t2[1], t2[2], t2[3], t2[4], t2[5], t2[6], t2[7]}};
inline constexpr Matrix<8> t4{{
    t3[0], t3[1],
    {1,  0,  0, -1, -1,  0,  0,  1},
    t3[3], t3[4], t3[5], t3[6], t3[7]}};
// clang-format on

template <class Value, class Rows, class Input>
std::array<Value, std::tuple_size_v<Input>> product(const Rows& matrix, const Input& x) {
  std::array<Value, std::tuple_size_v<Input>> y{};
  for (std::size_t i = 0; i < y.size(); ++i) {
    for (std::size_t j = 0; j < y.size(); ++j) {
      y[i] += static_cast<Value>(matrix[i][j]) * static_cast<Value>(x[j]);
    }
  }
  return y;
}

template <class Rows>
Rows transpose(const Rows& matrix) {
  Rows result{};
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) result[j][i] = matrix[i][j];
  }
  return result;
}

}  // namespace paper
