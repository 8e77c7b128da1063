// The module `_core`: the library's functions, with plain arguments and results.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <rklt/rklt.hpp>
#include <tuple>
#include <vector>

#include "binding.hpp"

namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Model = std::variant<double, MatrixXd>;
using Step = std::tuple<int, int, double>;

/// A search calls this often, which lets Ctrl-C end it.
void check_signals(double /*share*/) {
  const nb::gil_scoped_acquire lock;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

/// Slice `k` of an array of outer × N × inner, with a vector in each column.
template <int InnerStride, class Scalar>
auto slice_of(const Array<Scalar, 3>& array, std::size_t k) {
  using Plain =
      Eigen::Matrix<std::remove_const_t<Scalar>, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  using Stride = Eigen::Stride<Eigen::Dynamic, InnerStride>;
  using Map =
      Eigen::Map<std::conditional_t<std::is_const_v<Scalar>, const Plain, Plain>, 0, Stride>;
  return Map(array.data() + static_cast<Index>(k) * array.stride(0),
             static_cast<Index>(array.shape(1)), static_cast<Index>(array.shape(2)),
             Stride(array.stride(1), InnerStride == 1 ? 1 : array.stride(2)));
}

template <class Scalar>
void run_klt(const rklt::FastKlt& plan, const Array<const Scalar, 3>& x, const Array<Scalar, 3>& y,
             bool undo) {
  // So many columns at a time stay in the cache.
  const Index batch = std::max<Index>(16384 / plan.size(), 1);
  for (std::size_t k = 0; k < x.shape(0); ++k) {
    const auto source = slice_of<Eigen::Dynamic>(x, k);
    for (Index first = 0; first < source.cols(); first += batch) {
      const auto part = source.middleCols(first, std::min(batch, source.cols() - first));
      slice_of<Eigen::Dynamic>(y, k).middleCols(first, part.cols()) =
          undo ? plan.inverse(part) : plan.forward(part);
    }
  }
}

template <class In, class Out>
void lift(const rklt::LiftingNetwork& network, const Array<const In, 3>& x, const Array<Out, 3>& y,
          bool undo) {
  const auto run = [&](const auto& source, auto target) {
    undo ? rklt::inverse_columns(network, source, target)
         : rklt::forward_columns(network, source, target);
  };
  for (std::size_t k = 0; k < x.shape(0); ++k) {
    if (x.stride(2) == 1 && y.stride(2) == 1) {
      run(slice_of<1>(x, k), slice_of<1>(y, k));
    } else {
      run(slice_of<Eigen::Dynamic>(x, k), slice_of<Eigen::Dynamic>(y, k));
    }
  }
}

template <class Sample>
void forward_dense(const MatrixXd& t, const Array<const Sample, 2>& image,
                   const Array<double, 4>& out) {
  rklt::forward_dense(view_of(image), view_of(out), t);
}

void bind_exact(nb::module_& module) {
  module.def("klt", [](Index size, double rho) { return rklt::klt(size, rho); }, Unlocked());
  module.def("dct", [](Index size) { return rklt::dct(size); }, Unlocked());
  module.def("markov_covariance",
             [](Index size, double rho) { return rklt::markov_covariance(size, rho); });
  nb::class_<rklt::FastKlt>(module, "FastKlt")
      .def(nb::init<Index, double>(), Unlocked())
      .def("run", run_klt<float>, Unlocked())
      .def("run", run_klt<double>, Unlocked());
}

void bind_networks(nb::module_& module) {
  using rklt::LiftingNetwork;
  nb::class_<LiftingNetwork>(module, "LiftingNetwork")
      .def("__init__",
           [](LiftingNetwork* self, const std::vector<Step>& listed,
              const std::vector<int>& outputs) {
             std::vector<rklt::LiftingStep> steps;
             steps.reserve(listed.size());
             for (const auto& [target, source, factor] : listed)
               steps.push_back({target, source, factor});
             new (self) LiftingNetwork(steps, outputs);
           })
      .def("steps",
           [](const LiftingNetwork& self) {
             std::vector<Step> steps;
             for (const auto& [target, source, factor] : self.steps())
               steps.emplace_back(target, source, factor);
             return steps;
           })
      .def("outputs", &LiftingNetwork::outputs)
      .def("matrix", &LiftingNetwork::matrix)
      .def("shifts", &LiftingNetwork::shifts)
      .def("bit_growth", &LiftingNetwork::bit_growth)
      .def("run", lift<std::uint8_t, std::int32_t>, Unlocked())
      .def("run", lift<std::int16_t, std::int32_t>, Unlocked())
      .def("run", lift<std::uint16_t, std::int32_t>, Unlocked())
      .def("run", lift<std::int32_t, std::int32_t>, Unlocked())
      .def("run", lift<std::int32_t, std::int64_t>, Unlocked())
      .def("run", lift<std::int64_t, std::int64_t>, Unlocked());

  using rklt::NamedTransform;
  nb::enum_<rklt::SourceLanguage>(module, "SourceLanguage")
      .value("c", rklt::SourceLanguage::c)
      .value("cpp", rklt::SourceLanguage::cpp)
      .value("verilog", rklt::SourceLanguage::verilog);
  nb::class_<NamedTransform>(module, "NamedTransform")
      .def("__init__", [](NamedTransform* self, const std::string& name,
                          const MatrixXd& matrix) { new (self) NamedTransform{name, matrix}; })
      .def_ro("name", &NamedTransform::name)
      .def_ro("matrix", &NamedTransform::matrix)
      .def_ro("credit", &NamedTransform::credit)
      .def_ro("published_additions", &NamedTransform::published_additions)
      .def("set_lifting",
           [](NamedTransform& self, const LiftingNetwork& network) { self.network = network; })
      .def("lifting",
           [](const NamedTransform& self) {
             const auto* const network = std::get_if<LiftingNetwork>(&self.network);
             return network != nullptr ? std::optional(*network) : std::nullopt;
           })
      .def(
          "cost",
          [](const NamedTransform& self) {
            const rklt::TransformCost cost = rklt::cost_of(self);
            return std::tuple(cost.additions, cost.shifts, cost.multiplications);
          },
          Unlocked())
      .def(
          "export_source",
          [](const NamedTransform& self, rklt::SourceLanguage language, const std::string& name,
             int width, bool pipelined, bool test_bench) {
            return rklt::export_source(self, language, name, {width, pipelined, test_bench});
          },
          Unlocked())
      .def(
          "export_block",
          [](const NamedTransform& self, rklt::SourceLanguage language, const std::string& name,
             const std::optional<std::array<std::uint8_t, 64>>& steps, bool test_bench) {
            const rklt::BlockSource source =
                rklt::export_block(self, language, name, {steps, test_bench});
            return std::tuple(source.text, source.why_no_inverse);
          },
          nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), Unlocked());
  module.def("catalogue", rklt::catalogue, Unlocked());
  module.def("find_transform", rklt::find_transform, Unlocked());
}

void bind_design(nb::module_& module) {
  nb::enum_<rklt::Rounding>(module, "Rounding")
      .value("nearest", rklt::Rounding::nearest)
      .value("sign", rklt::Rounding::sign)
      .value("truncate", rklt::Rounding::truncate)
      .value("floor", rklt::Rounding::floor)
      .value("ceiling", rklt::Rounding::ceiling);
  nb::class_<rklt::RoundingRule>(module, "RoundingRule").def(nb::init<rklt::Rounding, int>());
  nb::class_<rklt::SweepInterval>(module, "SweepInterval")
      .def_ro("matrix", &rklt::SweepInterval::matrix)
      .def_ro("rho_begin", &rklt::SweepInterval::rho_begin)
      .def_ro("rho_end", &rklt::SweepInterval::rho_end)
      .def_ro("singular", &rklt::SweepInterval::singular);
  module.def("default_alpha", rklt::default_alpha);
  module.def("rounded_klt",
             nb::overload_cast<Index, double, double, rklt::RoundingRule>(rklt::rounded_klt),
             Unlocked());
  module.def("sweep", rklt::sweep, Unlocked());
  module.def("exact_sweep", nb::overload_cast<Index, double, rklt::RoundingRule>(rklt::exact_sweep),
             Unlocked());

  module.def(
      "search_front",
      [](const Model& model, int additions, int shifts, int entry) {
        const auto search = [&](const auto& signal) {
          return rklt::search_front(signal, {additions, shifts, entry}, check_signals);
        };
        std::vector<std::tuple<Eigen::MatrixXi, int, int, double>> front;
        for (const rklt::Design& design : std::visit(search, model))
          front.emplace_back(design.matrix, design.additions, design.shifts, design.coding_gain);
        return front;
      },
      Unlocked());
  module.def(
      "search_lifting",
      [](Index size, const Model& model, bool dct, bool constant_row, std::optional<int> additions,
         std::optional<int> shifts, double effort) {
        const rklt::LiftingOptions options{
            dct ? rklt::LiftingObjective::dct : rklt::LiftingObjective::gain,
            constant_row,
            additions,
            shifts,
            effort,
            check_signals};
        const auto search = [&](const auto& signal) {
          return rklt::search_lifting(size, signal, options);
        };
        std::vector<std::tuple<rklt::LiftingNetwork, double, double>> front;
        for (const auto& [network, gain, distance] : std::visit(search, model))
          front.emplace_back(network, gain, distance);
        return front;
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(),
      Unlocked());
}

void bind_metrics(nb::module_& module) {
  nb::enum_<rklt::NoiseWeight>(module, "NoiseWeight")
      .value("inverse_columns", rklt::NoiseWeight::inverse_columns)
      .value("inverse_rows", rklt::NoiseWeight::inverse_rows)
      .value("transpose_rows", rklt::NoiseWeight::transpose_rows);
  module.def("normalize_rows", [](const MatrixXd& t) { return rklt::normalize_rows(t); });
  module.def(
      "coding_gain",
      [](const MatrixXd& t, const Model& model, rklt::NoiseWeight weight) {
        return std::visit([&](const auto& signal) { return rklt::coding_gain(t, signal, weight); },
                          model);
      },
      Unlocked());
  module.def(
      "transform_efficiency",
      [](const MatrixXd& t, const Model& model) {
        return std::visit([&](const auto& signal) { return rklt::transform_efficiency(t, signal); },
                          model);
      },
      Unlocked());
  module.def(
      "mean_square_error",
      [](const MatrixXd& t, const MatrixXd& k, const Model& model) {
        return std::visit([&](const auto& signal) { return rklt::mean_square_error(t, k, signal); },
                          model);
      },
      Unlocked());
  module.def("total_error_energy",
             [](const MatrixXd& t, const MatrixXd& k) { return rklt::total_error_energy(t, k); });
}

void bind_pictures(nb::module_& module) {
  using Figures = std::tuple<double, double, std::optional<double>>;
  module.def(
      "compress",
      [](std::vector<rklt::Plane> channels, int peak, const MatrixXd& t, bool keeps, int setting,
         bool shift, bool paper) {
        const rklt::Picture picture{std::move(channels), peak};
        const rklt::CompressionOptions options{
            paper ? rklt::Conventions::paper : rklt::Conventions::standard,
            shift ? rklt::LevelShift::on : rklt::LevelShift::off};
        rklt::Compressed result = keeps ? rklt::compress_keeping(picture, t, setting, options)
                                        : rklt::compress_at_quality(picture, t, setting, options);
        const auto [mse, psnr, mssim] = result.quality;
        return std::tuple(std::move(result.picture.channels), Figures(mse, psnr, mssim),
                          result.bits_per_pixel);
      },
      Unlocked());
  using Samples =
      Eigen::Ref<const Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>>;
  module.def(
      "image_quality",
      [](const Samples& original, const Samples& copy, double peak) {
        const auto [mse, psnr, mssim] = rklt::image_quality(original, copy, peak);
        return Figures(mse, psnr, mssim);
      },
      Unlocked());
  using Points = std::vector<std::tuple<double, double>>;
  module.def("bd_rate", [](const Points& points, const Points& reference) {
    const auto curve_of = [](const Points& listed) {
      rklt::Curve curve;
      for (const auto& [bits, psnr] : listed)
        curve.push_back({0, {std::pow(10, -psnr / 10), psnr, {}}, bits});
      return curve;
    };
    return rklt::bd_rate(curve_of(points), curve_of(reference));
  });
  module.def("jpeg_table", [](int quality, bool chrominance) {
    return rklt::jpeg_table(
        quality, chrominance ? rklt::JpegTable::chrominance : rklt::JpegTable::luminance);
  });
  module.def("forward_dense", forward_dense<std::uint8_t>, Unlocked());
  module.def("forward_dense", forward_dense<std::uint16_t>, Unlocked());
  module.def("forward_dense", forward_dense<std::int16_t>, Unlocked());
  module.def("forward_dense", forward_dense<float>, Unlocked());
  module.def("forward_dense", forward_dense<double>, Unlocked());
  module.def(
      "inverse_dense",
      [](const MatrixXd& t, const Array<const double, 4>& blocks, const Array<double, 2>& out) {
        rklt::inverse_dense(view_of(blocks), view_of(out), t);
      },
      Unlocked());
}

}  // namespace

NB_MODULE(_core, module) {
  bind_exact(module);
  bind_networks(module);
  bind_design(module);
  bind_metrics(module);
  bind_pictures(module);
  bind_kernels(module);
}
