#include "fit/bank_sets.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <stdexcept>
#include <utility>

#include "bank/distinct_tables.hpp"

namespace cli {
namespace {

/// What gives the transposed block the same outputs, but for their order and roundings.
Entries transposed(Entries entries) {
  for (rklt::BankEntry& entry : entries) {
    std::swap(entry.vertical, entry.horizontal);
    std::swap(entry.vertical_dual, entry.horizontal_dual);
    if (!entry.secondary) continue;
    rklt::SecondaryKernel& kernel = *entry.secondary;
    for (Eigen::MatrixXi* const matrix : {&kernel.matrix, &kernel.dual}) {
      for (auto row : matrix->rowwise()) {
        const Eigen::MatrixXi patch = row.reshaped(kernel.width, kernel.height).transpose();
        row = patch.reshaped().transpose();
      }
    }
    std::swap(kernel.height, kernel.width);
  }
  return entries;
}

/// A class, and whether the coder's block is the transpose of that which the class expects.
using Use = std::pair<const StoredClass*, bool>;

std::optional<Use> use_for(const StoredBank& bank, int size, int mode) {
  std::vector<Use> named;
  std::vector<Use> others;
  for (const StoredClass& stored : bank) {
    if (stored.height != size || stored.width != size) continue;
    const auto has_it = [mode](const std::vector<int>& modes) {
      return std::find(modes.begin(), modes.end(), mode) != modes.end();
    };
    if (has_it(stored.modes)) named.emplace_back(&stored, is_mirrored(mode));
    if (has_it(stored.transposed_modes)) named.emplace_back(&stored, !is_mirrored(mode));
    if (stored.modes.empty() && stored.transposed_modes.empty())
      others.emplace_back(&stored, is_mirrored(mode));
  }
  const std::vector<Use>& uses = named.empty() ? others : named;
  if (uses.size() > 1) {
    throw std::runtime_error("classes[" + std::to_string(uses[0].first - bank.data()) +
                             "] and classes[" + std::to_string(uses[1].first - bank.data()) +
                             "] both serve mode " + std::to_string(mode));
  }
  return uses.empty() ? std::nullopt : std::optional(uses[0]);
}

void check_for_coder(const StoredBank& bank, const StoredClass& stored) {
  const std::string place = "classes[" + std::to_string(&stored - bank.data()) + "]";
  if (stored.entries.size() > most_transforms)
    throw std::runtime_error(place + " has more entries than the coder's 64");
  for (const std::vector<int>& modes : {stored.modes, stored.transposed_modes}) {
    if (!modes.empty() && *std::max_element(modes.begin(), modes.end()) >= mode_count)
      throw std::runtime_error(place +
                               " names a mode beyond the coder's, which are HEVC's 0 to 34");
  }
}

}  // namespace

StoredBank stored_bank_of(const TransformSet& set) {
  StoredBank bank;
  for (const int size : set.sizes.all()) {
    const std::size_t first = bank.size();
    for (const Entries& entries : set.lists.items[size])
      bank.push_back({size, size, {}, {}, entries});
    for (int mode = 0; mode < mode_count; ++mode) {
      StoredClass& stored = bank[first + set.lists.class_of[size].data()[mode]];
      (is_mirrored(mode) ? stored.transposed_modes : stored.modes).push_back(mode);
    }
  }
  return bank;
}

SizeRange sizes_of(const StoredBank& bank) {
  std::set<int> sizes;
  for (const StoredClass& stored : bank) {
    if (stored.height == stored.width && stored.height <= largest_block)
      sizes.insert(stored.height);
  }
  if (sizes.empty()) throw std::runtime_error("the coder needs square blocks of 4 to 32");
  return {*sizes.begin(), *sizes.rbegin()};
}

TransformSet set_of_bank(const StoredBank& bank, const std::string& name, SizeRange sizes) {
  TransformSet set{name, name, sizes};
  std::set<const StoredClass*> used;
  bool lacks_some = false;
  for (const int size : sizes.all()) {
    std::map<std::optional<Use>, std::size_t> classes;
    std::vector<Entries>& lists = set.lists.items[size];
    lists.clear();
    for (int mode = 0; mode < mode_count; ++mode) {
      const std::optional<Use> use = use_for(bank, size, mode);
      const auto [known, is_new] = classes.emplace(use, lists.size());
      set.lists.class_of[size].data()[mode] = known->second;
      if (!is_new) continue;
      if (!use) {
        lists.push_back({rklt::pair_entry(size, size)});
        lacks_some = true;
        continue;
      }
      const auto [stored, turned] = *use;
      check_for_coder(bank, *stored);
      lists.push_back(turned ? transposed(stored->entries) : stored->entries);
      used.insert(stored);
    }
  }
  if (used.empty()) throw std::runtime_error("it has no class for the coder's sizes and modes");
  describe_bank(bank, set);
  if (lacks_some) set.note += " Sizes and modes that it lacks take the DCT.";
  if (used.size() < bank.size()) {
    set.note += " This coder has no use for " + std::to_string(bank.size() - used.size()) +
                " of its classes.";
  }
  return set;
}

void describe_bank(const StoredBank& bank, TransformSet& set) {
  for (const int size : set.sizes.all()) {
    std::vector<std::string>& labels = set.labels[size];
    for (const Entries& entries : set.lists.items[size]) {
      while (labels.size() < entries.size()) {
        labels.push_back("entry " + std::to_string(labels.size()) +
                         (entries[labels.size()].secondary ? ", a kernel" : ""));
      }
    }
  }
  const auto [matrices, kernels] = DecoderTables(bank);
  set.table_bytes = matrices.bytes() + kernels.bytes();
  set.note = "The decoder's tables for " + set.name + " take " + std::to_string(*set.table_bytes) +
             " bytes, of which the kernels take " + std::to_string(kernels.bytes()) + ".";
}

}  // namespace cli
