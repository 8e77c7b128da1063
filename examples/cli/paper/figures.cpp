#include "paper/figures.hpp"

#include <algorithm>
#include <rklt/design.hpp>

#include "compress/coding.hpp"
#include "support/threads.hpp"

namespace cli {
namespace {

constexpr Eigen::Index paper_size = 8;
constexpr double paper_alpha = 2;

std::vector<rklt::SweepInterval> paper_sweep() { return rklt::sweep(paper_size, paper_alpha, 0.1); }

/// The `reason` is kept only if the figure differs from the quoted one.
Figure compared(const char* name, const Cell& computed, int decimals, const Cell& printed,
                const std::string& reason = "No cause is known.") {
  const bool agrees = printed.is_null() || with_decimals(computed.get<double>(), decimals) ==
                                               with_decimals(printed.get<double>(), decimals);
  return {name, computed, decimals, printed, agrees ? "" : reason};
}

FigureRow metrics_of(const std::string& name, const Eigen::MatrixXd& matrix, double rho,
                     const quoted::Metrics& printed) {
  const Eigen::MatrixXd t_hat = rklt::normalize_rows(matrix);
  const Eigen::MatrixXd exact = rklt::klt(paper_size, rho);
  const rklt::TransformMetrics as_paper =
      rklt::transform_metrics(t_hat, rho, rklt::NoiseWeight::transpose_rows);
  return {
      name,
      rho,
      {compared("coding_gain", as_paper.coding_gain, 4, printed.coding_gain),
       compared("efficiency", as_paper.efficiency, 4, printed.efficiency,
                "The paper's formula gives the computed figure. No reading of it that we tried "
                "gives the printed one."),
       compared("error_energy", rklt::total_error_energy(t_hat, exact), 4, printed.error_energy),
       compared("mse", rklt::mean_square_error(t_hat, exact, rho), 4, printed.mse),
       compared("default_coding_gain", rklt::transform_metrics(t_hat, rho).coding_gain, 4,
                printed.coding_gain,
                "T2 and T3 are not orthogonal. The paper's table, like `rklt metrics --paper`, "
                "weights noise by the transpose; rklt's default takes the true inverse.")}};
}

}  // namespace

std::vector<FigureRow> transform_figures() {
  const std::vector<rklt::SweepInterval> exact = rklt::exact_sweep(paper_size, paper_alpha);
  std::vector<FigureRow> rows;
  for (const rklt::SweepInterval& found : paper_sweep()) {
    const quoted::RoundedKlt& printed = quoted::rounded_klts.at(rows.size());
    const Eigen::VectorXi squares = found.matrix.rowwise().squaredNorm();
    const auto same = [&found](const auto& interval) { return interval.matrix == found.matrix; };
    rows.push_back(
        {printed.name,
         std::nullopt,
         {{"matrix", cell_of(found.matrix)},
          {"squared_lengths", cell_of(Eigen::MatrixXi(squares.transpose()))},
          compared("found_at_rho", found.rho_begin, 1, nullptr),
          compared("rho_begin", std::find_if(exact.begin(), exact.end(), same)->rho_begin, 3,
                   printed.rho_begin,
                   "The paper tries rho in steps of 0.1. `rklt sweep --alpha 2 --exact` finds the "
                   "true intervals, and a fifth matrix."),
          compared("additions", rklt::cost_of(rklt::find_transform(printed.name)).additions, 0,
                   printed.additions, "rklt computes once a sum that the paper computes twice.")}});
  }
  return rows;
}

std::vector<FigureRow> metric_figures() {
  const std::vector<rklt::SweepInterval> found = paper_sweep();
  std::vector<FigureRow> rows;
  for (std::size_t k = 0; k < found.size(); ++k) {
    const quoted::RoundedKlt& printed = quoted::rounded_klts.at(k);
    rows.push_back(metrics_of("klt:" + Cell(printed.rho).dump(), rklt::klt(paper_size, printed.rho),
                              printed.rho, {printed.exact_gain, 100, 0, 0}));
    rows.push_back(
        metrics_of(printed.name, found[k].matrix.cast<double>(), printed.rho, printed.metrics));
  }
  return rows;
}

const quoted::Picture* recognize(const rklt::Picture& gray) {
  std::uint64_t digest = 14695981039346656037U;
  const rklt::Plane& plane = gray.channels.at(0);
  for (Eigen::Index at = 0; at < plane.size(); ++at) digest = (digest ^ plane(at)) * 1099511628211U;
  for (const quoted::Picture& picture : quoted::pictures) {
    if (picture.digest == digest && gray.peak == 255 && plane.rows() == plane.cols())
      return &picture;
  }
  return nullptr;
}

std::vector<FigureRow> image_figures(const rklt::Picture& gray) {
  const quoted::Picture* const known = recognize(gray);
  Coding coding;
  coding.options.conventions = rklt::Conventions::paper;
  coding.for_each = on_all_cores;
  std::vector<FigureRow> rows;
  for (const char* const name : quoted::transforms) {
    const rklt::ImageQuality quality =
        keep_first(gray, rklt::find_transform(name), quoted::kept, coding).quality;
    const auto figure = [&](const char* title, const Cell& value,
                            double quoted::Quality::* column) {
      return compared(title, value, 3,
                      known != nullptr ? Cell(known->qualities[rows.size()].*column) : Cell(),
                      "Only the last digits differ. The table rests on conventions that the paper "
                      "leaves open, and those of --paper are the nearest that we found.");
    };
    rows.push_back({name,
                    std::nullopt,
                    {figure("mse", quality.mse, &quoted::Quality::mse),
                     figure("psnr", quality.psnr, &quoted::Quality::psnr),
                     figure("mssim", cell_of(quality.mssim), &quoted::Quality::mssim)}});
  }
  return rows;
}

}  // namespace cli
