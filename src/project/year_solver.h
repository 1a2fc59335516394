// The yearly update of disease probabilities and survival, for four exposures at once. It is the one place
// where rates become probabilities: the engines call it for persons, or for the rows of a table.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "estimate/estimate.h"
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

using Effects = std::vector<std::vector<StateEffects>>;  // by cluster within stratum

Effects state_effects(const Inputs& inputs);

// Flows within the year do not factor over clusters, since a death in one ends the risk in all. They are
// integrated from curves over time. A cluster has one curve for its survival, then one for each member's rate
// of new cases.
constexpr int curve_count(int members) { return 1 + members; }

class ClusterSolver {
 public:
  // No hazard is taken to be higher, which keeps the series short. It leaves less than 1e-43 unaffected.
  static constexpr double kHighestRate = 100;

  explicit ClusterSolver(const Cluster& cluster);

  // `risk` is by disease. Returns the largest rate out of any state.
  double set_rates(const Year& year, const StateEffects& effects, const Pack* risk) {
    const int size = cluster_.size();
    std::fill(q_.exit.begin(), q_.exit.end(), 0.0);
    for (int member = 0; member < cluster_.members(); ++member) {
      const DiseaseRates& rates = year.diseases[cluster_.diseases[member]];
      const double events = rates.onset + rates.acutely_fatal;
      const double fatal_share = events > 0 ? rates.acutely_fatal / events : 0;
      const Pack from_exposure = risk[cluster_.diseases[member]] * events;
      for (int s = 0; s < size; ++s) {
        const Pack rate = min(from_exposure * effects.risk[member * size + s], kHighestRate);
        const DiseaseState& state = cluster_.states[s];
        const bool lethal = holds(state.present & ~state.cured, member);
        q_.exit[s] +=
            rate * fatal_share + (lethal ? std::min(rates.attributable_mortality, kHighestRate) : 0);
        case_rate_[member * size + s] = holds(state.present, member) ? 0.0 : rate;
      }
      onset_share_[member] = 1 - fatal_share;
    }
    for (std::size_t m = 0; m < cluster_.moves.size(); ++m) {
      const Move& move = cluster_.moves[m];
      const DiseaseRates& rates = year.diseases[cluster_.diseases[move.member]];
      const double form =
          move.kind == Move::Kind::kCuredOnset ? rates.cured_fraction : 1 - rates.cured_fraction;
      q_.rate[m] = move.kind == Move::Kind::kRemission
                       ? std::min(rates.remission, kHighestRate)
                       : case_rate_[move.member * size + move.from] * (onset_share_[move.member] * form);
      q_.exit[move.from] += q_.rate[m];
    }
    Pack largest = 0;
    for (const Pack& exit : q_.exit) largest = max(largest, exit);
    largest_exit_ = largest.largest();
    return largest_exit_;
  }

  // Takes `state` through the year, and gives each curve at each of the times, `stride` apart by time.
  void advance(Pack* state, const std::vector<double>& times, Pack* curves, std::size_t stride) {
    const SeriesPlan plan = SeriesPlan::for_norm(2 * largest_exit_);
    const std::size_t count = curve_count(cluster_.members());
    std::size_t time = 0;
    for (int step = 0; step < plan.steps; ++step) {
      series_step(q_, 1.0 / plan.steps, plan.terms, state, scratch_.data(),
                  [&](int k, const Pack* term) { record(term, &coefficients_[k * count]); });
      for (; time < times.size() && times[time] * plan.steps <= step + 1; ++time) {
        const Pack within = times[time] * plan.steps - step;
        for (std::size_t curve = 0; curve < count; ++curve) {
          Pack value = 0;
          for (int k = plan.terms - 1; k >= 0; --k) value = value * within + coefficients_[k * count + curve];
          curves[time * stride + curve] = value;
        }
      }
    }
  }

 private:
  void record(const Pack* term, Pack* coefficient) const {
    const int size = cluster_.size();
    Pack alive = 0;
    for (int s = 0; s < size; ++s) alive += term[s];
    coefficient[0] = alive;
    for (int member = 0; member < cluster_.members(); ++member) {
      Pack cases = 0;
      for (int s = 0; s < size; ++s) cases += case_rate_[member * size + s] * term[s];
      coefficient[1 + member] = cases;
    }
  }

  const Cluster& cluster_;
  RateMatrix<Pack> q_;
  double largest_exit_ = 0;
  std::vector<Pack> case_rate_;      // by state within member
  std::vector<double> onset_share_;  // by member: of its new cases, those that are not acutely fatal
  std::vector<Pack> coefficients_;   // of the curves' polynomials, by curve within power
  std::vector<Pack> scratch_;
};

class YearSolver {
 public:
  YearSolver(const Model& model, const Effects& effects);

  // `exposure` is by factor.
  void set_rates(const Year& year, const Pack* exposure) {
    const Structure& structure = model_.inputs.structure;
    const Parameters& parameters = model_.parameters[year.stratum];
    for (int d = 0; d < structure.diseases; ++d) {
      risk_[d] = risk_at(model_.inputs.strata[year.stratum].diseases[d].risks, exposure);
    }
    other_mortality_ =
        min(hazard_at(parameters.other_mortality, structure.death_factors, exposure) * year.other_mortality,
            ClusterSolver::kHighestRate);
    ability_ = exp(-hazard_at(parameters.baseline_disability, structure.disability_factors, exposure));
    fastest_decay_ = other_mortality_.largest();
    for (std::size_t c = 0; c < clusters_.size(); ++c) {
      fastest_decay_ += clusters_[c].set_rates(year, effects_[year.stratum][c], risk_.data());
    }
  }

  ClusterSolver& cluster(std::size_t c) { return clusters_[c]; }
  const Quadrature& rule() const { return rule_for_decay(fastest_decay_); }
  const Pack& baseline_ability() const { return ability_; }
  Pack other_survival(const Pack& time) const { return exp(-other_mortality_ * time); }

 private:
  static Pack look_up(const std::vector<double>& table, const Pack& index) {
    return Pack::by_lane([&](int lane) { return table[static_cast<int>(index[lane])]; });
  }

  static Pack risk_at(const RelativeRisks& risks, const Pack* exposure) {
    Pack log_risk = 0;
    for (const ContinuousRisk& r : risks.continuous)
      log_risk += (exposure[r.factor] - r.reference) * r.log_per_unit;
    Pack risk = risks.continuous.empty() ? 1.0 : exp(min(log_risk, 200.0));
    for (const DiscreteRisk& r : risks.discrete) risk *= look_up(r.by_state, exposure[r.factor]);
    return risk;
  }

  Pack hazard_at(const Hazard& hazard, const FactorSet& set, const Pack* exposure) const {
    Pack combination = 0;
    for (std::size_t i = 0; i < set.discrete.size(); ++i) {
      combination += exposure[set.discrete[i]] * static_cast<double>(set.stride[i]);
    }
    Pack log_part = 0;
    for (std::size_t i = 0; i < set.continuous.size(); ++i) {
      const int f = set.continuous[i];
      log_part += (exposure[f] - model_.inputs.structure.factors[f].reference) * hazard.log_per_unit[i];
    }
    return look_up(hazard.by_combination, combination) *
           (set.continuous.empty() ? 1.0 : exp(min(log_part, 200.0)));
  }

  const Model& model_;
  const Effects& effects_;
  std::vector<ClusterSolver> clusters_;
  std::vector<Pack> risk_;
  Pack other_mortality_ = 0;
  Pack ability_ = 1;
  double fastest_decay_ = 0;
};

}  // namespace hiasim
