// FFTW's DCT-II in double, unnormalised and out of place, with a plan that it has measured.
#include <fftw3.h>

#include <cmath>
#include <memory>
#include <stdexcept>

#include "../signals.hpp"
#include "../workload.hpp"

namespace {

std::function<void()> plan_fftw(const Eigen::VectorXd& x) {
  const auto in = std::make_shared<Buffer<double>>(x.size());
  const auto out = std::make_shared<Buffer<double>>(x.size());
  const std::shared_ptr<fftw_plan_s> plan(fftw_plan_r2r_1d(static_cast<int>(x.size()), in->data(),
                                                           out->data(), FFTW_REDFT10, FFTW_MEASURE),
                                          fftw_destroy_plan);
  Eigen::VectorXd::Map(in->data(), x.size()) = x;  // Measuring has overwritten the input.
  fftw_execute(plan.get());
  if (std::abs(out->data()[0] - 2 * x.sum()) > 1e-9 * x.norm())
    throw std::runtime_error("FFTW's first coefficient is not twice the sum of the signal");
  return [in, out, plan] { fftw_execute(plan.get()); };
}

void list_fftw() {
  for (const Eigen::Index length : signal_lengths) add_signal_benchmark(length, "FFTW", plan_fftw);
}

const bool fftw_listed = add_lister(list_fftw);

}  // namespace
