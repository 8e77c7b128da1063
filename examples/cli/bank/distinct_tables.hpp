// The tables that a bank ships. Entries that have the same matrix share it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "bank/stored_bank.hpp"

namespace cli {

class DistinctTables {
 public:
  /// Its number, which is new if no equal matrix was added before.
  std::size_t add(const Eigen::MatrixXi& matrix) {
    std::vector<int> key(matrix.data(), matrix.data() + matrix.size());
    key.push_back(static_cast<int>(matrix.rows()));
    const auto [place, is_new] = numbers_.emplace(std::move(key), matrices_.size());
    if (is_new) matrices_.push_back(matrix);
    return place->second;
  }

  const std::vector<Eigen::MatrixXi>& matrices() const { return matrices_; }

  /// Of the type that holds every number of every table: 8 or 16.
  int bits() const {
    const auto is_wide = [](const Eigen::MatrixXi& m) {
      return m.minCoeff() < -128 || m.maxCoeff() > 127;
    };
    return std::any_of(matrices_.begin(), matrices_.end(), is_wide) ? 16 : 8;
  }

  Eigen::Index bytes() const {
    Eigen::Index numbers = 0;
    for (const Eigen::MatrixXi& matrix : matrices_) numbers += matrix.size();
    return numbers * bits() / 8;
  }

 private:
  std::map<std::vector<int>, std::size_t> numbers_;
  std::vector<Eigen::MatrixXi> matrices_;
};

/// What a decoder needs.
struct DecoderTables {
  DistinctTables matrices;  ///< Of the pairs.
  DistinctTables kernels;

  explicit DecoderTables(const StoredBank& bank) {
    for (const StoredClass& stored : bank) {
      for (const rklt::BankEntry& entry : stored.entries) {
        matrices.add(entry.vertical);
        matrices.add(entry.horizontal);
        if (entry.secondary) kernels.add(entry.secondary->matrix);
      }
    }
  }
};

}  // namespace cli
