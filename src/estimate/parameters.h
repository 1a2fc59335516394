// What is estimated for one age and sex.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "estimate/inputs.h"

namespace hiasim {

struct DiseaseParameters {
  double baseline_odds = 0;
  double baseline_incidence = 0;  // of cases that are not acutely fatal
  double baseline_fatal_incidence = 0;
  double excess_mortality = 0;
  double attributable_mortality = 0;
  double cured_share = 0;        // of the prevalent cases
  double fitted_prevalence = 0;  // below the input where relative risks of zero put that out of reach
  Values level_odds_ratio;       // by level, on top of the relative risks
  Values odds_ratio_with;        // by disease; used for those before this one in its cluster
};

// A rate that depends on a FactorSet: free over its discrete states, times a ratio for each continuous value.
struct Hazard {
  std::vector<double> by_combination;
  std::vector<ContinuousRisk> continuous;

  // Zero, and flat over the set's knots.
  explicit Hazard(const FactorSet& set) : by_combination(set.combinations) {
    for (std::size_t i = 0; i < set.continuous.size(); ++i) {
      continuous.push_back({set.continuous[i], {set.knots[i], std::vector<double>(set.knots[i]->size())}});
    }
  }

  double at(const FactorSet& set, const double* exposure) const {
    return by_combination[set.combination(exposure)] * ratio_at(continuous, exposure);
  }
};

struct FactorParameters {
  std::vector<double> net_transitions;  // from by to, `from` fastest
  double net_drift = 0;
  double drift_sd = 0;
  double survivor_location = 0;  // the Shape of those who survive the year
  double survivor_scale = 0;
};

// Where the inputs strain the model; R turns these into warnings and errors.
struct Strain {
  double disease_mortality = 0;
  double negative_mortality_share = 0;  // of the population, whose other-cause mortality was set to zero
  double disease_disability = 0;
  double lifted_restrictions = 0;  // in a fit over durations
};

struct Parameters {
  std::vector<DiseaseParameters> diseases;
  std::vector<FactorParameters> factors;
  Hazard other_mortality;
  Hazard baseline_disability;  // -log of the ability of someone without any of the diseases
  Strain strain;

  explicit Parameters(const Structure& model)
      : diseases(model.diseases),
        factors(model.factors.size()),
        other_mortality(model.death_factors),
        baseline_disability(model.disability_factors) {
    for (DiseaseParameters& disease : diseases) {
      disease.level_odds_ratio = Values(model.levels(), 1);
      disease.odds_ratio_with = Values(model.diseases, 1);
    }
    for (int f = 0; f < model.factor_count(); ++f) {
      const std::size_t levels = model.factors[f].continuous ? 0 : model.factors[f].levels;
      factors[f].net_transitions.resize(levels * levels);
    }
  }
};

}  // namespace hiasim
