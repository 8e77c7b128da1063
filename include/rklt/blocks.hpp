// Copyright (c) 2026 The rklt developers. SPDX-License-Identifier: MIT

/// \file
/// SIMD transforms of the blocks of a picture, chosen at run time. They need no Eigen.
#pragma once

#include "blocks/compact_quantizer.hpp"
#include "blocks/fixed_point_transform.hpp"
#include "blocks/float_transform.hpp"
#include "blocks/forward.hpp"
#include "blocks/integer_transform.hpp"
#include "blocks/inverse.hpp"
#include "blocks/nonseparable_transform.hpp"
#include "blocks/one_block.hpp"
#include "blocks/quantization_table.hpp"
#include "blocks/quantizer.hpp"
#include "blocks/separable_transform.hpp"
#include "blocks/views.hpp"
#include "fast.hpp"
#include "simd/instruction_set.hpp"
#include "support/error.hpp"
