#include "numeric/normal.h"

#include <cmath>

#include "numeric/root.h"

namespace hiasim {

double normal_density(double z) { return 0.3989422804014327 * std::exp(-z * z / 2); }

double normal_probability(double z) { return std::erfc(-z / std::sqrt(2.0)) / 2; }

double normal_quantile(double p) {
  const auto excess = [p](double z) { return Tangent{normal_probability(z) - p, normal_density(z)}; };
  return increasing_root(excess, {-9, 9}, std::log(p / (1 - p)) / 1.7);
}

std::vector<double> normal_slices(int n) {
  std::vector<double> means(n);
  double below = 0;
  double variance = 0;
  for (int i = 0; i < n; ++i) {
    const double above = i + 1 < n ? normal_density(normal_quantile((i + 1.0) / n)) : 0;
    means[i] = n * (below - above);
    variance += means[i] * means[i] / n;
    below = above;
  }
  if (n > 1) {
    for (double& mean : means) mean /= std::sqrt(variance);
  }
  return means;
}

}  // namespace hiasim
