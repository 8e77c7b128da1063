// Copyright (c) 2026 The rklt developers. SPDX-License-Identifier: MIT

/// \file
/// Designing transforms, judging them, and turning them into code.
#pragma once

#include "codegen/export_block.hpp"
#include "codegen/export_c.hpp"
#include "codegen/export_source.hpp"
#include "codegen/export_verilog.hpp"
#include "design/catalogue.hpp"
#include "design/exact_sweep.hpp"
#include "design/fit.hpp"
#include "design/integer_matrices.hpp"
#include "design/lifting_search.hpp"
#include "design/matrices.hpp"
#include "design/metrics.hpp"
#include "design/parse_transform.hpp"
#include "design/rounding.hpp"
#include "design/search.hpp"
#include "design/sweep.hpp"
#include "exact.hpp"
#include "fast.hpp"
#include "networks/adder_network.hpp"
#include "networks/lifting_network.hpp"
#include "networks/named_transform.hpp"
#include "text/lifting_text.hpp"
#include "text/matrix_text.hpp"
