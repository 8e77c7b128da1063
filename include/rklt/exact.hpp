/// \file
/// The exact KLT of a first-order Markov signal, the DCT-II, and the Markov model itself.
#pragma once

#include "exact/arguments.hpp"
#include "exact/klt.hpp"
#include "exact/markov.hpp"
#include "exact/spectrum.hpp"
#include "support/version.hpp"
