// Steps on the packs of a joint distribution.
#pragma once

#include <cstddef>

#include "numeric/pack.h"

namespace hiasim::HIASIM_LANES {

// Sets `to` to a multiple of `from`, or `adds` that.
inline void add_multiple(const Pack* from, const Pack& factor, std::size_t count, bool adds, Pack* to) {
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): no store can change a copy
  const Pack own = factor;
  if (adds) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < count; ++i) to[i] += from[i] * own;
  } else {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < count; ++i) to[i] = from[i] * own;
  }
}

// `next` is a cluster's part of a YearTable.
inline double transition(const Pack* next, std::size_t size, std::size_t from, std::size_t to) {
  return doubles(&next[to / Pack::kLanes * size + from])[to % Pack::kLanes];
}

}  // namespace hiasim::HIASIM_LANES
