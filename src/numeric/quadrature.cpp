#include "numeric/quadrature.h"

#include <cmath>

#include "numeric/root.h"

namespace hiasim {
namespace {

Tangent legendre(int n, double x) {
  double value = 1;
  double before = 0;
  for (int k = 1; k <= n; ++k) {
    const double next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
    before = value;
    value = next;
  }
  return {value, n * (x * value - before) / (x * x - 1)};
}

}  // namespace

Quadrature gauss_legendre(int n) {
  const double pi = std::acos(-1.0);
  Quadrature rule;
  for (int i = 0; i < n; ++i) {
    double x = -std::cos(pi * (i + 0.75) / (n + 0.5));
    for (int newton = 0; newton < 5; ++newton) {
      const Tangent at = legendre(n, x);
      x -= at.value / at.slope;
    }
    const double slope = legendre(n, x).slope;
    rule.nodes.push_back((1 + x) / 2);
    rule.weights.push_back(1 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

// The error is at most n!^4 / ((2n + 1) (2n)!^3) r^(2n).
double largest_decay(int n, double tolerance) {
  double log_bound = -std::log(2 * n + 1);
  for (int k = 1; k <= 2 * n; ++k) log_bound += (k <= n ? 1 : -3) * std::log(k);
  return std::exp((std::log(tolerance) - log_bound) / (2 * n));
}

}  // namespace hiasim
