#include "codec/transform_bank.hpp"

#include <algorithm>

namespace cli {
namespace {

bool are_equal(const Eigen::MatrixXi& a, const Eigen::MatrixXi& b) {
  return a.rows() == b.rows() && a.cols() == b.cols() && a == b;
}

bool have_one_pair(const rklt::BankEntry& a, const rklt::BankEntry& b) {
  return are_equal(a.vertical, b.vertical) && are_equal(a.horizontal, b.horizontal) &&
         are_equal(a.vertical_dual, b.vertical_dual) &&
         are_equal(a.horizontal_dual, b.horizontal_dual);
}

}  // namespace

TransformBank::TransformBank(const ByClass<Entries>& entries, SizeRange range, int depth)
    : sizes(range), bit_depth(depth) {
  lists.class_of = entries.class_of;
  for (const int size : sizes.all()) {
    lists.items[size].clear();
    for (const Entries& list : entries.items[size]) {
      Choices& choices = lists.items[size].emplace_back();
      choices.reserve(list.size());
      for (const rklt::BankEntry& entry : list) {
        int kept = block_sizes.front();
        while (kept < std::max(entry.vertical.rows(), entry.horizontal.rows())) kept *= 2;
        choices.push_back({rklt::EntryTransform(entry, bit_depth), kept,
                           entry.secondary && !list[0].secondary && have_one_pair(entry, list[0])});
      }
    }
  }
}

}  // namespace cli
