#include "project/preparation.h"

#include <algorithm>
#include <vector>

#include "project/cluster_layout.h"

namespace hiasim {
namespace {

bool is_sampled(const Structure& model, const Projection& projection) {
  bool by_chance = !model.all_factors.continuous.empty();
  for (const Yearly<Dynamics>& factor : projection.background.dynamics) {
    for (const Dynamics& rule : factor.years.back()) {
      for (const std::vector<Step>& steps : rule.steps) by_chance = by_chance || steps.size() > 1;
    }
  }
  return by_chance && !projection.exact;
}

// By state within stratum.
std::vector<std::vector<double>> abilities(const Inputs& inputs) {
  constexpr int kToSpare = 4;
  std::vector<std::vector<double>> result;
  result.reserve(inputs.strata.size());
  for (const Stratum& input : inputs.strata) {
    std::vector<double>& ability = result.emplace_back(inputs.structure.states() + kToSpare, 1.0);
    for (const Cluster& cluster : inputs.structure.clusters) {
      double* own = &ability[cluster.first_state];
      each_extension(cluster, [&](int member, int without, int with, bool) {
        own[with] = own[without] * (1 - input.diseases[cluster.diseases[member]].disability_weight);
      });
    }
  }
  return result;
}

}  // namespace

Run prepared_run(const Model& model, const Projection& projection) {
  int table_sets = 1;
  for (const Policy& policy : projection.policies) table_sets = std::max(table_sets, policy.tables + 1);
  if (!projection.tabulated) table_sets = 0;
  const bool sampled = is_sampled(model.inputs.structure, projection);
  return {model, abilities(model.inputs), projection.detail, projection.exact, sampled, table_sets};
}

bool has_net_drift(const Yearly<Dynamics>& rules) {
  const auto is_net = [](const std::vector<Dynamics>& year) { return year[0].drift.net; };
  return std::any_of(rules.years.begin(), rules.years.end(), is_net);
}

Policy no_policy(const Structure& model) {
  Policy none;
  none.dynamics.resize(model.factors.size());
  none.stages.resize(1);
  return none;
}

std::optional<Policy> net_drift_alone(const Model& model, const Projection& projection) {
  const Structure& structure = model.inputs.structure;
  Policy alone = no_policy(structure);
  bool needed = false;
  for (const int f : structure.all_factors.continuous) {
    needed = needed || has_net_drift(projection.background.dynamics[f]);
    for (const Policy& policy : projection.policies) {
      needed = needed || std::any_of(policy.dynamics[f].begin(), policy.dynamics[f].end(), has_net_drift);
    }
    std::vector<Dynamics>& rules = alone.dynamics[f].emplace_back().years.emplace_back();
    for (int s = 0; s < structure.strata(); ++s) rules.push_back({{}, drift_rule(model, s, f, true, 0)});
  }
  return needed ? std::optional(alone) : std::nullopt;
}

}  // namespace hiasim
