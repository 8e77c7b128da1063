#include <array>
#include <rklt/design.hpp>
#include <rklt/fast/shipped.hpp>

#include "support/catch.hpp"
#include "support/eigen.hpp"

TEST_CASE("the rivals have their published figures") {
  struct Row {
    const char* name;
    double gain, efficiency, mse, energy;
  };
  for (const Row& row :
       {Row{"sdct", 6.2819, 82.6190, 0.0207, 3.3158}, Row{"MRDCT", 7.3326, 80.8969, 0.0594, 8.6592},
        Row{"potluri-2014", 7.3326, 80.8969, 0.0790, 11.3128},
        Row{"BAS-2008", 8.1194, 86.8626, 0.0238, 5.9294},
        Row{"bas2009", 7.9126, 85.3799, 0.0275, 6.8543},
        Row{"Potluri-2012", 8.3437, 88.0594, 0.0062, 0.8695},
        Row{"h264", 8.7833, 92.4576, 0.0004, 0.0722},
        Row{"HEVC", 8.8248, 93.8236, 0.0000, 0.0020}}) {
    INFO(row.name);
    const Eigen::MatrixXd t = rklt::normalize_rows(rklt::find_transform(row.name).matrix);
    RKLT_CHECK_NEAR(rklt::coding_gain(t, 0.95), row.gain, 5e-5);
    RKLT_CHECK_NEAR(rklt::transform_efficiency(t, 0.95), row.efficiency, 5e-5);
    RKLT_CHECK_NEAR(rklt::mean_square_error(t, rklt::dct(8), 0.95), row.mse, 5e-5);
    RKLT_CHECK_NEAR(rklt::total_error_energy(t, rklt::dct(8)), row.energy, 5e-5);
  }
}

TEST_CASE("the stronger rivals have their gains, and a count only where one is published") {
  struct Row {
    const char* name;
    double gain;
    int additions;
  };
  for (const Row& row : {Row{"Brahimi-2020", 7.9118, 0}, Row{"Oliveira-2019", 8.6337, 24},
                         Row{"binDCT-C7", 8.7686, 28}, Row{"Bink-B1", 8.7968, 30},
                         Row{"Bink-B2", 8.8250, 36}, Row{"AVS", 8.8246, 0}}) {
    INFO(row.name);
    const rklt::NamedTransform rival = rklt::find_transform(row.name);
    RKLT_CHECK_NEAR(rklt::coding_gain(rival.matrix, 0.95), row.gain, 5e-5);
    CHECK(rival.published_additions.value_or(0) == row.additions);
  }
}

TEST_CASE("every shipped transform is in the catalogue, with the matrix that it multiplies by") {
  rklt::detail::for_each_shipped([](auto shipped, const rklt::detail::Provenance& provenance) {
    const std::array<double, 8> x{3, -14, 159, 26, -53, 5, 89, -79};
    const std::array<double, 8> y = decltype(shipped)::forward(x);
    INFO(provenance.name);
    CHECK(rklt::find_transform(provenance.name).matrix * Eigen::VectorXd::Map(x.data(), 8) ==
          Eigen::VectorXd::Map(y.data(), 8));
  });
  CHECK(rklt::find_transform("SDCT").matrix == rklt::dct(8).cwiseSign());
}

TEST_CASE("the WHT is in sequency order, and the DST-VII is HEVC's") {
  const Eigen::MatrixXd wht = rklt::find_transform("hadamard", 16).matrix;
  CHECK(rklt::is_orthogonal(wht));
  for (int i = 0; i < 16; ++i)
    CHECK((wht.row(i).head(15) - wht.row(i).tail(15)).cwiseAbs().sum() == 2 * i);
  Eigen::MatrixXd hevc(4, 4);
  hevc << 29, 55, 74, 84, 74, 74, 0, -74, 84, -29, -74, 55, 55, -84, 74, -29;
  CHECK(gap(128 * rklt::find_transform("DST7", 4).matrix, hevc) < 0.5);
}

TEST_CASE("names resolve, or the error lists them") {
  CHECK(rklt::find_transform("KLT:-0.8", 5).matrix == rklt::klt(5, -0.8));
  CHECK(rklt::find_transform("Dct", 16).matrix == rklt::dct(16));
  CHECK(rklt::find_transform("t3").name == "T3");
  RKLT_CHECK_ERROR("no transform 'T5'; the names are T1, ", rklt::find_transform("T5"));
  RKLT_CHECK_ERROR("'0.8x' is not a number", rklt::find_transform("klt:0.8x"));
  RKLT_CHECK_ERROR("size 8 only", rklt::find_transform("T4", 16));
  RKLT_CHECK_ERROR("power of two", rklt::find_transform("WHT", 6));
}

TEST_CASE("fractions are cleared row by row") {
  Eigen::MatrixXd t(2, 2);
  t << 1, 0.5, 1.0 / 3, -2;
  CHECK(rklt::integer_rows(t).value() == Eigen::Matrix2i{{2, 1}, {1, -6}});
  CHECK_FALSE(rklt::integer_rows(rklt::dct(8)));
}
