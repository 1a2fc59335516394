// The yearly update of disease probabilities and survival, for four exposures at once. It is the one place
// where rates become probabilities: the engines call it for persons, or for the rows of a table.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "estimate/estimate.h"
#include "numeric/pack_math.h"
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
    set_risks(exposure);
    const Pack other_mortality = min(risk_[death_] * year.other_mortality, kHighestRate);
    const Pack disability = risk_[death_ + 1];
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
    std::vector<double> first_lane(death_);
    for (int d = 0; d < death_; ++d) first_lane[d] = risk_[d][0];
    return first_lane;
  }

  // The weights in an integral over the year, by time within step, with survival from other causes until
  // then.
  const std::vector<Pack>& weights() const { return weights_; }
  const Pack& other_survival() const { return other_survival_; }
  const Pack& baseline_ability() const { return ability_; }

 private:
  using Indices = std::array<int, Pack::kLanes>;

  // The year's relative risks on diseases, in a list for each kind. A continuous one's logarithm is a Line,
  // or Bent.
  struct ByState {
    int disease;
    int factor;
    const double* risks;
  };
  struct Line {
    int disease;
    int factor;
    double intercept;
    double slope;
  };
  struct Bent {
    int disease;
    const ContinuousRisk* risk;
  };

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

  // The geometric mean over the year's felt views.
  void set_risks(const Pack* exposure) {
    risks_at(exposure, risk_.data());
    const std::vector<View>& felt = year_->felt;
    if (felt.size() == 1) return;
    std::fill(log_mean_.begin(), log_mean_.end(), 0.0);
    for (std::size_t view = 1; view < felt.size(); ++view) {
      risks_at(exposure + view * states_.size(), in_view_.data());
      for (std::size_t k = 0; k < risk_.size(); ++k) {
        if (in_view_[k] == risk_[k]) continue;
        log_mean_[k] += log((in_view_[k] + kLeastRisk) / (risk_[k] + kLeastRisk)) * felt[view].weight;
      }
    }
    for (std::size_t k = 0; k < risk_.size(); ++k) {
      if (log_mean_[k] != 0.0) risk_[k] = (risk_[k] + kLeastRisk) * exp(log_mean_[k]);
    }
  }

  void risks_at(const Pack* exposure, Pack* risk) {
    const Structure& structure = model_.inputs.structure;
    const Parameters& parameters = model_.parameters[year_->stratum];
    const int count = death_;
    if (structure.all_factors.continuous.empty()) {
      for (int d = 0; d < count; ++d) risk[d] = 1.0;
    } else {
      for (int d = 0; d < count; ++d) risk[d] = 0.0;
      for (const Line& line : lines_)
        risk[line.disease] += exposure[line.factor] * line.slope + line.intercept;
      for (const Bent& bent : bent_)
        risk[bent.disease] += bent.risk->log_ratio.at(exposure[bent.risk->factor]);
      for (int d = 0; d < count; ++d) risk[d] = exp(min(risk[d], kHighestLogRisk));
    }
    for (const int f : structure.all_factors.discrete) states_[f] = whole_numbers(exposure[f]);
    for (const ByState& own : by_state_) risk[own.disease] *= look_up(own.risks, states_[own.factor]);
    risk[count] = hazard_at(parameters.other_mortality, structure.death_factors, exposure);
    risk[count + 1] = hazard_at(parameters.baseline_disability, structure.disability_factors, exposure);
  }

  static Indices whole_numbers(const Pack& x) {
    const auto at = [&](int lane) { return static_cast<int>(x[lane]); };
    return {at(0), at(1), at(2), at(3)};
  }

  static Pack look_up(const double* table, const Indices& index) {
    return Pack::by_lane([&](int lane) { return table[index[lane]]; });
  }

  static Pack hazard_at(const Hazard& hazard, const FactorSet& set, const Pack* exposure) {
    Pack combination = 0;
    for (std::size_t i = 0; i < set.discrete.size(); ++i) {
      combination += exposure[set.discrete[i]] * static_cast<double>(set.stride[i]);
    }
    const double* table = hazard.by_combination.data();
    const Pack by_levels = set.discrete.empty() ? *table : look_up(table, whole_numbers(combination));
    return by_levels * ratio_at(hazard.continuous, exposure);
  }

  const Model& model_;
  std::size_t first_solved_;
  const Year* year_ = nullptr;
  std::vector<ClusterSolver> clusters_;
  std::vector<ByState> by_state_;
  std::vector<Line> lines_;
  std::vector<Bent> bent_;
  int death_;  // after the diseases' relative risks come the hazards of other deaths and of disability
  std::vector<Pack> risk_;
  std::vector<Pack> in_view_;
  std::vector<Pack> log_mean_;
  std::vector<Indices> states_;  // by factor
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
