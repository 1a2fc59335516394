#include "population/correlated.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>

#include "estimate/copula.h"
#include "numeric/normal.h"

namespace hiasim {
namespace {

double sum_before(std::size_t end, const std::vector<double>& row, const std::vector<double>& values) {
  return std::inner_product(values.data(), values.data() + end, row.data(), 0.0);
}

// Draws the scores that lie behind a person's levels.
class LevelScores {
 public:
  LevelScores(const Structure& model, const Stratum& input, const std::vector<int>& factors,
              const Stream& stream)
      : model_(model),
        factors_(factors),
        cholesky_(cholesky_rows(model, factors)),
        inverse_(inverse_correlation(model, factors)),
        stream_(stream),
        scores_(factors.size()) {
    for (const int f : factors) limits_.push_back(score_limits(input.exposure[f].shares));
  }

  // Puts the independent normal numbers that give those scores first in `normals`. Each score is drawn given
  // those before it, and then a few times given all the others (a Gibbs sampler).
  void draw(const double* exposure, std::vector<double>& normals) {
    const std::size_t count = factors_.size();
    const auto standardise = [&](std::size_t i) {
      normals[i] = (scores_[i] - sum_before(i, cholesky_[i], normals)) / cholesky_[i][i];
    };
    for (std::size_t i = 0; i < count; ++i) {
      draw_within_level(i, exposure, {sum_before(i, cholesky_[i], normals), cholesky_[i][i]});
      standardise(i);
    }
    for (std::size_t step = 0; count > 1 && step < kSweeps * count; ++step) {
      const std::size_t i = step % count;
      const double mean = scores_[i] - sum_before(count, inverse_[i], scores_) / inverse_[i][i];
      draw_within_level(i, exposure, {mean, 1 / std::sqrt(inverse_[i][i])});
    }
    for (std::size_t i = 0; i < count; ++i) standardise(i);
  }

 private:
  static constexpr std::size_t kSweeps = 3;

  void draw_within_level(std::size_t i, const double* exposure, const Moments& given) {
    const int level = model_.factors[factors_[i]].level(exposure[factors_[i]]);
    const NormalBand band(
        {(limits_[i][level] - given.mean) / given.sd, (limits_[i][level + 1] - given.mean) / given.sd});
    scores_[i] = given.mean + given.sd * band.quantile(stream_.uniform(drawn_++));
  }

  const Structure& model_;
  std::vector<int> factors_;
  Rows cholesky_;
  Rows inverse_;
  Rows limits_;
  Stream stream_;
  std::uint64_t drawn_ = 0;
  std::vector<double> scores_;
};

// Only the order of the drawn scores is kept. Each person then stands for a slice of the distribution that is
// as wide as their weight, so the factor's own distribution has no sampling error (Iman and Conover 1982,
// doi:10.1080/03610918208812265).
void deal_slices(const Shape& shape, int factor, const std::vector<double>& scores,
                 const Subsample& subsample, InitialPopulation& population) {
  const auto at = [&](std::size_t person) { return person * population.factors + factor; };
  std::vector<std::size_t> order(population.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return scores[at(a)] < scores[at(b)]; });
  std::vector<double> means(order.size());
  double below = 0;
  double density_below = 0;
  double variance = 0;
  for (const std::size_t person : order) {
    const double weight = population.weight[person];
    population.ranks[at(person)] = std::min(below + subsample.place() * weight, 1.0);
    below += weight;
    if (shape.records) continue;
    const double density = below < 1 - 1e-12 ? normal_density(normal_quantile(below)) : 0;
    means[person] = std::clamp((density_below - density) / weight, -Shape::kWidestScore, Shape::kWidestScore);
    variance += weight * means[person] * means[person];
    density_below = density;
  }
  for (const std::size_t person : order) {
    const double score = variance > 0 ? means[person] / std::sqrt(variance) : 0;
    population.exposures[at(person)] =
        shape.records ? shape.at_rank(population.ranks[at(person)]) : shape.value(score);
  }
}

void correlate_scores(const Structure& model, const Stratum& input, const Stream& stream,
                      const InitialPopulation& population, std::vector<double>& scores) {
  std::vector<int> factors = correlated_factors(model);
  const auto continuous = std::stable_partition(factors.begin(), factors.end(),
                                                [&](int f) { return !model.factors[f].continuous; });
  if (continuous == factors.end()) return;
  const std::vector<int> discrete(factors.begin(), continuous);
  LevelScores levels(model, input, discrete, stream);
  const Rows cholesky = cholesky_rows(model, factors);
  std::vector<double> normals(factors.size());
  for (std::size_t person = 0; person < population.size(); ++person) {
    levels.draw(population.exposure(person), normals);
    for (std::size_t i = discrete.size(); i < factors.size(); ++i) {
      double& score = scores[person * population.factors + factors[i]];
      normals[i] = score;
      score = sum_before(i + 1, cholesky[i], normals);
    }
  }
}

}  // namespace

void deal_by_weight(const Structure& model, const Stratum& input, const Subsample& subsample,
                    std::vector<double> scores, InitialPopulation& population) {
  correlate_scores(model, input, subsample.stream.child(model.factors.size()), population, scores);
  const std::vector<int> correlated = correlated_factors(model);
  for (const int f : model.all_factors.continuous) {
    const Shape& shape = input.exposure[f].shape;
    if (shape.records || std::count(correlated.begin(), correlated.end(), f) > 0) {
      deal_slices(shape, f, scores, subsample, population);
    }
  }
}

}  // namespace hiasim
