// Baseline incidence: the rate of someone whose relative risks are all 1.
#include "estimate/estimate.h"

namespace hiasim {
namespace {

// Infinite where nobody can be at risk, which R refuses.
double baseline(double rate, double risk) { return rate == 0 ? 0 : rate / risk; }

void add_multiple(double factor, const double* values, Values& sums) {
  for (double& sum : sums) sum += factor * *values++;
}

}  // namespace

MeanRisk mean_risk(const DiseaseInput& disease, const Cluster& cluster, int member, const Sample& sample,
                   const ClusterPrevalence& prevalence) {
  const Values from_diseases = product_by_set(cluster, disease.risk_from);
  const Values from_exposure = risks_in(sample, disease.risks);
  Values people(prevalence.sets);   // by set
  Values exposed(prevalence.sets);  // the same, times their risk from exposure
  for (std::size_t i = 0; i < sample.size(); ++i) {
    add_multiple(sample.weight[i], prevalence.of(i), people);
    add_multiple(sample.weight[i] * from_exposure[i], prevalence.of(i), exposed);
  }
  MeanRisk risk;
  for (DiseaseSet set = 0; set < prevalence.sets; ++set) {
    const double part = exposed[set] * from_diseases[set];
    risk.of_all += part;
    if (holds(set, member)) continue;
    risk.of_those_without += part;
    risk.without += people[set];
  }
  risk.of_those_without /= risk.without;
  return risk;
}

void estimate_incidence(const CrossSection& people, Parameters& parameters) {
  for (std::size_t c = 0; c < people.joint.size(); ++c) {
    const Cluster& cluster = people.model.clusters[c];
    for (int member = 0; member < cluster.members(); ++member) {
      const DiseaseInput& disease = people.input.diseases[cluster.diseases[member]];
      const MeanRisk risk = mean_risk(disease, cluster, member, people.grid, people.joint[c]);
      // An acutely fatal event can also strike those who have the disease already.
      DiseaseParameters& result = parameters.diseases[cluster.diseases[member]];
      result.baseline_incidence =
          baseline(disease.incidence * (1 - disease.fatal_fraction), risk.of_those_without);
      result.baseline_fatal_incidence = baseline(disease.incidence * disease.fatal_fraction, risk.of_all);
    }
  }
}

}  // namespace hiasim
