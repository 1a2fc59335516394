#include "project/year_solver.h"

namespace hiasim::HIASIM_LANES {

// The tolerances are those of the worst case: someone who has every disease at once.
YearSolver::YearSolver(const Model& model, bool sampled, bool leaves_first)
    : model_(model),
      first_solved_(leaves_first ? 1 : 0),
      risk_(model.inputs.structure.diseases),
      four_suffice_(largest_decay(4, sampled ? 1e-4 : 1e-10)),
      eight_suffice_(largest_decay(8, sampled ? 1e-4 : 1e-10)) {
  const std::vector<Cluster>& clusters = model.inputs.structure.clusters;
  for (std::size_t c = first_solved_; c < clusters.size(); ++c)
    clusters_.emplace_back(clusters[c], sampled ? 1e-6 : 1e-15);
}

void YearSolver::set_year(const Year& year) {
  year_ = &year;
  for (ClusterSolver& cluster : clusters_) cluster.set_year(year, model_.inputs.strata[year.stratum]);
}

}  // namespace hiasim::HIASIM_LANES
