#include "fit/contest.hpp"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <stdexcept>

#include "fit/transform_sets.hpp"
#include "io/planes.hpp"
#include "io/table.hpp"
#include "support/threads.hpp"

namespace cli {
namespace {

using Progress = std::function<void(double)>;
using Blocks = std::vector<Eigen::MatrixXd>;

// Steps are in levels of 8 bits.
constexpr std::array<int, 4> contest_steps{8, 14, 25, 45};
constexpr int fitting_step = 14;
constexpr std::size_t blocks_for_a_group = 2500;

int depth_of(const rklt::Picture& picture) { return bits_of(picture.peak); }
double level_of(const rklt::Picture& picture) { return 1 << (depth_of(picture) - 8); }

double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// The part of `progress` from `from` to `to`.
Progress part_of(const Progress& progress, double from, double to) {
  return [=](double share) { progress(from + share * (to - from)); };
}

/// Appends at most `most` of the `blocks`, evenly spread.
void append_spread(const Blocks& blocks, std::size_t most, Blocks& target) {
  const std::size_t count = std::min(most, blocks.size());
  for (std::size_t k = 0; k < count; ++k) target.push_back(blocks[k * blocks.size() / count]);
}

/// What the coder leaves for the DCT, in levels, by group of modes.
std::array<Blocks, group_count> collect_residuals(const PictureSet& training, int size,
                                                  const Progress& progress) {
  using Residuals = Eigen::Matrix<std::int16_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  std::array<Blocks, group_count> kept;
  const std::size_t pictures = training.loaders.size();
  for (std::size_t k = 0; k < pictures; ++k) {
    progress(static_cast<double>(k) / static_cast<double>(pictures));
    const rklt::Picture picture = training.loaders[k]();
    std::array<Blocks, group_count> all;
    encode_picture(picture.channels[0], dct_alone(size).bank(depth_of(picture)),
                   fitting_step * level_of(picture), [&](int mode, const std::int16_t* residuals) {
                     all.data()[group_of(mode)].emplace_back(
                         Residuals::Map(residuals, size, size).cast<double>() / level_of(picture));
                   });
    for (std::size_t group = 0; group < kept.size(); ++group)
      append_spread(all[group], blocks_for_a_group / pictures + 1, kept[group]);
  }
  return kept;
}

void fit_ends(const PictureSet& training, int count, const Progress& progress, Contest& contest) {
  const auto groups = collect_residuals(training, contest.size, part_of(progress, 0, 0.2));
  Blocks mixed;
  for (const Blocks& blocks : groups)
    append_spread(blocks, blocks_for_a_group / group_count, mixed);
  const auto pairs = static_cast<std::size_t>(count);
  if (mixed.size() < pairs) {
    throw TooFewBlocks(training.description + ": prediction leaves " +
                       std::to_string(mixed.size()) + " blocks to transform, but --count " +
                       std::to_string(count) + " needs at least as many");
  }
  // A group with only a few blocks for each pair would fit their noise, so it takes those of all.
  const auto fit = [&](std::size_t group) {
    const Blocks& blocks = groups[group].size() < 10 * pairs ? mixed : groups[group];
    contest.ends[group] = rklt::fit_klts(blocks, count, fitting_step);
  };
  share_out(groups.size(), std::thread::hardware_concurrency(), fit, part_of(progress, 0.2, 1));
}

struct Coded {
  rklt::CurvePoint point;
  Entrant cost;
};

Coded code_and_check(const rklt::Picture& picture, const TransformBank& bank, int levels) {
  const rklt::Plane& plane = picture.channels[0];
  const double step = levels * level_of(picture);
  const double start = thread_seconds();
  const EncodedPicture encoded = encode_picture(plane, bank, step);
  const double middle = thread_seconds();
  const rklt::Plane decoded = decode_picture(encoded.bytes, plane.rows(), plane.cols(), bank, step);
  const Entrant cost{"", 0, 0, middle - start, thread_seconds() - middle, encoded.bytes.size()};
  if ((decoded != encoded.decoded).any())
    throw std::runtime_error("the decoder's picture differs from the encoder's");
  const double mse = (decoded.cast<double>() - plane.cast<double>()).square().mean();
  const double psnr = 10 * std::log10(std::pow(picture.peak, 2) / mse);
  const double rate = 8 * static_cast<double>(cost.bytes) / static_cast<double>(plane.size());
  return {{levels, {mse, psnr, {}}, rate}, cost};
}

void add_picture(const rklt::Picture& picture, const std::vector<TransformSet>& sets,
                 const Progress& progress, Contest& contest) {
  constexpr std::size_t steps = contest_steps.size();
  std::vector<TransformBank> banks(sets.size());
  on_all_cores(sets.size(), [&](std::size_t k) { banks[k] = sets[k].bank(depth_of(picture)); });
  std::vector<Coded> results(sets.size() * steps);
  const auto code = [&](std::size_t k) {
    results[k] = code_and_check(picture, banks[k / steps], contest_steps[k % steps]);
  };
  share_out(results.size(), std::thread::hardware_concurrency(), code, progress);
  std::vector<rklt::Curve> curves(sets.size());
  for (std::size_t k = 0; k < results.size(); ++k) {
    curves[k / steps].push_back(results[k].point);
    Entrant& entrant = contest.entrants[k / steps];
    entrant.encode_seconds += results[k].cost.encode_seconds;
    entrant.decode_seconds += results[k].cost.decode_seconds;
    entrant.bytes += results[k].cost.bytes;
  }
  ++contest.pictures;
  const auto rate = [&curves](const rklt::Curve& curve) { return rklt::bd_rate(curve, curves[0]); };
  if (!std::all_of(curves.begin(), curves.end(), rate)) return;
  ++contest.rated_pictures;
  for (std::size_t k = 0; k < sets.size(); ++k) contest.entrants[k].bd_rate_sum += *rate(curves[k]);
}

/// A row for each pair: its group, and its vertical and horizontal ends.
Cell cell_of_ends(const Contest& contest) {
  Cell rows = Cell::array();
  for (std::size_t group = 0; group < contest.ends.size(); ++group) {
    for (const auto& [vertical, horizontal] : contest.ends[group])
      rows.push_back({group, vertical.first, vertical.last, horizontal.first, horizontal.last});
  }
  return rows;
}

}  // namespace

std::array<PictureSet, 2> halves_of(const rklt::Picture& picture, const std::string& name) {
  const rklt::Plane& plane = picture.channels[0];
  if (plane.cols() < 2) throw TooFewBlocks(name + " is too narrow to hold out a half");
  const auto half = [&](const char* side, const rklt::Plane& part) {
    return PictureSet{std::string("the ") + side + " half of " + name,
                      {[part, peak = picture.peak] { return rklt::Picture{{part}, peak}; }}};
  };
  return {half("left", plane.leftCols(plane.cols() / 2)),
          half("right", plane.rightCols(plane.cols() - plane.cols() / 2))};
}

Contest hold_contest(const PictureSet& training, const PictureSet& test, int size, int count,
                     const Progress& progress) {
  Contest contest{size, training.description, test.description, {}, {}};
  fit_ends(training, count, part_of(progress, 0, 0.4), contest);
  std::vector<TransformSet> sets = fixed_sets(size);
  sets.push_back(fitted_set(size, contest.ends));
  for (const TransformSet& set : sets) contest.entrants.push_back({set.name, set.groups[0].size()});
  const double share = 0.6 / static_cast<double>(test.loaders.size());
  for (const auto& load : test.loaders) {
    const double done = 0.4 + share * contest.pictures;
    add_picture(load(), sets, part_of(progress, done, done + share), contest);
  }
  return contest;
}

void write_contest(std::ostream& out, const Contest& contest, Format format) {
  std::vector<Row> rows;
  for (const Entrant& entrant : contest.entrants) {
    Row& row = rows.emplace_back(Row{
        {"transforms", entrant.name},
        {"pairs", entrant.pairs},
        {"bd_rate",
         contest.rated_pictures > 0 ? Cell(entrant.bd_rate_sum / contest.rated_pictures) : Cell()},
        {"bytes", entrant.bytes},
        {"encode_seconds", entrant.encode_seconds},
        {"decode_seconds", entrant.decode_seconds}});
    if (format == Format::table) continue;
    row["bd_pictures"] = contest.rated_pictures;
    row["fitted_on"] = contest.fitted_on;
    row["measured_on"] = contest.measured_on;
    row["ends"] = &entrant == &contest.entrants.back() ? cell_of_ends(contest) : Cell();
  }
  if (format == Format::table) {
    out << "An intra coder with " << contest.size << "x" << contest.size
        << " blocks, in which each block takes the best pair of a set.\nFitted on "
        << readable(contest.fitted_on) << ", and measured on " << readable(contest.measured_on)
        << ".\nbd_rate is the per cent more bytes than with the DCT alone, at the same PSNR.\n\n";
  }
  write_table(out, rows, format);
  if (format == Format::table && contest.rated_pictures < contest.pictures) {
    out << contest.pictures - contest.rated_pictures << " of " << contest.pictures
        << " pictures have no BD-rate, because their curves have fewer than four rising points.\n";
  }
}

void write_ends(std::ostream& out, const Contest& contest) {
  out << "// {{vertical first, last}, {horizontal first, last}} for rklt::boundary_klt("
      << contest.size << ", first, last)\nconst rklt::KltPair fitted[" << group_count << "]["
      << contest.ends[0].size() << "] = {\n";
  for (std::size_t group = 0; group < contest.ends.size(); ++group) {
    out << "    // Prediction: " << group_names[group] << "\n    {";
    for (std::size_t k = 0; k < contest.ends[group].size(); ++k) {
      const auto& [vertical, horizontal] = contest.ends[group][k];
      out << (k == 0 ? "" : (k % 3 == 0 ? ",\n     " : ", ")) << "{{" << vertical.first << ", "
          << vertical.last << "}, {" << horizontal.first << ", " << horizontal.last << "}}";
    }
    out << "},\n";
  }
  out << "};\n";
}

}  // namespace cli
