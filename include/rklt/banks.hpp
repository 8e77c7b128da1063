// Copyright (c) 2026 The rklt developers. SPDX-License-Identifier: MIT

/// \file
/// Banks of transforms for a codec's residuals: directional KLTs, as whole numbers.
///
/// `<rklt/rklt.hpp>` does not include this header, which takes ten seconds or so to compile.
#pragma once

#include "banks/bank_options.hpp"
#include "banks/directional_model.hpp"
#include "banks/entry.hpp"
#include "banks/entry_transform.hpp"
#include "banks/fit_bank.hpp"
#include "banks/predictors.hpp"
#include "banks/round_kernel.hpp"
#include "blocks.hpp"
