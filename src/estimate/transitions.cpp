#include "estimate/transitions.h"

#include <algorithm>
#include <cstddef>

#include "estimate/sample.h"

namespace hiasim {
namespace {

// A factor's points, reweighted by a year of the mortality that its own relative risk on death implies.
std::vector<Point> survivors(const Stratum& input, int f, std::vector<Point> points) {
  std::vector<double> risk(points.size(), 1);
  double mean_risk = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const DiscreteRisk& r : input.death.discrete) {
      if (r.factor == f) risk[i] = r.by_state[i];
    }
    for (const ContinuousRisk& r : input.death.continuous) {
      if (r.factor == f) risk[i] = std::exp(std::min(r.log_ratio.at(points[i].value), kHighestLogRisk));
    }
    mean_risk += points[i].weight * risk[i];
  }
  double total = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (mean_risk > 0) points[i].weight *= std::exp(-input.mortality * (risk[i] / mean_risk));
    total += points[i].weight;
  }
  for (Point& point : points) point.weight /= total;
  return points;
}

double mean_value(const std::vector<Point>& points) {
  double mean = 0;
  for (const Point& point : points) mean += point.weight * point.value;
  return mean;
}

Moments score_moments(const Shape& shape, const std::vector<Point>& points) {
  double mean = 0;
  double square = 0;
  for (const Point& point : points) {
    const double score = shape.score(point.value);
    mean += point.weight * score;
    square += point.weight * score * score;
  }
  return {mean, std::sqrt(std::max(square - mean * mean, 0.0))};
}

// The spread of the logarithms is the skewness. They follow it by stretching, which keeps ranks: a random
// walk would wipe out a policy's effect where the skewness rises.
double slope_between(const Shape& now, const Shape& next) {
  return now.lognormal ? next.scale / now.scale : 1;
}

// Whether a lognormal factor has, at some age, under a tenth of the spread that it has at another. Stretching
// would then multiply a policy's shift out of all proportion, or wipe it out.
bool spread_vanishes(const Inputs& inputs, int stratum, int factor) {
  const int first = stratum - stratum % inputs.structure.ages;
  double least = HUGE_VAL;
  double most = 0;
  for (int s = first; s < first + inputs.structure.ages; ++s) {
    const Shape& shape = inputs.strata[s].exposure[factor].shape;
    const double spread = shape.value(1) - shape.value(-1);
    least = std::min(least, spread);
    most = std::max(most, spread);
  }
  return least < most / 10;
}

Shape survivor_shape(const Shape& now, const FactorParameters& parameters) {
  return {now.lognormal, now.offset, parameters.survivor_location, parameters.survivor_scale};
}

void estimate_net_drift(const Shape& now, const Shape& next, const Moments& before, const Moments& after,
                        FactorParameters& result) {
  result.survivor_location = now.location + now.scale * (after.mean - before.mean);
  result.survivor_scale = before.sd > 0 ? now.scale * after.sd / before.sd : 0;
  result.net_drift = next.mean() - survivor_shape(now, result).mean();
  const double kept = slope_between(now, next) * result.survivor_scale;
  result.drift_sd = next.scale > kept * (1 + 1e-12) ? std::sqrt(next.scale * next.scale - kept * kept) : 0;
}

constexpr double kRounding = 1e-14;

// Where those of an all but empty `level` go: to the level that holds their `rank`, or of several the
// nearest.
std::size_t level_at_rank(const std::vector<double>& shares, double rank, std::size_t level) {
  std::size_t found = 0;
  double end = shares[0];
  while (found + 1 < shares.size() && end < rank + (found < level ? kRounding : -kRounding)) {
    end += shares[++found];
  }
  return found;
}

}  // namespace

std::vector<double> monotone_transitions(const std::vector<double>& from, const std::vector<double>& to) {
  const std::size_t levels = from.size();
  std::vector<double> probability(levels * levels);
  double from_below = 0;
  for (std::size_t i = 0; i < levels; from_below += from[i++]) {
    double to_below = 0;
    double moved = 0;
    for (std::size_t j = 0; j < levels; to_below += to[j++]) {
      const double overlap =
          std::min(from_below + from[i], to_below + to[j]) - std::max(from_below, to_below);
      if (overlap <= kRounding) continue;
      probability[i + j * levels] = overlap;
      moved += overlap;
    }
    if (moved == 0) moved = probability[i + level_at_rank(to, from_below, i) * levels] = 1;
    for (std::size_t j = 0; j < levels; ++j) probability[i + j * levels] /= moved;
  }
  return probability;
}

Drift drift_rule(const Model& model, int stratum, int factor, bool net, double change) {
  const Shape& now = model.inputs.strata[stratum].exposure[factor].shape;
  const Shape& next = model.inputs.strata[model.inputs.structure.older(stratum)].exposure[factor].shape;
  if (now.records) {
    Drift rule{now, 0, change};
    rule.follows_rank = net;
    rule.stops_at_zero = now.records->values.front() >= 0 && next.records->values.front() >= 0;
    return rule;
  }
  const FactorParameters& parameters = model.parameters[stratum].factors[factor];
  if (net) change += parameters.net_drift;
  const bool changes_rank = model.inputs.structure.factors[factor].tracking < 1;
  if (changes_rank || (now.lognormal && spread_vanishes(model.inputs, stratum, factor))) {
    Drift rule{now, 0, change - (next.mean() - now.mean()), 1, 0, net};
    rule.follows_rank = true;
    return rule;
  }
  Drift rule{now, next.offset, change, slope_between(now, next), parameters.drift_sd, net};
  if (!now.lognormal) return rule;
  rule.lowest = now.value(-1.5 * Shape::kWidestScore);
  rule.highest = now.value(1.5 * Shape::kWidestScore);
  const Shape alive = survivor_shape(now, parameters);
  const double variance = std::pow(rule.slope * alive.scale, 2) + rule.sd * rule.sd;
  rule.intercept = std::log(alive.mean() + change - next.offset) - rule.slope * alive.location - variance / 2;
  return rule;
}

void rank_survivors(Inputs& inputs) {
  for (Stratum& input : inputs.strata) {
    for (const int f : inputs.structure.all_factors.continuous) {
      Distribution& distribution = input.exposure[f];
      if (!distribution.shape.records) continue;
      std::vector<double>& ranks = distribution.survivor_ranks = {0};
      for (const Point& alive : survivors(input, f, surveyed_values(*distribution.shape.records))) {
        ranks.push_back(std::min(ranks.back() + alive.weight, 1.0));
      }
    }
  }
}

void estimate_net_change(const Inputs& inputs, int stratum, Parameters& parameters) {
  const Structure& model = inputs.structure;
  const Stratum& input = inputs.strata[stratum];
  for (int f = 0; f < model.factor_count(); ++f) {
    const Factor& factor = model.factors[f];
    const Distribution& now = input.exposure[f];
    const Distribution& next = inputs.strata[model.older(stratum)].exposure[f];
    if (now.shape.records) {
      const std::vector<Point> alive = survivors(input, f, surveyed_values(*now.shape.records));
      parameters.factors[f].net_drift = next.shape.mean() - mean_value(alive);
      continue;
    }
    const std::vector<Point> points = factor_points(factor, now, 101);
    const std::vector<Point> alive = survivors(input, f, points);
    if (factor.continuous) {
      estimate_net_drift(now.shape, next.shape, score_moments(now.shape, points),
                         score_moments(now.shape, alive), parameters.factors[f]);
      continue;
    }
    std::vector<double> shares(factor.levels);
    for (const Point& point : alive) shares[factor.level(point.value)] += point.weight;
    parameters.factors[f].net_transitions = monotone_transitions(shares, next.shares);
  }
}

}  // namespace hiasim
