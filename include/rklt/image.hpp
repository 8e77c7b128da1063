// Copyright (c) 2026 The rklt developers. SPDX-License-Identifier: MIT

/// \file
/// The compression experiments, and the measures of a picture's quality.
#pragma once

#include "arrays/dense_blocks.hpp"
#include "arrays/lifting_columns.hpp"
#include "arrays/lifting_quantizer.hpp"
#include "image/compression.hpp"
#include "image/correlation.hpp"
#include "image/curves.hpp"
#include "image/fixed_point.hpp"
#include "image/patches.hpp"
#include "image/picture.hpp"
#include "image/quality.hpp"
#include "image/retention.hpp"
#include "support/version.hpp"
