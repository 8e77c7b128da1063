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

#include "unlocked.hpp"

namespace nb = nanobind;

template <class Scalar, std::size_t Dimensions>
using Array = nb::ndarray<nb::numpy, Scalar, nb::ndim<Dimensions>, nb::device::cpu>;

/// nanobind would copy into an Eigen argument where it cannot report a lack of memory, and abort.
/// So arrays arrive as views, in C order, and are copied inside the call.
template <class Scalar>
auto map_of(const Array<const Scalar, 2>& array) {
  using Plain = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return Plain::Map(array.data(), static_cast<Eigen::Index>(array.shape(0)),
                    static_cast<Eigen::Index>(array.shape(1)));
}

using Matrix = Array<const double, 2>;

inline Eigen::MatrixXd copy_of(const Matrix& matrix) { return map_of(matrix); }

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

void bind_banks(nb::module_& module);
void bind_design(nb::module_& module);
void bind_kernels(nb::module_& module);
