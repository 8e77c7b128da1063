#include <iostream>
#include <map>

#include "commands/choices.hpp"
#include "io/table.hpp"

namespace cli {
namespace {

template <class Signal>
Row metrics_row(const Transform& transform, const Signal& model, const MetricsOptions& options) {
  using rklt::NoiseWeight;
  static const std::map<std::string, NoiseWeight> weights{
      {"inverse-columns", NoiseWeight::inverse_columns},
      {"inverse-rows", NoiseWeight::inverse_rows},
      {"transpose-rows", NoiseWeight::transpose_rows}};
  const Eigen::MatrixXd t_hat = rklt::normalize_rows(transform.matrix);
  const Eigen::Index size = t_hat.rows();
  Row row{{"transform", transform.name},
          {"coding_gain", rklt::coding_gain(t_hat, model, weights.at(options.noise_weight))},
          {"efficiency", rklt::transform_efficiency(t_hat, model)},
          {"mse", nullptr},
          {"error_energy", nullptr},
          {"orthogonal", rklt::is_orthogonal(t_hat)}};
  // The eigenvectors of a covariance have no agreed signs, so only a rho brings its own reference.
  if (!options.reference.empty() || options.model.rho) {
    const Eigen::MatrixXd reference =
        options.reference.empty()
            ? rklt::klt(size, *options.model.rho)
            : rklt::normalize_rows(rklt::find_transform(options.reference, size).matrix);
    row["mse"] = rklt::mean_square_error(t_hat, reference, model);
    row["error_energy"] = rklt::total_error_energy(t_hat, reference);
  }
  const Cost cost = cost_of(transform);
  row["additions"] = cost.additions;
  row["shifts"] = cost.shifts;
  row["multiplications"] = cost.multiplications;
  row["published_additions"] = cell_of(transform.published_additions);
  return row;
}

}  // namespace

void run(const MetricsOptions& options) {
  std::vector<std::string> everything;
  for (const rklt::NamedTransform& entry : rklt::catalogue()) everything.push_back(entry.name);
  if (options.transforms.size.value_or(8) != 8) everything = {"DST-VII", "DCT"};
  if (options.model.rho) everything.push_back("klt:" + Cell(*options.model.rho).dump());
  if (options.model.rho) rklt::detail::check_rho(*options.model.rho);
  const Transforms transforms = chosen_transforms(options.transforms, everything);
  const Model model = chosen_model(options.model, transforms[0].matrix.rows());
  std::vector<Row> rows;
  for (const Transform& transform : transforms) {
    rows.push_back(std::visit(
        [&](const auto& signal) { return metrics_row(transform, signal, options); }, model));
  }
  write_table(std::cout, rows, options.format);
}

}  // namespace cli
