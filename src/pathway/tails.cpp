#include "pathway/tails.h"

#include <algorithm>
#include <cmath>

#include "numeric/normal.h"

namespace hiasim::pathway {
namespace {

constexpr double kLogRootTwoPi = 0.9189385332046727;
constexpr double kLargestExponent = 600;
constexpr double kPrecision = 1e-15;
constexpr int kMostTerms = 100000;

// std::lgamma sets a global variable, which threads must not share. Large arguments take Stirling's series.
double log_gamma(double a) {
  if (a < 150) return std::log(std::tgamma(a));
  return (a - 0.5) * std::log(a) - a + kLogRootTwoPi + (1 - 1 / (30 * a * a)) / (12 * a);
}

// The lower tail over x^a exp(-x) / Gamma(a): the sum of x^k / (a (a + 1) ... (a + k)).
double lower_gamma_series(double a, double x) {
  double term = 1 / a;
  double sum = term;
  for (int k = 1; k < kMostTerms && term > kPrecision * sum; ++k) {
    term *= x / (a + k);
    sum += term;
  }
  return sum;
}

// The upper tail likewise: Legendre's continued fraction, summed as the series of its convergents' steps.
double upper_gamma_fraction(double a, double x) {
  double denominator = x + 1 - a;
  double ratio = 1 / denominator;
  double step = ratio;
  double sum = step;
  for (int k = 1; k < kMostTerms && std::abs(step) > kPrecision * sum; ++k) {
    const double pull = k * (k - a) * ratio;
    denominator += 2;
    ratio = 1 / (denominator - pull);
    step *= pull * ratio;
    sum += step;
  }
  return sum;
}

}  // namespace

Tangent extreme_value_tail(double z) {
  const double total = std::exp(std::min(z, kLargestExponent));
  return {total, total};
}

Tangent logistic_tail(double z) {
  return {std::max(z, 0.0) + std::log1p(std::exp(-std::abs(z))), 1 / (1 + std::exp(-z))};
}

Tangent normal_tail(double z) {
  if (z > 35) {
    // The tail underflows, and the continued fraction of Mills's ratio has converged.
    const double hazard = z + 1 / (z + 2 / (z + 3 / (z + 4 / z)));
    return {z * z / 2 + kLogRootTwoPi + std::log(hazard), hazard};
  }
  const double smaller = normal_probability(-std::abs(z));
  if (z > 0) return {-std::log(smaller), normal_density(z) / smaller};
  return {-std::log1p(-smaller), normal_density(z) / (1 - smaller)};
}

Tangent gamma_tail(double shape, double log_x, Side side) {
  log_x = std::min(log_x, kLargestExponent);
  const double x = std::exp(log_x);
  const double log_density = shape * log_x - x - log_gamma(shape);  // of log x
  const Side summed = x < shape + 1 ? Side::kLower : Side::kUpper;
  const double ratio = summed == Side::kLower ? lower_gamma_series(shape, x) : upper_gamma_fraction(shape, x);
  const double sign = side == Side::kUpper ? 1 : -1;
  if (side == summed) return {-log_density - std::log(ratio), sign / ratio};
  const double density = std::exp(log_density);
  const double other = density * ratio;
  return {-std::log1p(-other), sign * density / (1 - other)};
}

}  // namespace hiasim::pathway
