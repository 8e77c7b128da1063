#include "fit/plan.hpp"

#include <algorithm>
#include <set>

#include "codec/levels.hpp"
#include "commands/choices.hpp"
#include "fit/bank_sets.hpp"
#include "fit/bank_training.hpp"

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
  wanted.erase(directional_short_name);
  wanted.erase(model_short_name);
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
  std::set<std::string> names{fitted_name, directional_name, model_name};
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

rklt::BankOptions bank_options_of(const FitOptions& options) {
  rklt::BankOptions bank;
  bank.pairs = options.count - 1;
  bank.kernels = options.kernels.value_or(bank.kernels);
  bank.bits = options.bits.value_or(bank.bits);
  check_range("--kernels", bank.kernels, 0, 32);
  check_range("--bits", bank.bits, 3, 12);
  return bank;
}

bool lists_row(const FitOptions& options, const std::string& row) {
  return std::count(options.rows.begin(), options.rows.end(), row) > 0;
}

/// With all sizes it is one of the usual rows. Otherwise something must ask for it.
bool fits_a_bank(const FitOptions& options) {
  if (lists_row(options, directional_short_name)) return true;
  if (lists_row(options, model_short_name) || !options.bank.empty()) return false;
  return options.kernels || options.bits || !options.output.empty() ||
         (options.rows.empty() && options.size == FitOptions::all_sizes);
}

TransformSet stored_set(const StoredBank& bank, const std::string& file, const FitPlan& plan) {
  const auto has_its_name = [&file](const TransformSet& set) { return set.name == file; };
  if (std::any_of(plan.sets.begin(), plan.sets.end(), has_its_name))
    throw std::runtime_error("another row has this name");
  return set_of_bank(bank, file, plan.sizes);
}

}  // namespace

FitPlan fit_plan_of(const FitOptions& options) {
  check_range("--count", options.count, 1, 32);
  check_range("--modes", options.modes, 1, mode_count);
  const StoredBank stored = options.bank.empty() ? StoredBank() : read_bank(options.bank);
  const int size = options.size.value_or(8);
  SizeRange sizes = size == FitOptions::all_sizes ? SizeRange{} : SizeRange{size, size};
  if (!stored.empty() && !options.size)
    sizes = about(options.bank, [&] { return sizes_of(stored); });
  const rklt::BankOptions bank = bank_options_of(options);
  FitPlan plan{sizes, steps_of(options), options.modes, fixed_sets(sizes), options.count};
  if (!options.rows.empty() || !stored.empty()) keep_rows(options.rows, plan);
  if (fits_a_bank(options)) plan.bank = bank;
  if (!stored.empty()) {
    if (plan.fits()) throw std::runtime_error("--bank fits nothing, so --rows cannot name a fit");
    plan.sets.push_back(
        about(options.bank, [&] { return stored_set(stored, options.bank, plan); }));
  }
  add_users_sets(options.transforms, plan);
  if (lists_row(options, model_short_name)) plan.sets.push_back(model_set(sizes, bank));
  return plan;
}

}  // namespace cli
