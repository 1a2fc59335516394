// Weighted exposures that stand for everyone of one age and sex.
#pragma once

#include <cstddef>
#include <vector>

#include "estimate/inputs.h"

namespace hiasim {

struct Sample {
  std::size_t factors = 0;
  std::vector<double> exposures;  // by factor within member
  std::vector<double> weight;     // sums to 1

  std::size_t size() const { return weight.size(); }
  const double* exposure(std::size_t member) const { return exposures.data() + member * factors; }

  double mean(const std::vector<double>& values) const {
    double sum = 0;
    for (std::size_t i = 0; i < size(); ++i) sum += weight[i] * values[i];
    return sum;
  }
};

struct Point {
  double value;
  double weight;
};

// Every starting state of a discrete factor, empty ones too; or `count` evenly spaced scores of a
// continuous one, which integrate smooth functions almost exactly.
std::vector<Point> factor_points(const Factor& factor, const Distribution& distribution, int count);

// All combinations of the factors' points, the first factor fastest: factors are independent at the start.
struct ExposureGrid : Sample {
  std::vector<std::vector<Point>> points;  // by factor

  explicit ExposureGrid(std::vector<std::vector<Point>> by_factor);
};

// The grid that estimation integrates over.
ExposureGrid estimation_grid(const Structure& model, const Stratum& input);

// A grid's members, grouped by their exposure to some of the factors.
struct Grouping {
  Sample groups;               // a group's exposure is that of its first member
  std::vector<int> group;      // by member
  std::vector<double> within;  // by member: its weight within the group, also where the group is empty

  Grouping(const ExposureGrid& grid, const FactorSet& by);

  std::vector<double> means(const std::vector<double>& by_member) const;
};

std::vector<double> risks_in(const Sample& sample, const RelativeRisks& risks);

}  // namespace hiasim
