// What a scenario changes, and when. Years count from the starting year.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "estimate/inputs.h"
#include "estimate/transitions.h"

namespace hiasim {

// A uniform draw between the step before and `upper` leads to `level`.
struct Step {
  int level;
  double upper;

  bool operator==(const Step& other) const { return level == other.level && upper == other.upper; }
};

// One year's change in one factor.
struct Dynamics {
  std::vector<std::vector<Step>> steps;  // by current level
  Drift drift;

  // From transition probabilities, from by to with `from` fastest; with none, nobody changes level.
  static Dynamics discrete(int levels, const std::vector<double>& probability) {
    Dynamics result{std::vector<std::vector<Step>>(levels), {}};
    for (int from = 0; from < levels; ++from) {
      std::vector<Step>& steps = result.steps[from];
      double upper = 0;
      for (int to = 0; to < levels && !probability.empty(); ++to) {
        const double p = probability[from + static_cast<std::size_t>(to) * levels];
        if (p > 0) steps.push_back({to, std::min(upper += p, 1.0)});
      }
      if (steps.empty()) steps.push_back({from, 1});
      steps.back().upper = 1;
    }
    return result;
  }

  bool operator==(const Dynamics& other) const { return steps == other.steps && drift == other.drift; }
};

// Each is by stratum, or empty where the policy leaves it alone.
struct FactorChange {
  std::vector<Distribution> target;
  std::vector<double> shift;
  std::vector<Dynamics> dynamics;
};

struct RateChange {
  enum class Rate { kIncidence, kFatality, kAcuteFatality, kRemission, kAddedRemission, kOtherMortality };
  Rate rate;
  int disease;
  std::vector<double> values;  // multipliers, but for added remission; by stratum within year

  // The last year's values carry on.
  double at(int stratum, int year, std::size_t strata) const {
    return values[stratum + strata * std::min<std::size_t>(year, values.size() / strata - 1)];
  }
};

struct Policy {
  static constexpr int kNever = 1000000;

  std::vector<FactorChange> factors;
  std::vector<RateChange> rates;
  int start = 0;
  int phase_in = 1;     // the policy reaches an equal share of people in each of this many years
  int stop = kNever;    // the first year without it
  int lag = 0;          // years until risks follow
  bool revert = false;  // whether exposure returns to its reference path when it stops
};

// What happens without a policy.
struct Background {
  std::vector<std::vector<Dynamics>> dynamics;  // by stratum within factor
  std::vector<RateChange> trends;
};

}  // namespace hiasim
