// From the people in each state of a cluster to those with each of its diseases.
#pragma once

#include <algorithm>
#include <type_traits>

#include "numeric/pack.h"
#include "project/columns.h"

namespace hiasim::HIASIM_LANES {

// Uses `people` up: the last member is counted and then summed out, which leaves a smaller cluster. `size` is
// from with_count(), whose constants are sizes without a cure.
template <class Number, class Count>
void count_cases(const Columns& columns, const Cluster& cluster, Count size, Number* people, Number* row) {
  constexpr bool kNoCure = !std::is_same_v<Count, int>;
  int run = size;
  if (columns.has_states()) {
#pragma GCC unroll 8
    for (int s = 0; s < run; ++s) row[columns.states + cluster.first_state + s] = people[s];
  }
  const int members = kNoCure ? __builtin_ctz(size) : cluster.members();
#pragma GCC unroll 3
  for (int member = members - 1; member >= 0; --member) {
    const int disease = cluster.diseases[member];
    const int forms = kNoCure ? 2 : cluster.forms[member];
    run = forms == 2 ? run / 2 : run / 3;
    if (forms > 2) {
      row[columns.cured[disease]] = sum_of(people + 2 * run, run);
      for (int s = run; s < 2 * run; ++s) people[s] += people[run + s];
    }
    row[columns.prevalent + disease] = sum_of(people + run, run);
#pragma GCC unroll 4
    for (int s = 0; s < run; ++s) people[s] += people[run + s];
  }
}

}  // namespace hiasim::HIASIM_LANES
