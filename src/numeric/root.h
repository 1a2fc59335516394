// Root finding and minimisation in one dimension.
#pragma once

#include <cmath>

namespace hiasim {

struct Interval {
  double lower;
  double upper;
};

struct Tangent {
  double value;
  double slope;
};

// The root of an increasing function, by Newton steps that fall back on bisection whenever they leave the
// bracket or stall. `f` returns a Tangent. Without a root in the bracket, the result is the nearer end.
template <class Function>
double increasing_root(Function f, Interval bracket, double start) {
  double x = std::fmin(std::fmax(start, bracket.lower), bracket.upper);
  double last_step = bracket.upper - bracket.lower;
  for (int iteration = 0; iteration < 200; ++iteration) {
    const Tangent at = f(x);
    if (at.value == 0) break;
    (at.value < 0 ? bracket.lower : bracket.upper) = x;
    double step = -at.value / at.slope;
    const bool inside = x + step >= bracket.lower && x + step <= bracket.upper;
    if (!inside || !std::isfinite(at.slope) || std::abs(step) > 0.75 * std::abs(last_step)) {
      step = (bracket.lower + bracket.upper) / 2 - x;
    }
    x += step;
    last_step = step;
    if (std::abs(step) <= 1e-13 * (1 + std::abs(x))) break;
  }
  return x;
}

// The minimiser of a function with one minimum in the bracket, by golden-section search.
template <class Function>
double minimise(Function f, Interval bracket, double tolerance) {
  const double golden = (std::sqrt(5.0) - 1) / 2;
  double inner = bracket.lower + golden * (bracket.upper - bracket.lower);
  double at_inner = f(inner);
  double near = bracket.upper;
  double far = bracket.lower;
  while (std::abs(far - near) > tolerance) {
    const double probe = far + golden * (inner - far);
    const double at_probe = f(probe);
    if (at_probe < at_inner) {
      near = inner;
      inner = probe;
      at_inner = at_probe;
    } else {
      far = near;
      near = probe;
    }
  }
  return inner;
}

}  // namespace hiasim
