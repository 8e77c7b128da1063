#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <functional>
#include <rklt/banks.hpp>
#include <rklt/design.hpp>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "support/eigen.hpp"

namespace {

constexpr double straight_angle = 3.141592653589793;

/// The samples of a block and then its neighbours, as (y, x).
std::vector<std::pair<int, int>> block_and_neighbours(int height, int width) {
  std::vector<std::pair<int, int>> places;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) places.emplace_back(y, x);
  }
  for (int y = height + width - 1; y >= 0; --y) places.emplace_back(y, -1);
  for (int x = -1; x < height + width; ++x) places.emplace_back(-1, x);
  return places;
}

rklt::DirectionalModel any_model(Draw& draw) {
  return {draw.real(-3, 3),     draw.real(5, 60), draw.real(1, 10),
          draw.real(0.01, 0.3), draw.real(-2, 2), draw.real(-2, 2)};
}

rklt::Predictor any_predictor(int kind, int height, int width, Draw& draw) {
  if (kind == 0) return {};
  if (kind == 1) return rklt::no_predictor();
  if (kind == 2) return rklt::planar_predictor(height, width);
  return rklt::angular_predictor(height, width, draw.real(-4, 4));
}

/// Fields of blocks and their decoded neighbours, one in each column. Each is a sum of waves, whose
/// frequencies have the density (1 + f²)^(−3/2). That is the spectrum of exp(−distance).
Eigen::MatrixXd simulated_fields(const rklt::DirectionalModel& model, int height, int width,
                                 int count, Draw& draw) {
  const auto places = block_and_neighbours(height, width);
  Eigen::MatrixXd fields = Eigen::MatrixXd::Zero(static_cast<Eigen::Index>(places.size()), count);
  for (auto field : fields.colwise()) {
    for (int wave = 0; wave < 2; ++wave) {
      const double frequency = std::sqrt(std::pow(1 - draw.real(0, 1), -2) - 1);
      const double heading = draw.real(0, 2 * straight_angle);
      const double phase = draw.real(0, 2 * straight_angle);
      const double along = frequency * std::cos(heading) / model.along;
      const double across = frequency * std::sin(heading) / model.across;
      const double right = along * std::cos(model.angle) - across * std::sin(model.angle);
      const double down = along * std::sin(model.angle) + across * std::cos(model.angle);
      for (Eigen::Index k = 0; k < field.size(); ++k)
        field[k] +=
            std::cos(down * places.data()[k].first + right * places.data()[k].second + phase);
    }
    for (Eigen::Index k = Eigen::Index{height} * width; k < field.size(); ++k)
      field[k] += std::sqrt(3 * model.noise) * draw.real(-1, 1);
  }
  return fields;
}

}  // namespace

TEST_CASE("the residual covariance is that of simulated fields") {
  Draw draw(340);
  constexpr int count = 30000;
  for (int kind = 0; kind < 4; ++kind) {
    const int height = 4 + kind % 2;
    const int width = 6 - kind / 2 * 2;
    const rklt::DirectionalModel model = any_model(draw);
    const rklt::Predictor predictor = any_predictor(kind, height, width, draw);
    const Eigen::MatrixXd fields = simulated_fields(model, height, width, count, draw);
    Eigen::MatrixXd residuals = fields.topRows(height * width);
    const Eigen::MatrixXd known = fields.bottomRows(fields.rows() - residuals.rows());
    if (predictor.ideal) {  // By least squares on the fields themselves.
      const Eigen::MatrixXd among = known * known.transpose();
      const Eigen::MatrixXd weights = among.llt().solve(known * residuals.transpose());
      residuals -= weights.transpose() * known;
    } else if (predictor.weights.size() > 0) {
      residuals -= predictor.weights * known;
    }
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        residuals.row(y * width + x) *= std::exp(model.slope_x * (x / (width - 1.0) - 0.5) +
                                                 model.slope_y * (y / (height - 1.0) - 0.5));
      }
    }
    const Eigen::MatrixXd measured = residuals * residuals.transpose() / count;
    CAPTURE(kind);
    CHECK(gap(rklt::residual_covariance(model, height, width, predictor), measured) <
          0.04 * measured.maxCoeff());
  }
}

TEST_CASE("the directional KLT diagonalises the covariance of the DCT's corner") {
  Draw draw(341);
  for (int trial = 0; trial < 12; ++trial) {
    const int height = trial == 0 ? 64 : draw.between(4, 14);
    const int width = trial == 0 ? 4 : draw.between(4, 14);
    const rklt::DirectionalModel model = any_model(draw);
    const rklt::Predictor predictor = any_predictor(trial % 4, height, width, draw);
    const Eigen::MatrixXd down = rklt::dct(height).topRows(std::min(height, 8));
    const Eigen::MatrixXd across = rklt::dct(width).topRows(std::min(width, 8));
    Eigen::MatrixXd corner(down.rows() * across.rows(), height * width);
    for (Eigen::Index i = 0; i < down.rows(); ++i) {
      for (Eigen::Index y = 0; y < height; ++y)
        corner.block(i * across.rows(), y * width, across.rows(), width) = down(i, y) * across;
    }
    const Eigen::MatrixXd k = rklt::directional_klt(model, height, width, predictor);
    const Eigen::MatrixXd basis = k * corner;
    const Eigen::MatrixXd half = basis * rklt::residual_covariance(model, height, width, predictor);
    const Eigen::MatrixXd spectrum = half * basis.transpose();
    const Eigen::VectorXd values = spectrum.diagonal();
    CAPTURE(trial, height, width);
    CHECK(gap(spectrum, Eigen::MatrixXd(values.asDiagonal())) < 1e-12 * values[0]);
    CHECK(std::is_sorted(values.begin(), values.end(), std::greater()));
    CHECK(gap(Eigen::MatrixXd(k * k.transpose()), Eigen::MatrixXd::Identity(k.rows(), k.rows())) <
          1e-12);
  }
}

TEST_CASE("a field that is constant down its columns has the paper's KLT along its rows") {
  for (const double rho : {0.4, 0.8, 0.95}) {
    const double along = -1 / std::log(rho);
    for (const auto& model : {rklt::DirectionalModel{0, along, 1e12},
                              rklt::DirectionalModel{straight_angle / 2, 1e12, along}}) {
      const Eigen::MatrixXd k = rklt::directional_klt(model, 4, 8, rklt::no_predictor());
      const Eigen::MatrixXd rows = k.topLeftCorner(8, 8) * rklt::dct(8);
      const Eigen::MatrixXd products = rows * rklt::klt(8, rho).transpose();
      CHECK(gap(products.cwiseAbs(), Eigen::MatrixXd::Identity(8, 8)) < 1e-9);
    }
  }
}

TEST_CASE("signs and ties do not depend on rounding errors") {
  // A round model has the same field at every angle, and many pairs of equal variances.
  const Eigen::MatrixXd first = rklt::directional_klt({0, 9, 9}, 8, 8, rklt::no_predictor());
  for (const double angle : {0.3, 1.0, 2.5})
    CHECK(gap(rklt::directional_klt({angle, 9, 9}, 8, 8, rklt::no_predictor()), first) < 1e-7);
  CHECK(first(0, 0) > 0.99);
  CHECK(first(1, 1) > 0.9);
  CHECK(first(2, 8) > 0.9);
  const Eigen::MatrixXd white = rklt::directional_klt({0, 1e-3, 1e-3}, 4, 4, rklt::no_predictor());
  CHECK(gap(white, Eigen::MatrixXd::Identity(16, 16)) < 1e-12);
}

TEST_CASE("each predictor gives what its definition says") {
  Draw draw(342);
  for (int trial = 0; trial < 40; ++trial) {
    const int height = draw.between(4, 12);
    const int width = draw.between(4, 12);
    const auto places = block_and_neighbours(height, width);
    const int area = height * width;
    const auto field_of = [&](const auto& value_at) {
      Eigen::VectorXd field(places.size());
      for (Eigen::Index k = 0; k < field.size(); ++k)
        field[k] = value_at(places.data()[k].first, places.data()[k].second);
      return field;
    };
    const auto predicted = [&](const rklt::Predictor& predictor, const Eigen::VectorXd& field) {
      return Eigen::VectorXd(predictor.weights * field.tail(field.size() - area));
    };
    const double angle = trial < 9 ? (trial - 4) * straight_angle / 4 : draw.real(-7, 7);
    const Eigen::VectorXd ramp =
        field_of([=](int y, int x) { return 5 + y * std::cos(angle) - x * std::sin(angle); });
    CAPTURE(height, width, angle);
    CHECK(gap(predicted(rklt::angular_predictor(height, width, angle), ramp), ramp.head(area)) <
          1e-9);

    const auto bumpy = [](int y, int x) { return y * y + 3.0 * x + 7; };
    const Eigen::VectorXd field = field_of(bumpy);
    double sum = 0;
    for (int x = 0; x < width; ++x) sum += bumpy(-1, x);
    for (int y = 0; y < height; ++y) sum += bumpy(y, -1);
    RKLT_CHECK_NEAR(predicted(rklt::dc_predictor(height, width), field)[trial % 16],
                    sum / (height + width), 1e-9);
    const Eigen::VectorXd planar = field_of([&](int y, int x) {
      return ((width - 1 - x) * bumpy(y, -1) + (x + 1) * bumpy(-1, width)) / (2 * width) +
             ((height - 1 - y) * bumpy(-1, x) + (y + 1) * bumpy(height, -1)) / (2 * height);
    });
    CHECK(gap(predicted(rklt::planar_predictor(height, width), field), planar.head(area)) < 1e-9);
  }
  // The two ends of the range take the same line from opposite sides.
  CHECK(rklt::angular_predictor(4, 4, -straight_angle / 4).weights.rightCols(8).norm() < 1e-9);
  CHECK(rklt::angular_predictor(4, 4, std::atan2(1, -1)).weights.leftCols(8).norm() < 1e-9);
}

TEST_CASE("a bad model or predictor is refused") {
  RKLT_CHECK_ERROR("the height of a block = 3", rklt::residual_covariance({}, 3, 8));
  RKLT_CHECK_ERROR("the width of a block = 65", rklt::planar_predictor(8, 65));
  RKLT_CHECK_ERROR("across = 0", rklt::directional_klt({0, 5, 0}, 8, 8));
  RKLT_CHECK_ERROR("noise = -1", rklt::directional_klt({0, 5, 5, -1}, 8, 8));
  RKLT_CHECK_ERROR("angle = nan", rklt::angular_predictor(8, 8, std::nan("")));
  RKLT_CHECK_ERROR("needs 64 x 33 weights, but has 16 x 17",
                   rklt::directional_klt({}, 8, 8, rklt::dc_predictor(4, 4)));
  RKLT_CHECK_ERROR(
      "a weight = inf",
      rklt::directional_klt({}, 4, 4,
                            rklt::linear_predictor(Eigen::MatrixXd::Constant(16, 17, HUGE_VAL))));
  RKLT_CHECK_ERROR("takes no weights",
                   rklt::directional_klt({}, 4, 4, {true, Eigen::MatrixXd::Zero(16, 17)}));
}
