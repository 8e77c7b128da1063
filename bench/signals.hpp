// How a benchmark of one long signal is listed.
#pragma once

#include <Eigen/Core>
#include <array>
#include <functional>
#include <string>

/// Powers of two, a prime and powers of ten.
inline constexpr std::array<Eigen::Index, 6> signal_lengths{1024,  4096,    4099,
                                                            65536, 100'000, 1'000'000};

/// Makes a plan for a signal, and returns what transforms it once.
using SignalSetup = std::function<std::function<void()>(const Eigen::VectorXd& signal)>;

/// Lists signal/LENGTH/CONTENDER, in transforms a second. `setup` runs once, untimed.
void add_signal_benchmark(Eigen::Index length, const std::string& contender,
                          const SignalSetup& setup);
