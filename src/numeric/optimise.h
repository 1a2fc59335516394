// Minimising a sum of squares in a box: a global search and a local one.
#pragma once

#include <functional>
#include <vector>

#include "numeric/random.h"
#include "numeric/root.h"

namespace hiasim {

// The parameters should be scaled so that 1 is a large step in each.
struct SumOfSquares {
  std::function<std::vector<double>(const std::vector<double>&)> residuals;
  std::vector<Interval> bounds;

  // Infinite where a residual is not a number.
  double value(const std::vector<double>& x) const;
};

// The best point that simulated annealing meets in `sweeps` rounds of one move per parameter. The energy is
// the logarithm of the sum, so the temperatures suit any scale.
std::vector<double> anneal(const SumOfSquares& problem, std::vector<double> x, int sweeps,
                           const Stream& stream);

// The local minimum near `x`, by Levenberg-Marquardt steps on finite differences.
std::vector<double> polish(const SumOfSquares& problem, std::vector<double> x);

}  // namespace hiasim
