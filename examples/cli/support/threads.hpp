// Sharing work out among the cores.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <future>
#include <thread>
#include <vector>

namespace cli {

/// Receives the share of some work that is done.
using Progress = std::function<void(double)>;

/// The part of `progress` from `from` to `to`.
inline Progress part_of(const Progress& progress, double from, double to) {
  return [=](double share) { progress(from + share * (to - from)); };
}

/// Calls `work` for each index, and `progress` on this thread alone. After an exception, no more
/// work is begun.
inline void share_out(std::size_t count, unsigned threads,
                      const std::function<void(std::size_t)>& work, const Progress& progress) {
  std::atomic<std::size_t> next{0};
  const auto take_turns = [&](bool reports) {
    for (std::size_t index = next++; index < count; index = next++) {
      if (reports) progress(static_cast<double>(index) / static_cast<double>(count));
      try {
        work(index);
      } catch (...) {
        next = count;
        throw;
      }
    }
  };
  std::vector<std::future<void>> others;
  for (unsigned k = 1; k < threads && k < count; ++k)
    others.push_back(std::async(std::launch::async, take_turns, false));
  take_turns(true);
  for (std::future<void>& other : others) other.get();
}

/// An `rklt::ForEach`.
inline void on_all_cores(std::size_t count, const std::function<void(std::size_t)>& work) {
  share_out(count, std::thread::hardware_concurrency(), work, [](double /*share*/) {});
}

}  // namespace cli
