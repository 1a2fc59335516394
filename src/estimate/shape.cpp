#include "estimate/shape.h"

#include <cstddef>
#include <numeric>
#include <utility>

namespace hiasim {

Records::Records(const std::vector<double>& sorted_values, const std::vector<double>& weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<double> cumulative{0};
  double below = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    below += weights[i];
    if (below / total == cumulative.back()) continue;
    values.push_back(sorted_values[i]);
    mean += sorted_values[i] * (below / total - cumulative.back());
    cumulative.push_back(below / total);
  }
  ranks = std::make_shared<Knots>(std::move(cumulative));
}

double Records::rank_of(double value) const {
  const auto [first, end] = std::equal_range(values.begin(), values.end(), value);
  return (ranks->places()[first - values.begin()] + ranks->places()[end - values.begin()]) / 2;
}

double Shape::counterpart(double value, double rank, const Shape& target) const {
  if (!records && scale > 0) return target.value(score(value));
  return target.at_rank(rank) + (value - at_rank(rank));
}

}  // namespace hiasim
