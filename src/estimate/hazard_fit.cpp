#include "estimate/hazard_fit.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "estimate/decay_fit.h"
#include "numeric/root.h"

namespace hiasim {
namespace {

// A group's weight if the factors were independent, which lets each be fitted by itself.
double independent_weight(const ExposureGrid& groups, std::size_t g) {
  double weight = 1;
  for (std::size_t f = 0; f < groups.factors; ++f) weight *= groups.point(g, f).weight;
  return weight;
}

// The weighted regression of log(value) on one continuous factor, within each discrete combination.
double log_slope(const HazardData& data, int factor) {
  struct Sums {
    double weight = 0;
    double x = 0;
    double y = 0;
    double xx = 0;
    double xy = 0;
  };
  std::vector<Sums> by_combination(data.factors.combinations);
  const double mean = data.people.input.exposure[factor].shape.mean();
  for (std::size_t g = 0; g < data.groups.size(); ++g) {
    if (data.values[g] <= 0) continue;
    Sums& sums = by_combination[data.factors.combination(data.groups.exposure(g))];
    const double weight = independent_weight(data.groups, g);
    const double x = data.groups.exposure(g)[factor] - mean;
    const double y = std::log(data.values[g]);
    sums = {sums.weight + weight, sums.x + weight * x, sums.y + weight * y, sums.xx + weight * x * x,
            sums.xy + weight * x * y};
  }
  double covariance = 0;
  double variance = 0;
  double squares = 0;
  for (const Sums& sums : by_combination) {
    if (sums.weight == 0) continue;
    covariance += sums.xy - sums.x * sums.y / sums.weight;
    variance += sums.xx - sums.x * sums.x / sums.weight;
    squares += sums.xx;
  }
  return variance > 1e-12 * squares ? covariance / variance : 0;
}

// The exposures over which a risk is a straight line, if it is flat beyond them and they hold all of
// `points`.
std::optional<Interval> straight_stretch(const Curve& risk, const std::vector<Point>& points) {
  const std::vector<double> slopes = risk.slopes();
  const double slope = *std::max_element(slopes.begin(), slopes.end(),
                                         [](double a, double b) { return std::abs(a) < std::abs(b); });
  const auto on_line = [&](double other) { return std::abs(other - slope) <= 1e-9 * std::abs(slope); };
  const Interval stretch{on_line(slopes.front()) ? -HUGE_VAL : risk.knots->first(),
                         on_line(slopes.back()) ? HUGE_VAL : risk.knots->last()};
  const bool holds_all = stretch.lower < points.front().value && points.back().value < stretch.upper;
  if (holds_all && std::all_of(slopes.begin() + 1, slopes.end() - 1, on_line)) return stretch;
  return {};
}

void fit_line(double slope, const Interval& stretch, Curve& curve) {
  for (std::size_t k = 0; k < curve.values.size(); ++k) {
    curve.values[k] = slope * std::clamp(curve.knots->places()[k], stretch.lower, stretch.upper);
  }
  curve.slope_below = std::isinf(stretch.lower) ? slope : 0;
  curve.slope_above = std::isinf(stretch.upper) ? slope : 0;
}

// The mean value if everyone had each knot's exposure to one factor.
std::vector<double> values_at(const HazardData& data, int factor, const Knots& knots,
                              std::vector<DiseaseParameters> diseases) {
  const CrossSection& people = data.people;
  std::vector<std::vector<Point>> points = people.grid.points;
  points[factor].clear();
  for (const double place : knots.places()) points[factor].push_back({place, 1});
  const ExposureGrid grid(std::move(points));
  const JointPrevalence joint = joint_prevalence(people.inputs, people.stratum, grid, Odds::kGiven, diseases);
  const Grouping grouping(grid, data.factors);
  const Values values =
      data.elsewhere({people.model, people.input, grid, joint, people.inputs, people.stratum}, grouping);
  std::vector<double> means(knots.size());
  for (std::size_t g = 0; g < values.size(); ++g) {
    means[grouping.groups.place(g, factor)] += grouping.groups.weight[g] * std::max(values[g], 0.0);
  }
  return means;
}

// Takes the curve through the `values` at its knots. Beyond them it runs as the `risk` does.
void follow_values(std::vector<double> values, const Curve& risk, Curve& curve) {
  constexpr double kAlmostNone = 1e-9;  // stands in for zero, which has no logarithm
  const std::vector<double>& places = curve.knots->places();
  for (std::size_t k = 0; k < values.size(); ++k) {
    curve.values[k] = std::clamp(risk.at(places[k]), -kHighestLogRisk, kHighestLogRisk);
    values[k] /= std::exp(curve.values[k]);
  }
  const double largest = *std::max_element(values.begin(), values.end());
  for (std::size_t k = 0; largest > 0 && k < values.size(); ++k) {
    curve.values[k] += std::log(std::max(values[k] / largest, kAlmostNone));
  }
  curve.slope_below = risk.slope_below;
  curve.slope_above = risk.slope_above;
}

// The factor's own among `risks`, if it has one.
const Curve* curve_of(int factor, const RelativeRisks& risks) {
  for (const ContinuousRisk& risk : risks.continuous) {
    if (risk.factor == factor) return &risk.log_ratio;
  }
  return nullptr;
}

// Risks that are straight wherever people are give a straight line. Those that bend are followed.
void fit_curve(const HazardData& data, const Parameters& parameters, ContinuousRisk& fitted) {
  const int factor = fitted.factor;
  const std::vector<Point>& points = data.groups.points[factor];
  const Curve& risk = *curve_of(factor, data.risks);
  std::optional<Interval> stretch = straight_stretch(risk, points);
  for (const DiseaseInput& disease : data.people.input.diseases) {
    const Curve* on_disease = curve_of(factor, disease.risks);
    if (on_disease != nullptr && !straight_stretch(*on_disease, points)) stretch.reset();
  }
  Curve& curve = fitted.log_ratio;
  if (stretch) {
    fit_line(log_slope(data, factor), *stretch, curve);
  } else {
    follow_values(values_at(data, factor, *curve.knots, parameters.diseases), risk, curve);
  }
  const double at_reference = curve.at(data.people.model.factors[factor].reference);
  for (double& value : curve.values) value -= at_reference;
}

// Gives each discrete combination the level at which it keeps its mean.
void fit_combinations(const HazardData& data, Hazard& hazard) {
  std::vector<double> shape(data.factors.combinations);
  for (std::size_t g = 0; g < data.groups.size(); ++g) {
    const double* exposure = data.groups.exposure(g);
    double weight = 1;  // from the continuous factors alone, so that empty levels have one too
    for (const int f : data.factors.continuous) {
      const Point& point = data.groups.point(g, f);
      weight *= point.score ? normal_density(*point.score) : point.weight;
    }
    const std::size_t combination = data.factors.combination(exposure);
    hazard.by_combination[combination] += weight * data.values[g];
    shape[combination] += weight * ratio_at(hazard.continuous, exposure);
  }
  for (std::size_t c = 0; c < shape.size(); ++c) {
    if (shape[c] > 0) hazard.by_combination[c] /= shape[c];
  }
}

// Replaces the values along one compound factor's durations by a fitted curve. Where the user's relative risk
// begins or ends at that of another level, so does the curve.
void fit_durations(const HazardData& data, const DiscreteRisk& risk, std::size_t stride, Hazard& hazard,
                   Strain& strain) {
  const Factor& factor = data.people.model.factors[risk.factor];
  const Distribution& distribution = data.people.input.exposure[risk.factor];
  const int durations = static_cast<int>(data.groups.points[risk.factor].size()) - factor.levels + 1;
  for (std::size_t first = 0; first < data.factors.combinations; ++first) {
    if (first / stride % factor.states() != 0) continue;
    const auto value = [&](int state) -> double& { return hazard.by_combination[first + state * stride]; };
    DecayData line{{}, distribution.durations, {}, {}, risk.decay.alpha};
    line.weights.resize(durations);
    for (int d = 0; d < durations; ++d) line.values.push_back(value(factor.state_at(d)));
    for (int level = factor.levels - 1; level >= 0; --level) {
      if (level == factor.duration_level) continue;
      if (std::abs(risk.by_state[level] - risk.decay.begin) < 1e-6) line.begin = std::max(value(level), 0.0);
      if (std::abs(risk.by_state[level] - risk.decay.end) < 1e-6) line.end = std::max(value(level), 0.0);
    }
    const DecayFit fit = fit_decay(line);
    for (int d = 0; d <= factor.longest_duration; ++d) value(factor.state_at(d)) = fit.decay.at(d);
    if (distribution.shares[factor.duration_level] == 0) continue;
    strain.lifted_restrictions = std::max<double>(strain.lifted_restrictions, fit.lifted_restrictions);
  }
}

}  // namespace

Hazard fit_hazard(const HazardData& data, Parameters& parameters) {
  Hazard hazard(data.factors);
  for (ContinuousRisk& risk : hazard.continuous) fit_curve(data, parameters, risk);
  fit_combinations(data, hazard);
  for (const DiscreteRisk& risk : data.risks.discrete) {
    if (data.people.model.factors[risk.factor].duration_level < 0) continue;
    const std::vector<int>& discrete = data.factors.discrete;
    const auto place = std::find(discrete.begin(), discrete.end(), risk.factor) - discrete.begin();
    fit_durations(data, risk, data.factors.stride[place], hazard, parameters.strain);
  }
  for (double& value : hazard.by_combination) value = std::max(value, 0.0);
  return hazard;
}

Values hazards_in(const Sample& sample, const Hazard& hazard, const FactorSet& factors) {
  Values result(sample.size());
  for (std::size_t i = 0; i < sample.size(); ++i) result[i] = hazard.at(factors, sample.exposure(i));
  return result;
}

}  // namespace hiasim
