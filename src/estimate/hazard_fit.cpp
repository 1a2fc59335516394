#include "estimate/hazard_fit.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "estimate/decay_fit.h"

namespace hiasim {
namespace {

// The weighted regression of log(value) on one continuous factor, within each discrete combination. The
// factors are independent, so each has a regression of its own.
double log_slope(const HazardData& data, int factor) {
  struct Sums {
    double weight = 0;
    double x = 0;
    double y = 0;
    double xx = 0;
    double xy = 0;
  };
  std::vector<Sums> by_combination(data.factors.combinations);
  const Shape& shape = data.input.exposure[factor].shape;
  if (shape.value(1) - shape.value(-1) < 1e-6) return 0;
  for (std::size_t g = 0; g < data.groups.size(); ++g) {
    if (data.values[g] <= 0) continue;
    Sums& sums = by_combination[data.factors.combination(data.groups.exposure(g))];
    const double weight = data.groups.weight[g];
    const double x = data.groups.exposure(g)[factor] - shape.mean();
    const double y = std::log(data.values[g]);
    sums = {sums.weight + weight, sums.x + weight * x, sums.y + weight * y, sums.xx + weight * x * x,
            sums.xy + weight * x * y};
  }
  double covariance = 0;
  double variance = 0;
  for (const Sums& sums : by_combination) {
    if (sums.weight == 0) continue;
    covariance += sums.xy - sums.x * sums.y / sums.weight;
    variance += sums.xx - sums.x * sums.x / sums.weight;
  }
  return variance > 1e-14 ? covariance / variance : 0;
}

// Gives each discrete combination the level at which it keeps its mean.
void fit_combinations(const HazardData& data, Hazard& hazard) {
  std::vector<double> shape(data.factors.combinations);
  for (std::size_t g = 0; g < data.groups.size(); ++g) {
    const double* exposure = data.groups.exposure(g);
    double weight = 1;  // from the continuous factors alone, so that empty levels have one too
    for (const int f : data.factors.continuous) {
      const double score = data.input.exposure[f].shape.score(exposure[f]);
      weight *= std::exp(-score * score / 2);
    }
    const std::size_t combination = data.factors.combination(exposure);
    hazard.by_combination[combination] += weight * data.values[g];
    shape[combination] += weight * std::exp(hazard.log_continuous_part(data.model, data.factors, exposure));
  }
  for (std::size_t c = 0; c < shape.size(); ++c) {
    if (shape[c] > 0) hazard.by_combination[c] /= shape[c];
  }
}

// Replaces the values along one compound factor's durations by a fitted curve. Where the user's relative risk
// begins or ends at that of another level, so does the curve.
void fit_durations(const HazardData& data, const DiscreteRisk& risk, std::size_t stride, Hazard& hazard,
                   Strain& strain) {
  const Factor& factor = data.model.factors[risk.factor];
  for (std::size_t first = 0; first < data.factors.combinations; ++first) {
    if (first / stride % factor.states() != 0) continue;
    const auto value = [&](int state) -> double& { return hazard.by_combination[first + state * stride]; };
    DecayData line{{}, data.input.exposure[risk.factor].durations, {}, {}, risk.decay.alpha};
    for (int d = 0; d < factor.starting_durations; ++d) line.values.push_back(value(factor.state_at(d)));
    for (int level = factor.levels - 1; level >= 0; --level) {
      if (level == factor.duration_level) continue;
      if (std::abs(risk.by_state[level] - risk.decay.begin) < 1e-6) line.begin = std::max(value(level), 0.0);
      if (std::abs(risk.by_state[level] - risk.decay.end) < 1e-6) line.end = std::max(value(level), 0.0);
    }
    const DecayFit fit = fit_decay(line);
    for (int d = 0; d <= factor.longest_duration; ++d) value(factor.state_at(d)) = fit.decay.at(d);
    if (data.input.exposure[risk.factor].shares[factor.duration_level] == 0) continue;
    strain.lifted_restrictions = std::max<double>(strain.lifted_restrictions, fit.lifted_restrictions);
    if (fit.single_duration) strain.single_duration = 1;
  }
}

}  // namespace

Hazard fit_hazard(const HazardData& data, Strain& strain) {
  Hazard hazard{std::vector<double>(data.factors.combinations), {}};
  for (const int factor : data.factors.continuous) hazard.log_per_unit.push_back(log_slope(data, factor));
  fit_combinations(data, hazard);
  for (const DiscreteRisk& risk : data.risks.discrete) {
    if (data.model.factors[risk.factor].duration_level < 0) continue;
    const std::vector<int>& discrete = data.factors.discrete;
    const auto place = std::find(discrete.begin(), discrete.end(), risk.factor) - discrete.begin();
    fit_durations(data, risk, data.factors.stride[place], hazard, strain);
  }
  for (double& value : hazard.by_combination) value = std::max(value, 0.0);
  return hazard;
}

std::vector<double> hazards_in(const Sample& sample, const Hazard& hazard, const Structure& model,
                               const FactorSet& factors) {
  std::vector<double> result(sample.size());
  for (std::size_t i = 0; i < sample.size(); ++i) result[i] = hazard.at(model, factors, sample.exposure(i));
  return result;
}

}  // namespace hiasim
