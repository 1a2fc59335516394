// One cluster's way through a year, exp(Qt) v, for four exposures at once.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "estimate/inputs.h"
#include "project/cluster_layout.h"
#include "project/member_rates.h"
#include "project/step_times.h"

namespace hiasim::HIASIM_LANES {

class ClusterSolver {
 public:
  // Each step is solved to within `tolerance` of what it changes.
  ClusterSolver(const Cluster& cluster, double tolerance);

  void set_year(const Year& year, const Stratum& input);

  // `risk` is by disease. Returns a bound on the norm of Q: the most that any state loses and passes on.
  double set_risks(const Pack* risk) {
    layout_.visit([&](const auto& layout) { set_rates(layout, risk); });
    return norm_;
  }

  // Prepares for steps of 1 / `steps` years. Exposures that follow each other need about as many terms.
  void divide_year(int steps) {
    while (norm_ > steps * largest_norm_[terms_]) ++terms_;
    while (terms_ > 1 && norm_ <= steps * largest_norm_[terms_ - 1]) --terms_;
    if (steps == 1) return;
    for (Pack& rate : rate_) rate *= 1.0 / steps;
    for (Pack& rate : exit_) rate *= 1.0 / steps;
  }

  // Gives the cluster's survival at each of the times, in a step from `state`. end_step() must follow.
  void begin_step(Pack* state, const StepTimes& times, Pack* survival) {
    if (cluster_.size() == 2) return advance_alone(state, times, survival);
    layout_.visit([&](const auto& layout) { expand(layout, state); });
    for (int time = 0; time < times.count(); time += StepTimes::kGroup) {
      const StepTimes::Group* power = times.powers(time / StepTimes::kGroup);
      StepTimes::Group sums{0.0, 0.0, 0.0, 0.0};
      for (int k = 0; k < terms_; ++k) add_term(by_term_[k], power[k], sums);
      store(sums, survival + time);
    }
  }

  // Leaves `state` one step on. Adds each member's rate of new cases, summed over the times with `weight`, to
  // `new_cases`, which is by disease.
  void end_step(Pack* state, const StepTimes& times, const Pack* weight, Pack* new_cases) {
    if (cluster_.size() == 2) {
      with_count(times.count(), [&](auto count) {
        new_cases[cluster_.diseases[0]] +=
            case_rate_[0] * dot(weight, well_.data(), count) * members_[0].cases_per_event;
      });
      return;
    }
    const int terms = terms_;
    Pack* moment = by_term_.data();
    for (int time = 0; time < times.count(); time += StepTimes::kGroup) {
      const StepTimes::Group* power = times.powers(time / StepTimes::kGroup);
      for (int k = 0; k < terms; ++k) {
        const Pack part =
            dot(weight + time, power[k].data(), std::integral_constant<int, StepTimes::kGroup>());
        moment[k] = time == 0 ? part : moment[k] + part;
      }
    }
    layout_.visit([&](const auto& layout) {
      sum_series(layout.size(), moment, state);
      each_members_cases(layout, weighted_.data(), [&](int member, const Pack& cases) {
        new_cases[cluster_.diseases[member]] += cases;
      });
    });
  }

  // Takes `state` one step on, and gives the coefficients of its curves' series, by term within curve.
  // Returns the number of terms.
  int advance_by_terms(Pack* state, Pack* coefficients) {
    layout_.visit([&](const auto& layout) {
      expand(layout, state);
      sum_series(layout.size(), by_term_.data(), state);  // any moments do: `weighted_` is not read
      const int terms = terms_;
      for (int k = 0; k < terms; ++k) {
        coefficients[k] = by_term_[k];
        each_members_cases(layout, &series_[k * layout.size()], [&](int member, const Pack& cases) {
          coefficients[(1 + member) * terms + k] = cases;
        });
      }
    });
    return terms_;
  }

 private:
  // A move into a state. Its rate is a share of a rate of new cases, or a fixed one.
  struct Arrival {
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

  template <class Layout>
  void set_rates(const Layout& layout, const Pack* risk) {
    const int size = layout.size();
    const int members = layout.members();
    std::array<Pack, Cluster::kMostMembers> own_risk;
#pragma GCC unroll 8
    for (int member = 0; member < members; ++member) own_risk[member] = risk[cluster_.diseases[member]];
    const double* events = events_.data();
    const double* fixed_exit = fixed_exit_.data();
    Pack* case_rate = case_rate_.data();
    Pack* exit = exit_.data();
    Pack* move_rate = rate_.data();
    Pack norm = 0.0;
#pragma GCC unroll 32
    for (int s = 0; s < size; ++s) {
      Pack cases = 0.0;
      Pack others = fixed_exit[s];
#pragma GCC unroll 8
      for (int member = 0; member < members; ++member) {
        const bool present = layout.has(s, member);
        if (present && members_[member].fatal_fraction == 0) continue;
        const Pack rate = min(own_risk[member] * events[member * size + s], kHighestRate);
        if (present) {
          others += rate * members_[member].fatal_fraction;
        } else {
          cases += case_rate[member * size + s] = rate;
          if constexpr (Layout::kOnsetsOnly) move_rate[Layout::move(s, member)] = rate * onset_share_[member];
        }
      }
      exit[s] = cases + others;
      norm = max(norm, exit[s] + cases);
    }
    norm_ = norm.largest() + most_remission_;
    if constexpr (!Layout::kOnsetsOnly) {
      for (const Arrival& move : arrivals_) *move_rate++ = case_rate[move.source] * move.share + move.fixed;
    }
  }

  // Fills `series_` with Q^k v and `by_term_` with their sums over the states.
  template <class Layout>
  void expand(const Layout& layout, const Pack* state) {
    const int size = layout.size();
    const Pack* exit = exit_.data();
    const Pack* rate = rate_.data();
    Pack* term = series_.data();
    Pack* by_term = by_term_.data();
    for (int s = 0; s < size; ++s) term[s] = state[s];
    by_term[0] = sum_of(term, size);
    for (int k = 1, terms = terms_; k < terms; ++k, term += size) {
      std::array<Pack, 2> totals{0.0, 0.0};  // two, so that neither waits for the other
#pragma GCC unroll 32
      for (int s = 0; s < size; ++s) {
        Pack change = -exit[s] * term[s];
        layout.each_arrival(s, [&](int move, int from) { change += rate[move] * term[from]; });
        term[size + s] = change;
        totals[s % 2] += change;
      }
      by_term[k] = totals[0] + totals[1];
    }
  }

  // Adds the series up in `state`, and in `weighted_` with a `moment` for each term. Four states go at a
  // time, so that each term is read once.
  void sum_series(int size, const Pack* moment, Pack* state) {
    for (int s = 0; s < size; s += StepTimes::kGroup) {
      StepTimes::Group sums{0.0, 0.0, 0.0, 0.0};
      StepTimes::Group weighted{0.0, 0.0, 0.0, 0.0};
      const Pack* term = &series_[s];
      for (int k = 0, terms = terms_; k < terms; ++k, term += size) {
#pragma GCC unroll 4
        for (int j = 0; j < StepTimes::kGroup; ++j) {
          sums[j] += term[j] * inverse_factorial_[k];
          weighted[j] += term[j] * moment[k];
        }
      }
      store(weighted, &weighted_[s]);
#pragma GCC unroll 4
      for (int j = 0; j < StepTimes::kGroup; ++j) {
        if (s + j < size) state[s + j] = sums[j];
      }
    }
  }

  // Calls `use(member, cases)` with the rate of new cases among `people`, who are by state.
  template <class Layout, class Use>
  void each_members_cases(const Layout& layout, const Pack* people, const Use& use) const {
    const int size = layout.size();
    const int members = layout.members();
    const Pack* rate = case_rate_.data();
#pragma GCC unroll 8
    for (int member = 0; member < members; ++member, rate += size) {
      Pack events = 0.0;
#pragma GCC unroll 32
      for (int s = 0; s < size; ++s) {
        if (!layout.has(s, member)) events += people[s] * rate[s];
      }
      use(member, events * members_[member].cases_per_event);
    }
  }

  // The same series for a disease on its own, which is small enough to stay in registers.
  void advance_alone(Pack* state, const StepTimes& times, Pack* survival) {
    const Pack onset = rate_.back();
    const Pack remission = rate_.size() > 1 ? rate_[0] : 0.0;
    const std::array<Pack, 2> start{state[0], state[1]};
    for (int time = 0; time < times.count(); time += StepTimes::kGroup) {
      const StepTimes::Group* power = times.powers(time / StepTimes::kGroup);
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
  ClusterLayout layout_;
  std::array<double, SeriesPlan::kMostTerms> inverse_factorial_{};
  std::array<double, SeriesPlan::kMostTerms> largest_norm_{};  // by the number of terms that suffices for it

  // Set for a year.
  double most_remission_ = 0;
  std::array<MemberRates, Cluster::kMostMembers> members_{};
  std::array<double, Cluster::kMostMembers> onset_share_{};
  std::vector<double> fixed_exit_;  // by state: attributable mortality and remission
  std::vector<double> events_;      // by state within member, at a relative risk from exposure of 1
  std::vector<Arrival> arrivals_;   // in the order of the cluster's moves; not for OnsetsOnly

  // Set for four exposures.
  double norm_ = 0;
  int terms_ = 1;
  std::vector<Pack> exit_;       // by state
  std::vector<Pack> rate_;       // by move, as the layout numbers them
  std::vector<Pack> case_rate_;  // by state within member; only for those without the disease

  // Set in a step.
  std::vector<Pack> series_;  // by state within term
  std::vector<Pack> by_term_;
  std::vector<Pack> weighted_;  // by state
  std::vector<Pack> well_;      // by time, for a disease on its own
};

}  // namespace hiasim::HIASIM_LANES
