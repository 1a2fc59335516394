// The joint prevalence of diseases and exposure, from their marginals.
//
// A disease's odds are its baseline odds, times an odds ratio for the exposure, times one for each disease
// before it in its cluster that is present.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "estimate/inputs.h"
#include "estimate/parameters.h"
#include "estimate/sample.h"
#include "numeric/root.h"

namespace hiasim {

// For each member of a sample, the probability of each set of one cluster's diseases.
struct ClusterPrevalence {
  std::size_t sets;
  Values probability;

  // Before any disease has been added.
  ClusterPrevalence(const Cluster& cluster, const Sample& sample)
      : sets(only(cluster.members())), probability(sample.size() * sets, 1) {}

  const double* of(std::size_t member) const { return &probability[member * sets]; }

  // For each member, the expectation of a function of the set.
  Values expect(const Values& by_set) const;
  // The same, counting only the sets that hold all of `required`.
  Values expect_with(DiseaseSet required, Values by_set) const;
  Values share_with(DiseaseSet required) const;
};

using JointPrevalence = std::vector<ClusterPrevalence>;  // by cluster

// One `member` of a cluster, in a sample whose prevalence holds the members before it.
class NextDisease {
 public:
  NextDisease(const Inputs& inputs, int stratum, const Sample& sample, const Cluster& cluster, int member,
              const DiseaseParameters& parameters);

  // Its prevalence under these baseline odds, and the slope of that in their logarithm.
  Tangent prevalence_at(double baseline, const ClusterPrevalence& earlier) const;
  void add(double baseline, ClusterPrevalence& earlier) const;

 private:
  const Sample* sample_;
  DiseaseSet earlier_sets_;
  Values by_member_;  // its odds ratios
  Values by_set_;
};

// Sets the baseline odds under which `prevalence_at` gives this prevalence, or comes nearest.
void calibrate_odds(double prevalence, const std::function<Tangent(double)>& prevalence_at,
                    DiseaseParameters& parameters);

// So few cases count for nothing, and yet show who would have a disease that nobody has.
constexpr double kLeastPrevalence = 1e-30;

// kNeverZero is kCalibrated, to kLeastPrevalence at least.
enum class Odds { kGiven, kCalibrated, kNeverZero };

// With Odds::kCalibrated, first sets the baseline odds so that the sample has the input prevalences.
JointPrevalence joint_prevalence(const Inputs& inputs, int stratum, const Sample& sample, Odds odds,
                                 std::vector<DiseaseParameters>& diseases);

// Sets the odds ratios that `inputs.initial` asks for.
void estimate_associations(const Inputs& inputs, int stratum, const Sample& sample,
                           std::vector<DiseaseParameters>& diseases);

}  // namespace hiasim
