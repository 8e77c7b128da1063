#include "workload.hpp"

#include <fstream>
#include <map>
#include <rklt/exact.hpp>

namespace {

using Tile = Eigen::Array<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Tile& tile() {
  static Tile bytes = (128 + 40 * rklt::markov_field(512, 512, {0.95, 0.95}, 1))
                          .max(0)
                          .min(255)
                          .cast<std::uint8_t>();
  return bytes;
}

std::vector<void (*)()>& listers() {
  static std::vector<void (*)()> all;
  return all;
}

}  // namespace

Workload::Workload(std::ptrdiff_t columns, std::ptrdiff_t rows) : width(columns), height(rows) {
  for (std::ptrdiff_t k = 0; k < width * height; ++k)
    pixels.data()[k] = tile()(k / width % 512, k % width % 512);
}

const Workload& workload(const std::string& size) {
  static std::map<std::string, Workload> made;
  if (size == "512") return made.try_emplace(size, 512, 512).first->second;
  if (size == "1080p") return made.try_emplace(size, 1920, 1080).first->second;
  return made.try_emplace(size, 7680, 4320).first->second;
}

Residuals::Residuals() {
  for (std::ptrdiff_t k = 0; k < tile().size(); ++k) {
    input.data()[k] = static_cast<std::int16_t>(tile().data()[k] - 128);
    const int neighbour =
        tile()(std::max<Eigen::Index>(k / 512 - 1, 0), std::max<Eigen::Index>(k % 512 - 1, 0));
    predicted.data()[k] = static_cast<std::int16_t>(tile().data()[k] - neighbour);
  }
}

const Residuals& residuals() {
  static const Residuals only;
  return only;
}

bool add_lister(void (*lister)()) {
  listers().push_back(lister);
  return true;
}

void list_benchmarks() {
  for (const auto lister : listers()) lister();
}

bool read_picture(const char* path) {
  return std::ifstream(path, std::ios::binary)
      .read(reinterpret_cast<char*>(tile().data()), tile().size())
      .good();
}
