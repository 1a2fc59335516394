// The joint prevalence of diseases and exposure, from their marginals.
//
// A disease's odds are its baseline odds, times an odds ratio for the exposure, times one for each disease
// before it in its cluster that is present.
#pragma once

#include <cstddef>
#include <vector>

#include "estimate/inputs.h"
#include "estimate/parameters.h"
#include "estimate/sample.h"

namespace hiasim {

// For each member of a sample, the probability of each set of one cluster's diseases.
struct ClusterPrevalence {
  std::size_t sets = 1;
  std::vector<double> probability;

  const double* of(std::size_t member) const { return &probability[member * sets]; }

  // For each member, the expectation of a function of the set.
  std::vector<double> expect(const std::vector<double>& by_set) const;
  // The same, counting only the sets that hold all of `required`.
  std::vector<double> expect_with(DiseaseSet required, std::vector<double> by_set) const;
  std::vector<double> share_with(DiseaseSet required) const;
};

using JointPrevalence = std::vector<ClusterPrevalence>;  // by cluster

// kNeverZero is kCalibrated, but for a disease that nobody has: that gets so few cases that they count for
// nothing, and yet show who would have it.
enum class Odds { kGiven, kCalibrated, kNeverZero };

// With Odds::kCalibrated, first sets the baseline odds so that the sample has the input prevalences.
JointPrevalence joint_prevalence(const Inputs& inputs, int stratum, const Sample& sample, Odds odds,
                                 std::vector<DiseaseParameters>& diseases);

// Sets the odds ratios that `inputs.initial` asks for.
void estimate_associations(const Inputs& inputs, int stratum, const Sample& sample,
                           std::vector<DiseaseParameters>& diseases);

}  // namespace hiasim
