#include "fit/residuals.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace cli {
namespace {

/// An even sample of a stream of blocks. Whenever it holds twice its share, every second block
/// goes, and the stride doubles.
struct Sample {
  Blocks blocks;
  std::size_t seen = 0;
  std::size_t stride = 1;
};

}  // namespace

Blocks spread_of(const Blocks& blocks, std::size_t most) {
  Blocks spread(std::min(most, blocks.size()));
  for (std::size_t k = 0; k < spread.size(); ++k)
    spread[k] = blocks[k * blocks.size() / spread.size()];
  return spread;
}

std::size_t quota_of(int size, std::size_t least) {
  constexpr BySize<std::size_t> quotas{{2500, 2500, 1250, 625}};
  return std::max(quotas[size], least);
}

ByClass<Blocks> collect_residuals(const PictureSet& pictures, const TransformSet& coder,
                                  EncoderSettings settings, const ModeClasses& classes,
                                  std::size_t least, const Progress& progress) {
  using Words = Eigen::Matrix<std::int16_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const std::vector<GraySource>& sources = pictures.pictures;
  const auto share_of = [&](int size) { return quota_of(size, least) / sources.size() + 1; };
  std::map<int, TransformBank> banks;  // By depth.
  for (const GraySource& source : sources)
    banks.try_emplace(source.bit_depth, coder.lists, coder.sizes, source.bit_depth);

  std::vector<ByClass<Sample>> each(sources.size(), ByClass<Sample>(classes));
  const auto code = [&](std::size_t k) {
    const int depth = sources[k].bit_depth;
    const auto visit = [&](Choice choice, const BlockWords& residuals) {
      const int size = choice.size;
      auto& [blocks, seen, stride] = each[k].items[size][classes.data()[choice.mode]];
      if (choice.transform < 0 || seen++ % stride != 0) return;
      blocks.emplace_back(Words::Map(residuals.data(), size, size).cast<float>() *
                          std::ldexp(1.0F, 8 - depth));
      if (blocks.size() < 2 * share_of(size)) return;
      blocks = spread_of(blocks, share_of(size));
      stride *= 2;
    };
    encode_picture(sources[k].load().channels[0], banks.at(depth), settings, visit);
    for (const int size : block_sizes) {
      for (Sample& sample : each[k].items[size])
        sample.blocks = spread_of(sample.blocks, share_of(size));
    }
  };
  share_out(each.size(), std::thread::hardware_concurrency(), code, progress);

  ByClass<Blocks> all(classes);
  for (ByClass<Sample>& picture : each) {
    for (const int size : block_sizes) {
      for (std::size_t k = 0; k < all.items[size].size(); ++k) {
        for (Eigen::MatrixXf& block : picture.items[size][k].blocks)
          all.items[size][k].push_back(std::move(block));
      }
    }
  }
  return all;
}

}  // namespace cli
