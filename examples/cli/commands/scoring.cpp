#include "commands/scoring.hpp"

#include <algorithm>
#include <iostream>

#include "io/planes.hpp"
#include "io/table.hpp"

namespace cli {

int brightest(const rklt::Picture& picture) {
  int largest = 0;
  for (const rklt::Plane& plane : picture.channels)
    largest = std::max<int>(largest, largest_sample(plane, {0, plane.size()}));
  return largest;
}

std::vector<std::string> doubts_about(const PictureFile& file, std::optional<int> peak) {
  const rklt::Picture& picture = file.picture;
  std::vector<std::string> doubts = file.metadata.passed_over;
  if (const Eigen::Index hidden = (picture.alpha == 0).count(); hidden > 0) {
    doubts.push_back(std::to_string(hidden) + " of its " + std::to_string(picture.alpha.size()) +
                     " pixels are fully transparent, but their hidden values count in the figures");
  }
  const int bits = !peak && picture.peak == 65535 ? bits_of(brightest(picture)) : 16;
  if (bits <= 12) {
    const int likely = (1 << std::max(8, bits + bits % 2)) - 1;
    doubts.push_back("it uses no more than " + std::to_string(bits) +
                     " of its 16 bits, but PSNR and MSSIM count white as 65535; if white is " +
                     std::to_string(likely) + ", give --peak " + std::to_string(likely));
  }
  return doubts;
}

void warn_about(const Path& path, const std::string& doubt) {
  std::cerr << "rklt: warning: " << readable(path.string()) << ": " << doubt << '\n';
}

void set_peak(rklt::Picture& picture, std::optional<int> peak, const Coding& coding) {
  const int depth = picture.peak;
  if (peak) {
    const std::string option = "--peak " + std::to_string(*peak);
    if (*peak > picture.peak)
      throw std::runtime_error(option + " exceeds " + std::to_string(picture.peak) +
                               ", the most that the file can hold");
    if (const int largest = brightest(picture); largest > *peak)
      throw std::runtime_error(option + " is below the largest sample, " + std::to_string(largest));
    picture.peak = *peak;
  }
  if (coding.arithmetic == Arithmetic::exact) return;
  if (picture.peak > 255) {
    throw std::runtime_error(
        std::string(coding.arithmetic == Arithmetic::jpeg ? "JPEG" : "--fixed-point") +
        " cannot hold more than 8 bits, and the picture has " +
        std::to_string(bits_of(picture.peak)));
  }
  if (depth >= 255) return;
  for (rklt::Plane& plane : picture.channels) rescale(plane, depth, 255);
  picture.peak = rescale(static_cast<std::uint32_t>(picture.peak), depth, 255);
}

}  // namespace cli
