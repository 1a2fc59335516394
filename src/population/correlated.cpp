#include "population/correlated.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>

#include "estimate/copula.h"
#include "numeric/even.h"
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
  // `uniform(i)` gives the number behind the last draw of score i.
  template <class Uniform>
  void draw(const double* exposure, Uniform uniform, std::vector<double>& normals) {
    const std::size_t count = factors_.size();
    const std::size_t steps = count > 1 ? kSweeps * count : 0;
    const auto standardise = [&](std::size_t i) {
      normals[i] = (scores_[i] - sum_before(i, cholesky_[i], normals)) / cholesky_[i][i];
    };
    for (std::size_t i = 0; i < count; ++i) {
      const double draw = steps == 0 ? uniform(i) : stream_.uniform(drawn_++);
      draw_within_level(i, exposure, {sum_before(i, cholesky_[i], normals), cholesky_[i][i]}, draw);
      standardise(i);
    }
    for (std::size_t step = 0; step < steps; ++step) {
      const std::size_t i = step % count;
      const double mean = scores_[i] - sum_before(count, inverse_[i], scores_) / inverse_[i][i];
      const double draw = step + count >= steps ? uniform(i) : stream_.uniform(drawn_++);
      draw_within_level(i, exposure, {mean, 1 / std::sqrt(inverse_[i][i])}, draw);
    }
    for (std::size_t i = 0; i < count; ++i) standardise(i);
  }

 private:
  static constexpr std::size_t kSweeps = 3;

  void draw_within_level(std::size_t i, const double* exposure, const Moments& given, double draw) {
    const int level = model_.factors[factors_[i]].level(exposure[factors_[i]]);
    const NormalBand band(
        {(limits_[i][level] - given.mean) / given.sd, (limits_[i][level + 1] - given.mean) / given.sd});
    scores_[i] = given.mean + given.sd * band.quantile(draw);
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

// How many persons from `first` on have its levels.
int count_alike(const InitialPopulation& population, std::size_t first) {
  std::size_t end = first + 1;
  const double* own = population.exposure(first);
  while (end < population.size() && std::equal(own, own + population.factors, population.exposure(end)))
    ++end;
  return static_cast<int>(end - first);
}

// How much a factor's logarithmic risks rise together, from a score of -1 to one of 1.
double rise_in_risk(const Stratum& input, int factor) {
  const Shape& shape = input.exposure[factor].shape;
  double rise = 0;
  const auto add = [&](const RelativeRisks& risks) {
    for (const ContinuousRisk& risk : risks.continuous) {
      if (risk.factor == factor)
        rise += risk.log_ratio.at(shape.value(1)) - risk.log_ratio.at(shape.value(-1));
    }
  };
  add(input.death);
  for (const DiseaseInput& disease : input.diseases) add(disease.risks);
  return rise;
}

// Reflects the normal numbers from `first` on, so that the first of them runs where risks rise most. They
// stay independent and normal.
class Mirror {
 public:
  Mirror(const Stratum& input, const std::vector<int>& factors, const Rows& cholesky, std::size_t first)
      : axis_(factors.size()) {
    for (std::size_t i = first; i < factors.size(); ++i) {
      const double rise = rise_in_risk(input, factors[i]);
      for (std::size_t j = first; j <= i; ++j) axis_[j] += rise * cholesky[i][j];
    }
    axis_[first] += std::copysign(std::sqrt(square()), axis_[first]);
  }

  void reflect(std::vector<double>& normals) const {
    if (square() == 0) return;
    const double along = 2 * sum_before(axis_.size(), axis_, normals) / square();
    for (std::size_t i = 0; i < axis_.size(); ++i) normals[i] -= along * axis_[i];
  }

 private:
  double square() const { return sum_before(axis_.size(), axis_, axis_); }

  std::vector<double> axis_;
};

}  // namespace

// Those who share their levels divide the direction of rising risk into slices, weigh as much as their slice,
// and stand in it at random. Putting them on fixed values would weaken the correlation.
void draw_correlated(const Structure& model, const Stratum& input, const Stream& stream,
                     InitialPopulation& population) {
  std::vector<int> factors = correlated_factors(model);
  const auto continuous = std::stable_partition(factors.begin(), factors.end(),
                                                [&](int f) { return !model.factors[f].continuous; });
  if (continuous == factors.end()) return;
  const std::vector<int> discrete(factors.begin(), continuous);
  LevelScores levels(model, input, discrete, stream.child(0));
  const Stream starts = stream.child(1);
  const Stream places = stream.child(2);
  const Rows cholesky = cholesky_rows(model, factors);
  const std::size_t sliced = discrete.size();
  const Mirror mirror(input, factors, cholesky, sliced);
  std::vector<double> normals(factors.size());
  for (std::size_t person = 0; person < population.size();) {
    const Slicing slicing{count_alike(population, person), kWidening};
    for (int slice = 0; slice < slicing.count; ++slice, ++person) {
      const auto uniform = [&](std::size_t i) {
        return even_uniform(starts, person, i < sliced ? i : i - 1);
      };
      levels.draw(population.exposure(person), uniform, normals);
      const NormalBand band(slicing.scores_of(slice));
      population.weight[person] *= slicing.count * band.probability();
      normals[sliced] = band.quantile(places.uniform(person));
      for (std::size_t i = sliced + 1; i < factors.size(); ++i) normals[i] = normal_quantile(uniform(i));
      mirror.reflect(normals);
      for (std::size_t i = sliced; i < factors.size(); ++i) {
        const double score = sum_before(i + 1, cholesky[i], normals);
        const Shape& shape = input.exposure[factors[i]].shape;
        const std::size_t at = person * population.factors + factors[i];
        population.ranks[at] = normal_probability(score);
        population.exposures[at] = shape.value(std::clamp(score, -Shape::kWidestScore, Shape::kWidestScore));
      }
    }
  }
}

}  // namespace hiasim
