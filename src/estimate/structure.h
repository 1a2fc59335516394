// The shape of a model: what is the same at every age and sex.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "numeric/curve.h"

namespace hiasim {

// A risk factor. A person's exposure to it is one double: the value of a continuous factor, or the state
// of a discrete one. The states are the levels, followed by durations 1, 2, ... of the duration level.
struct Factor {
  bool continuous = false;
  int levels = 1;  // of a continuous factor: its cut-off classes
  int duration_level = -1;
  int starting_durations = 1;  // the initial population has durations below this
  int longest_duration = 0;
  bool lognormal = false;
  double reference = 0;  // the value to which baseline mortality and disability refer
  std::vector<double> cutoffs;
  int first_level = 0;  // where its levels start among those of all factors
  double tracking = 1;  // the correlation of a person's normal scores in two successive years

  int states() const { return levels + longest_duration; }
  int duration(int state) const { return state < levels ? 0 : state - levels + 1; }
  int state_at(int years) const { return years == 0 ? duration_level : levels + years - 1; }

  int level(double exposure) const {
    if (!continuous) return exposure < levels ? static_cast<int>(exposure) : duration_level;
    int passed = 0;  // counted, since the branches of a search are hard to predict
    for (const double cutoff : cutoffs) passed += static_cast<int>(cutoff <= exposure);
    return passed;
  }

  // The state of someone who is in `next_level` a year later. Entering the duration level starts at 0.
  int year_later(int state, int next_level) const {
    if (next_level != duration_level || level(state) != duration_level) return next_level;
    return state_at(std::min(duration(state) + 1, longest_duration));
  }

  // What results average: the value, or the duration.
  double reported(double exposure) const {
    return continuous ? exposure : duration(static_cast<int>(exposure));
  }
};

// Some of the risk factors, with a numbering of all combinations of their discrete states.
struct FactorSet {
  std::vector<int> discrete;
  std::vector<int> continuous;
  std::vector<std::size_t> stride;  // by member of `discrete`
  std::vector<SharedKnots> knots;   // by member of `continuous`: where a Hazard of this set may bend
  std::size_t combinations = 1;

  void add(int index, const Factor& factor, const SharedKnots& bends = nullptr) {
    (factor.continuous ? continuous : discrete).push_back(index);
    if (factor.continuous) return knots.push_back(bends);
    stride.push_back(combinations);
    combinations *= factor.states();
  }

  std::size_t combination(const double* exposure) const {
    std::size_t index = 0;
    for (std::size_t i = 0; i < discrete.size(); ++i) {
      index += stride[i] * static_cast<int>(exposure[discrete[i]]);
    }
    return index;
  }
};

// A set of a cluster's diseases; bit j stands for its member j.
using DiseaseSet = unsigned;

constexpr DiseaseSet only(int member) { return 1U << static_cast<unsigned>(member); }
constexpr bool holds(DiseaseSet set, int member) { return (set & only(member)) != 0; }

struct DiseaseState {
  DiseaseSet present = 0;
  DiseaseSet cured = 0;  // of those present: the ones that will not kill
};

struct Move {
  enum class Kind { kOnset, kCuredOnset, kRemission };
  int from;
  int to;
  int member;
  Kind kind;
};

// Diseases that are linked by relative risks. Given a person's exposure history, clusters are independent.
struct Cluster {
  static constexpr int kMostMembers = 12;
  // Up to this many states, a table is as quick as solving anew. R/model-costs.R has the same number.
  static constexpr int kMostTabulated = 64;

  std::vector<int> diseases;         // causes before what they cause, as far as there is such an order
  std::vector<DiseaseState> states;  // the first is free of disease
  std::vector<Move> moves;           // in the order of the state that they lead to
  std::vector<int> forms;            // by member: 2 for absent and present, 3 if it can also be cured
  int first_state = 0;               // where its states start among those of all clusters

  int members() const { return static_cast<int>(diseases.size()); }
  int size() const { return static_cast<int>(states.size()); }
};

struct Process {
  bool cured_fraction = false;
  bool remission = false;
};

Cluster make_cluster(const std::vector<int>& diseases, const std::vector<Process>& processes);

// A stratum is one age of one sex; they are numbered by age within sex.
struct Structure {
  int first_age = 0;
  int ages = 0;
  int sexes = 0;
  int diseases = 0;
  std::vector<Factor> factors;
  std::vector<Cluster> clusters;
  FactorSet all_factors;
  FactorSet death_factors;          // those with a relative risk on death
  FactorSet disability_factors;     // those with an odds ratio for disability
  std::vector<double> correlation;  // factor by factor, of their normal scores; empty if all are independent

  int strata() const { return ages * sexes; }
  int stratum(int age, int sex) const { return sex * ages + std::min(age - first_age, ages - 1); }
  int older(int stratum) const { return (stratum + 1) % ages == 0 ? stratum : stratum + 1; }
  int factor_count() const { return static_cast<int>(factors.size()); }
  int levels() const { return factors.empty() ? 0 : factors.back().first_level + factors.back().levels; }
  int states() const { return clusters.empty() ? 0 : clusters.back().first_state + clusters.back().size(); }
};

}  // namespace hiasim
