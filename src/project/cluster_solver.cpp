#include "project/cluster_solver.h"

#include <cmath>

namespace hiasim {

StepTimes::StepTimes(int groups) : rule(gauss_legendre(groups * kGroup)) {
  for (int first = 0; first < count(); first += kGroup) {
    Group power{1.0, 1.0, 1.0, 1.0};
    for (int k = 1; k <= SeriesPlan::kMostTerms; ++k) {
      powers.push_back(power);
      for (int j = 0; j < kGroup; ++j) power[j] *= rule.nodes[first + j] / k;
    }
  }
}

// What is read four states at a time has room to spare.
ClusterSolver::ClusterSolver(const Cluster& cluster, double tolerance)
    : cluster_(cluster),
      layout_(cluster),
      fixed_exit_(cluster.states.size()),
      events_(cluster.diseases.size() * cluster.states.size()),
      arrivals_(cluster.moves.size()),
      exit_(cluster.states.size()),
      rate_(cluster.moves.size()),
      case_rate_(events_.size(), 0.0),
      series_((SeriesPlan::kMostTerms + StepTimes::kGroup) * cluster.states.size(), 0.0),
      by_term_(SeriesPlan::kMostTerms),
      weighted_(cluster.states.size() + StepTimes::kGroup),
      well_(StepTimes::kMost) {
  inverse_factorial_[0] = 1;
  for (int k = 1; k < SeriesPlan::kMostTerms; ++k) inverse_factorial_[k] = inverse_factorial_[k - 1] / k;
  // The first term left out, norm^k / k!, must be within the tolerance times the lesser of the norm and 1.
  for (int k = 2; k < SeriesPlan::kMostTerms; ++k) {
    const double power = tolerance / inverse_factorial_[k];
    largest_norm_[k] = std::pow(power, 1.0 / (power < 1 ? k - 1 : k));
  }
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
    // Only the fatal ones of a short-lived event change anyone's state, and the others are counted from them.
    const double changing = rates.short_lived ? std::max(rates.fatal_fraction, 1e-30) : 1;
    fatal_fraction_[member] = rates.short_lived ? 1 : rates.fatal_fraction;
    cases_per_change_[member] = 1 / changing;
    for (int s = 0; s < size; ++s) {
      events_[member * size + s] = rates.events * changing * effects.risk[member * size + s];
      if (layout_.has(s, member))
        fixed_exit_[s] += remission + (holds(cluster_.states[s].cured, member) ? 0 : attributable);
    }
  }
  for (std::size_t m = 0; m < arrivals_.size(); ++m) {
    const Move& move = cluster_.moves[m];
    const DiseaseRates& rates = year.diseases[cluster_.diseases[move.member]];
    const double form =
        move.kind == Move::Kind::kCuredOnset ? rates.cured_fraction : 1 - rates.cured_fraction;
    arrivals_[m] =
        move.kind == Move::Kind::kRemission
            ? Arrival{0, 0, std::min(rates.remission, kHighestRate)}
            : Arrival{move.member * size + move.from, (1 - fatal_fraction_[move.member]) * form, 0};
  }
}

}  // namespace hiasim
