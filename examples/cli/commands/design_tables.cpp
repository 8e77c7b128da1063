#include "commands/design_tables.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>

namespace cli {
namespace {

constexpr std::size_t most_rows_of_front = 18;

/// The places of the best entries within each multiple of `stride` additions, if they can be seen
/// to improve on the one before.
std::vector<std::size_t> milestones(const std::vector<FrontEntry>& front, int stride) {
  const auto span = [&](std::size_t k) { return (front[k].additions + stride - 1) / stride; };
  std::vector<std::size_t> places;
  for (std::size_t k = 0; k < front.size(); ++k) {
    if (!places.empty() && std::round(front[k].merit) <= std::round(front[places.back()].merit))
      continue;
    if (!places.empty() && span(k) == span(places.back())) places.pop_back();
    places.push_back(k);
  }
  return places;
}

double gain_under(const Model& model, const Eigen::MatrixXd& matrix) {
  return std::visit([&](const auto& signal) { return rklt::coding_gain(matrix, signal); }, model);
}

/// Of rklt's network and the published one. Null for a transform that needs multiplications.
Cell fewest_additions(const rklt::NamedTransform& entry) {
  const rklt::TransformCost cost = rklt::cost_of(entry);
  if (cost.multiplications > 0) return {};
  return std::min<Eigen::Index>(cost.additions, entry.published_additions.value_or(cost.additions));
}

void print_rivals(const Model& model, Eigen::Index size) {
  std::cout << "\nFor comparison, with the fewest additions known and the coding gain\n";
  int count = 0;
  const auto print = [&count](const std::string& name, const Cell& additions, double gain) {
    if (count > 0) std::cout << (count % 3 == 0 ? "\n" : "   ");
    ++count;
    std::cout << std::left << std::setw(13) << name << std::right << std::setw(3)
              << readable(additions) << std::setw(8) << readable(gain);
  };
  for (const rklt::NamedTransform& entry :
       size == 8 ? rklt::catalogue() : std::vector{rklt::find_transform("DCT", size)}) {
    print(entry.name, size == 8 ? fewest_additions(entry) : Cell(),
          gain_under(model, entry.matrix));
  }
  print("exact KLT", Cell(),
        std::visit([size](const auto& signal) { return rklt::optimal_coding_gain(size, signal); },
                   model));
  std::cout << '\n';
}

}  // namespace

void print_front(const std::vector<FrontEntry>& front, const Model& model, Eigen::Index size) {
  int stride = 1;
  while (milestones(front, stride).size() > most_rows_of_front) ++stride;
  const double dct = gain_under(model, rklt::dct(size));
  std::vector<Row> rows;
  for (const std::size_t place : milestones(front, stride)) {
    const FrontEntry& entry = front[place];
    rows.push_back({{"pick", place + 1},
                    {"additions", entry.additions},
                    {"shifts", entry.shifts},
                    {"coding_gain", entry.coding_gain},
                    {"over_dct", entry.coding_gain - dct}});
    rows.back().update(entry.last_column);
  }
  std::cout << "The front, in dB: " << rows.size() << " of " << front.size()
            << " designs. --pick N prints one, and --format csv all\n";
  write_table(std::cout, rows, Format::table);
  print_rivals(model, size);
}

}  // namespace cli
