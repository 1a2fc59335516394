// The yearly update of disease probabilities and survival, for four exposures at once. It is the one place
// where rates become probabilities: the engines call it for persons, or for the rows of a table.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "estimate/estimate.h"
#include "numeric/pack.h"
#include "project/cluster_solver.h"
#include "project/course.h"

namespace hiasim {

using Effects = std::vector<std::vector<StateEffects>>;  // by cluster within stratum

Effects state_effects(const Inputs& inputs);

class YearSolver {
 public:
  // `sampled` says that the result has a sampling error, beside which a rougher solution does no harm.
  YearSolver(const Model& model, const Effects& effects, bool sampled);

  void set_year(const Year& year);

  // `exposure` is by factor.
  void set_exposure(const Pack* exposure) {
    const Year& year = *year_;
    const Structure& structure = model_.inputs.structure;
    const Parameters& parameters = model_.parameters[year.stratum];
    for (int d = 0; d < structure.diseases; ++d) {
      risk_[d] = risk_at(model_.inputs.strata[year.stratum].diseases[d].risks, exposure);
    }
    other_mortality_ =
        min(hazard_at(parameters.other_mortality, structure.death_factors, exposure) * year.other_mortality,
            ClusterSolver::kHighestRate);
    ability_ = exp(-hazard_at(parameters.baseline_disability, structure.disability_factors, exposure));
    double fastest_decay = other_mortality_.largest();
    double largest_norm = 0;
    for (ClusterSolver& cluster : clusters_) {
      const double norm = cluster.set_risks(risk_.data());
      fastest_decay += norm;
      largest_norm = std::max(largest_norm, norm);
    }
    steps_ = 1 + static_cast<int>(
                     std::max(largest_norm / SeriesPlan::kLargestNorm, fastest_decay / eight_suffice_));
    use_four_ = fastest_decay <= four_suffice_ * steps_;
    for (ClusterSolver& cluster : clusters_) cluster.divide_year(steps_, series_tolerance_);
  }

  ClusterSolver& cluster(std::size_t c) { return clusters_[c]; }
  int steps() const { return steps_; }
  const StepTimes& times() const { return use_four_ ? four_times_ : eight_times_; }

  // The weight of one time of one step in an integral over the year, with survival from other causes until
  // then.
  Pack weight(int step, int time) const {
    const double length = 1.0 / steps_;
    return other_survival((step + times().rule.nodes[time]) * length) * (times().rule.weights[time] * length);
  }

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
  const Year* year_ = nullptr;
  std::vector<ClusterSolver> clusters_;
  std::vector<Pack> risk_;
  Pack other_mortality_ = 0;
  Pack ability_ = 1;
  double series_tolerance_;
  double four_suffice_;  // the fastest decay within a step that four times can integrate
  double eight_suffice_;
  StepTimes four_times_{1};
  StepTimes eight_times_{2};
  int steps_ = 1;
  bool use_four_ = true;
};

}  // namespace hiasim
