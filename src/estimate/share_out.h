// Shares national disease figures out over population groups, as estimation does over exposure levels. Every
// group gets the same baseline odds and rates, times its gradient, and their cases add up to the national
// ones.
#pragma once

#include <vector>

#include "estimate/inputs.h"
#include "numeric/parallel.h"

namespace hiasim {

struct PopulationGroup {
  Inputs inputs;
  std::vector<double> size;  // by stratum
  std::vector<std::vector<double>>
      gradient;  // by stratum within disease; empty where the figures are its own
};

// Every group comes with the national prevalence, incidence and fatal fraction, and leaves with its share of
// them. The prevalence is not a number where relative risks put the national figures out of reach.
void share_out(std::vector<PopulationGroup>& groups, const Workers& workers);

}  // namespace hiasim
