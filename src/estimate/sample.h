// Weighted exposures that stand for everyone of one age and sex.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "estimate/inputs.h"

namespace hiasim {

struct Sample {
  std::size_t factors = 0;
  std::vector<double> exposures;  // by factor within member
  std::vector<double> weight;     // sums to 1

  std::size_t size() const { return weight.size(); }
  const double* exposure(std::size_t member) const { return exposures.data() + member * factors; }

  double mean(const Values& values) const { return inner_product(weight.data(), values.data(), size()); }
};

struct Point {
  double value;
  double weight;
  std::optional<double> score{};  // of a point on a smooth distribution
};

// Every starting state of a discrete factor, empty ones too; or `count` evenly spaced scores of a
// continuous one, which integrate smooth functions almost exactly; or at most `count` surveyed values.
std::vector<Point> factor_points(const Factor& factor, const Distribution& distribution, int count);

std::vector<Point> surveyed_values(const Records& records);

// All combinations of the factors' points, the first factor fastest, weighted as if factors were independent.
struct ExposureGrid : Sample {
  std::vector<std::vector<Point>> points;  // by factor
  std::vector<std::size_t> stride;         // by factor

  explicit ExposureGrid(std::vector<std::vector<Point>> by_factor);

  std::size_t place(std::size_t member, std::size_t f) const { return member / stride[f] % points[f].size(); }
  const Point& point(std::size_t member, std::size_t f) const { return points[f][place(member, f)]; }
};

// The grid that estimation integrates over, weighted by the factors' joint distribution.
ExposureGrid estimation_grid(const Structure& model, const Stratum& input);

// A grid's members, grouped by their exposure to some of the factors.
struct Grouping {
  ExposureGrid groups;     // with the grid's own weights; the other factors are at their first point
  std::vector<int> group;  // by member
  Values within;           // by member: the weight of its exposure to the other factors

  Grouping(const ExposureGrid& grid, const FactorSet& by);

  // Each group's mean, standardised to the population's exposure to each of the other factors.
  Values means(const Values& by_member) const;
  // Each group's part of the mean over the whole grid.
  Values parts(const Sample& grid, const Values& by_member) const;
};

Values risks_in(const Sample& sample, const RelativeRisks& risks);

}  // namespace hiasim
