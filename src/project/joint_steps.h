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

// The axis has `size` states, which lie `run` packs apart. `probability_of` takes two of them: from and to.
template <class Transition>
void apply_any(const Transition& probability_of, std::size_t size, std::size_t run, Pack* first,
               const Pack* end, Pack* spare) {
  for (; first != end; first += size * run) {
    for (std::size_t to = 0; to < size; ++to) {
      const Pack from_none = probability_of(0, to);
      for (std::size_t i = 0; i < run; ++i) spare[to * run + i] = first[i] * from_none;
      for (std::size_t from = 1; from < size; ++from) {
        const double probability = probability_of(from, to);
        for (std::size_t i = 0; probability != 0 && i < run; ++i)
          spare[to * run + i] += first[from * run + i] * probability;
      }
    }
    for (std::size_t i = 0; i < size * run; ++i) first[i] = spare[i];
  }
}

}  // namespace hiasim::HIASIM_LANES
