// The least-squares fit of end + (begin - end) exp(-alpha duration).
#pragma once

#include <optional>
#include <vector>

#include "estimate/inputs.h"

namespace hiasim {

struct DecayData {
  std::vector<double> values;   // by duration; negative ones are left out
  std::vector<double> weights;  // by duration
  std::optional<double> begin;  // restrictions
  std::optional<double> end;
  double fallback_alpha = 0;
};

struct DecayFit {
  Decay decay;
  int lifted_restrictions = 0;
};

// Lifts the restriction on `begin`, then that on `end`, when no curve can meet it. Where the values have no
// best alpha, it is `fallback_alpha`; the last resort is a constant.
DecayFit fit_decay(DecayData data);

}  // namespace hiasim
