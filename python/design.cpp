// Rounding, sweeps, searches and metrics. A `callback` takes the share that is done.
#include <rklt/design.hpp>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "binding.hpp"

namespace {

using Eigen::Index;
using Model = std::variant<double, Matrix>;

/// Calls `function` with the correlation or the covariance.
template <class Function>
auto with_model(const Model& model, const Function& function) {
  const double* const rho = std::get_if<double>(&model);
  return rho != nullptr ? function(*rho) : function(copy_of(std::get<Matrix>(model)));
}

void bind_rounding(nb::module_& module) {
  using rklt::RoundingRule;
  nb::enum_<rklt::Rounding>(module, "Rounding")
      .value("nearest", rklt::Rounding::nearest)
      .value("sign", rklt::Rounding::sign)
      .value("truncate", rklt::Rounding::truncate)
      .value("floor", rklt::Rounding::floor)
      .value("ceiling", rklt::Rounding::ceiling);
  nb::class_<RoundingRule>(module, "RoundingRule").def(nb::init<rklt::Rounding, int>());
  nb::class_<rklt::SweepInterval>(module, "SweepInterval")
      .def_ro("matrix", &rklt::SweepInterval::matrix)
      .def_ro("rho_begin", &rklt::SweepInterval::rho_begin)
      .def_ro("rho_end", &rklt::SweepInterval::rho_end)
      .def_ro("singular", &rklt::SweepInterval::singular);
  module.def("default_alpha", rklt::default_alpha);
  module.def("alpha_range", [](Index size, double rho, RoundingRule rule) {
    const auto [lower, upper] = rklt::alpha_range(size, rho, rule);
    return std::tuple(lower, upper);
  });
  module.def("rounded_klt",
             nb::overload_cast<Index, double, double, RoundingRule>(rklt::rounded_klt), Unlocked());
  module.def(
      "sweep",
      [](Index size, double alpha, double step, RoundingRule rule, nb::handle callback) {
        return rklt::sweep_with_progress(size, alpha, step, rule, Unlock::progress(callback));
      },
      Unlocked());
  module.def(
      "exact_sweep",
      [](Index size, double alpha, RoundingRule rule, nb::handle callback) {
        return rklt::exact_sweep(size, alpha, rule, Unlock::progress(callback));
      },
      Unlocked());
  module.def("integer_matrices", [](const Matrix& matrix) {
    rklt::IntegerMatrices whole = rklt::integer_matrices(copy_of(matrix));
    return std::tuple{std::move(whole.decoder), std::move(whole.encoder), whole.best_psnr};
  });
}

void bind_searches(nb::module_& module) {
  module.def(
      "search_front",
      [](const Model& model, int additions, int shifts, int entry, nb::handle callback) {
        const auto search = [&](const auto& signal) {
          return rklt::search_front(signal, {additions, shifts, entry}, Unlock::progress(callback));
        };
        std::vector<std::tuple<Eigen::MatrixXi, int, int, double>> front;
        for (const rklt::Design& design : with_model(model, search))
          front.emplace_back(design.matrix, design.additions, design.shifts, design.coding_gain);
        return front;
      },
      Unlocked());
  module.def(
      "search_lifting",
      [](Index size, const Model& model, bool dct, bool constant_row, std::optional<int> additions,
         std::optional<int> shifts, double effort, nb::handle callback) {
        const rklt::LiftingOptions options{
            dct ? rklt::LiftingObjective::dct : rklt::LiftingObjective::gain,
            constant_row,
            additions,
            shifts,
            effort,
            Unlock::progress(callback)};
        const auto search = [&](const auto& signal) {
          return rklt::search_lifting(size, signal, options);
        };
        std::vector<std::tuple<rklt::LiftingNetwork, double, double>> front;
        for (const auto& [network, gain, distance] : with_model(model, search))
          front.emplace_back(network, gain, distance);
        return front;
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(),
      nb::arg(), Unlocked());
  module.def(
      "fit_klts",
      [](const Array<const double, 3>& stack, int count, double step, nb::handle callback) {
        const auto rows = static_cast<Index>(stack.shape(1));
        const auto columns = static_cast<Index>(stack.shape(2));
        std::vector<Eigen::MatrixXd> blocks;
        for (Index k = 0; k < static_cast<Index>(stack.shape(0)); ++k) {
          const double* const first = stack.data() + k * rows * columns;
          blocks.emplace_back(Eigen::MatrixXd::Map(first, columns, rows).transpose());
        }
        const auto pairs = rklt::fit_klts(blocks, count, step, Unlock::progress(callback));
        std::vector<std::array<double, 4>> ends;
        ends.reserve(pairs.size());
        for (const auto& [v, h] : pairs) ends.push_back({v.first, v.last, h.first, h.last});
        return std::tuple(ends, rklt::fit_warnings(blocks, pairs, step));
      },
      Unlocked());
}

void bind_metrics(nb::module_& module) {
  nb::enum_<rklt::NoiseWeight>(module, "NoiseWeight")
      .value("inverse_columns", rklt::NoiseWeight::inverse_columns)
      .value("inverse_rows", rklt::NoiseWeight::inverse_rows)
      .value("transpose_rows", rklt::NoiseWeight::transpose_rows);
  module.def("normalize_rows", [](const Matrix& t) { return rklt::normalize_rows(copy_of(t)); });
  module.def(
      "coding_gain",
      [](const Matrix& t, const Model& model, rklt::NoiseWeight weight) {
        return with_model(model, [&](const auto& signal) {
          return rklt::coding_gain(copy_of(t), signal, weight);
        });
      },
      Unlocked());
  module.def(
      "optimal_coding_gain",
      [](Index size, const Model& model) {
        return with_model(
            model, [size](const auto& signal) { return rklt::optimal_coding_gain(size, signal); });
      },
      Unlocked());
  module.def(
      "transform_efficiency",
      [](const Matrix& t, const Model& model) {
        return with_model(model, [&](const auto& signal) {
          return rklt::transform_efficiency(copy_of(t), signal);
        });
      },
      Unlocked());
  module.def(
      "mean_square_error",
      [](const Matrix& t, const Matrix& k, const Model& model) {
        return with_model(model, [&](const auto& signal) {
          return rklt::mean_square_error(copy_of(t), copy_of(k), signal);
        });
      },
      Unlocked());
  module.def("total_error_energy", [](const Matrix& t, const Matrix& k) {
    return rklt::total_error_energy(copy_of(t), copy_of(k));
  });
  module.def(
      "deviation_from_orthogonality",
      [](const Matrix& t) { return rklt::deviation_from_orthogonality(copy_of(t)); }, Unlocked());
}

}  // namespace

void bind_design(nb::module_& module) {
  bind_rounding(module);
  bind_searches(module);
  bind_metrics(module);
}
