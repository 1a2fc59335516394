#include "project/cluster_solver.h"

#include <cmath>

namespace hiasim::HIASIM_LANES {

// What is read four states at a time has room to spare.
ClusterSolver::ClusterSolver(const Cluster& cluster, double tolerance)
    : cluster_(cluster),
      layout_(cluster),
      fixed_exit_(cluster.states.size()),
      events_(cluster.diseases.size() * cluster.states.size()),
      arrivals_(layout_.onsets_only() ? 0 : cluster.moves.size()),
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

void ClusterSolver::set_year(const Year& year, const Stratum& input) {
  const int size = cluster_.size();
  most_remission_ = 0;
  for (int member = 0; member < cluster_.members(); ++member) {
    const int disease = cluster_.diseases[member];
    members_[member] = MemberRates::of(year.diseases[disease]);
    onset_share_[member] = members_[member].share(Move::Kind::kOnset);
    most_remission_ += members_[member].remission;
    double* events = &events_[member * size];
    events[0] = members_[member].events;
    each_extension(cluster_, [&](int cause, int without, int with, bool) {
      events[with] = events[without] * input.diseases[disease].risk_from[cluster_.diseases[cause]];
    });
  }
  each_extension(cluster_, [&](int member, int without, int with, bool cured) {
    fixed_exit_[with] = fixed_exit_[without] + members_[member].leaving(cured);
  });
  for (std::size_t m = 0; m < arrivals_.size(); ++m) {
    const Move& move = cluster_.moves[m];
    const MemberRates& rates = members_[move.member];
    arrivals_[m] = move.kind == Move::Kind::kRemission
                       ? Arrival{0, 0, rates.remission}
                       : Arrival{move.member * size + move.from, rates.share(move.kind), 0};
  }
}

}  // namespace hiasim::HIASIM_LANES
