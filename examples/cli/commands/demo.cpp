#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <rklt/blocks.hpp>
#include <vector>

#include "commands/choices.hpp"
#include "commands/scoring.hpp"
#include "compare/report.hpp"
#include "compare/tables.hpp"
#include "fit/showcase.hpp"
#include "io/picture_file.hpp"
#include "io/table.hpp"

namespace cli {
namespace {

using Bytes = Eigen::Array<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

rklt::Picture generated_picture() {
  std::cout << "No photograph is at hand, so this is a generated Markov field with rho = 0.95.\n";
  const Eigen::ArrayXXd field = 128 + 40 * rklt::markov_field(512, 512, {0.95, 0.95}, 1);
  return {{field.round().max(0).min(255).cast<std::uint16_t>()}};
}

/// The nanoseconds a block, at best, of each of `passes` in turn.
template <class Coefficient, class... Passes>
std::array<double, sizeof...(Passes)> nanoseconds_per_block(Bytes bytes, const Passes&... passes) {
  const std::ptrdiff_t count = rklt::block_count(bytes.cols(), bytes.rows());
  std::vector<Coefficient> coefficients(static_cast<std::size_t>(64 * count));
  const auto time = [&](const auto& pass) {
    std::chrono::duration<double, std::nano> best = std::chrono::hours(1);
    for (int run = 0; run < 25; ++run) {
      const auto start = std::chrono::steady_clock::now();
      pass(rklt::ImageView<std::uint8_t>{bytes.data(), bytes.cols(), bytes.rows(), bytes.cols()},
           rklt::BlockView<Coefficient>{coefficients.data(), count});
      best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
    }
    return best.count() / static_cast<double>(count);
  };
  return {time(passes)...};
}

template <class Shipped>
double speed_of(const Bytes& bytes) {
  return nanoseconds_per_block<std::int16_t>(
      bytes, [](auto image, auto blocks) { rklt::forward_blocks<Shipped>(image, blocks); })[0];
}

double speed_of(const rklt::NamedTransform& transform, const Bytes& bytes) {
  if (transform.name == "T1") return speed_of<rklt::T1>(bytes);
  if (transform.name == "T2") return speed_of<rklt::T2>(bytes);
  if (transform.name == "T3") return speed_of<rklt::T3>(bytes);
  if (transform.name == "T4") return speed_of<rklt::T4>(bytes);
  const rklt::FloatTransform exact(transform.matrix);
  return nanoseconds_per_block<float>(
      bytes, [&exact](auto image, auto blocks) { rklt::forward_blocks(image, blocks, exact); })[0];
}

/// The paper's experiment.
void show_retention(const Plan& plan, const rklt::Picture& picture, const Bytes& bytes,
                    const Path& folder, const Path& input) {
  std::vector<Row> rows;
  for (const rklt::NamedTransform& transform : plan.transforms) {
    const rklt::Compressed result = keep_first(picture, transform, 15, plan.coding);
    std::string file = transform.name + ".png";
    std::replace(file.begin(), file.end(), ':', '-');
    check_outputs({folder / file}, {input});
    write_picture(folder / file, result.picture);
    // The float kernel uses the symmetry of the rows, which leaves 32 of each operation.
    const rklt::TransformCost cost = rklt::cost_of(transform);
    rows.push_back({{"transform", transform.name},
                    {"mse", result.quality.mse},
                    {"psnr", result.quality.psnr},
                    {"mssim", cell_of(result.quality.mssim)},
                    {"additions", cost.multiplications == 0 ? cost.additions : 32},
                    {"multiplications", cost.multiplications == 0 ? 0 : 32},
                    {"ns_per_block", speed_of(transform, bytes)},
                    {"file", file}});
  }
  std::cout << readable(input.filename().string()) << ", " << bytes.cols() << " x " << bytes.rows()
            << " in grey, keeping 15 of 64 coefficients after a level shift.\nOperations are for 8 "
               "points; the time is of the forward transform with "
            << rklt::name_of(rklt::best_instruction_set()) << ".\n\n";
  write_table(std::cout, rows, Format::table);
  std::cout << "The 32 multiplications are those of the timed kernel.\n" << fast_dct_note << '\n';
}

/// What a codec would ship: the quantising kernels in both directions, and a JPEG file.
void show_fixed_point(const Bytes& bytes, const Path& folder, const Path& input) {
  constexpr int quality = 75;
  CompareOptions options;
  options.transforms.names = {"T4", "L30", "klt:0.95", "DCT"};
  options.keep = {"1"};
  options.coding.fixed_point = options.coding.level_shift = true;
  const Plan plan = plan_of(options);
  const rklt::Picture picture{{bytes.cast<std::uint16_t>()}};
  const Findings findings =
      study_picture(plan, input.filename().string(), picture, [](double /*share*/) {});
  const auto time = [&bytes](const auto& prepared) {
    return nanoseconds_per_block<std::int16_t>(
        bytes, [&](auto image, auto blocks) { rklt::forward_blocks(image, blocks, prepared); },
        [&](auto image, auto blocks) { rklt::inverse_blocks(blocks, image, prepared); });
  };
  const rklt::QuantizationTable table = rklt::jpeg_table(quality);
  const rklt::LevelShift shift = rklt::LevelShift::on;
  const std::array times{time(rklt::Quantizer<rklt::T4>(table, shift)),
                         time(rklt::Quantizer<rklt::L30>(table, shift)),
                         time(rklt::FixedPointTransform(plan.transforms[2].matrix, table, shift)),
                         time(rklt::FixedPointTransform(plan.transforms[3].matrix, table, shift))};
  std::vector<Row> rows;
  for (std::size_t t = 0; t < times.size(); ++t) {
    const rklt::CurvePoint point = quality_point(picture, plan.transforms[t], quality, plan.coding);
    const std::optional<ExtraBits>& bits = findings.outcomes[t].extra_bits;
    rows.push_back({{"transform", plan.transforms[t].name},
                    {"psnr", point.quality.psnr},
                    {"estimated_bpp", cell_of(point.bits_per_pixel)},
                    {"extra_bits_percent", bits ? Cell(bits->bd_rate) : Cell()},
                    {"ns_forward", times[t][0]},
                    {"ns_inverse", times[t][1]}});
  }
  std::cout << "\nIn fixed point, with JPEG's table at quality " << quality
            << ". Extra bits are the BD-rate against the DCT;\n"
               "the times are for a block, quantiser included.\n\n";
  write_table(std::cout, rows, Format::table);
  for (const std::string& caveat : caveats_of({plan, {findings}, findings, {}}))
    std::cout << readable(caveat) << '\n';

  const Path path = folder / "L30.jpg";
  check_outputs({path}, {input});
  const std::string file = JpegDraft(picture, plan.transforms[1], quality, {}).file();
  write_file(path, file);
  std::cout << "\nL30's coefficients, from 30 additions, are a standard JPEG file of "
            << file.size() << " bytes: " << path.string() << '\n';
}

}  // namespace

int show_demo(int argc, char** argv) {
  if (argc != 2 && argc != 3) throw std::runtime_error("usage: rklt_demo FOLDER [PICTURE]");
  const Path folder = argv[1];
  const Path input = argc == 3 ? argv[2] : "Markov field";
  PictureFile file = argc == 3 ? read_picture(input) : PictureFile{generated_picture(), {}};
  rklt::Picture& picture = file.picture = rklt::to_gray(file.picture);
  for (const std::string& doubt : doubts_about(file, std::nullopt)) warn_about(input, doubt);
  fit_to_format(picture, "demo.png");
  const Bytes bytes = (picture.channels[0].cast<int>() * 255 / picture.peak).cast<std::uint8_t>();
  Study study{plan_of({}), {}, {}, {}};
  study.plan.coding.options.level_shift = rklt::LevelShift::on;
  std::filesystem::create_directories(folder);
  show_retention(study.plan, picture, bytes, folder, input);
  show_fixed_point(bytes, folder, input);
  std::cout << "The pictures are in " << folder.string() << '\n' << std::flush;

  study.pictures = {
      study_picture(study.plan, input.filename().string(), picture, [](double /*share*/) {})};
  study.mean = mean_findings(study.pictures);
  check_outputs({folder / "report.html"}, {input});
  write_file(folder / "report.html", report_of(study));
  std::cout << "The full study is in " << (folder / "report.html").string() << "\n\n";
  show_savings(input.filename().string(), bytes.cast<std::uint16_t>());
  return 0;
}

}  // namespace cli
