// A bank as its file holds it. docs/banks.md states the format.
#pragma once

#include <cstddef>
#include <rklt/banks.hpp>
#include <string>
#include <vector>

#include "io/files.hpp"

namespace cli {

inline constexpr const char* bank_format = "rklt bank";
inline constexpr int bank_version = 3;

/// The entries for blocks of one shape. With no modes of either kind, it serves every mode that no
/// other class of its shape names.
struct StoredClass {
  int height = 0;
  int width = 0;
  std::vector<int> modes{};
  std::vector<int> transposed_modes{};  ///< Their blocks are transposed first.
  std::vector<rklt::BankEntry> entries{};
};

using StoredBank = std::vector<StoredClass>;

/// An error names the file, and the place in it.
StoredBank read_bank(const Path& path);

std::string json_of(const StoredBank& bank);

}  // namespace cli
