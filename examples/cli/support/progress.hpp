// A progress bar on standard error, if that is a terminal.
#pragma once

#include <unistd.h>

#include <cstddef>
#include <iostream>
#include <optional>
#include <string>

namespace cli {

class ProgressBar {
 public:
  void show(double share) {
    const auto percent = static_cast<std::size_t>(100 * share);
    if (!on_terminal_ || shown_ == percent) return;
    shown_ = percent;
    std::cerr << "\r[" + std::string(percent / 2, '#') + std::string(50 - percent / 2, ' ') + "] " +
                     std::to_string(percent) + " %";
  }

  void clear() {
    if (shown_) std::cerr << "\r\x1B[K";
    shown_.reset();
  }

 private:
  bool on_terminal_ = isatty(STDERR_FILENO) != 0;
  std::optional<std::size_t> shown_;
};

}  // namespace cli
