// Copyright (c) 2026 The rklt developers. SPDX-License-Identifier: MIT

/// \file
/// The multiplierless 8-point transforms. They need no Eigen, heap, exceptions or floating point.
#pragma once

#include "fast/fast_transform.hpp"
#include "fast/lifting.hpp"
#include "fast/lifting_step.hpp"
#include "fast/lifting_transforms.hpp"
#include "fast/stages.hpp"
#include "fast/transforms.hpp"
#include "fast/weak_correlation.hpp"
#include "support/version.hpp"
