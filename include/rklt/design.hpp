/// \file
/// Designing transforms, judging them, and turning them into code.
#pragma once

#include "design/adder_network.hpp"
#include "design/catalogue.hpp"
#include "design/exact_sweep.hpp"
#include "design/export_c.hpp"
#include "design/export_verilog.hpp"
#include "design/matrices.hpp"
#include "design/matrix_text.hpp"
#include "design/metrics.hpp"
#include "design/rounding.hpp"
#include "design/search.hpp"
#include "design/sweep.hpp"
#include "exact.hpp"
#include "fast.hpp"
