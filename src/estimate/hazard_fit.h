// Fits a Hazard to the values estimated for each exposure, so that it also covers the values and durations
// that people reach later. Negative values count as zero, or are left out where a curve is fitted.
#pragma once

#include <vector>

#include "estimate/inputs.h"
#include "estimate/parameters.h"
#include "estimate/sample.h"

namespace hiasim {

struct HazardData {
  const Structure& model;
  const FactorSet& factors;
  const Stratum& input;
  const RelativeRisks& risks;  // the user's, on the total of which the hazard is a part
  const Sample& groups;
  const std::vector<double>& values;  // by group
};

Hazard fit_hazard(const HazardData& data, Strain& strain);

std::vector<double> hazards_in(const Sample& sample, const Hazard& hazard, const Structure& model,
                               const FactorSet& factors);

}  // namespace hiasim
