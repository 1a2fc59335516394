// From marginal tables to the parameters of the model (Boshuizen et al. 2012, doi:10.1007/s13524-012-0122-z).
#pragma once

#include <vector>

#include "estimate/inputs.h"
#include "estimate/parameters.h"
#include "estimate/prevalence.h"
#include "estimate/sample.h"
#include "numeric/parallel.h"

namespace hiasim {

struct Model {
  Inputs inputs;
  std::vector<Parameters> parameters;  // by stratum
};

std::vector<Parameters> estimate(const Inputs& inputs, const Workers& workers);

// The people of one age and sex on the first day, which each step below works from.
struct CrossSection {
  const Structure& model;
  const Stratum& input;
  const ExposureGrid& grid;
  const JointPrevalence& joint;
  const Inputs& inputs;
  int stratum;
};

// The mean relative risk of a disease, from exposure and from the other members of its cluster.
struct MeanRisk {
  double of_all = 0;
  double of_those_without = 0;
  double without = 0;  // their share
};

MeanRisk mean_risk(const DiseaseInput& disease, const Cluster& cluster, int member, const Sample& sample,
                   const ClusterPrevalence& prevalence);

// The steps, in their order. The first runs over all ages of a disease; the others take one stratum.
void estimate_survival(const Inputs& inputs, int disease, std::vector<Parameters>& parameters);
void estimate_incidence(const CrossSection& people, Parameters& parameters);
void estimate_mortality(const CrossSection& people, Parameters& parameters);
void estimate_disability(const CrossSection& people, Parameters& parameters);

}  // namespace hiasim
