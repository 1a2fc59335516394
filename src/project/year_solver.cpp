#include "project/year_solver.h"

namespace hiasim::HIASIM_LANES {

// The tolerances are those of the worst case: someone who has every disease at once.
YearSolver::YearSolver(const Model& model, bool sampled, bool leaves_first)
    : model_(model),
      first_solved_(leaves_first ? 1 : 0),
      death_(model.inputs.structure.diseases),
      risk_(death_ + 2),
      in_view_(risk_.size()),
      log_mean_(risk_.size()),
      states_(model.inputs.structure.factors.size()),
      four_suffice_(largest_decay(4, sampled ? 1e-4 : 1e-10)),
      eight_suffice_(largest_decay(8, sampled ? 1e-4 : 1e-10)) {
  const std::vector<Cluster>& clusters = model.inputs.structure.clusters;
  for (std::size_t c = first_solved_; c < clusters.size(); ++c)
    clusters_.emplace_back(clusters[c], sampled ? 1e-6 : 1e-15);
}

void YearSolver::set_year(const Year& year) {
  year_ = &year;
  const Stratum& input = model_.inputs.strata[year.stratum];
  for (ClusterSolver& cluster : clusters_) cluster.set_year(year, input);
  by_state_.clear();
  lines_.clear();
  bent_.clear();
  for (int d = 0; d < death_; ++d) {
    const RelativeRisks& risks = input.diseases[d].risks;
    for (const DiscreteRisk& risk : risks.discrete)
      by_state_.push_back({d, risk.factor, risk.by_state.data()});
    for (const ContinuousRisk& risk : risks.continuous) {
      const Curve& curve = risk.log_ratio;
      curve.is_straight() ? lines_.push_back({d, risk.factor, curve.at(0.0), curve.slope_above})
                          : bent_.push_back({d, &risk});
    }
  }
}

}  // namespace hiasim::HIASIM_LANES
