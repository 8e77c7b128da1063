// One block a call, as the peers are called.
#include <rklt/blocks.hpp>
#include <rklt/exact.hpp>

#include "calls.hpp"

namespace {

void list_one_block() {
  const Workload& load = workload("512");
  const rklt::QuantizationTable table = rklt::jpeg_table(75);
  const auto list_bytes = [&load](const char* work, const char* name, const auto& prepared) {
    list_single_calls({work, " 8", name}, prepared, 8, load.pixels.data(), load.decoded.data());
  };
  const rklt::LevelShift shift = rklt::LevelShift::on;
  list_bytes("single fixed", "DCT", rklt::FixedPointTransform(rklt::dct(8), table, shift));
  list_bytes("single fixed", "KLT", rklt::FixedPointTransform(rklt::klt(8, 0.95), table, shift));
  list_bytes("single L", "L30", rklt::Quantizer<rklt::L30>(table, shift));
  for (const int size : {4, 8, 16, 32}) {
    list_single_calls({"single residual", " " + std::to_string(size), "DCT"},
                      rklt::FixedPointTransform(rklt::dct(size), 8), size, residuals().input.data(),
                      residuals().output.data());
  }
}

const bool one_block_listed = add_lister(list_one_block);

}  // namespace
