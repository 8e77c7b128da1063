#include <nlohmann/json.hpp>
#include <set>
#include <stdexcept>
#include <utility>

#include "bank/stored_bank.hpp"
#include "io/table.hpp"

namespace cli {
namespace {

using Json = nlohmann::json;

constexpr std::size_t longest_list = 4096;

/// A value of the file, which knows its place there.
class Node {
 public:
  Node(const Json& value, std::string place) : value_(value), place_(std::move(place)) {}

  [[noreturn]] void refuse(const std::string& why) const {
    throw std::runtime_error((place_.empty() ? "the file" : place_) + " " + why);
  }

  bool has(const std::string& key) const { return value_.contains(key); }

  Node operator[](const std::string& key) const {
    if (!value_.is_object()) refuse("must be an object");
    if (!has(key)) refuse("lacks \"" + key + "\"");
    return {value_[key], place_.empty() ? key : place_ + "." + key};
  }

  void allow_only(const std::set<std::string>& keys) const {
    if (!value_.is_object()) refuse("must be an object");
    for (const auto& item : value_.items()) {
      if (keys.count(item.key()) == 0)
        refuse("has the unknown key \"" + readable(item.key().substr(0, 40)) + "\"");
    }
  }

  std::vector<Node> list(std::size_t least, std::size_t most) const {
    if (!value_.is_array() || value_.size() < least || value_.size() > most)
      refuse("must be a list of " + std::to_string(least) + " to " + std::to_string(most) +
             " items");
    std::vector<Node> items;
    items.reserve(value_.size());
    for (const Json& item : value_)
      items.emplace_back(item, place_ + "[" + std::to_string(items.size()) + "]");
    return items;
  }

  int whole(int least, int most) const {
    if (!value_.is_number_integer() || value_.get<double>() < least || value_.get<double>() > most)
      refuse("must be a whole number from " + std::to_string(least) + " to " +
             std::to_string(most));
    return value_.get<int>();
  }

  double real() const {
    if (!value_.is_number()) refuse("must be a number");
    return value_.get<double>();
  }

  bool truth() const {
    if (!value_.is_boolean()) refuse("must be true or false");
    return value_.get<bool>();
  }

  bool is(const Json& value) const { return value_ == value; }

 private:
  const Json& value_;
  std::string place_;
};

/// The parser alone would take the last of two equal keys, and need time in the square of a list's
/// length.
Json parsed(const std::string& text) {
  struct Level {
    std::set<std::string> keys;
    std::string key;  ///< Of an object.
    std::size_t items = 0;
  };
  std::vector<Level> open;
  const auto refuse = [&open](const std::string& why) {
    std::string place;
    for (auto level = open.begin(); level + 1 < open.end(); ++level) {
      place += level->keys.empty() ? "[" + std::to_string(level->items - 1) + "]"
                                   : (place.empty() ? "" : ".") + level->key;
    }
    Node({}, place).refuse(why);
  };
  const auto watch = [&](int depth, Json::parse_event_t event, const Json& value) {
    using Event = Json::parse_event_t;
    open.resize(static_cast<std::size_t>(depth));
    if (depth == 0 || event == Event::object_end || event == Event::array_end) return true;
    Level& level = open.back();
    if (event == Event::key) {
      level.key = readable(value.get<std::string>().substr(0, 40));
      if (!level.keys.insert(value).second) refuse("has the key \"" + level.key + "\" twice");
    } else if (++level.items > longest_list || depth > 16) {
      refuse("is too long or too deep for a bank");
    }
    return true;
  };
  try {
    return Json::parse(text, watch);
  } catch (const Json::exception& error) {
    const std::string message = error.what();  // It starts with an identifier in brackets.
    throw std::runtime_error("it is not JSON: " +
                             readable(message.substr(message.find(' ') + 1, 200)));
  }
}

Eigen::MatrixXi matrix_at(const Node& node, int columns) {
  const std::vector<Node> rows = node.list(1, 64);
  Eigen::MatrixXi matrix(rows.size(), columns);
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    const std::vector<Node> row = rows.data()[i].list(1, longest_list);
    if (static_cast<int>(row.size()) != columns)
      rows.data()[i].refuse("must have " + std::to_string(columns) + " numbers");
    for (int j = 0; j < columns; ++j) matrix(i, j) = row.data()[j].whole(-32767, 32767);
  }
  return matrix;
}

rklt::KltEnds ends_at(const Node& node) {
  const std::vector<Node> ends = node.list(2, 2);
  return {ends[0].real(), ends[1].real()};
}

rklt::SecondaryKernel kernel_at(const Node& node) {
  node.allow_only({"height", "width", "shift", "matrix", "dual_shift", "dual", "model", "refined"});
  const int height = node["height"].whole(4, 32);
  const int width = node["width"].whole(4, 32);
  rklt::SecondaryKernel kernel{matrix_at(node["matrix"], height * width), height, width,
                               node["shift"].whole(1, 15)};
  if (node.has("dual") || node.has("dual_shift")) {
    kernel.dual = matrix_at(node["dual"], height * width);
    kernel.dual_shift = node["dual_shift"].whole(1, 15);
  }
  if (node.has("model")) {
    const Node model = node["model"];
    model.allow_only({"angle", "along", "across", "noise", "slope_x", "slope_y"});
    kernel.model = {model["angle"].real(), model["along"].real(),   model["across"].real(),
                    model["noise"].real(), model["slope_x"].real(), model["slope_y"].real()};
  }
  kernel.refined = node.has("refined") && node["refined"].truth();
  return kernel;
}

rklt::BankEntry entry_at(const Node& node, int height, int width) {
  node.allow_only(
      {"vertical", "horizontal", "vertical_dual", "horizontal_dual", "ends", "secondary"});
  rklt::BankEntry entry{matrix_at(node["vertical"], height), matrix_at(node["horizontal"], width)};
  if (node.has("vertical_dual")) entry.vertical_dual = matrix_at(node["vertical_dual"], height);
  if (node.has("horizontal_dual"))
    entry.horizontal_dual = matrix_at(node["horizontal_dual"], width);
  if (node.has("ends")) {
    node["ends"].allow_only({"vertical", "horizontal"});
    entry.ends = {ends_at(node["ends"]["vertical"]), ends_at(node["ends"]["horizontal"])};
  }
  if (node.has("secondary")) entry.secondary = kernel_at(node["secondary"]);
  try {
    const rklt::EntryTransform runs(entry);
  } catch (const std::invalid_argument& error) {
    node.refuse(std::string("cannot run: ") + error.what());
  }
  return entry;
}

std::vector<int> modes_at(const Node& node, const std::string& key) {
  std::vector<int> modes;
  if (!node.has(key)) return modes;
  for (const Node& mode : node[key].list(0, longest_list)) modes.push_back(mode.whole(0, 32767));
  return modes;
}

StoredBank bank_at(const Node& root) {
  if (!root.has("format") || !root["format"].is(bank_format))
    root.refuse("is not a bank: its \"format\" must be \"rklt bank\"");
  const int version = root["version"].whole(bank_version, 1000000);
  if (version > bank_version) {
    root["version"].refuse("is " + std::to_string(version) +
                           ", which needs a newer rklt; this one reads " +
                           std::to_string(bank_version));
  }
  root.allow_only({"format", "version", "classes"});
  StoredBank bank;
  for (const Node& node : root["classes"].list(1, longest_list)) {
    node.allow_only({"height", "width", "modes", "transposed_modes", "entries"});
    StoredClass& stored =
        bank.emplace_back(StoredClass{node["height"].whole(4, 64), node["width"].whole(4, 64),
                                      modes_at(node, "modes"), modes_at(node, "transposed_modes")});
    for (const Node& entry : node["entries"].list(1, longest_list))
      stored.entries.push_back(entry_at(entry, stored.height, stored.width));
  }
  return bank;
}

}  // namespace

StoredBank read_bank(const Path& path) {
  return about(path, [&path] {
    const Json root = parsed(read_text(path));
    return bank_at({root, ""});
  });
}

}  // namespace cli
