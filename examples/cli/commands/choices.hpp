// From the options that several subcommands share to the library's values.
#pragma once

#include <optional>
#include <rklt/design.hpp>
#include <rklt/image.hpp>
#include <sstream>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "commands/commands.hpp"
#include "compare/study.hpp"
#include "io/output.hpp"

namespace cli {

using Transforms = std::vector<rklt::NamedTransform>;

/// Fails, in the words of the library, unless `low <= value <= high`.
template <class Value, class Low, class High>
void check_range(const std::string& name, Value value, Low low, High high) {
  if (value >= low && value <= high) return;
  std::ostringstream message;
  message << name << " = " << value << " is outside the valid range [" << low << ", " << high
          << "]";
  throw std::runtime_error(message.str());
}

/// The named transforms and then those from files, which must have one size. With none given, those
/// of `fallback`.
Transforms chosen_transforms(const TransformOptions& options,
                             const std::vector<std::string>& fallback = {});

/// `files` and the matrix files: what no output may replace.
std::vector<Path> inputs_of(const TransformOptions& options, std::vector<Path> files = {});

using Model = std::variant<double, Eigen::MatrixXd>;

/// The `conventions` give the grey of a picture.
Model chosen_model(const ModelOptions& options, Eigen::Index size,
                   rklt::Conventions conventions = rklt::Conventions::standard);

/// `jpeg` says that the result is a JPEG file.
Coding chosen_coding(const CodingOptions& options, bool jpeg);

/// Fails, before any picture is read, if `coding` needs kernels that `transform` does not have.
void check_kernels(const rklt::NamedTransform& transform, const Coding& coding);

/// By default the paper's study, with each rounded KLT beside its exact one. A lone transform, or
/// matrix files alone, get the DCT beside them.
Plan plan_of(const CompareOptions& options);

/// Warns on standard error if a picture's mean would leak into the coefficients that are dropped.
void warn_of_leak(const rklt::NamedTransform& transform, const CodingOptions& options);

/// The item that `--pick` names, counting from 1.
template <class Item>
const Item& picked(const std::vector<Item>& items, int pick) {
  check_range("--pick", pick, 1, static_cast<int>(items.size()));
  return items[static_cast<std::size_t>(pick - 1)];
}

}  // namespace cli
