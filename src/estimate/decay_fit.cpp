#include "estimate/decay_fit.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "numeric/root.h"

namespace hiasim {
namespace {

struct Trial {
  Decay decay;
  double squares;
};

// Given alpha, the curve is linear in `begin` and `end`.
Trial fit_given(double alpha, const DecayData& data) {
  double bb = 0;
  double be = 0;
  double ee = 0;
  double by = 0;
  double ey = 0;
  const double yearly = std::exp(-alpha);
  double left = 1;
  for (std::size_t d = 0; d < data.values.size(); ++d, left *= yearly) {
    const double weight = data.weights[d];
    bb += weight * left * left;
    be += weight * left * (1 - left);
    ee += weight * (1 - left) * (1 - left);
    by += weight * left * data.values[d];
    ey += weight * (1 - left) * data.values[d];
  }
  const double end = data.end.value_or(data.begin ? (ey - be * *data.begin) / ee
                                                  : (ey * bb - be * by) / (bb * ee - be * be));
  Trial trial{{data.begin.value_or((by - be * end) / bb), end, alpha}, 0};
  left = 1;
  for (std::size_t d = 0; d < data.values.size(); ++d, left *= yearly) {
    const double residual = data.values[d] - end - (trial.decay.begin - end) * left;
    trial.squares += data.weights[d] * residual * residual;
  }
  if (!std::isfinite(trial.squares)) trial.squares = HUGE_VAL;
  return trial;
}

bool is_possible(const Decay& decay) { return decay.begin >= 0 && decay.end >= 0; }

// Nothing where the mean is out of the curve's reach, the best alpha is 0 or infinite, or a limit is
// negative.
std::optional<Decay> try_fit(const DecayData& data, double mean) {
  if (data.begin && data.end && (mean - *data.begin) * (mean - *data.end) > 0) return {};
  const auto squares = [&](double log_alpha) { return fit_given(std::exp(log_alpha), data).squares; };
  constexpr int kLowest = -8;  // of log(alpha)
  constexpr int kHighest = 2;
  int best = kLowest;
  double least = HUGE_VAL;
  for (int log_alpha = kLowest; log_alpha <= kHighest; ++log_alpha) {
    const double here = squares(log_alpha);
    if (here < least) best = log_alpha;
    least = std::min(least, here);
  }
  if (best == kLowest || best == kHighest) return {};
  const Decay decay = fit_given(std::exp(minimise(squares, {best - 1.0, best + 1.0}, 1e-8)), data).decay;
  if (!is_possible(decay)) return {};
  return decay;
}

// One duration cannot fix a curve. The limit of nearly empty others can.
void weigh_empty_durations(std::vector<double>& weights) {
  if (std::count_if(weights.begin(), weights.end(), [](double weight) { return weight > 0; }) != 1) return;
  for (double& weight : weights) weight = std::max(weight, 1e-7);
}

}  // namespace

DecayFit fit_decay(DecayData data) {
  weigh_empty_durations(data.weights);
  double weight = 0;
  double sum = 0;
  int durations = 0;
  for (std::size_t d = 0; d < data.values.size(); ++d) {
    if (data.values[d] < 0) data.weights[d] = 0;
    weight += data.weights[d];
    sum += data.weights[d] * data.values[d];
    if (data.weights[d] > 0) ++durations;
  }
  const double mean = weight > 0 ? sum / weight : 0;
  DecayFit fit{{mean, mean, 0}};
  const auto [least, most] = std::minmax_element(data.values.begin(), data.values.end());
  const bool flat = data.values.size() > 1 && *most - *least <= 1e-10 * std::abs(*most);
  if (durations <= 1 || flat) return fit;

  for (;; ++fit.lifted_restrictions) {
    if (const std::optional<Decay> decay = try_fit(data, mean)) {
      fit.decay = *decay;
      return fit;
    }
    if (!data.begin && !data.end) break;
    (data.begin ? data.begin : data.end).reset();
  }
  const Decay decay = fit_given(data.fallback_alpha, data).decay;
  if (data.fallback_alpha > 0 && is_possible(decay)) fit.decay = decay;
  return fit;
}

}  // namespace hiasim
