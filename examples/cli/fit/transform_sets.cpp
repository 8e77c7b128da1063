#include "fit/transform_sets.hpp"

#include <algorithm>
#include <utility>

#include "codec/standard_matrices.hpp"
#include "fit/residual_network.hpp"

namespace cli {
namespace {

struct MatrixPair {
  std::string name;
  rklt::IntegerMatrices vertical;
  rklt::IntegerMatrices horizontal;
};

using Pairs = std::vector<MatrixPair>;

struct NamedMatrices {
  std::string name;
  rklt::IntegerMatrices matrices;
};

NamedMatrices dct_of(int size) {
  return {"DCT", {rklt::standard_dct(size), rklt::standard_dct(size)}};
}

rklt::IntegerMatrices klt_of(int size, rklt::KltEnds ends) {
  return rklt::integer_matrices(rklt::boundary_klt(size, ends.first, ends.last));
}

MatrixPair both_ways(const NamedMatrices& one) { return {one.name, one.matrices, one.matrices}; }

/// The `first` pairs, and then any of the `matrices` each way.
Pairs each_way(const std::vector<NamedMatrices>& matrices, Pairs first = {}) {
  for (const NamedMatrices& down : matrices) {
    for (const NamedMatrices& across : matrices) {
      first.push_back(&down == &across ? both_ways(down)
                                       : MatrixPair{down.name + " × " + across.name, down.matrices,
                                                    across.matrices});
    }
  }
  return first;
}

NamedMatrices reversed(const std::string& name, const rklt::IntegerMatrices& matrices) {
  return {name, {matrices.decoder.rowwise().reverse(), matrices.encoder.rowwise().reverse()}};
}

Pairs dct_pairs(int size) { return {both_ways(dct_of(size))}; }

Pairs klt_pairs(int size) { return {both_ways({"KLT", klt_of(size, {0.95, 0.95})})}; }

Pairs paper_pairs(int size) {
  Pairs pairs = dct_pairs(size);
  for (const auto& [name, rho] : {std::pair("ρ = 0.8", 0.8), {"ρ = 0.7", 0.7}, {"ρ = 0.4", 0.4}})
    pairs.push_back(both_ways({name, klt_of(size, {rho, rho})}));
  return pairs;
}

/// The DCT-VIII is the DST-VII with its samples reversed, but for signs that cost the same.
Pairs vvc_pairs(int size) {
  const rklt::IntegerMatrices sines{standard_dst7(size), standard_dst7(size)};
  return each_way({{"DST-VII", sines}, reversed("DCT-VIII", sines)}, dct_pairs(size));
}

Pairs type_four_pairs(int size) {
  return each_way(
      {dct_of(size), {"DST-IV", klt_of(size, {-1, 1})}, {"DCT-IV", klt_of(size, {1, -1})}});
}

Pairs multiplierless_pairs(int /*size*/) {
  const auto l30 = rklt::integer_matrices(rklt::find_transform("L30").matrix);
  const auto network = rklt::integer_matrices(residual_network().matrix());
  return each_way({{"network", network}, reversed("mirror", network)}, {both_ways({"L30", l30})});
}

void add_pair(TransformSet& set, int size, const MatrixPair& pair) {
  const auto& [name, down, across] = pair;
  set.labels[size].push_back(name);
  set.lists.items[size][0].push_back(
      {down.decoder, across.decoder, {}, {}, down.encoder, across.encoder});
}

template <class PairsOfSize>
TransformSet for_all_modes(TransformSet set, const PairsOfSize& pairs_of) {
  for (const int size : set.sizes.all()) {
    for (const MatrixPair& pair : pairs_of(size)) add_pair(set, size, pair);
  }
  return set;
}

std::size_t most_entries(const TransformSet& set, bool with_kernel) {
  const auto counts = [=](const rklt::BankEntry& e) {
    return e.secondary.has_value() == with_kernel;
  };
  std::ptrdiff_t most = 0;
  for (const int size : set.sizes.all()) {
    for (const Entries& entries : set.lists.items[size])
      most = std::max(most, std::count_if(entries.begin(), entries.end(), counts));
  }
  return static_cast<std::size_t>(most);
}

}  // namespace

std::size_t TransformSet::pairs() const { return most_entries(*this, false); }

std::size_t TransformSet::kernels() const { return most_entries(*this, true); }

std::vector<TransformSet> fixed_sets(SizeRange sizes) {
  const std::string vvc_note =
      "VVC's pairs are its own integers for the DCT, DST-VII and DCT-VIII, and the last two keep "
      "16 of 32 frequencies, as they do there. The row is not VVC: it lacks the secondary "
      "transforms (LFNST), and runs in this small coder.";
  std::vector<TransformSet> sets{
      for_all_modes({"DCT", "dct", sizes}, dct_pairs),
      for_all_modes({"KLT of 0.95", "klt", sizes}, klt_pairs),
      for_all_modes({"the paper's KLTs", "paper", sizes}, paper_pairs),
      for_all_modes({"VVC's pairs", "vvc", sizes, vvc_note}, vvc_pairs),
      for_all_modes({"DCT, DST-IV and DCT-IV", "type4", sizes}, type_four_pairs)};
  if (sizes.smallest == 8 && sizes.largest == 8) {
    sets.push_back(for_all_modes({"no multiplier, run as matrices", "multiplierless", sizes},
                                 multiplierless_pairs));
  }
  return sets;
}

TransformSet users_set(const std::vector<rklt::NamedTransform>& versions, SizeRange sizes) {
  const std::string& name = versions.at(0).name;
  TransformSet set = for_all_modes({name, name, sizes}, dct_pairs);
  for (const rklt::NamedTransform& version : versions) {
    add_pair(set, static_cast<int>(version.matrix.rows()),
             both_ways({name, rklt::integer_matrices(version.matrix)}));
  }
  if (versions.size() < sizes.all().size()) {
    set.note = name + " has " + std::to_string(versions[0].matrix.rows()) +
               " points, so blocks of other sizes take the DCT.";
  }
  return set;
}

TransformSet fitted_set(const FittedEnds& ends, SizeRange sizes) {
  TransformSet set{fitted_name, fitted_short_name, sizes, "",
                   ByClass<Entries>(classes_by(group_of))};
  for (const int size : sizes.all()) {
    for (std::size_t group = 0; group < group_count; ++group) {
      for (const rklt::KltPair& pair : ends[size][group])
        set.lists.items[size][group].push_back(rklt::pair_entry(size, size, pair));
    }
    for (std::size_t k = 1; k <= ends[size][0].size(); ++k)
      set.labels[size].push_back("pair " + std::to_string(k));
  }
  return set;
}

}  // namespace cli
