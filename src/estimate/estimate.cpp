#include "estimate/estimate.h"

#include "estimate/transitions.h"

namespace hiasim {

std::vector<Parameters> estimate(const Inputs& inputs, const Workers& workers) {
  const Structure& model = inputs.structure;
  std::vector<Parameters> all(model.strata(), Parameters(model));
  for (int disease = 0; disease < model.diseases; ++disease) estimate_survival(inputs, disease, all);
  parallel_for(all.size(), workers, [&](const Task& task) {
    const int stratum = static_cast<int>(task.index);
    Parameters& parameters = all[stratum];
    const ExposureGrid grid = estimation_grid(model, inputs.strata[stratum]);
    estimate_associations(inputs, stratum, grid, parameters.diseases);
    const JointPrevalence joint =
        joint_prevalence(inputs, stratum, grid, Odds::kNeverZero, parameters.diseases);
    const CrossSection people{model, inputs.strata[stratum], grid, joint, inputs, stratum};
    estimate_incidence(people, parameters);
    estimate_mortality(people, parameters);
    estimate_disability(people, parameters);
    estimate_net_change(inputs, stratum, parameters);
    for (int d = 0; d < model.diseases; ++d) {
      DiseaseParameters& disease = parameters.diseases[d];
      if (people.input.diseases[d].prevalence == 0) disease.baseline_odds = disease.fitted_prevalence = 0;
    }
  });
  return all;
}

}  // namespace hiasim
