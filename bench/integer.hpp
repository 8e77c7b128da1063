// Lists the calls of an IntegerTransform or a NonseparableTransform, so that a peer can bring its
// own matrices.
#pragma once

#include <Eigen/Core>
#include <rklt/blocks.hpp>
#include <string>

/// "FAMILY WORK SHAPE", for the works "forward" and "inverse", and at 32×32 "corner" and "told".
void list_integer(const std::string& family, const rklt::IntegerTransform& transform);

/// 32 orthogonal rows for a patch of 8×8, for a shift of 7.
Eigen::MatrixXi patch_matrix();
