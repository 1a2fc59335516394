#include "estimate/sample.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "estimate/copula.h"
#include "numeric/normal.h"

namespace hiasim {
namespace {

int starting_states(const Factor& factor) { return factor.levels + factor.starting_durations - 1; }

// The trapezoid rule, with the tails' mass on its ends.
std::vector<Point> smooth_points(const Shape& shape, int count) {
  std::vector<Point> points;
  const double step = 2 * Shape::kWidestScore / (count - 1);
  double total = 0;
  for (int i = 0; i < count; ++i) {
    const double score = i * step - Shape::kWidestScore;
    double weight = step * normal_density(score);
    if (i == 0 || i == count - 1) weight = weight / 2 + normal_probability(-Shape::kWidestScore);
    points.push_back({shape.value(score), weight, score});
    total += weight;
  }
  for (Point& point : points) point.weight /= total;
  return points;
}

// Where there are too many values, the neighbours whose merging loses the least variance are merged first.
std::vector<Point> surveyed_points(const Records& records, std::size_t count) {
  std::vector<Point> points = surveyed_values(records);
  const auto loss = [&](std::size_t i) {
    const double gap = points[i + 1].value - points[i].value;
    return gap * gap * points[i].weight * points[i + 1].weight / (points[i].weight + points[i + 1].weight);
  };
  std::vector<double> losses;
  for (std::size_t i = 0; i + 1 < points.size(); ++i) losses.push_back(loss(i));
  while (points.size() > count) {
    const auto i = std::min_element(losses.begin(), losses.end()) - losses.begin();
    points[i].weight += points[i + 1].weight;
    points[i].value += (points[i + 1].value - points[i].value) * points[i + 1].weight / points[i].weight;
    points.erase(points.begin() + i + 1);
    losses.erase(losses.begin() + i);
    if (i > 0) losses[i - 1] = loss(i - 1);
    if (losses.begin() + i != losses.end()) losses[i] = loss(i);
  }
  return points;
}

// The largest change per unit in the logarithm of any of a factor's relative risks.
double steepest_slope(const Stratum& input, int factor) {
  double steepest = 0;
  const auto look_at = [&](const RelativeRisks& risks) {
    for (const ContinuousRisk& risk : risks.continuous) {
      if (risk.factor != factor) continue;
      for (const double slope : risk.log_ratio.slopes()) steepest = std::max(steepest, std::abs(slope));
    }
  };
  look_at(input.death);
  look_at(input.disability_odds);
  for (const DiseaseInput& disease : input.diseases) look_at(disease.risks);
  return steepest;
}

// Where everyone has the same value, two all but weightless neighbours show how rates change around it.
void add_neighbours(const Stratum& input, int factor, std::vector<Point>& points) {
  constexpr double kWeight = 1e-14;
  const double steepest = steepest_slope(input, factor);
  if (steepest == 0) return;
  const double step = 1e-5 / steepest;
  if (points.back().value - points.front().value > step) return;
  const double mean = input.exposure[factor].shape.mean();
  points = {{mean - step, kWeight}, {mean, 1 - 2 * kWeight}, {mean + step, kWeight}};
}

// Likewise where everyone has the same duration: empty ones show how rates change over the years.
void add_durations(const Factor& factor, const std::vector<double>& shares, std::vector<Point>& points) {
  constexpr int kLongest = 19;
  if (std::count_if(shares.begin(), shares.end(), [](double share) { return share > 0; }) != 1) return;
  for (int years = factor.starting_durations; years <= std::min(kLongest, factor.longest_duration); ++years) {
    points.push_back({static_cast<double>(factor.state_at(years)), 0});
  }
}

std::vector<std::vector<Point>> points_of(const ExposureGrid& grid, const FactorSet& set) {
  std::vector<std::vector<Point>> points;
  points.reserve(grid.factors);
  for (const std::vector<Point>& axis : grid.points) points.push_back({{axis[0].value, 1}});
  for (const int f : set.discrete) points[f] = grid.points[f];
  for (const int f : set.continuous) points[f] = grid.points[f];
  return points;
}

}  // namespace

std::vector<Point> factor_points(const Factor& factor, const Distribution& distribution, int count) {
  if (distribution.shape.records) return surveyed_points(*distribution.shape.records, count);
  if (factor.continuous) return smooth_points(distribution.shape, count);
  std::vector<Point> points;
  points.reserve(starting_states(factor));
  for (int state = 0; state < starting_states(factor); ++state) {
    points.push_back({static_cast<double>(state), distribution.share(factor, state)});
  }
  return points;
}

std::vector<Point> surveyed_values(const Records& records) {
  std::vector<Point> points;
  points.reserve(records.values.size());
  for (std::size_t i = 0; i < records.values.size(); ++i)
    points.push_back({records.values[i], records.share(i)});
  return points;
}

ExposureGrid::ExposureGrid(std::vector<std::vector<Point>> by_factor) : points(std::move(by_factor)) {
  factors = points.size();
  std::size_t members = 1;
  for (const std::vector<Point>& axis : points) {
    stride.push_back(members);
    members *= axis.size();
  }
  weight.assign(members, 1);
  exposures.reserve(members * factors);
  for (std::size_t member = 0; member < members; ++member) {
    for (std::size_t f = 0; f < factors; ++f) {
      const Point& own = point(member, f);
      exposures.push_back(own.value);
      weight[member] *= own.weight;
    }
  }
}

ExposureGrid estimation_grid(const Structure& model, const Stratum& input) {
  double room = 1200;  // members that the grid should have at most, while each factor keeps 13 points
  for (const int f : model.all_factors.discrete) room /= starting_states(model.factors[f]);
  const double continuous = std::max(1.0, static_cast<double>(model.all_factors.continuous.size()));
  const int count = std::clamp(static_cast<int>(std::pow(room, 1 / continuous)), 13, 201);
  std::vector<std::vector<Point>> points;
  points.reserve(model.factors.size());
  for (int f = 0; f < model.factor_count(); ++f) {
    const Factor& factor = model.factors[f];
    points.push_back(factor_points(factor, input.exposure[f], count));
    if (factor.continuous) add_neighbours(input, f, points.back());
    if (factor.duration_level >= 0) add_durations(factor, input.exposure[f].durations, points.back());
  }
  ExposureGrid grid(std::move(points));
  correlate(model, grid);
  return grid;
}

Grouping::Grouping(const ExposureGrid& grid, const FactorSet& by)
    : groups(points_of(grid, by)), group(grid.size()), within(grid.size(), 1) {
  std::fill(groups.weight.begin(), groups.weight.end(), 0);
  for (std::size_t member = 0; member < grid.size(); ++member) {
    for (std::size_t f = 0; f < grid.factors; ++f) {
      if (groups.points[f].size() > 1) {
        group[member] += static_cast<int>(groups.stride[f] * grid.place(member, f));
      } else {
        within[member] *= grid.point(member, f).weight;
      }
    }
    groups.weight[group[member]] += grid.weight[member];
  }
}

Values Grouping::means(const Values& by_member) const {
  Values result(groups.size());
  for (std::size_t i = 0; i < group.size(); ++i) result[group[i]] += within[i] * by_member[i];
  return result;
}

Values Grouping::parts(const Sample& grid, const Values& by_member) const {
  Values result(groups.size());
  for (std::size_t i = 0; i < group.size(); ++i) result[group[i]] += grid.weight[i] * by_member[i];
  return result;
}

Values risks_in(const Sample& sample, const RelativeRisks& risks) {
  Values result(sample.size());
  for (std::size_t i = 0; i < sample.size(); ++i) result[i] = risks.at(sample.exposure(i));
  return result;
}

}  // namespace hiasim
