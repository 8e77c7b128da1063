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
using Step = std::tuple<int, int, double>;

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
void forward_dense(const Matrix& t, const Array<const Sample, 2>& image,
                   const Array<double, 4>& out) {
  rklt::forward_dense(view_of(image), view_of(out), copy_of(t));
}

void bind_exact(nb::module_& module) {
  module.def("klt", [](Index size, double rho) { return rklt::klt(size, rho); }, Unlocked());
  module.def("boundary_klt", rklt::boundary_klt<double>, Unlocked());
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
      .def("__init__",
           [](NamedTransform* self, const std::string& name, const Matrix& matrix) {
             new (self) NamedTransform{name, copy_of(matrix)};
           })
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

void bind_pictures(nb::module_& module) {
  using Figures = std::tuple<double, double, std::optional<double>>;
  module.def(
      "compress",
      [](const std::vector<Array<const std::uint16_t, 2>>& channels, int peak, const Matrix& matrix,
         std::string_view amount, double setting, bool shift, bool paper, bool similarity) {
        rklt::Picture picture{{}, peak};
        for (const auto& channel : channels) picture.channels.emplace_back(map_of(channel));
        const rklt::CompressionOptions options{
            paper ? rklt::Conventions::paper : rklt::Conventions::standard,
            shift ? rklt::LevelShift::on : rklt::LevelShift::off,
            similarity ? rklt::BlockForm::similarity : rklt::BlockForm::separable};
        const Eigen::MatrixXd t = copy_of(matrix);
        const auto compress = [&] {
          if (amount == "step") return rklt::compress_at_step(picture, t, setting, options);
          const auto whole = static_cast<int>(setting);
          return amount == "keep" ? rklt::compress_keeping(picture, t, whole, options)
                                  : rklt::compress_at_quality(picture, t, whole, options);
        };
        rklt::Compressed result = compress();
        const auto [mse, psnr, mssim] = result.quality;
        return std::tuple(std::move(result.picture.channels), Figures(mse, psnr, mssim),
                          result.bits_per_pixel);
      },
      Unlocked());
  module.def(
      "image_quality",
      [](const Matrix& original, const Matrix& copy, double peak) {
        const auto [mse, psnr, mssim] = rklt::image_quality(map_of(original), map_of(copy), peak);
        return Figures(mse, psnr, mssim);
      },
      Unlocked());
  module.def(
      "estimate_correlation",
      [](const Matrix& image) {
        const auto rho = rklt::estimate_correlation(map_of(image));
        return rho ? std::optional(std::tuple(rho->horizontal, rho->vertical)) : std::nullopt;
      },
      Unlocked());
  module.def(
      "estimate_covariance",
      [](const Matrix& image, Index size) {
        return rklt::estimate_covariance(map_of(image), size);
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
    const rklt::Curve tested = curve_of(points);
    const rklt::Curve anchor = curve_of(reference);
    return std::tuple(rklt::bd_rate(tested, anchor), rklt::bd_warnings(tested, anchor));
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
      [](const Matrix& t, const Array<const double, 4>& blocks, const Array<double, 2>& out) {
        rklt::inverse_dense(view_of(blocks), view_of(out), copy_of(t));
      },
      Unlocked());
}

}  // namespace

NB_MODULE(_core, module) {
  nb::set_leak_warnings(false);  // A daemon thread may hold objects to the end.
  bind_exact(module);
  bind_networks(module);
  bind_design(module);
  bind_pictures(module);
  bind_kernels(module);
  bind_banks(module);
}
