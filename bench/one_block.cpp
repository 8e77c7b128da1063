// One block a call, in the loop that a codec would write.
#include <rklt/blocks.hpp>
#include <rklt/exact.hpp>

#include "workload.hpp"

namespace {

/// Lists "WORK quantize SIZE" and its inverse, on every instruction set. The blocks of `input` come
/// back in `output`.
template <class Sample, class Prepared>
void list_single_calls(const std::string& work, const std::string& name, const Prepared& prepared,
                       std::ptrdiff_t size, const Sample* input, Sample* output) {
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    if (!rklt::is_supported(set)) continue;
    const Step forward = each_block(size, size, [=](std::ptrdiff_t corner, std::int16_t* indices) {
      rklt::forward_block(input + corner, 512, indices, prepared, set);
    });
    const Step inverse =
        each_block(size, size, [=](std::ptrdiff_t corner, const std::int16_t* indices) {
          rklt::inverse_block(indices, output + corner, 512, prepared, set);
        });
    const std::string contender = name + " " + rklt::name_of(set);
    add_benchmark(work + " quantize " + std::to_string(size), "512", contender, forward);
    add_benchmark(work + " dequantize " + std::to_string(size), "512", contender, inverse, forward);
  }
}

void list_one_block() {
  const Workload& load = workload("512");
  const rklt::QuantizationTable table = rklt::jpeg_table(75);
  const auto list_bytes = [&load](const char* work, const char* name, const auto& prepared) {
    list_single_calls(work, name, prepared, 8, load.pixels.data(), load.decoded.data());
  };
  const rklt::LevelShift shift = rklt::LevelShift::on;
  list_bytes("single fixed", "DCT", rklt::FixedPointTransform(rklt::dct(8), table, shift));
  list_bytes("single fixed", "KLT", rklt::FixedPointTransform(rklt::klt(8, 0.95), table, shift));
  list_bytes("single L", "L30", rklt::Quantizer<rklt::L30>(table, shift));
  for (const int size : {4, 8, 16, 32}) {
    list_single_calls("single residual", "DCT", rklt::FixedPointTransform(rklt::dct(size), 8), size,
                      residuals().input.data(), residuals().output.data());
  }
}

const bool one_block_listed = add_lister(list_one_block);

}  // namespace
