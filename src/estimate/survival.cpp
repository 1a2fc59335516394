// Excess mortality from median survival, and the split of prevalence into cured and uncured cases.
#include <algorithm>
#include <array>
#include <cmath>

#include "estimate/estimate.h"
#include "numeric/rate_matrix.h"

namespace hiasim {
namespace {

// The rates over the median survival time add up to ln 2, so each follows from those at older ages. A median
// that drops too fast with age gives a negative rate, which R refuses.
double rate_from_median(double median, int stratum, int disease, const Structure& model,
                        const std::vector<Parameters>& parameters) {
  if (median == 0) return 0;
  if (median <= 1 || model.older(stratum) == stratum) return std::log(2.0) / median;
  double rate = std::log(2.0);
  for (double left = median - 1; left > 0;) {
    stratum = model.older(stratum);
    const double years = model.older(stratum) == stratum ? left : std::min(left, 1.0);
    rate -= years * parameters[stratum].diseases[disease].excess_mortality;
    left -= years;
  }
  return rate;
}

double uncured_incidence(const DiseaseInput& disease) {
  return disease.incidence * (1 - disease.fatal_fraction) * (1 - disease.cured_fraction);
}

// The prevalence of uncured disease a year later, by the illness-death model.
double uncured_year_later(double prevalence, const DiseaseInput& disease, double excess_mortality) {
  const double incidence = uncured_incidence(disease);
  const double leaving = std::clamp(excess_mortality, 0.0, 100.0) + disease.remission;
  const RateMatrix<double> q{{{0, 1}, {1, 0}}, {incidence, disease.remission}, {incidence, leaving}};
  const SeriesPlan plan = SeriesPlan::for_norm(2 * std::max(incidence, leaving));
  std::array<double, 2> state{1 - prevalence, prevalence};
  std::array<double, 4> scratch{};
  for (int step = 0; step < plan.steps; ++step) {
    series_step(q, 1.0 / plan.steps, plan.terms, state.data(), scratch.data(), [](int, const double*) {});
  }
  return state[1] / (state[0] + state[1]);
}

// A population that starts above age 0 has no history to go by, so its first age is taken as steady.
double uncured_at_first_age(const DiseaseInput& disease, double excess_mortality) {
  const double at_most = disease.prevalence * (1 - disease.cured_fraction);
  const double leaving = excess_mortality + disease.remission;
  return leaving > 0 ? std::min(at_most, uncured_incidence(disease) / leaving) : at_most;
}

}  // namespace

void estimate_survival(const Inputs& inputs, int disease, std::vector<Parameters>& parameters) {
  const Structure& model = inputs.structure;
  bool curable = false;
  for (int stratum = model.strata() - 1; stratum >= 0; --stratum) {
    const DiseaseInput& input = inputs.strata[stratum].diseases[disease];
    parameters[stratum].diseases[disease].excess_mortality =
        input.median_survival ? rate_from_median(*input.median_survival, stratum, disease, model, parameters)
                              : input.excess_mortality;
    curable = curable || input.cured_fraction > 0;
  }
  double uncured = 0;
  for (int stratum = 0; curable && stratum < model.strata(); ++stratum) {
    const DiseaseInput& input = inputs.strata[stratum].diseases[disease];
    DiseaseParameters& result = parameters[stratum].diseases[disease];
    if (stratum % model.ages == 0) uncured = uncured_at_first_age(input, result.excess_mortality);
    result.cured_share = input.prevalence > 0 ? std::max(0.0, 1 - uncured / input.prevalence) : 0;
    uncured = uncured_year_later(uncured, input, result.excess_mortality);
  }
}

}  // namespace hiasim
