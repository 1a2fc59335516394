// The Gaussian copula. Each factor has a normal score, whose rank is that of the person's value or level, and
// the scores are correlated. Durations within a level are independent of other factors.
#pragma once

#include <vector>

#include "estimate/sample.h"
#include "numeric/root.h"

namespace hiasim {

constexpr double kFarthestScore = 40;  // stands in for infinity

// The factors that are correlated with any other.
std::vector<int> correlated_factors(const Structure& model);

// Row i of the Cholesky factor gives the score of `factors[i]` from independent normal numbers 0 to i.
using Rows = std::vector<std::vector<double>>;
Rows cholesky_rows(const Structure& model, const std::vector<int>& factors);
Rows inverse_correlation(const Structure& model, const std::vector<int>& factors);

// The scores at which each share begins, and at which the last ends.
std::vector<double> score_limits(const std::vector<double>& shares);

// The standard normal distribution within limits.
class NormalBand {
 public:
  explicit NormalBand(const Interval& limits);

  double probability() const { return probability_; }
  double quantile(double p) const;
  Moments moments() const;

 private:
  Interval limits_;
  double side_;  // -1 if mirrored into the lower tail, where small probabilities keep their digits
  double below_;
  double probability_;
};

// Reweights a grid to the factors' joint distribution. Each factor's own distribution stays as it is.
void correlate(const Structure& model, ExposureGrid& grid);

}  // namespace hiasim
