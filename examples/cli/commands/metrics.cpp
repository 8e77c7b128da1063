#include <algorithm>
#include <cstdint>
#include <iostream>
#include <map>

#include "commands/choices.hpp"
#include "compare/tables.hpp"
#include "io/table.hpp"

namespace cli {
namespace {

/// Such as "rows 1, 4", with only the first `most` of them named.
std::string rows_text(const std::vector<Eigen::Index>& rows, std::size_t most) {
  std::string text = rows.size() == 1 ? "row" : "rows";
  for (std::size_t k = 0; k < rows.size() && k < most; ++k)
    text += (k == 0 ? " " : ", ") + std::to_string(rows[k]);
  return rows.size() > most ? text + " and " + std::to_string(rows.size() - most) + " more" : text;
}

/// Empty if no row is misplaced.
std::string mse_note(const std::vector<rklt::MisplacedRow>& misplaced, std::size_t most) {
  std::vector<Eigen::Index> negated;
  std::vector<Eigen::Index> moved;
  std::vector<Eigen::Index> places;
  for (const rklt::MisplacedRow& found : misplaced) {
    if (found.negated) negated.push_back(found.row);
    if (found.row == found.reference_row) continue;
    moved.push_back(found.row);
    places.push_back(found.reference_row);
  }
  std::string note = negated.empty() ? "" : rows_text(negated, most) + " negated";
  if (!moved.empty()) {
    note += (note.empty() ? "" : "; ") + rows_text(moved, most) +
            " reordered from the reference's " + rows_text(places, most);
  }
  return note.empty() ? note : note + " (counted from 0)";
}

rklt::NoiseWeight weight_of(const MetricsOptions& options) {
  using rklt::NoiseWeight;
  static const std::map<std::string, NoiseWeight> weights{
      {"inverse-columns", NoiseWeight::inverse_columns},
      {"inverse-rows", NoiseWeight::inverse_rows},
      {"transpose-rows", NoiseWeight::transpose_rows}};
  if (!options.noise_weight.empty()) return weights.at(options.noise_weight);
  return options.paper ? NoiseWeight::transpose_rows : NoiseWeight::inverse_columns;
}

/// For a reader who has the paper open, and would find other figures there.
void note_paper(const Transforms& transforms, const MetricsOptions& options) {
  const auto differs = [](const auto& transform) {
    return transform.name == "T2" || transform.name == "T3";
  };
  if (std::none_of(transforms.begin(), transforms.end(), differs)) return;
  std::cerr << "rklt: note: "
            << (weight_of(options) == rklt::NoiseWeight::transpose_rows
                    ? "the paper prints other efficiencies for T2 and T3"
                    : "T2 and T3 are not orthogonal, and the paper reads their coding gain "
                      "otherwise, as --paper does")
            << ". `rklt paper` shows each difference.\n";
}

template <class Signal>
Row metrics_row(const rklt::NamedTransform& transform, const Signal& model,
                const std::optional<Eigen::MatrixXd>& reference, const MetricsOptions& options) {
  const Eigen::MatrixXd t_hat = rklt::normalize_rows(transform.matrix);
  const rklt::TransformMetrics metrics = rklt::transform_metrics(t_hat, model, weight_of(options));
  Row row{{"transform", transform.name},
          {"coding_gain", metrics.coding_gain},
          {"efficiency", metrics.efficiency},
          {"mse", nullptr}};
  const bool for_people = options.format == Format::table;
  const std::string note =
      reference ? mse_note(rklt::misplaced_rows(t_hat, *reference), for_people ? 16 : SIZE_MAX)
                : "";
  if (for_people) row["mse_note"] = note;
  row["error_energy"] = nullptr;
  row["orthogonal"] = metrics.orthogonal;
  if (reference) {
    row["mse"] = rklt::mean_square_error(t_hat, *reference, model);
    row["error_energy"] = rklt::total_error_energy(t_hat, *reference);
  }
  const rklt::TransformCost cost = rklt::cost_of(transform);
  row["additions"] = cost.additions;
  row["shifts"] = cost.shifts;
  row["multiplications"] = cost.multiplications;
  row["published_additions"] = cell_of(transform.published_additions);
  // Programs may read the other columns by their position, so for them the note follows those.
  row["mse_note"] = note;
  row["deviation_from_orthogonality"] =
      metrics.orthogonal ? 0 : rklt::deviation_from_orthogonality(transform.matrix);
  return row;
}

/// The eigenvectors of a covariance have no agreed signs, so only a rho brings its own reference.
std::optional<Eigen::MatrixXd> reference_of(const MetricsOptions& options, Eigen::Index size) {
  if (!options.reference.empty())
    return rklt::normalize_rows(rklt::find_transform(options.reference, size).matrix);
  if (options.model.rho) return rklt::klt(size, *options.model.rho);
  return std::nullopt;
}

}  // namespace

void run(const MetricsOptions& options) {
  // A covariance says what the size is, unless the transforms do.
  TransformOptions choice = options.transforms;
  std::optional<Model> covariance;
  if (!options.model.covariance_file.empty()) {
    covariance = chosen_model(options.model, 0);
    if (!choice.size && choice.matrix_files.empty())
      choice.size = static_cast<int>(std::get<Eigen::MatrixXd>(*covariance).rows());
  }
  std::vector<std::string> everything;
  for (const rklt::NamedTransform& entry : rklt::catalogue()) everything.push_back(entry.name);
  if (choice.size.value_or(8) != 8) everything = {"DST-VII", "DCT"};
  if (options.model.rho) {
    rklt::markov_covariance(1, *options.model.rho);  // Refuses a bad rho before it is in a name.
    everything.push_back("klt:" + Cell(*options.model.rho).dump());
  }
  const Transforms transforms = chosen_transforms(choice, everything);
  const Eigen::Index size = transforms[0].matrix.rows();
  const rklt::Conventions gray =
      options.paper ? rklt::Conventions::paper : rklt::Conventions::standard;
  const Model model = covariance ? *covariance : chosen_model(options.model, size, gray);
  const std::optional<Eigen::MatrixXd> reference = reference_of(options, size);
  std::vector<Row> rows;
  std::visit(
      [&](const auto& signal) {
        for (const rklt::NamedTransform& transform : transforms)
          rows.push_back(metrics_row(transform, signal, reference, options));
      },
      model);
  const auto unremarkable = [](const Row& row) {
    return row["mse_note"].get<std::string>().empty();
  };
  if (std::all_of(rows.begin(), rows.end(), unremarkable)) {
    for (Row& row : rows) row.erase("mse_note");
  }
  write_table(std::cout, rows, options.format);
  if (options.format != Format::table) return;
  note_paper(transforms, options);
  if (has_fast_dct(transforms))
    std::cerr << "rklt: note: multiplications are those of a matrix product. " << fast_dct_note
              << '\n';
}

}  // namespace cli
