#include "project/cluster_solver.h"

namespace hiasim {

StepTimes::StepTimes(int groups) : rule(gauss_legendre(groups * kGroup)) {
  for (int first = 0; first < count(); first += kGroup) {
    Powers power{1.0, 1.0, 1.0, 1.0, 1.0};
    for (int k = 1; k <= SeriesPlan::kMostTerms; ++k) {
      powers.push_back(power);
      for (int j = 0; j <= kGroup; ++j) power[j] *= (j < kGroup ? rule.nodes[first + j] : 1.0) / k;
    }
  }
}

ClusterSolver::ClusterSolver(const Cluster& cluster)
    : cluster_(cluster),
      q_{{}, std::vector<Pack>(cluster.moves.size()), std::vector<Pack>(cluster.states.size())},
      fixed_exit_(cluster.states.size()),
      exposed_(cluster.diseases.size() * cluster.states.size()),
      move_rates_(cluster.moves.size()),
      case_rate_(cluster.diseases.size() * cluster.states.size()),
      series_(SeriesPlan::kMostTerms * cluster.states.size()),
      at_times_(StepTimes::kGroup * cluster.states.size()) {
  for (const Move& move : cluster.moves) q_.edges.push_back({move.from, move.to});
}

void ClusterSolver::set_year(const Year& year, const StateEffects& effects) {
  const int size = cluster_.size();
  std::fill(fixed_exit_.begin(), fixed_exit_.end(), 0);
  most_remission_ = 0;
  for (int member = 0; member < cluster_.members(); ++member) {
    const DiseaseRates& rates = year.diseases[cluster_.diseases[member]];
    const double remission = std::min(rates.remission, kHighestRate);
    const double attributable = std::min(rates.attributable_mortality, kHighestRate);
    most_remission_ += remission;
    for (int s = 0; s < size; ++s) {
      const double events = rates.events * effects.risk[member * size + s];
      const bool present = holds(cluster_.states[s].present, member);
      exposed_[member * size + s] =
          present ? Exposed{events, 0, rates.fatal_fraction} : Exposed{events, 1, 1};
      if (present) fixed_exit_[s] += remission + (holds(cluster_.states[s].cured, member) ? 0 : attributable);
    }
  }
  for (std::size_t m = 0; m < move_rates_.size(); ++m) {
    const Move& move = cluster_.moves[m];
    const DiseaseRates& rates = year.diseases[cluster_.diseases[move.member]];
    const double form =
        move.kind == Move::Kind::kCuredOnset ? rates.cured_fraction : 1 - rates.cured_fraction;
    move_rates_[m] = move.kind == Move::Kind::kRemission
                         ? MoveRate{0, 0, std::min(rates.remission, kHighestRate)}
                         : MoveRate{move.member * size + move.from, (1 - rates.fatal_fraction) * form, 0};
  }
}

}  // namespace hiasim
