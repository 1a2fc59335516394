// Fits a Hazard to the values estimated for each exposure, so that it also covers the values and durations
// that people reach later. Negative values count as zero, or are left out where a curve is fitted.
#pragma once

#include <functional>

#include "estimate/estimate.h"

namespace hiasim {

struct HazardData {
  const CrossSection& people;
  const FactorSet& factors;
  const RelativeRisks& risks;  // the user's, on the total of which the hazard is a part
  const ExposureGrid& groups;
  const Values& values;  // by group
  // The values for the groups of people with other exposures.
  std::function<Values(const CrossSection&, const Grouping&)> elsewhere;
};

Hazard fit_hazard(const HazardData& data, Parameters& parameters);

Values hazards_in(const Sample& sample, const Hazard& hazard, const FactorSet& factors);

}  // namespace hiasim
