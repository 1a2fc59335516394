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

ClusterSolver::ClusterSolver(const Cluster& cluster)
    : cluster_(cluster),
      q_{{}, std::vector<Pack>(cluster.moves.size()), std::vector<Pack>(cluster.states.size())},
      case_rate_(cluster.diseases.size() * cluster.states.size()),
      onset_share_(cluster.diseases.size()),
      coefficients_(static_cast<std::size_t>(SeriesPlan::kMostTerms) * curve_count(cluster.members())),
      scratch_(2 * cluster.states.size()) {
  for (const Move& move : cluster.moves) q_.edges.push_back({move.from, move.to});
}

YearSolver::YearSolver(const Model& model, const Effects& effects)
    : model_(model), effects_(effects), risk_(model.inputs.structure.diseases) {
  for (const Cluster& cluster : model.inputs.structure.clusters) clusters_.emplace_back(cluster);
}

}  // namespace hiasim
