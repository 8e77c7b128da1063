// Lists the calls of a transform, both ways and on every instruction set.
#pragma once

#include <rklt/blocks.hpp>
#include <string>

#include "workload.hpp"

/// Lists the `work` if the `set` is supported and has SIMD of its own.
inline void list_for_set(const std::string& work, rklt::InstructionSet set, const Step& run,
                         const Step& prepare = {}) {
  if (rklt::is_supported(set) && set != rklt::InstructionSet::portable)
    add_benchmark(work, "512", std::string("rklt ") + rklt::name_of(set), run, prepare);
}

/// The benchmarks "WORK quantize SUFFIX" and "WORK dequantize SUFFIX", of the contender "NAME SET".
struct Listing {
  std::string work;
  std::string suffix;
  std::string name;

  void add(rklt::InstructionSet set, const Step& forward, const Step& inverse) const {
    const std::string contender = name + " " + rklt::name_of(set);
    add_benchmark(work + " quantize" + suffix, "512", contender, forward);
    add_benchmark(work + " dequantize" + suffix, "512", contender, inverse, forward);
  }
};

/// One call takes all 512×512 samples of `input`, and another brings them back in `output`.
template <class Sample, class Prepared>
void list_picture_calls(const Listing& listing, const Prepared& prepared, std::ptrdiff_t size,
                        const Sample* input, Sample* output) {
  const rklt::BlockView<std::int16_t> blocks{workload("512").coefficients.data(),
                                             512 / size * (512 / size)};
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    if (!rklt::is_supported(set)) continue;
    const Step forward = [=](const Workload& /*load*/) {
      rklt::forward_blocks(rklt::ImageView<const Sample>{input, 512, 512, 512}, blocks, prepared,
                           set);
    };
    const Step inverse = [=](const Workload& /*load*/) {
      rklt::inverse_blocks(blocks, rklt::ImageView<Sample>{output, 512, 512, 512}, prepared, set);
    };
    listing.add(set, forward, inverse);
  }
}

/// The same with one block a call, in the loop that a codec would write.
template <class Sample, class Prepared>
void list_single_calls(const Listing& listing, const Prepared& prepared, std::ptrdiff_t size,
                       const Sample* input, Sample* output) {
  for (const rklt::InstructionSet set : rklt::instruction_sets) {
    if (!rklt::is_supported(set)) continue;
    const Step forward = each_block(size, size, [=](std::ptrdiff_t corner, std::int16_t* indices) {
      rklt::forward_block(input + corner, 512, indices, prepared, set);
    });
    const Step inverse =
        each_block(size, size, [=](std::ptrdiff_t corner, const std::int16_t* indices) {
          rklt::inverse_block(indices, output + corner, 512, prepared, set);
        });
    listing.add(set, forward, inverse);
  }
}
