// The distribution of a continuous risk factor: normal, lognormal above an offset, or as surveyed.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "numeric/curve.h"
#include "numeric/normal.h"

namespace hiasim {

struct Moments {
  double mean = 0;
  double sd = 0;
  double skewness = 0;
};

// The values that a survey found. A rank, from 0 to 1, is the share of people who come before someone.
struct Records {
  std::vector<double> values;  // increasing
  SharedKnots ranks;           // those from knot i to knot i + 1 have value i
  double mean = 0;

  // Values without weight are left out.
  Records(const std::vector<double>& sorted_values, const std::vector<double>& weights);

  double at_rank(double rank) const { return values[ranks->segment(rank)]; }
  double share(std::size_t i) const { return ranks->places()[i + 1] - ranks->places()[i]; }

  // The middle of the ranks of those who have `value`.
  double rank_of(double value) const;

  bool operator==(const Records& other) const {
    return values == other.values && ranks->places() == other.ranks->places();
  }
};

struct Shape {
  // Scores beyond this are moved onto it. A relative risk that is exponential in a lognormal value has no
  // finite mean otherwise, and none is known so far out.
  static constexpr double kWidestScore = 4;

  bool lognormal = false;
  double offset = 0;
  double location = 0;                       // the mean of the value, or of log(value - offset)
  double scale = 0;                          // and its standard deviation
  std::shared_ptr<const Records> records{};  // in place of all the above

  // A lognormal's coefficient of variation v solves v^3 + 3v = skewness. The floors let it stand in for a
  // normal or constant value at some ages.
  static Shape from(const Moments& moments, bool lognormal) {
    if (!lognormal) return {false, 0, moments.mean, moments.sd};
    const double variation = 2 * std::sinh(std::asinh(std::max(moments.skewness, 1e-3) / 2) / 3);
    const double above_offset = std::max(moments.sd, 1e-8) / variation;
    const double variance = std::log1p(variation * variation);
    return {true, moments.mean - above_offset, std::log(above_offset) - variance / 2, std::sqrt(variance)};
  }

  double mean() const {
    if (records) return records->mean;
    return lognormal ? offset + std::exp(location + scale * scale / 2) : location;
  }

  double value(double score) const {
    if (records) return records->at_rank(normal_probability(score));
    const double normal = location + scale * score;
    return lognormal ? offset + std::exp(normal) : normal;
  }

  double score(double value) const {
    if (records) return score_of_rank(records->rank_of(value));
    if (scale == 0) return 0;
    if (lognormal && value <= offset) return -kWidestScore;
    return ((lognormal ? std::log(value - offset) : value) - location) / scale;
  }

  double at_rank(double rank) const { return records ? records->at_rank(rank) : value(score_of_rank(rank)); }

  // What someone with `value` would have under `target`, at the same rank. Where many people share a value,
  // it cannot tell their ranks, so the person's own `rank` is used.
  double counterpart(double value, double rank, const Shape& target) const;

  bool operator==(const Shape& other) const {
    if (records && other.records) return *records == *other.records;
    return records == other.records && lognormal == other.lognormal && offset == other.offset &&
           location == other.location && scale == other.scale;
  }

  static double score_of_rank(double rank) {
    return std::clamp(normal_quantile(std::clamp(rank, 1e-9, 1 - 1e-9)), -kWidestScore, kWidestScore);
  }
};

}  // namespace hiasim
