// Baseline incidence: the rate of someone whose relative risks are all 1.
#include "estimate/estimate.h"

namespace hiasim {
namespace {

// Infinite where nobody can be at risk, which R refuses.
double baseline(double rate, double mean_risk) { return rate == 0 ? 0 : rate / mean_risk; }

}  // namespace

void estimate_incidence(const CrossSection& people, Parameters& parameters) {
  for (std::size_t c = 0; c < people.joint.size(); ++c) {
    const Cluster& cluster = people.model.clusters[c];
    const ClusterPrevalence& prevalence = people.joint[c];
    for (int member = 0; member < cluster.members(); ++member) {
      const DiseaseInput& disease = people.input.diseases[cluster.diseases[member]];
      const std::vector<double> from_exposure = risks_in(people.grid, disease.risks);
      const std::vector<double> from_diseases = product_by_set(cluster, disease.risk_from);
      double risk_of_all = 0;
      double risk_without = 0;
      double without = 0;
      for (std::size_t i = 0; i < people.grid.size(); ++i) {
        for (DiseaseSet set = 0; set < prevalence.sets; ++set) {
          const double share = people.grid.weight[i] * prevalence.of(i)[set];
          const double risk = share * from_exposure[i] * from_diseases[set];
          risk_of_all += risk;
          if (holds(set, member)) continue;
          risk_without += risk;
          without += share;
        }
      }
      // An acutely fatal event can also strike those who have the disease already.
      DiseaseParameters& result = parameters.diseases[cluster.diseases[member]];
      result.baseline_incidence =
          baseline(disease.incidence * (1 - disease.fatal_fraction), risk_without / without);
      result.baseline_fatal_incidence = baseline(disease.incidence * disease.fatal_fraction, risk_of_all);
    }
  }
}

}  // namespace hiasim
