#include "bank/stored_bank.hpp"
#include "io/table.hpp"

namespace cli {
namespace {

Cell cell_of_kernel(const rklt::SecondaryKernel& kernel) {
  Cell cell{{"height", kernel.height}, {"width", kernel.width}};
  if (const auto& model = kernel.model) {
    cell["model"] = {{"angle", model->angle},     {"along", model->along},
                     {"across", model->across},   {"noise", model->noise},
                     {"slope_x", model->slope_x}, {"slope_y", model->slope_y}};
  }
  if (kernel.refined) cell["refined"] = true;
  cell["shift"] = kernel.shift;
  cell["matrix"] = cell_of(kernel.matrix);
  if (kernel.dual.size() > 0) {
    cell["dual_shift"] = kernel.dual_shift;
    cell["dual"] = cell_of(kernel.dual);
  }
  return cell;
}

Cell cell_of_entry(const rklt::BankEntry& entry) {
  Cell cell = Cell::object();
  if (entry.ends) {
    const auto [vertical, horizontal] = *entry.ends;
    cell["ends"] = {{"vertical", {vertical.first, vertical.last}},
                    {"horizontal", {horizontal.first, horizontal.last}}};
  }
  cell["vertical"] = cell_of(entry.vertical);
  cell["horizontal"] = cell_of(entry.horizontal);
  if (entry.vertical_dual.size() > 0) cell["vertical_dual"] = cell_of(entry.vertical_dual);
  if (entry.horizontal_dual.size() > 0) cell["horizontal_dual"] = cell_of(entry.horizontal_dual);
  if (entry.secondary) cell["secondary"] = cell_of_kernel(*entry.secondary);
  return cell;
}

}  // namespace

/// Each entry has a line, so that two banks can be compared as text.
std::string json_of(const StoredBank& bank) {
  std::string text = "{\"format\":" + to_json(bank_format) +
                     ",\"version\":" + to_json(bank_version) + ",\"classes\":[";
  for (const StoredClass& stored : bank) {
    text += &stored == bank.data() ? "\n" : ",\n";
    text += "{\"height\":" + to_json(stored.height) + ",\"width\":" + to_json(stored.width) +
            ",\"modes\":" + to_json(stored.modes) +
            ",\"transposed_modes\":" + to_json(stored.transposed_modes) + ",\"entries\":[";
    for (const rklt::BankEntry& entry : stored.entries)
      text += (&entry == stored.entries.data() ? "\n" : ",\n") + to_json(cell_of_entry(entry));
    text += "]}";
  }
  return text + "]}\n";
}

}  // namespace cli
