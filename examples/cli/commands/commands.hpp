// The subcommands and their options. Eigen stays out of here, so that the parser compiles quickly.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/format.hpp"

namespace cli {

struct TransformOptions {
  std::vector<std::string> names;
  std::vector<std::string> matrix_files;
  std::optional<int> size;
  std::optional<int> pick;
};

struct ModelOptions {
  std::optional<double> rho;
  std::string covariance_file;
  std::string image_file;
};

struct CodingOptions {
  bool paper = false;
  bool level_shift = false;
  std::string form = "separable";
  bool fixed_point = false;
  std::optional<int> peak;
};

struct PaperOptions {
  std::vector<std::string> paths;
  Format format = Format::table;
};

struct KltOptions {
  int size = 8;
  double rho = 0;
  bool spectrum = false;
  Format format = Format::table;
};

struct SweepOptions {
  int size = 8;
  std::optional<double> alpha;
  std::optional<double> step;
  std::string rounding = "nearest";
  int largest_entry = 1;
  std::optional<int> pick;
  Format format = Format::table;
};

struct MetricsOptions {
  TransformOptions transforms;
  ModelOptions model;
  std::string reference;
  std::string noise_weight;  ///< Empty for the default.
  bool paper = false;
  Format format = Format::table;
};

struct DesignOptions {
  ModelOptions model;
  std::optional<int> max_additions;
  std::optional<int> max_shifts;
  int largest_entry = 12;
  bool lifting = false;
  std::optional<int> size;
  std::string objective = "gain";
  std::optional<bool> constant_row;
  std::optional<int> pick;
  Format format = Format::table;
};

struct ExportOptions {
  TransformOptions transforms;
  std::string bank;
  std::string language;
  std::string name;
  std::optional<int> width;
  bool pipelined = false;
  bool test_bench = false;
  bool block = false;
  std::optional<int> quality;
  std::string output;
};

struct CompressOptions {
  std::string image;
  TransformOptions transforms;
  std::optional<int> keep;
  std::optional<int> quality;
  std::optional<double> step;
  CodingOptions coding;
  bool gray = false;
  std::string output;
  Format format = Format::table;
};

struct CompareOptions {
  std::vector<std::string> paths;
  bool recursive = false;
  TransformOptions transforms;
  std::vector<std::string> keep;
  std::vector<std::string> quality;
  std::vector<double> steps;
  CodingOptions coding;
  bool jpeg = false;
  std::optional<int> threads;
  std::string report;
  std::string csv;
  std::string json;
  Format format = Format::table;
};

struct FitOptions {
  static constexpr int all_sizes = 0;

  std::vector<std::string> paths;
  std::vector<std::string> test;
  bool recursive = false;
  int every = 1;
  std::optional<int> size;
  int count = 4;
  std::optional<int> kernels;
  std::optional<int> bits;
  std::string bank;
  std::string output;
  TransformOptions transforms;
  std::vector<std::string> rows;
  std::vector<double> steps{8, 14, 25, 45};
  int modes = 4;
  std::string report;
  std::string points;
  std::optional<int> peak;
  Format format = Format::table;
};

/// Each prints to standard output, and throws what it cannot do.
void run(const PaperOptions& options);
void run(const KltOptions& options);
void run(const SweepOptions& options);
void run(const MetricsOptions& options);
void run(const DesignOptions& options);
void run(const ExportOptions& options);
void run(const CompressOptions& options);
void run(const CompareOptions& options);
void run(const FitOptions& options);

/// What `./run demo` shows: `rklt_demo FOLDER [PICTURE]` runs the paper on one picture.
int show_demo(int argc, char** argv);

/// Calls `program`, prints any error that it throws, and returns the exit status.
int report_errors(int (*program)(int, char**), int argc, char** argv);

}  // namespace cli
