#include "commands/choices.hpp"

#include <algorithm>
#include <charconv>
#include <iostream>
#include <set>
#include <thread>

#include "commands/scoring.hpp"
#include "io/picture_file.hpp"
#include "io/table.hpp"

namespace cli {
namespace {

/// Items such as "15" and "1-45", in rising order and each once.
std::vector<int> settings_of(const std::vector<std::string>& items, const char* name, int low,
                             int high) {
  std::set<int> settings;
  for (const std::string& item : items) {
    const char* const end = item.data() + item.size();
    int first = 0;
    std::from_chars_result read = std::from_chars(item.data(), end, first);
    int last = first;
    if (read.ec == std::errc() && read.ptr != end && *read.ptr == '-')
      read = std::from_chars(read.ptr + 1, end, last);
    if (read.ec != std::errc() || read.ptr != end || first < low || last < first || last > high) {
      throw std::runtime_error(std::string(name) + " = '" + item +
                               "' is not a number or a rising span within the valid range " +
                               std::to_string(low) + "-" + std::to_string(high));
    }
    while (first <= last) settings.insert(first++);
  }
  return {settings.begin(), settings.end()};
}

}  // namespace

Transforms chosen_transforms(const TransformOptions& options,
                             const std::vector<std::string>& fallback) {
  Transforms from_files;
  for (const std::string& file : options.matrix_files) {
    from_files.push_back(
        about(file, [&] { return rklt::parse_transform(file, read_text(file), options.pick); }));
  }
  const Eigen::Index size =
      options.size.value_or(from_files.empty() ? 8 : from_files[0].matrix.rows());
  Transforms transforms;
  const auto add = [&transforms](const rklt::NamedTransform& transform) {
    const auto same = [&transform](const rklt::NamedTransform& other) {
      return other.name == transform.name;
    };
    if (std::none_of(transforms.begin(), transforms.end(), same)) transforms.push_back(transform);
  };
  for (const std::string& name :
       options.names.empty() && from_files.empty() ? fallback : options.names) {
    add(rklt::find_transform(name, size));
  }
  for (const rklt::NamedTransform& transform : from_files) {
    if (transform.matrix.rows() != size) {
      throw std::runtime_error(transform.name + ": the matrix has size " +
                               std::to_string(transform.matrix.rows()) + ", but must have size " +
                               std::to_string(size));
    }
    add(transform);
  }
  return transforms;
}

std::vector<Path> inputs_of(const TransformOptions& options, std::vector<Path> files) {
  files.insert(files.end(), options.matrix_files.begin(), options.matrix_files.end());
  return files;
}

void check_kernels(const rklt::NamedTransform& transform, const Coding& coding) {
  if (coding.arithmetic != Arithmetic::fixed_point) return;
  about(transform.name, [&] { quantize({{rklt::Plane::Zero(1, 1)}}, transform, 50, coding); });
}

Model chosen_model(const ModelOptions& options, Eigen::Index size, rklt::Conventions conventions) {
  if (options.rho) return *options.rho;
  if (!options.covariance_file.empty()) {
    return about(options.covariance_file,
                 [&] { return rklt::parse_matrix(read_text(options.covariance_file)); });
  }
  const PictureFile file = read_picture(options.image_file);
  for (const std::string& loss : file.metadata.passed_over) warn_about(options.image_file, loss);
  const rklt::Picture gray = rklt::to_gray(file.picture, conventions);
  return about(options.image_file,
               [&] { return rklt::estimate_covariance(gray.channels[0], size); });
}

Coding chosen_coding(const CodingOptions& options, bool jpeg) {
  Coding coding{
      {options.paper ? rklt::Conventions::paper : rklt::Conventions::standard,
       options.level_shift ? rklt::LevelShift::on : rklt::LevelShift::off,
       options.form == "similarity" ? rklt::BlockForm::similarity : rklt::BlockForm::separable},
      jpeg ? Arithmetic::jpeg
           : (options.fixed_point ? Arithmetic::fixed_point : Arithmetic::exact)};
  const std::string kernels = jpeg ? "JPEG" : "--fixed-point";
  if (coding.arithmetic != Arithmetic::exact && options.paper)
    throw std::runtime_error(kernels + " rounds and clips the picture, which --paper must not");
  if (coding.arithmetic != Arithmetic::exact && coding.options.form != rklt::BlockForm::separable)
    throw std::runtime_error(kernels + " has only the separable form, not --form similarity");
  return coding;
}

Plan plan_of(const CompareOptions& options) {
  const std::vector<std::string> paper{"T1",      "klt:0.3", "T2",      "klt:0.4", "T3",
                                       "klt:0.7", "T4",      "klt:0.8", "DCT"};
  Plan plan{chosen_transforms(options.transforms, paper),
            {},
            {},
            chosen_coding(options.coding, options.jpeg)};
  const auto size = static_cast<int>(plan.transforms[0].matrix.rows());
  check_range("the block size", size, 1, rklt::max_block_size);
  const std::vector<std::string> usual_keeps{"1-" + std::to_string(std::min(45, size * size))};
  plan.keeps =
      settings_of(options.keep.empty() ? usual_keeps : options.keep, "--keep", 0, size * size);
  plan.qualities = settings_of(options.quality, "--quality", 1, 100);
  for (const double step : options.steps) check_step(step, plan.coding);
  const std::set<double> steps(options.steps.begin(), options.steps.end());
  plan.steps.assign(steps.begin(), steps.end());
  if (size == 8 && plan.rates() == 0) plan.qualities = {10, 20, 30, 40, 50, 60, 70, 80, 90};
  if (size != 8 && (!plan.qualities.empty() || plan.coding.arithmetic != Arithmetic::exact))
    throw std::runtime_error(
        "--quality, --fixed-point and --jpeg need transforms of size 8; "
        "--steps takes any size");
  const rklt::NamedTransform dct = rklt::find_transform("DCT", size);
  const auto is_dct = [&dct](const rklt::NamedTransform& transform) {
    return transform.name == dct.name || transform.matrix == dct.matrix;
  };
  plan.has_yardstick = (plan.transforms.size() == 1 || options.transforms.names.empty()) &&
                       std::none_of(plan.transforms.begin(), plan.transforms.end(), is_dct);
  if (plan.has_yardstick) plan.transforms.push_back(dct);
  for (const rklt::NamedTransform& transform : plan.transforms) {
    check_kernels(transform, plan.coding);
    plan.costs.push_back(rklt::cost_of(transform));
  }
  check_range("--threads", options.threads.value_or(1), 1, 1024);
  plan.threads = options.threads ? static_cast<unsigned>(*options.threads)
                                 : std::thread::hardware_concurrency();
  return plan;
}

void warn_of_leak(const rklt::NamedTransform& transform, const CodingOptions& options) {
  if (options.level_shift || (transform.name != "T1" && transform.name != "W36")) return;
  std::cerr << "rklt: warning: " << transform.name
            << " has no constant row, so without a level shift the picture's mean leaks into other "
               "coefficients; try --level-shift\n";
}

}  // namespace cli
