// What the files of the module `_core` share. The Python around it has checked every array.
#pragma once

#include <nanobind/eigen/dense.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <rklt/blocks.hpp>

namespace nb = nanobind;

/// For calls that let other Python threads run.
using Unlocked = nb::call_guard<nb::gil_scoped_release>;

template <class Scalar, std::size_t Dimensions>
using Array = nb::ndarray<nb::numpy, Scalar, nb::ndim<Dimensions>, nb::device::cpu>;

/// The samples of a row lie side by side.
template <class Sample>
rklt::ImageView<Sample> view_of(const Array<Sample, 2>& image) {
  return {image.data(), static_cast<std::ptrdiff_t>(image.shape(1)),
          static_cast<std::ptrdiff_t>(image.shape(0)), image.stride(0)};
}

/// The whole array is contiguous.
template <class Coefficient>
rklt::BlockView<Coefficient> view_of(const Array<Coefficient, 4>& blocks) {
  return {blocks.data(), static_cast<std::ptrdiff_t>(blocks.shape(0) * blocks.shape(1))};
}

void bind_kernels(nb::module_& module);
