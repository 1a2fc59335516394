// One cluster's way through a year, exp(Qt) v, for four exposures at once.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>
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
// integrated over these times within a step, which come in groups of four.
struct StepTimes {
  static constexpr int kGroup = 4;
  static constexpr int kMost = 2 * kGroup;
  using Group = std::array<Pack, kGroup>;

  Quadrature rule;
  std::vector<Group> powers;  // t^k / k!, by k within group

  explicit StepTimes(int groups);
  int count() const { return static_cast<int>(rule.nodes.size()); }
  const Group* powers_from(int time) const {
    return powers.data() + std::ptrdiff_t{time / kGroup} * SeriesPlan::kMostTerms;
  }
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
      Pack* exit = exit_.data();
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
    Pack* rate = rate_.data();
    const Pack* case_rate = case_rate_.data();
    for (const Arrival& move : arrivals_) *rate++ = case_rate[move.source] * move.share + move.fixed;
    return norm_ = norm.largest();
  }

  // Prepares for steps of 1 / `steps` years, each solved to within `tolerance` of what it changes.
  void divide_year(int steps, double tolerance) {
    const double norm = norm_ / steps;
    terms_ = SeriesPlan::terms_for(norm, tolerance * std::min(norm, 1.0));
    if (steps == 1) return;
    for (Pack& rate : rate_) rate *= 1.0 / steps;
    for (Pack& rate : exit_) rate *= 1.0 / steps;
  }

  // Takes `state` one step on, and gives the cluster's survival at each of the times.
  void advance(Pack* state, const StepTimes& times, Pack* survival) {
    if (cluster_.size() == 2) return advance_alone(state, times, survival);
    expand(state);
    for (int time = 0; time < times.count(); time += StepTimes::kGroup) {
      const StepTimes::Group* power = times.powers_from(time);
      StepTimes::Group sums{0.0, 0.0, 0.0, 0.0};
      for (int k = 0; k < terms_; ++k) add_term(by_term_[k], power[k], sums);
      store(sums, survival + time);
    }
  }

  // For the step just taken, adds each member's rate of new cases, summed over the times with `weight`, to
  // `new_cases`, which is by disease.
  void add_new_cases(const StepTimes& times, const Pack* weight, Pack* new_cases) {
    if (cluster_.size() == 2) {
      with_count(times.count(), [&](auto count) {
        new_cases[cluster_.diseases[0]] += case_rate_[0] * dot(weight, well_.data(), count);
      });
      return;
    }
    const int terms = terms_;
    Pack* moment = by_term_.data();
    for (int time = 0; time < times.count(); time += StepTimes::kGroup) {
      const StepTimes::Group* power = times.powers_from(time);
      for (int k = 0; k < terms; ++k) {
        const Pack part =
            dot(weight + time, power[k].data(), std::integral_constant<int, StepTimes::kGroup>());
        moment[k] = time == 0 ? part : moment[k] + part;
      }
    }
    add_weighted_cases(moment, new_cases);
  }

 private:
  // One disease's events in one state, at a relative risk from exposure of 1.
  struct Exposed {
    double events;
    double new_cases;  // the share of them that are new cases
    double leaving;    // the share that end the state
  };

  // A move into a state. Its rate is a share of a rate of new cases, or a fixed one.
  struct Arrival {
    int from;
    int source;  // in `case_rate_`
    double share;
    double fixed;
  };

  static void add_term(const Pack& term, const StepTimes::Group& power, StepTimes::Group& sums) {
#pragma GCC unroll 4
    for (int j = 0; j < StepTimes::kGroup; ++j) sums[j] += term * power[j];
  }

  static void store(const StepTimes::Group& sums, Pack* to) {
#pragma GCC unroll 4
    for (int j = 0; j < StepTimes::kGroup; ++j) to[j] = sums[j];
  }

  // Fills `series_` with Q^k v and `by_term_` with their sums over the states, and adds them up in `state`.
  void expand(Pack* state) {
    const int size = cluster_.size();
    const Pack* exit = exit_.data();
    const int* arrivals_until = arrivals_until_.data();
    const Arrival* arrival = arrivals_.data();
    const Pack* rate = rate_.data();
    Pack* term = series_.data();
    for (int s = 0; s < size; ++s) term[s] = state[s];
    by_term_[0] = sum_of(term, size);
    for (int k = 1, terms = terms_; k < terms; ++k, term += size) {
      const Pack weight = inverse_factorial_[k];
      Pack total = 0.0;
      for (int s = 0, move = 0; s < size; ++s) {
        Pack change = -exit[s] * term[s];
        for (const int end = arrivals_until[s]; move < end; ++move)
          change += rate[move] * term[arrival[move].from];
        term[size + s] = change;
        total += change;
        state[s] += change * weight;
      }
      by_term_[k] = total;
    }
  }

  // Weighs the terms first, four states at a time, so that the rates meet each state only once.
  void add_weighted_cases(const Pack* moment, Pack* new_cases) {
    const int size = cluster_.size();
    Pack* weighted = weighted_.data();
    for (int s = 0; s < size; s += StepTimes::kGroup) {
      StepTimes::Group sums{0.0, 0.0, 0.0, 0.0};
      const Pack* term = &series_[s];
      for (int k = 0; k < terms_; ++k, term += size) {
#pragma GCC unroll 4
        for (int j = 0; j < StepTimes::kGroup; ++j) sums[j] += moment[k] * term[j];
      }
      store(sums, weighted + s);
    }
    const Pack* rate = case_rate_.data();
    for (const int disease : cluster_.diseases) {
      new_cases[disease] += dot(weighted, rate, size);
      rate += size;
    }
  }

  // The same series for a disease on its own, which is small enough to stay in registers.
  void advance_alone(Pack* state, const StepTimes& times, Pack* survival) {
    const Pack onset = rate_.back();
    const Pack remission = rate_.size() > 1 ? rate_[0] : 0.0;
    const std::array<Pack, 2> start{state[0], state[1]};
    for (int time = 0; time < times.count(); time += StepTimes::kGroup) {
      const StepTimes::Group* power = times.powers_from(time);
      StepTimes::Group of_well{0.0, 0.0, 0.0, 0.0};
      StepTimes::Group of_all{0.0, 0.0, 0.0, 0.0};
      Pack well = start[0];
      Pack ill = start[1];
      Pack well_at_end = 0.0;
      Pack ill_at_end = 0.0;
      for (int k = 0; k < terms_; ++k) {
        add_term(well, power[k], of_well);
        add_term(well + ill, power[k], of_all);
        well_at_end += well * inverse_factorial_[k];
        ill_at_end += ill * inverse_factorial_[k];
        const Pack falling_ill = onset * well;
        well = remission * ill - exit_[0] * well;
        ill = falling_ill - exit_[1] * ill;
      }
      store(of_well, &well_[time]);
      store(of_all, survival + time);
      state[0] = well_at_end;
      state[1] = ill_at_end;
    }
  }

  const Cluster& cluster_;
  std::array<double, SeriesPlan::kMostTerms> inverse_factorial_{};

  // Set for a year.
  double most_remission_ = 0;
  std::vector<double> fixed_exit_;   // by state: attributable mortality and remission
  std::vector<Exposed> exposed_;     // by state within member
  std::vector<Arrival> arrivals_;    // in the order of the cluster's moves
  std::vector<int> arrivals_until_;  // by state: where its arrivals end

  // Set for four exposures.
  double norm_ = 0;
  int terms_ = 1;
  std::vector<Pack> exit_;       // by state
  std::vector<Pack> rate_;       // by arrival
  std::vector<Pack> case_rate_;  // by state within member

  // Set in a step.
  std::vector<Pack> series_;  // by state within term
  std::vector<Pack> by_term_;
  std::vector<Pack> weighted_;  // by state
  std::vector<Pack> well_;      // by time, for a disease on its own
};

}  // namespace hiasim
