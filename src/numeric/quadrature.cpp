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

struct RatedRule {
  Quadrature rule;
  double largest_rate;
};

// The error of n nodes is at most n!^4 / ((2n + 1) (2n)!^3) rate^(2n).
std::vector<RatedRule> rated_rules() {
  std::vector<RatedRule> rules;
  for (const int n : {2, 3, 4, 5, 6, 7, 8, 12, 16, 24, 32, 64, 128}) {
    double log_bound = -std::log(2 * n + 1);
    for (int k = 1; k <= 2 * n; ++k) log_bound += (k <= n ? 1 : -3) * std::log(k);
    rules.push_back({gauss_legendre(n), std::exp((std::log(1e-10) - log_bound) / (2 * n))});
  }
  return rules;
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

const Quadrature& rule_for_decay(double rate) {
  static const std::vector<RatedRule> rules = rated_rules();
  for (const RatedRule& rated : rules) {
    if (rate <= rated.largest_rate) return rated.rule;
  }
  return rules.back().rule;
}

}  // namespace hiasim
