#include "project/year_solver.h"

#include <utility>

namespace hiasim {

Effects state_effects(const Inputs& inputs) {
  Effects effects(inputs.strata.size());
  for (std::size_t stratum = 0; stratum < effects.size(); ++stratum) {
    const Stratum& input = inputs.strata[stratum];
    for (const Cluster& cluster : inputs.structure.clusters) {
      const auto append = [&](const std::vector<double>& by_set, std::vector<double>& by_state) {
        for (const DiseaseState& state : cluster.states) by_state.push_back(by_set[state.present]);
      };
      StateEffects own;
      for (const int d : cluster.diseases)
        append(product_by_set(cluster, input.diseases[d].risk_from), own.risk);
      append(ability_by_set(cluster, input), own.ability);
      effects[stratum].push_back(std::move(own));
    }
  }
  return effects;
}

// The tolerances are those of the worst case: someone who has every disease at once.
YearSolver::YearSolver(const Model& model, const Effects& effects, bool sampled)
    : model_(model),
      effects_(effects),
      risk_(model.inputs.structure.diseases),
      four_suffice_(largest_decay(4, sampled ? 1e-4 : 1e-10)),
      eight_suffice_(largest_decay(8, sampled ? 1e-4 : 1e-10)) {
  for (const Cluster& cluster : model.inputs.structure.clusters)
    clusters_.emplace_back(cluster, sampled ? 1e-6 : 1e-15);
}

void YearSolver::set_year(const Year& year) {
  year_ = &year;
  for (std::size_t c = 0; c < clusters_.size(); ++c) clusters_[c].set_year(year, effects_[year.stratum][c]);
}

}  // namespace hiasim
