#include "population/attributable.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "estimate/sample.h"
#include "numeric/root.h"

namespace hiasim {
namespace {

double at_minimum(const Factor& factor, const Minimum& minimum, double exposure) {
  if (factor.continuous) return std::clamp(exposure, minimum.floor, minimum.cap);
  const int level = factor.level(exposure);
  return minimum.level[level] == level ? exposure : minimum.level[level];
}

Tangent logistic_mean(const Sample& sample, const Values& odds_ratios, double log_odds) {
  Tangent mean{0, 0};
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const double without = 1 / (1 + std::exp(log_odds) * odds_ratios[i]);
    mean.value += sample.weight[i] * (1 - without);
    mean.slope += sample.weight[i] * (1 - without) * without;
  }
  return mean;
}

// Odds ratios act through the logistic model that gives the population's disability.
double remaining_disability(const Stratum& input, const Sample& now, const Sample& instead) {
  const double disability = input.disability.value_or(0);
  if (disability <= 0 || disability >= 1) return 1;
  const Values ratios = risks_in(now, input.disability_odds);
  const auto gap = [&](double log_odds) {
    const Tangent mean = logistic_mean(now, ratios, log_odds);
    return Tangent{mean.value - disability, mean.slope};
  };
  const double log_odds = increasing_root(gap, {-60, 60}, std::log(disability / (1 - disability)));
  return logistic_mean(instead, risks_in(instead, input.disability_odds), log_odds).value /
         logistic_mean(now, ratios, log_odds).value;
}

}  // namespace

Remaining remaining_at(const Structure& model, const Stratum& input, const std::vector<Minimum>& minimum) {
  const ExposureGrid now = estimation_grid(model, input);
  Sample instead{now.factors, now.exposures, now.weight};
  for (std::size_t i = 0; i < instead.exposures.size(); ++i) {
    const std::size_t f = i % instead.factors;
    instead.exposures[i] = at_minimum(model.factors[f], minimum[f], instead.exposures[i]);
  }
  const auto share = [&](const RelativeRisks& risks) {
    const double mean = now.mean(risks_in(now, risks));
    return mean > 0 ? instead.mean(risks_in(instead, risks)) / mean : 1;
  };
  Remaining remaining{{}, share(input.death), remaining_disability(input, now, instead)};
  for (const DiseaseInput& disease : input.diseases) remaining.diseases.push_back(share(disease.risks));
  return remaining;
}

}  // namespace hiasim
