// Levin's comparison: the mean relative risk had everyone been at the minimum, over the mean as it is.
#pragma once

#include <vector>

#include "estimate/inputs.h"

namespace hiasim {

// Where one factor's exposure would have been, in one stratum.
struct Minimum {
  std::vector<double> level;  // by level of a discrete factor: the level instead of it
  double floor = 0;           // of a continuous one
  double cap = 0;
};

// The share of each outcome that would remain.
struct Remaining {
  std::vector<double> diseases;
  double death = 1;
  double disability = 1;
};

// `minimum` is by factor.
Remaining remaining_at(const Structure& model, const Stratum& input, const std::vector<Minimum>& minimum);

}  // namespace hiasim
