// Copyright (c) 2026 The rklt developers. SPDX-License-Identifier: MIT

/// \file
/// All of rklt but `banks.hpp`.
#pragma once

#include "blocks.hpp"
#include "design.hpp"
#include "exact.hpp"
#include "fast.hpp"
#include "image.hpp"

/// The rounded Karhunen-Loève transforms, and the tools to design, run and judge their like.
namespace rklt {}
