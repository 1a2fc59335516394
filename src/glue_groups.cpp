// The sharing out of national disease tables, from R's description of the groups to each one's figures.
#include <algorithm>
#include <vector>

#include "estimate/share_out.h"
#include "glue_model.h"

namespace hiasim::glue {
namespace {

// `spec` is from sharing_spec().
PopulationGroup population_group(const Rcpp::List& spec, const std::vector<int>& national) {
  PopulationGroup group{inputs(spec["inputs"]), numbers(spec, "size"), {}};
  group.gradient.resize(group.inputs.structure.diseases);
  const Rcpp::List gradient = spec["gradient"];
  for (R_xlen_t i = 0; i < gradient.size(); ++i)
    group.gradient[national[i]] = Rcpp::as<std::vector<double>>(gradient[i]);
  return group;
}

// Matrices of ages by sexes.
Rcpp::List figures(const Inputs& inputs, int disease) {
  const auto matrix_of = [&](double DiseaseInput::*figure) {
    Rcpp::NumericMatrix matrix(inputs.structure.ages, inputs.structure.sexes);
    std::transform(inputs.strata.begin(), inputs.strata.end(), matrix.begin(),
                   [&](const Stratum& stratum) { return stratum.diseases[disease].*figure; });
    return matrix;
  };
  return Rcpp::List::create(Rcpp::Named("prevalence") = matrix_of(&DiseaseInput::prevalence),
                            Rcpp::Named("incidence") = matrix_of(&DiseaseInput::incidence),
                            Rcpp::Named("fatal_fraction") = matrix_of(&DiseaseInput::fatal_fraction));
}

}  // namespace
}  // namespace hiasim::glue

// Each group's figures for each of the `national` diseases.
// [[Rcpp::export(rng = false)]]
Rcpp::List share_out_diseases(const Rcpp::List& specs, const std::vector<int>& national, int threads,
                              const Rcpp::Function& progress) {
  namespace glue = hiasim::glue;
  std::vector<hiasim::PopulationGroup> groups;
  groups.reserve(specs.size());
  for (const Rcpp::List spec : specs) groups.push_back(glue::population_group(spec, national));
  hiasim::share_out(groups, glue::workers(threads, progress));
  Rcpp::List shares(specs.size());
  for (R_xlen_t g = 0; g < shares.size(); ++g) {
    Rcpp::List own;
    for (const int disease : national) own.push_back(glue::figures(groups[g].inputs, disease));
    shares[g] = own;
  }
  return shares;
}

// R makes room for its vectors a fifth at a time, with a full collection for each step. One vector of this
// size, which is never touched and soon collected, makes it take a single step.
// [[Rcpp::export(rng = false)]]
void make_room(double bytes) { Rf_allocVector(RAWSXP, static_cast<R_xlen_t>(bytes)); }
