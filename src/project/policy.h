// A scenario's schedule of what changes, and when, as R compiles it. Years count from the starting year.
#pragma once

#include <algorithm>
#include <cmath>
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

// Values by stratum within year. The last year's carry on.
template <class Value>
struct Yearly {
  std::vector<std::vector<Value>> years;

  bool empty() const { return years.empty(); }
  const Value& at(int stratum, int year) const {
    return years[std::min<std::size_t>(year, years.size() - 1)][stratum];
  }
};

// How one factor develops over a year.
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

// From one distribution to another, with everyone keeping their rank.
struct Reshaping {
  Shape from;
  Shape to;

  bool operator==(const Reshaping& other) const { return from == other.from && to == other.to; }
};

// What a policy does to one factor at one age, sex and year.
struct Change {
  std::vector<std::vector<Step>> moves;  // by level, with staying last; empty if nobody moves

  std::optional<Reshaping> reshaping;
  double scale = 1;
  double shift = 0;
  double floor = -HUGE_VAL;
  double cap = HUGE_VAL;
  double above = -HUGE_VAL;
  double below = HUGE_VAL;

  bool alters_values() const {
    return above < below && (reshaping || scale != 1 || shift != 0 || floor > -HUGE_VAL || cap < HUGE_VAL);
  }

  // `reference` is the value that the person would have without the policy.
  bool chooses(double reference) const { return reference > above && reference < below; }
  double applied(double value, double reference, double rank) const {
    return chooses(reference) ? bounded(unbounded(value, rank)) : value;
  }

  double unbounded(double value, double rank) const {
    return (reshaping ? reshaping->from.counterpart(value, rank, reshaping->to) : value) * scale + shift;
  }
  double bounded(double value) const { return std::min(std::max(value, floor), cap); }

  int moved(int level, double draw) const {
    if (moves.empty()) return level;
    const Step* step = moves[level].data();
    while (step->upper <= draw) ++step;
    return step->level;
  }

  bool operator==(const Change& other) const {
    return moves == other.moves && reshaping == other.reshaping && scale == other.scale &&
           shift == other.shift && floor == other.floor && cap == other.cap && above == other.above &&
           below == other.below;
  }
};

using Changes = std::vector<Change>;  // by factor

struct RateChange {
  enum class Rate { kIncidence, kFatality, kAcuteFatality, kRemission, kAddedRemission, kOtherMortality };
  Rate rate;
  int disease;
  std::vector<double> values;  // multipliers, but for added remission. A policy's are by cell.

  // A trend's are by stratum within year, and the last year's carry on.
  double at(int stratum, int year, std::size_t strata) const {
    return values[stratum + strata * std::min<std::size_t>(year, values.size() / strata - 1)];
  }
};

// When a policy acts on one cohort, in years from the cohort's entry.
struct Window {
  static constexpr int kNever = 1000000;

  int start = 0;
  int stop = kNever;   // the first year without it
  int back = kNever;   // from then on, exposure is what it would have been without the policy
  bool keeps = false;  // whether people keep a held change when it stops

  bool covers(int t) const { return t >= start && t < stop; }
};

// A policy reaches an equal share of people in each of its stages.
struct Stage {
  std::vector<Window> windows;  // by cohort
  std::vector<RateChange> rates;
  std::vector<bool> settled;  // by cell: whether the rates are those that the policy ends up with at that age
};

// By delay, of which the last carries on: a policy's rules of that many years before, under each year's
// trend.
using DelayedDynamics = std::vector<Yearly<Dynamics>>;

struct Policy {
  Yearly<Changes> changes;                // empty if it has none
  bool hold = false;                      // whether they apply in every year of the window, or in its first
  std::vector<DelayedDynamics> dynamics;  // by factor; empty where they stay the reference's
  std::vector<double> lag{1};             // the share of an effect that arrives after 0, 1, ... years
  std::vector<Stage> stages;
  int tables = 0;  // the set of SharedTables for its settled rates
};

// What happens without a policy.
struct Background {
  std::vector<Yearly<Dynamics>> dynamics;  // by factor
  std::vector<RateChange> trends;
};

}  // namespace hiasim
