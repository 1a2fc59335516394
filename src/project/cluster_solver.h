// One cluster's way through a year, exp(Qt) v, for four exposures at once.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "estimate/structure.h"
#include "numeric/pack.h"
#include "numeric/quadrature.h"
#include "numeric/rate_matrix.h"
#include "project/course.h"

namespace hiasim {

// What a cluster's states mean in one stratum.
struct StateEffects {
  std::vector<double> risk;     // by state within member: the relative risk from the diseases present
  std::vector<double> ability;  // by state
};

// Flows within the year do not factor over clusters, since a death in one ends the risk in all. They are
// integrated from curves over time. A cluster has one curve for its survival, then one for each member's rate
// of new cases.
constexpr int curve_count(int members) { return 1 + members; }

// The times within one step at which the curves are taken, in groups of four.
struct StepTimes {
  static constexpr int kGroup = 4;
  using Powers = std::array<Pack, kGroup + 1>;  // t^k / k! at a group's times, and at the end of the step

  Quadrature rule;
  std::vector<Powers> powers;  // by k within group

  explicit StepTimes(int groups);
  int count() const { return static_cast<int>(rule.nodes.size()); }
};

class ClusterSolver {
 public:
  // No hazard is taken to be higher, which keeps the series short. It leaves less than 1e-43 unaffected.
  static constexpr double kHighestRate = 100;

  explicit ClusterSolver(const Cluster& cluster);

  void set_year(const Year& year, const StateEffects& effects);

  // `risk` is by disease. Returns a bound on the norm of Q: the largest exit rate plus the most that moves.
  double set_risks(const Pack* risk) {
    Pack norm = 0;
    with_count(cluster_.size(), [&](auto count) {
      const int size = count;
      Pack* exit = q_.exit.data();
      const double* fixed_exit = fixed_exit_.data();
#pragma GCC unroll 8
      for (int s = 0; s < size; ++s) exit[s] = fixed_exit[s];
      const Exposed* exposed = exposed_.data();
      Pack* case_rate = case_rate_.data();
      Pack moving = most_remission_;
      for (const int disease : cluster_.diseases) {
        const Pack own_risk = risk[disease];
        Pack fastest = 0.0;
#pragma GCC unroll 8
        for (int s = 0; s < size; ++s, ++exposed) {
          const Pack events = min(own_risk * exposed->events, kHighestRate);
          const Pack cases = events * exposed->new_cases;
          exit[s] += events * exposed->leaving;
          fastest = max(fastest, cases);
          *case_rate++ = cases;
        }
        moving += fastest;
      }
#pragma GCC unroll 8
      for (int s = 0; s < size; ++s) norm = max(norm, exit[s]);
      norm += moving;
    });
    Pack* rate = q_.rate.data();
    const Pack* case_rate = case_rate_.data();
    for (const MoveRate& move : move_rates_) *rate++ = case_rate[move.source] * move.share + move.fixed;
    return norm_ = norm.largest();
  }

  // Prepares for steps of 1 / `steps` years, each solved to within `tolerance`.
  void divide_year(int steps, double tolerance) {
    terms_ = SeriesPlan::terms_for(norm_ / steps, tolerance);
    if (steps == 1) return;
    for (Pack& rate : q_.rate) rate *= 1.0 / steps;
    for (Pack& rate : q_.exit) rate *= 1.0 / steps;
  }

  // Takes `state` one step on, and gives the curves at each of the times, `stride` apart by time.
  void advance(Pack* state, const StepTimes& times, Pack* curves, std::size_t stride) {
    const int size = cluster_.size();
    Pack* terms = series_.data();
    for (int s = 0; s < size; ++s) terms[s] = state[s];
    for (int k = 1; size != 2 && k < terms_; ++k, terms += size) multiply(q_, terms, terms + size);
    const StepTimes::Powers* powers = times.powers.data();
    for (int time = 0; time < times.count(); time += StepTimes::kGroup, powers += SeriesPlan::kMostTerms) {
      size == 2 ? sum_for_two_states(powers, state) : sum_series(powers, state);
      with_count(size, [&](auto states) {
        for (int j = 0; j < StepTimes::kGroup; ++j)
          record(&at_times_[j * states], states, curves + (time + j) * stride);
      });
    }
  }

 private:
  // One disease's events in one state, at a relative risk from exposure of 1.
  struct Exposed {
    double events;
    double new_cases;  // the share of them that are new cases
    double leaving;    // the share that end the state
  };

  struct MoveRate {
    int source;  // in `case_rate_`
    double share;
    double fixed;
  };

  struct Sums {
    StepTimes::Powers at{0.0, 0.0, 0.0, 0.0, 0.0};

    void add(const Pack& term, const StepTimes::Powers& power) {
#pragma GCC unroll 5
      for (int j = 0; j <= StepTimes::kGroup; ++j) at[j] += term * power[j];
    }
  };

  void keep(const Sums& sums, int s, int size, Pack* state) {
#pragma GCC unroll 4
    for (int j = 0; j < StepTimes::kGroup; ++j) at_times_[j * size + s] = sums.at[j];
    state[s] = sums.at[StepTimes::kGroup];
  }

  void sum_series(const StepTimes::Powers* powers, Pack* state) {
    const int size = cluster_.size();
    for (int s = 0; s < size; ++s) {
      Sums sums;
      for (int k = 0; k < terms_; ++k) sums.add(series_[k * size + s], powers[k]);
      keep(sums, s, size, state);
    }
  }

  // The same series for a disease on its own, which is small enough to stay in registers.
  void sum_for_two_states(const StepTimes::Powers* powers, Pack* state) {
    const Pack remission = q_.rate.size() > 1 ? q_.rate[1] : 0.0;
    Pack well = series_[0];
    Pack ill = series_[1];
    Sums of_well;
    Sums of_ill;
    for (int k = 0; k < terms_; ++k) {
      of_well.add(well, powers[k]);
      of_ill.add(ill, powers[k]);
      const Pack falling_ill = q_.rate[0] * well;
      well = remission * ill - q_.exit[0] * well;
      ill = falling_ill - q_.exit[1] * ill;
    }
    keep(of_well, 0, 2, state);
    keep(of_ill, 1, 2, state);
  }

  template <class Count>
  void record(const Pack* state, Count size, Pack* curves) const {
    curves[0] = sum_of(state, size);
    const Pack* rates = case_rate_.data();
    for (const Pack* end = rates + case_rate_.size(); rates != end; rates += size)
      *++curves = dot(state, rates, size);
  }

  const Cluster& cluster_;
  RateMatrix<Pack> q_;
  double norm_ = 0;
  int terms_ = 1;
  double most_remission_ = 0;
  std::vector<double> fixed_exit_;  // by state: attributable mortality and remission
  std::vector<Exposed> exposed_;    // by state within member
  std::vector<MoveRate> move_rates_;
  std::vector<Pack> case_rate_;  // by state within member
  std::vector<Pack> series_;     // Q^k v, by state within k
  std::vector<Pack> at_times_;   // by state within a group's times
};

}  // namespace hiasim
