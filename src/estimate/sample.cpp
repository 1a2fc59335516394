#include "estimate/sample.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/normal.h"

namespace hiasim {
namespace {

int starting_states(const Factor& factor) { return factor.levels + factor.starting_durations - 1; }

}  // namespace

std::vector<Point> factor_points(const Factor& factor, const Distribution& distribution, int count) {
  std::vector<Point> points;
  if (!factor.continuous) {
    for (int state = 0; state < starting_states(factor); ++state) {
      points.push_back({static_cast<double>(state), distribution.share(factor, state)});
    }
    return points;
  }
  // The trapezoid rule, with the tails' mass on its ends.
  const double step = 2 * Shape::kWidestScore / (count - 1);
  double total = 0;
  for (int i = 0; i < count; ++i) {
    const double score = i * step - Shape::kWidestScore;
    double weight = step * normal_density(score);
    if (i == 0 || i == count - 1) weight = weight / 2 + normal_probability(-Shape::kWidestScore);
    points.push_back({distribution.shape.value(score), weight});
    total += weight;
  }
  for (Point& point : points) point.weight /= total;
  return points;
}

ExposureGrid::ExposureGrid(std::vector<std::vector<Point>> by_factor) : points(std::move(by_factor)) {
  factors = points.size();
  std::size_t members = 1;
  for (const std::vector<Point>& axis : points) members *= axis.size();
  weight.assign(members, 1);
  exposures.reserve(members * factors);
  for (std::size_t member = 0; member < members; ++member) {
    std::size_t rest = member;
    for (const std::vector<Point>& axis : points) {
      exposures.push_back(axis[rest % axis.size()].value);
      weight[member] *= axis[rest % axis.size()].weight;
      rest /= axis.size();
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
    points.push_back(factor_points(model.factors[f], input.exposure[f], count));
  }
  return ExposureGrid(std::move(points));
}

Grouping::Grouping(const ExposureGrid& grid, const FactorSet& by)
    : group(grid.size()), within(grid.size(), 1) {
  std::vector<bool> grouped(grid.factors);
  for (const int f : by.discrete) grouped[f] = true;
  for (const int f : by.continuous) grouped[f] = true;
  groups.factors = grid.factors;
  for (std::size_t member = 0; member < grid.size(); ++member) {
    std::size_t rest = member;
    std::size_t index = 0;
    std::size_t stride = 1;
    for (std::size_t f = 0; f < grid.factors; ++f) {
      const std::size_t count = grid.points[f].size();
      if (grouped[f]) {
        index += stride * (rest % count);
        stride *= count;
      } else {
        within[member] *= grid.points[f][rest % count].weight;
      }
      rest /= count;
    }
    if (index == groups.size()) {
      groups.exposures.insert(groups.exposures.end(), grid.exposure(member), grid.exposure(member + 1));
      groups.weight.push_back(0);
    }
    groups.weight[index] += grid.weight[member];
    group[member] = static_cast<int>(index);
  }
}

std::vector<double> Grouping::means(const std::vector<double>& by_member) const {
  std::vector<double> result(groups.size());
  for (std::size_t i = 0; i < group.size(); ++i) result[group[i]] += within[i] * by_member[i];
  return result;
}

std::vector<double> risks_in(const Sample& sample, const RelativeRisks& risks) {
  std::vector<double> result(sample.size());
  for (std::size_t i = 0; i < sample.size(); ++i) result[i] = risks.at(sample.exposure(i));
  return result;
}

}  // namespace hiasim
