// What the kernels work out about a transform at compile time, called here at run time.
#include <cstdint>
#include <rklt/blocks.hpp>

#include "blocks/harness.hpp"
#include "support/catch.hpp"
#include "support/own_transforms.hpp"

TEST_CASE("the depth that fits follows from the gain") {
  using rklt::detail::find_deepest;
  // T4's gain over a block is 64, W24's is 22², and Haar's is 4.
  CHECK(find_deepest<rklt::T4, std::uint16_t, std::int16_t>() == 9);
  CHECK(find_deepest<rklt::T4, std::int16_t, std::int16_t>() == 10);
  CHECK(find_deepest<rklt::W24, std::uint8_t, std::int16_t>() == 7);
  CHECK(find_deepest<Haar, std::int16_t, std::int16_t>() == 14);
  CHECK(find_deepest<rklt::W36, std::uint16_t, std::int32_t>() == 16);
}

TEST_CASE("the inverses of T2 and T3 have the denominators 42 and 48") {
  using rklt::detail::find_inverse_scaling;
  CHECK(find_inverse_scaling<rklt::T2>().denominator == 42);
  CHECK(find_inverse_scaling<rklt::T3>().denominator == 48);
  CHECK(find_inverse_scaling<Lifting>().denominator == 0);
  CHECK(rklt::detail::Inversion<rklt::T2>::fits_integers());
  CHECK_FALSE(rklt::detail::Inversion<rklt::W27>::fits_integers());
}

TEST_CASE("the dense inverse is the inverse, and a singular matrix has none") {
  const Dense expected = inverted(dense_of<Lifting>());
  paper::Matrix<8> matrix = rklt::FastTransform<Lifting>::matrix;
  const auto found = rklt::detail::invert(matrix);
  for (std::size_t k = 0; k < 64; ++k)
    RKLT_CHECK_NEAR(found.entries[k / 8][k % 8], expected[k / 8][k % 8], 1e-7);
  matrix[3] = matrix[5];
  CHECK_FALSE(rklt::detail::invert(matrix).exists);
}
