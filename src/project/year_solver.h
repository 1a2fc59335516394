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
#include "project/large_cluster.h"

namespace hiasim::HIASIM_LANES {

class YearSolver {
 public:
  // `sampled` says that the result has a sampling error, beside which a rougher solution does no harm. With
  // `leaves_first`, the steps and times suit all clusters, but the first is left to a LargeCluster.
  YearSolver(const Model& model, bool sampled, bool leaves_first);

  void set_year(const Year& year);

  // `exposure` is by factor within the year's felt views.
  void set_exposure(const Pack* exposure) {
    const Year& year = *year_;
    const Structure& structure = model_.inputs.structure;
    const Parameters& parameters = model_.parameters[year.stratum];
    for (int d = 0; d < structure.diseases; ++d) {
      const RelativeRisks& risks = model_.inputs.strata[year.stratum].diseases[d].risks;
      risk_[d] = felt(exposure, [&](const Pack* view) { return risk_at(risks, view); });
    }
    const auto felt_hazard = [&](const Hazard& hazard, const FactorSet& set) {
      const auto of_view = [&](const Pack* view) { return hazard_at(hazard, set, view); };
      return set.discrete.empty() && set.continuous.empty() ? of_view(exposure) : felt(exposure, of_view);
    };
    const Pack other_mortality =
        min(felt_hazard(parameters.other_mortality, structure.death_factors) * year.other_mortality,
            kHighestRate);
    const Pack disability = felt_hazard(parameters.baseline_disability, structure.disability_factors);
    if (disability != disability_) ability_ = exp(-disability);
    disability_ = disability;
    double largest_norm = first_solved_ == 0 ? 0 : LargeCluster::norm(model_, year, risks().data());
    double fastest_decay = other_mortality.largest() + largest_norm;
    for (ClusterSolver& cluster : clusters_) {
      const double norm = cluster.set_risks(risk_.data());
      fastest_decay += norm;
      largest_norm = std::max(largest_norm, norm);
    }
    const int steps = 1 + static_cast<int>(std::max(largest_norm / SeriesPlan::kLargestNorm,
                                                    fastest_decay / eight_suffice_));
    const bool use_four = fastest_decay <= four_suffice_ * steps;
    for (ClusterSolver& cluster : clusters_) cluster.divide_year(steps);
    if (other_mortality == other_mortality_ && steps == steps_ && use_four == use_four_) return;
    other_mortality_ = other_mortality;
    steps_ = steps;
    use_four_ = use_four;
    weigh_times();
  }

  ClusterSolver& cluster(std::size_t c) { return clusters_[c - first_solved_]; }
  int steps() const { return steps_; }
  const StepTimes& times(int groups) const { return groups == 1 ? four_times_ : eight_times_; }
  const StepTimes& times() const { return times(use_four_ ? 1 : 2); }

  // The relative risk of each disease, for the exposure in the first lane.
  std::vector<double> risks() const {
    std::vector<double> first_lane;
    for (const Pack& risk : risk_) first_lane.push_back(risk[0]);
    return first_lane;
  }

  // The weights in an integral over the year, by time within step, with survival from other causes until
  // then.
  const std::vector<Pack>& weights() const { return weights_; }
  const Pack& other_survival() const { return other_survival_; }
  const Pack& baseline_ability() const { return ability_; }

 private:
  static constexpr double kLeastRisk = 1e-100;  // stands in for zero, which has no logarithm

  void weigh_times() {
    const Quadrature& rule = times().rule();
    const double length = 1.0 / steps_;
    weights_.resize(steps_ * rule.nodes.size());
    Pack* weight = weights_.data();
    for (int step = 0; step < steps_; ++step) {
      for (std::size_t time = 0; time < rule.nodes.size(); ++time) {
        *weight++ =
            exp(other_mortality_ * (-(step + rule.nodes[time]) * length)) * (rule.weights[time] * length);
      }
    }
    other_survival_ = exp(-other_mortality_);
  }

  // The geometric mean of a risk over the year's felt views.
  template <class RiskOf>
  Pack felt(const Pack* exposure, RiskOf risk_of) const {
    Pack first = 0;
    Pack log_mean = 0;
    bool differ = false;
    for (std::size_t view = 0; view < year_->felt.size(); ++view) {
      const Pack risk = risk_of(exposure + view * model_.inputs.structure.factors.size());
      if (view == 0) first = risk;
      if (view == 0 || risk == first) continue;
      const Pack ratio = (risk + kLeastRisk) / (first + kLeastRisk);
      log_mean += Pack::by_lane([&](int lane) { return std::log(ratio[lane]); }) * year_->felt[view].weight;
      differ = true;
    }
    return differ ? (first + kLeastRisk) * exp(log_mean) : first;
  }

  static Pack look_up(const double* table, const Pack& index) {
    return Pack::by_lane([&](int lane) { return table[static_cast<int>(index[lane])]; });
  }

  static Pack risk_at(const RelativeRisks& risks, const Pack* exposure) {
    Pack risk = ratio_at(risks.continuous, exposure);
    for (const DiscreteRisk& r : risks.discrete) risk *= look_up(r.by_state.data(), exposure[r.factor]);
    return risk;
  }

  static Pack hazard_at(const Hazard& hazard, const FactorSet& set, const Pack* exposure) {
    Pack combination = 0;
    for (std::size_t i = 0; i < set.discrete.size(); ++i) {
      combination += exposure[set.discrete[i]] * static_cast<double>(set.stride[i]);
    }
    return look_up(hazard.by_combination.data(), combination) * ratio_at(hazard.continuous, exposure);
  }

  const Model& model_;
  std::size_t first_solved_;
  const Year* year_ = nullptr;
  std::vector<ClusterSolver> clusters_;
  std::vector<Pack> risk_;
  // These two are often the same for everyone, and then so is what follows from them.
  Pack other_mortality_ = 0;
  Pack disability_ = 0;
  Pack other_survival_ = 1;
  Pack ability_ = 1;
  std::vector<Pack> weights_;
  double four_suffice_;  // the fastest decay within a step that four times can integrate
  double eight_suffice_;
  StepTimes four_times_{1};
  StepTimes eight_times_{2};
  int steps_ = 0;
  bool use_four_ = true;
};

}  // namespace hiasim::HIASIM_LANES
