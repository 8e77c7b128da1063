// The one list of the transforms that rklt ships as types. The catalogue, the program, the
// benchmarks and the tests all walk it.
#pragma once

#include "lifting_transforms.hpp"
#include "transforms.hpp"
#include "weak_correlation.hpp"

namespace rklt::detail {

struct Provenance {
  const char* name;
  const char* credit;
  int published_additions = 0;  ///< 0 if none is published.
};

/// Calls `visit(Transform{}, provenance)` for each.
template <class Visit>
void for_each_shipped(const Visit& visit) {
  constexpr const char* paper = "Radünz, Bayer and Cintra";
  visit(T1{}, Provenance{"T1", paper, 24});
  visit(T2{}, Provenance{"T2", paper, 24});
  visit(T3{}, Provenance{"T3", paper, 24});
  visit(T4{}, Provenance{"T4", "Cintra and Bayer, as the rounded DCT", 22});
  visit(W24{}, Provenance{"W24", "rklt"});
  visit(W27{}, Provenance{"W27", "rklt"});
  visit(W36{}, Provenance{"W36", "rklt"});
  visit(L22{}, Provenance{"L22", "rklt"});
  visit(L26{}, Provenance{"L26", "rklt"});
  visit(L30{}, Provenance{"L30", "rklt"});
}

}  // namespace rklt::detail
