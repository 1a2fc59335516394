// What the user's tables say about one age and sex.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "estimate/shape.h"
#include "estimate/structure.h"
#include "numeric/values.h"

namespace hiasim {

struct Distribution {
  std::vector<double> shares;     // by level
  std::vector<double> durations;  // shares within the duration level
  Shape shape;
  std::vector<double> survivor_ranks{};  // at the knots of the shape's records, if it has any

  // A person's rank among those who survive the year.
  double rank_later(double rank) const {
    return shape.records ? shape.records->ranks->interpolate(survivor_ranks, rank) : rank;
  }

  double share(const Factor& factor, int state) const {
    const int level = factor.level(state);
    return level == factor.duration_level ? shares[level] * durations[factor.duration(state)] : shares[level];
  }
};

// A value that moves from `begin` to `end` as a duration grows.
struct Decay {
  double begin = 1;
  double end = 1;
  double alpha = 0;

  double at(int duration) const { return begin + (begin - end) * std::expm1(-alpha * duration); }
};

struct DiscreteRisk {
  int factor = 0;
  Values by_state;
  Decay decay;  // of the duration level
};

// Keeps sums and products of risks finite, however far out an exposure lies.
constexpr double kHighestLogRisk = 200;

struct ContinuousRisk {
  int factor = 0;
  Curve log_ratio;
};

// The product of the ratios. `exposure` is by factor, for one person or for a Pack of them.
template <class Number>
Number ratio_at(const std::vector<ContinuousRisk>& risks, const Number* exposure) {
  using std::exp, std::min;
  if (risks.empty()) return 1.0;
  Number sum = 0.0;
  for (const ContinuousRisk& risk : risks) sum += risk.log_ratio.at(exposure[risk.factor]);
  return exp(min(sum, Number(kHighestLogRisk)));
}

// The relative risks of all factors on one outcome; they multiply.
struct RelativeRisks {
  Few<DiscreteRisk, 1> discrete;
  std::vector<ContinuousRisk> continuous;

  double at(const double* exposure) const {
    double risk = 1;
    for (const DiscreteRisk& r : discrete) risk *= r.by_state[static_cast<int>(exposure[r.factor])];
    return risk * ratio_at(continuous, exposure);
  }
};

struct DiseaseInput {
  double prevalence = 0;
  double incidence = 0;
  double excess_mortality = 0;
  std::optional<double> median_survival;
  double fatal_fraction = 0;
  double cured_fraction = 0;
  double remission = 0;
  double disability_weight = 0;
  bool attributable = false;  // whether the disease itself causes all of its excess mortality
  bool short_lived = false;   // an event that leaves no lasting state
  RelativeRisks risks;
  Values risk_from;  // by disease: its relative risk on this one

  // Seen in a birth cohort, once Initial::kHistory has one. A negative number stands for "not seen".
  std::vector<double> seen_level_share;  // by level, among those with the disease
  std::vector<double> seen_comorbidity;  // by disease: P(both) / (P(one) P(other))
};

struct Stratum {
  double mortality = 0;
  std::optional<double> disability;
  std::vector<Distribution> exposure;  // by factor
  std::vector<DiseaseInput> diseases;
  RelativeRisks death;
  RelativeRisks disability_odds;
};

// For each set of a cluster's diseases, the product of `by_disease` over that set.
inline Values product_by_set(const Cluster& cluster, const Values& by_disease) {
  Values product(only(cluster.members()), 1.0);
  for (int member = 0; member < cluster.members(); ++member) {
    for (DiseaseSet set = 0; set < only(member); ++set) {
      product[set | only(member)] = product[set] * by_disease[cluster.diseases[member]];
    }
  }
  return product;
}

// For each set of a cluster's diseases, the ability that they leave.
inline Values ability_by_set(const Cluster& cluster, const Stratum& input) {
  Values ability(input.diseases.size());
  for (const int d : cluster.diseases) ability[d] = 1 - input.diseases[d].disability_weight;
  return product_by_set(cluster, ability);
}

// How the initial population ties diseases to exposure and to each other.
enum class Initial { kIndependent, kOdds, kOrdered, kHistory };

struct Inputs {
  Structure structure;
  Initial initial = Initial::kOdds;
  std::vector<Stratum> strata;
};

}  // namespace hiasim
