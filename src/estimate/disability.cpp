// Baseline disability: what the modelled diseases leave unexplained. Abilities (1 - disability) multiply.
#include <algorithm>
#include <cmath>

#include "estimate/estimate.h"
#include "estimate/hazard_fit.h"
#include "numeric/root.h"

namespace hiasim {
namespace {

Values ability_from_diseases(const CrossSection& people) {
  Values ability(people.grid.size(), 1);
  for (std::size_t c = 0; c < people.joint.size(); ++c) {
    const Values own = people.joint[c].expect(ability_by_set(people.model.clusters[c], people.input));
    for (std::size_t i = 0; i < ability.size(); ++i) ability[i] *= own[i];
  }
  return ability;
}

// The baseline odds of the logistic model that gives the population's disability. They are not a number where
// odds ratios of zero put that out of reach, which R refuses.
double baseline_odds(const Sample& groups, const RelativeRisks& odds_ratios, double disability) {
  const Values ratio = risks_in(groups, odds_ratios);
  const auto gap = [&](double log_odds) {
    Tangent total{1 - disability, 0};
    for (std::size_t g = 0; g < groups.size(); ++g) {
      const double ability = 1 / (1 + std::exp(log_odds) * ratio[g]);
      total.value -= groups.weight[g] * ability;
      total.slope += groups.weight[g] * ability * (1 - ability);
    }
    return total;
  };
  const double log_odds = increasing_root(gap, {-60, 60}, std::log(disability / (1 - disability)));
  return std::abs(gap(log_odds).value) > 1e-8 ? NAN : std::exp(log_odds);
}

// What multiplies each group's `hazard` so that the population has its disability. `able` is each group's
// part of the ability that the diseases leave.
double matching_scale(const Values& able, const Values& hazard, double disability) {
  const auto gap = [&](double scale) {
    Tangent total{1 - disability, 0};
    for (std::size_t g = 0; g < able.size(); ++g) {
      const double left = able[g] * std::exp(-scale * hazard[g]);
      total.value -= left;
      total.slope += left * hazard[g];
    }
    return total;
  };
  return increasing_root(gap, {0, 100}, 1);
}

}  // namespace

void estimate_disability(const CrossSection& people, Parameters& parameters) {
  if (!people.input.disability) return;
  const double disability = *people.input.disability;
  const FactorSet& factors = people.model.disability_factors;
  const RelativeRisks& odds_ratios = people.input.disability_odds;
  const Grouping grouping(people.grid, factors);
  const ExposureGrid& groups = grouping.groups;
  const Values ability = ability_from_diseases(people);
  parameters.strain.disease_disability = 1 - people.grid.mean(ability);

  const double odds = baseline_odds(groups, odds_ratios, disability);
  const auto left_by = [&](const Values& ability_by_member, const Grouping& by) {
    Values values = by.means(ability_by_member);
    for (std::size_t g = 0; g < values.size(); ++g) {
      const double total = 1 / (1 + odds * odds_ratios.at(by.groups.exposure(g)));
      values[g] = values[g] > 0 ? std::min(std::log(values[g] / total), 60.0) : 0;
    }
    return values;
  };
  const auto elsewhere = [&](const CrossSection& others, const Grouping& by) {
    return left_by(ability_from_diseases(others), by);
  };
  const Values unexplained = left_by(ability, grouping);
  Hazard& hazard = parameters.baseline_disability;
  hazard = fit_hazard({people, factors, odds_ratios, groups, unexplained, elsewhere}, parameters);

  const Values fitted = hazards_in(groups, hazard, factors);
  if (!(groups.mean(fitted) > 0)) return;
  const double scale = matching_scale(grouping.parts(people.grid, ability), fitted, disability);
  for (double& value : hazard.by_combination) value *= scale;
}

}  // namespace hiasim
