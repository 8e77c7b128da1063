// Copyright (c) 2026 The rklt developers. SPDX-License-Identifier: MIT

/// \file
/// The exact KLT of a first-order Markov signal, as a matrix and as a fast algorithm; the DCT-II;
/// and the Markov model itself.
#pragma once

#include "exact/arguments.hpp"
#include "exact/boundary_klt.hpp"
#include "exact/fast_klt.hpp"
#include "exact/klt.hpp"
#include "exact/markov.hpp"
#include "exact/spectrum.hpp"
#include "support/version.hpp"
