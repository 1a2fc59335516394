// The families of survival distributions. R/pathway-families.R names their parameters, in the same order.
#pragma once

#include <array>
#include <cstddef>
#include <limits>
#include <string_view>
#include <vector>

namespace hiasim::pathway {

inline constexpr double kNever = std::numeric_limits<double>::infinity();
inline constexpr std::size_t kMostParameters = 12;

using Parameters = std::array<double, kMostParameters>;

// A rate that holds from `start` until the next band. The first band starts at 0 and the last never ends.
struct Band {
  double start;
  double rate;
};

double band_rate(const std::vector<Band>& bands, double t);

// What the families with several rows have beside their parameters. It is the same for all patients.
struct Pieces {
  std::vector<Band> bands;
  std::vector<double> knots;  // in log time, ascending
};

struct Curve {
  const Parameters& parameters;
  const Pieces& pieces;
};

// For each of many patients, the question how long it takes from `t` until the integrated hazard reaches
// `target`. There is room in each column up to the end of the last pack.
struct Trials {
  void resize(std::size_t trials);

  std::size_t count = 0;
  std::vector<const Parameters*> parameters;
  std::vector<double> t;
  std::vector<double> target;
  std::vector<double> wait;  // the answer, or kNever
};

struct Family {
  std::string_view name;
  double (*hazard)(Curve curve, double t);
  // The hazard integrated from t to t + span.
  double (*cumulative)(Curve curve, double t, double span);
  void (*solve)(const Pieces& pieces, Trials& trials);
  bool searches;  // whether `solve` must search for its answers, which takes several times as long
};

// Throws std::invalid_argument for an unknown name.
const Family& find_family(std::string_view name);

}  // namespace hiasim::pathway
