#include "fit/plan.hpp"

#include <algorithm>
#include <set>

#include "codec/levels.hpp"
#include "commands/choices.hpp"

namespace cli {
namespace {

std::vector<double> steps_of(const FitOptions& options) {
  for (const double step : options.steps)
    check_range("--steps", step, Quantizer::least_step, Quantizer::most_step);
  const std::set<double> steps(options.steps.begin(), options.steps.end());
  return {steps.begin(), steps.end()};
}

/// Keeps the DCT, and those `rows` that are asked for. A row that the plan lacks has 8 points only.
void keep_rows(const std::vector<std::string>& rows, FitPlan& plan) {
  std::set<std::string> wanted(rows.begin(), rows.end());
  wanted.insert(plan.sets[0].short_name);
  if (wanted.erase(fitted_short_name) == 0) plan.count.reset();
  std::vector<TransformSet> kept;
  for (const TransformSet& set : plan.sets) {
    if (wanted.erase(set.short_name) > 0) kept.push_back(set);
  }
  if (!wanted.empty()) throw std::runtime_error("--rows " + *wanted.begin() + " needs --size 8");
  plan.sets = kept;
}

/// A transform of the catalogue has 8 points, or any number.
Transforms versions_of(const std::string& name, SizeRange sizes) {
  if (sizes.smallest == sizes.largest) return {rklt::find_transform(name, sizes.largest)};
  try {
    Transforms versions;
    for (const int size : sizes.all()) versions.push_back(rklt::find_transform(name, size));
    return versions;
  } catch (const std::invalid_argument&) {
    return {rklt::find_transform(name, 8)};
  }
}

rklt::NamedTransform matrix_in(const std::string& file, std::optional<int> pick, SizeRange sizes) {
  rklt::NamedTransform transform = rklt::parse_transform(file, read_text(file), pick);
  const std::vector<int> all = sizes.all();
  if (std::count(all.begin(), all.end(), transform.matrix.rows()) > 0) return transform;
  throw std::runtime_error(
      "the matrix has size " + std::to_string(transform.matrix.rows()) + ", but must have size " +
      (all.size() == 1 ? std::to_string(all[0]) + ", which --size sets" : "4, 8, 16 or 32"));
}

void add_users_sets(const TransformOptions& options, FitPlan& plan) {
  std::set<std::string> names{fitted_name};
  for (const TransformSet& set : plan.sets) names.insert(set.name);
  for (const std::string& name : options.names) {
    const Transforms versions = versions_of(name, plan.sizes);
    if (names.insert(versions[0].name).second)
      plan.sets.push_back(about(name, [&] { return users_set(versions, plan.sizes); }));
  }
  for (const std::string& file : options.matrix_files) {
    plan.sets.push_back(about(file, [&] {
      if (!names.insert(file).second) throw std::runtime_error("another row has this name");
      return users_set({matrix_in(file, options.pick, plan.sizes)}, plan.sizes);
    }));
  }
}

}  // namespace

FitPlan fit_plan_of(const FitOptions& options) {
  check_range("--count", options.count, 1, 32);
  check_range("--modes", options.modes, 1, mode_count);
  const SizeRange sizes =
      options.size == FitOptions::all_sizes ? SizeRange{} : SizeRange{options.size, options.size};
  FitPlan plan{sizes, steps_of(options), options.modes, fixed_sets(sizes), options.count};
  if (!options.rows.empty()) keep_rows(options.rows, plan);
  add_users_sets(options.transforms, plan);
  return plan;
}

}  // namespace cli
