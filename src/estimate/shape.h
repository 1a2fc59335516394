// The distribution of a continuous risk factor: normal, or lognormal above an offset.
#pragma once

#include <algorithm>
#include <cmath>

namespace hiasim {

struct Moments {
  double mean = 0;
  double sd = 0;
  double skewness = 0;
};

struct Shape {
  // Scores beyond this are moved onto it. A relative risk that is exponential in a lognormal value has no
  // finite mean otherwise, and none is known so far out.
  static constexpr double kWidestScore = 4;

  bool lognormal = false;
  double offset = 0;
  double location = 0;  // the mean of the value, or of log(value - offset)
  double scale = 0;     // and its standard deviation

  // A lognormal's coefficient of variation v solves v^3 + 3v = skewness. The floors let it stand in for a
  // normal or constant value at some ages.
  static Shape from(const Moments& moments, bool lognormal) {
    if (!lognormal) return {false, 0, moments.mean, moments.sd};
    const double variation = 2 * std::sinh(std::asinh(std::max(moments.skewness, 1e-3) / 2) / 3);
    const double above_offset = std::max(moments.sd, 1e-8) / variation;
    const double variance = std::log1p(variation * variation);
    return {true, moments.mean - above_offset, std::log(above_offset) - variance / 2, std::sqrt(variance)};
  }

  double mean() const { return lognormal ? offset + std::exp(location + scale * scale / 2) : location; }

  double value(double score) const {
    const double normal = location + scale * score;
    return lognormal ? offset + std::exp(normal) : normal;
  }

  double score(double value) const {
    if (scale == 0) return 0;
    if (lognormal && value <= offset) return -kWidestScore;
    return ((lognormal ? std::log(value - offset) : value) - location) / scale;
  }

  bool operator==(const Shape& other) const {
    return lognormal == other.lognormal && offset == other.offset && location == other.location &&
           scale == other.scale;
  }
};

}  // namespace hiasim
