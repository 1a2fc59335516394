// Baseline disability: what the modelled diseases leave unexplained. Abilities (1 - disability) multiply.
#include <algorithm>
#include <cmath>

#include "estimate/estimate.h"
#include "estimate/hazard_fit.h"
#include "numeric/root.h"

namespace hiasim {
namespace {

std::vector<double> ability_from_diseases(const CrossSection& people) {
  std::vector<double> ability(people.grid.size(), 1);
  for (std::size_t c = 0; c < people.joint.size(); ++c) {
    const std::vector<double> own =
        people.joint[c].expect(ability_by_set(people.model.clusters[c], people.input));
    for (std::size_t i = 0; i < ability.size(); ++i) ability[i] *= own[i];
  }
  return ability;
}

// Each group's total ability, under the logistic model that gives the population's disability. It is not a
// number where odds ratios of zero put that out of reach, which R refuses.
std::vector<double> total_ability(const Sample& groups, const RelativeRisks& odds_ratios, double disability) {
  const std::vector<double> ratio = risks_in(groups, odds_ratios);
  std::vector<double> ability(groups.size());
  const auto gap = [&](double log_odds) {
    Tangent total{1 - disability, 0};
    for (std::size_t g = 0; g < groups.size(); ++g) {
      ability[g] = 1 / (1 + std::exp(log_odds) * ratio[g]);
      total.value -= groups.weight[g] * ability[g];
      total.slope += groups.weight[g] * ability[g] * (1 - ability[g]);
    }
    return total;
  };
  const double log_odds = increasing_root(gap, {-60, 60}, std::log(disability / (1 - disability)));
  if (std::abs(gap(log_odds).value) > 1e-8) ability.assign(groups.size(), NAN);
  return ability;
}

}  // namespace

void estimate_disability(const CrossSection& people, Parameters& parameters) {
  if (!people.input.disability) return;
  const double disability = *people.input.disability;
  const Structure& model = people.model;
  const Grouping grouping(people.grid, model.disability_factors);
  const Sample& groups = grouping.groups;
  const std::vector<double> from_diseases = grouping.means(ability_from_diseases(people));
  parameters.strain.disease_disability = 1 - groups.mean(from_diseases);

  std::vector<double> unexplained = total_ability(groups, people.input.disability_odds, disability);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    unexplained[g] = from_diseases[g] > 0 ? std::min(std::log(from_diseases[g] / unexplained[g]), 60.0) : 0;
  }
  Hazard& hazard = parameters.baseline_disability;
  hazard = fit_hazard(
      {model, model.disability_factors, people.input, people.input.disability_odds, groups, unexplained},
      parameters.strain);

  const std::vector<double> fitted = hazards_in(groups, hazard, model, model.disability_factors);
  const auto gap = [&](double scale) {
    Tangent total{1 - disability, 0};
    for (std::size_t g = 0; g < groups.size(); ++g) {
      const double able = groups.weight[g] * from_diseases[g] * std::exp(-scale * fitted[g]);
      total.value -= able;
      total.slope += able * fitted[g];
    }
    return total;
  };
  const double scale = groups.mean(fitted) > 0 ? increasing_root(gap, {0, 100}, 1) : 1;
  for (double& value : hazard.by_combination) value *= scale;
}

}  // namespace hiasim
