// The SIMD block kernels, as classes that all have `forward(image, out)` and `inverse(blocks,
// out)`.
#include <cstdint>
#include <rklt/rklt.hpp>
#include <string>
#include <vector>

#include "stacks.hpp"

namespace {

using Indices = Array<std::int16_t, 4>;
using ConstIndices = Array<const std::int16_t, 4>;

rklt::LevelShift shift_of(bool on) { return on ? rklt::LevelShift::on : rklt::LevelShift::off; }

template <class Sample, class Prepared>
void add_directions(nb::class_<Prepared>& kernels) {
  kernels.def(
      "forward",
      [](const Prepared& self, const Array<const Sample, 2>& image, const Indices& out) {
        rklt::forward_blocks(view_of(image), view_of(out), self);
      },
      Unlocked());
  kernels.def(
      "inverse",
      [](const Prepared& self, const ConstIndices& blocks, const Array<Sample, 2>& out) {
        rklt::inverse_blocks(view_of(blocks), view_of(out), self);
      },
      Unlocked());
}

template <class Transform>
struct Exact {};

/// The classes QuantizerNAME and ExactNAME.
template <class Transform>
void bind_shipped(nb::module_& module, const std::string& name) {
  using Quantizer = rklt::Quantizer<Transform>;
  nb::class_<Quantizer> quantizer(module, ("Quantizer" + name).c_str());
  quantizer.def("__init__", [](Quantizer* self, const rklt::QuantizationTable& steps, bool shift) {
    new (self) Quantizer(steps, shift_of(shift));
  });
  add_directions<std::uint8_t>(quantizer);
  nb::class_<Exact<Transform>>(module, ("Exact" + name).c_str())
      .def(nb::init<>())
      .def_static(
          "forward",
          [](const Array<const std::uint8_t, 2>& image, const Indices& out) {
            rklt::forward_blocks<Transform>(view_of(image), view_of(out));
          },
          Unlocked())
      .def_static(
          "inverse",
          [](const ConstIndices& blocks, const Array<std::uint8_t, 2>& out) {
            rklt::inverse_blocks<Transform>(view_of(blocks), view_of(out));
          },
          Unlocked());
}

void bind_integers(nb::module_& module) {
  using rklt::IntegerTransform, rklt::NonseparableTransform;
  bind_whole_numbers<IntegerTransform>(module, "IntegerTransform")
      .def("__init__",
           [](IntegerTransform* self, const Matrix& vertical, const Matrix& horizontal, int depth) {
             new (self) IntegerTransform(map_of(vertical), map_of(horizontal), depth);
           });
  bind_whole_numbers<NonseparableTransform>(module, "NonseparableTransform")
      .def("__init__",
           [](NonseparableTransform* self, const Matrix& matrix, int height, int width, int shift) {
             new (self) NonseparableTransform(map_of(matrix), height, width, shift);
           });
}

void bind_separable(nb::module_& module) {
  using rklt::SeparableTransform;
  nb::class_<SeparableTransform>(module, "SeparableTransform")
      .def("__init__",
           [](SeparableTransform* self, const Matrix& vertical, const Matrix& horizontal,
              int depth) {
             new (self) SeparableTransform(map_of(vertical), map_of(horizontal), depth);
           })
      .def(
          "coefficients",
          [](const SeparableTransform& self, const Stack& residuals, const Array<float, 2>& out) {
            each_block(residuals, out, [&](const std::int16_t* source, float* target) {
              rklt::forward_block(source, self.width(), target, self);
            });
          },
          Unlocked())
      .def(
          "forward",
          [](const SeparableTransform& self, const Stack& residuals, const WordStack& out,
             double step, double rounding) {
            const rklt::UniformQuantizer quantizer(step, rounding);
            each_block(residuals, out, [&](const std::int16_t* source, std::int16_t* target) {
              rklt::forward_block(source, self.width(), target, self, quantizer);
            });
          },
          Unlocked())
      .def(
          "inverse",
          [](const SeparableTransform& self, const Stack& indices, const WordStack& out,
             double step) {
            const rklt::UniformQuantizer quantizer(step);
            each_block(indices, out, [&](const std::int16_t* source, std::int16_t* target) {
              rklt::inverse_block(source, target, self.width(), self, quantizer);
            });
          },
          Unlocked());
}

}  // namespace

void bind_kernels(nb::module_& module) {
  bind_integers(module);
  bind_separable(module);
  nb::class_<rklt::FixedPointTransform> fixed(module, "FixedPointTransform");
  fixed.def("__init__", [](rklt::FixedPointTransform* self, const Matrix& matrix,
                           const std::vector<double>& steps, bool shift) {
    new (self) rklt::FixedPointTransform(map_of(matrix), steps, shift_of(shift));
  });
  add_directions<std::uint8_t>(fixed);
  add_directions<std::int16_t>(fixed);

  nb::class_<rklt::LiftingQuantizer> lifting(module, "LiftingQuantizer");
  lifting.def("__init__", [](rklt::LiftingQuantizer* self, const rklt::LiftingNetwork& network,
                             const rklt::QuantizationTable& steps, bool shift) {
    new (self) rklt::LiftingQuantizer(network, steps, shift_of(shift));
  });
  add_directions<std::uint8_t>(lifting);

  bind_shipped<rklt::T1>(module, "T1");
  bind_shipped<rklt::T2>(module, "T2");
  bind_shipped<rklt::T3>(module, "T3");
  bind_shipped<rklt::T4>(module, "T4");
  bind_shipped<rklt::L22>(module, "L22");
  bind_shipped<rklt::L26>(module, "L26");
  bind_shipped<rklt::L30>(module, "L30");
}
