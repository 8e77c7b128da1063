// The directional model, and banks. An entry goes out as a tuple of its parts.
#include <array>
#include <cstdint>
#include <optional>
#include <rklt/banks.hpp>
#include <tuple>
#include <utility>
#include <vector>

#include "stacks.hpp"

namespace {

using Eigen::Index;
using IntMatrix = Array<const int, 2>;
using SixNumbers = std::array<double, 6>;

rklt::DirectionalModel model_of(const SixNumbers& n) {
  return {n[0], n[1], n[2], n[3], n[4], n[5]};
}

/// With no weights it is the ideal one.
rklt::Predictor predictor_of(const std::optional<Matrix>& weights) {
  return weights ? rklt::linear_predictor(copy_of(*weights)) : rklt::Predictor();
}

auto parts_of(const rklt::SecondaryKernel& k) {
  std::optional<SixNumbers> model;
  if (const auto& m = k.model)
    model = {m->angle, m->along, m->across, m->noise, m->slope_x, m->slope_y};
  return std::tuple(k.matrix, k.height, k.width, k.shift, k.dual, k.dual_shift, model, k.refined);
}

auto parts_of(const rklt::BankEntry& entry) {
  std::optional<decltype(parts_of(*entry.secondary))> kernel;
  if (entry.secondary) kernel = parts_of(*entry.secondary);
  std::optional<std::array<double, 4>> ends;
  if (const auto& e = entry.ends)
    ends = {e->vertical.first, e->vertical.last, e->horizontal.first, e->horizontal.last};
  return std::tuple(entry.vertical, entry.horizontal, kernel, ends);
}

/// A caller's blocks where they lie, whatever their strides.
template <class Scalar>
struct BlockStack {
  const Array<const Scalar, 3>& array;

  std::size_t size() const { return array.shape(0); }

  auto operator[](std::size_t k) const {
    using Stride = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
    return Eigen::MatrixX<Scalar>::Map(
        array.data() + static_cast<Index>(k) * array.stride(0), static_cast<Index>(array.shape(1)),
        static_cast<Index>(array.shape(2)), Stride(array.stride(2), array.stride(1)));
  }
};

template <class Scalar>
void bind_fit(nb::module_& module) {
  module.def(
      "fit_bank",
      [](const Array<const Scalar, 3>& blocks, rklt::BankOptions options, nb::handle callback) {
        options.progress = Unlock::progress(callback);
        const rklt::FittedBank bank =
            rklt::fit_bank(BlockStack<Scalar>{blocks}, static_cast<Index>(blocks.shape(1)),
                           static_cast<Index>(blocks.shape(2)), options);
        std::vector<decltype(parts_of(bank.entries[0]))> entries;
        entries.reserve(bank.entries.size());
        for (const rklt::BankEntry& entry : bank.entries) entries.push_back(parts_of(entry));
        return std::tuple(entries,
                          Eigen::VectorXi(Eigen::VectorXi::Map(
                              bank.choices.data(), static_cast<Index>(bank.choices.size()))),
                          bank.gain);
      },
      nb::arg().noconvert(), nb::arg(), nb::arg(), Unlocked());
}

void bind_model(nb::module_& module) {
  module.def("planar_predictor",
             [](Index h, Index w) { return rklt::planar_predictor(h, w).weights; });
  module.def("dc_predictor", [](Index h, Index w) { return rklt::dc_predictor(h, w).weights; });
  module.def("angular_predictor", [](Index height, Index width, double angle) {
    return rklt::angular_predictor(height, width, angle).weights;
  });
  for (const auto& [name, function] : {std::pair("residual_covariance", &rklt::residual_covariance),
                                       std::pair("directional_klt", &rklt::directional_klt)}) {
    module.def(
        name,
        [call = function](const SixNumbers& model, Index height, Index width,
                          const std::optional<Matrix>& weights) {
          return call(model_of(model), height, width, predictor_of(weights));
        },
        nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), Unlocked());
  }
  module.def("round_kernel", [](const Matrix& rows, int height, int width, int bits) {
    return parts_of(rklt::round_kernel(copy_of(rows), height, width, bits));
  });
  module.def("pair_entry", [](Index height, Index width, const std::array<double, 4>& ends) {
    return parts_of(rklt::pair_entry(height, width, {{ends[0], ends[1]}, {ends[2], ends[3]}}));
  });
}

void bind_entries(nb::module_& module) {
  nb::class_<rklt::BankEntry>(module, "BankEntry")
      .def("__init__",
           [](rklt::BankEntry* self, const IntMatrix& vertical, const IntMatrix& horizontal,
              const IntMatrix& vertical_dual, const IntMatrix& horizontal_dual) {
             new (self) rklt::BankEntry{map_of(vertical),      map_of(horizontal),     {}, {},
                                        map_of(vertical_dual), map_of(horizontal_dual)};
           })
      .def("set_kernel", [](rklt::BankEntry& self, const IntMatrix& matrix, int height, int width,
                            int shift, const IntMatrix& dual, int dual_shift) {
        self.secondary = {map_of(matrix), height, width, shift, map_of(dual), dual_shift};
      });
  nb::class_<rklt::BankOptions>(module, "BankOptions")
      .def(
          "__init__",
          [](rklt::BankOptions* self, int pairs, int kernels, double step, int outputs, int bits,
             std::optional<double> direction, const std::optional<Matrix>& weights,
             const std::optional<std::vector<rklt::BankEntry>>& fixed) {
            new (self) rklt::BankOptions{
                pairs, kernels, step, outputs, bits, direction, predictor_of(weights), fixed};
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(),
          nb::arg().none());
  bind_whole_numbers<rklt::EntryTransform>(module, "EntryTransform")
      .def(nb::init<const rklt::BankEntry&, int>())
      .def(
          "forward_secondary",
          [](const rklt::EntryTransform& self, const Stack& coefficients, const WordStack& out) {
            each_block(coefficients, out, [&](const std::int16_t* source, std::int16_t* target) {
              rklt::forward_secondary(source, target, self);
            });
          },
          Unlocked());
}

}  // namespace

void bind_banks(nb::module_& module) {
  bind_model(module);
  bind_entries(module);
  bind_fit<std::int8_t>(module);
  bind_fit<std::int16_t>(module);
  bind_fit<std::int32_t>(module);
  bind_fit<std::int64_t>(module);
  bind_fit<std::uint8_t>(module);
  bind_fit<std::uint16_t>(module);
  bind_fit<float>(module);
  bind_fit<double>(module);
}
