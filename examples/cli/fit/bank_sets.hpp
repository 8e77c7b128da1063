// Between a bank's file and a set of the coder.
#pragma once

#include <string>

#include "bank/stored_bank.hpp"
#include "fit/transform_sets.hpp"

namespace cli {

StoredBank stored_bank_of(const TransformSet& set);

/// From the smallest to the largest of its classes that the coder can use. It fails if there is
/// none.
SizeRange sizes_of(const StoredBank& bank);

/// Sizes and modes that the bank lacks take the DCT.
TransformSet set_of_bank(const StoredBank& bank, const std::string& name, SizeRange sizes);

/// Gives the `set` its labels, the bytes of the `bank`, and a note of them.
void describe_bank(const StoredBank& bank, TransformSet& set);

}  // namespace cli
