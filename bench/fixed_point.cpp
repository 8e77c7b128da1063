// Every path that a FixedPointTransform can take, for revisions.py. These have no peers.
#include <rklt/blocks.hpp>
#include <rklt/exact.hpp>

#include "calls.hpp"

namespace {

void list_paths(const std::string& name, const Eigen::MatrixXd& matrix, double step) {
  const std::ptrdiff_t size = matrix.rows();
  const std::string suffix = " " + std::to_string(size);
  const auto list = [&](const std::string& samples, rklt::LevelShift shift, const auto& input,
                        const auto& output) {
    const rklt::FixedPointTransform transform(matrix, step, shift);
    list_picture_calls({"picture of " + samples, suffix, name}, transform, size, input.data(),
                       output.data());
    list_single_calls({"block of " + samples, suffix, name}, transform, size, input.data(),
                      output.data());
  };
  list("bytes", rklt::LevelShift::on, workload("512").pixels, workload("512").decoded);
  list("words", rklt::LevelShift::off, residuals().input, residuals().output);
}

void list_fixed_point_paths() {
  for (const int size : {4, 8, 16, 32}) {
    const Eigen::MatrixXd dct = rklt::dct(size);
    list_paths("DCT", dct, 8);
    // Only wide blocks skip the rows and columns that a coarse step leaves empty.
    if (size >= 16) list_paths("coarse DCT", dct, 100);
    list_paths("KLT of -0.6", rklt::klt(size, -0.6), 8);
    Eigen::MatrixXd even_first(size, size);
    for (int row = 0; row < size; ++row)
      even_first.row(row % 2 * size / 2 + row / 2) = dct.row(row);
    list_paths("DCT with even rows first", even_first, 8);
  }
}

const bool fixed_point_listed = add_lister(list_fixed_point_paths);

}  // namespace
