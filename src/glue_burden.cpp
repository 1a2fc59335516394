// Attributable fractions of the main model.
#include <cstddef>
#include <vector>

#include "glue_model.h"
#include "population/attributable.h"

// `minimums` is by factor, from kernel_minimum(). The result has a row for each stratum, and a column for
// each disease, then death and disability.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix remaining_shares(const Rcpp::List& spec, const Rcpp::List& parameters,
                                     const Rcpp::List& minimums) {
  namespace glue = hiasim::glue;
  const hiasim::Inputs inputs = glue::model(spec, parameters).inputs;
  const int strata = inputs.structure.strata();
  const int diseases = inputs.structure.diseases;
  std::vector<std::vector<hiasim::Minimum>> by_stratum(strata);
  for (const Rcpp::List one : minimums) {
    const std::vector<double> level = glue::numbers(one, "level");
    const std::vector<double> floor = glue::numbers(one, "floor");
    const std::vector<double> cap = glue::numbers(one, "cap");
    for (int s = 0; s < strata; ++s) {
      by_stratum[s].push_back(level.empty() ? hiasim::Minimum{{}, floor[s], cap[s]}
                                            : hiasim::Minimum{glue::slice(level, s, strata)});
    }
  }
  Rcpp::NumericMatrix result(strata, diseases + 2);
  for (int s = 0; s < strata; ++s) {
    const hiasim::Remaining remaining =
        hiasim::remaining_at(inputs.structure, inputs.strata[s], by_stratum[s]);
    for (int d = 0; d < diseases; ++d) result(s, d) = remaining.diseases[d];
    result(s, diseases) = remaining.death;
    result(s, diseases + 1) = remaining.disability;
  }
  return result;
}
