// A projection of the main model, from R's description of it to the arrays of its result.
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "estimate/sample.h"
#include "glue_model.h"
#include "numeric/pages.h"
#include "project/project.h"

namespace hiasim::glue {
namespace {

// `spec` is from kernel_dynamics(). Its `refuse` raises the error for a drift that cannot be followed.
std::vector<Dynamics> dynamics(const Rcpp::List& spec, const Model& model, int f) {
  const Structure& structure = model.inputs.structure;
  const Factor& factor = structure.factors[f];
  const std::string rule = spec["rule"];
  const std::vector<double> values = numbers(spec, "values");
  std::vector<Dynamics> result(structure.strata());
  for (int s = 0; s < structure.strata(); ++s) {
    const FactorParameters& estimated = model.parameters[s].factors[f];
    if (!factor.continuous) {
      result[s] = Dynamics::discrete(
          factor.levels, rule == "net" ? estimated.net_transitions : slice(values, s, structure.strata()));
    } else if (rule != "zero") {
      result[s].drift = drift_rule(model, s, f, rule == "net", values[s]);
      if (!std::isfinite(result[s].drift.intercept)) Rcpp::as<Rcpp::Function>(spec["refuse"])(s + 1);
    }
  }
  return result;
}

std::vector<RateChange> rate_changes(const Rcpp::List& specs) {
  std::vector<RateChange> changes;
  for (const Rcpp::List spec : specs) {
    changes.push_back({static_cast<RateChange::Rate>(Rcpp::as<int>(spec["rate"])), spec["disease"],
                       numbers(spec, "values")});
  }
  return changes;
}

double mean_risk_of_death(const Stratum& stratum, const Factor& factor, int f) {
  for (const DiscreteRisk& risk : stratum.death.discrete) {
    if (risk.factor != f) continue;
    double mean = 0;
    for (const Point& point : factor_points(factor, stratum.exposure[f], 1))
      mean += point.weight * risk.by_state[static_cast<int>(point.value)];
    return mean;
  }
  return 1;
}

// The net transitions of a population whose prevalence is `kept`. Each level has the reference's death rate.
std::vector<Dynamics> keeping(const std::vector<Distribution>& kept, const Model& model, int f) {
  Inputs inputs = model.inputs;
  for (std::size_t s = 0; s < kept.size(); ++s) {
    Stratum& stratum = inputs.strata[s];
    const double before = mean_risk_of_death(stratum, inputs.structure.factors[f], f);
    stratum.exposure[f].shares = kept[s].shares;
    if (before > 0) stratum.mortality *= mean_risk_of_death(stratum, inputs.structure.factors[f], f) / before;
  }
  Parameters estimated(inputs.structure);
  std::vector<Dynamics> result;
  for (int s = 0; s < inputs.structure.strata(); ++s) {
    estimate_net_change(inputs, s, estimated);
    result.push_back(
        Dynamics::discrete(inputs.structure.factors[f].levels, estimated.factors[f].net_transitions));
  }
  return result;
}

Policy policy(const Rcpp::List& spec, const Model& model) {
  Policy result{{},
                rate_changes(spec["rates"]),
                spec["start"],
                spec["phase_in"],
                spec["stop"],
                spec["lag"],
                spec["revert"]};
  for (const Rcpp::List change : Rcpp::List(spec["factors"])) {
    const int f = static_cast<int>(result.factors.size());
    result.factors.push_back(
        {distributions(change, model.inputs.structure.strata()), numbers(change, "shift"),
         has(change, "dynamics") ? dynamics(change["dynamics"], model, f) : std::vector<Dynamics>()});
    FactorChange& added = result.factors.back();
    if (Rcpp::as<bool>(change["keep_prevalence"])) added.dynamics = keeping(added.target, model, f);
  }
  return result;
}

Projection projection(const Rcpp::List& spec, const Model& model) {
  Projection result;
  const Rcpp::List rules = spec["dynamics"];
  for (int f = 0; f < rules.size(); ++f) result.background.dynamics.push_back(dynamics(rules[f], model, f));
  result.background.trends = rate_changes(spec["trends"]);
  for (const Rcpp::List one : Rcpp::List(spec["policies"])) result.policies.push_back(policy(one, model));
  const Rcpp::IntegerMatrix cohorts = spec["cohorts"];
  for (int i = 0; i < cohorts.nrow(); ++i)
    result.cohorts.push_back({cohorts(i, 0), cohorts(i, 1), cohorts(i, 2), cohorts(i, 3)});
  result.exact = spec["exact"];
  result.persons = spec["n"];
  result.tabulated = spec["tabulated"];
  result.detail = {spec["start_level"], spec["combinations"], spec["pairs"]};
  result.stream = stream(spec["seed"]);
  return result;
}

Rcpp::List run(const Model& model, const Projection& projection, const Workers& workers) {
  int cells = 0;
  for (const Cohort& cohort : projection.cohorts) cells += cohort.years;
  const int slots = slot_count(model.inputs.structure, projection.detail);
  const int measures = static_cast<int>(Writer(model.inputs.structure, projection.detail, cells).measures());
  Rcpp::List result;
  std::vector<Output> outputs;
  for (std::size_t scenario = 0; scenario <= projection.policies.size(); ++scenario) {
    // Not zeroed: the first touch of fresh memory is slow, and is better left to the threads.
    Rcpp::NumericMatrix total = Rcpp::no_init(cells, measures);
    Rcpp::NumericMatrix by_level = Rcpp::no_init(cells * slots, measures);
    Rcpp::NumericMatrix noise = Rcpp::no_init(projection.exact ? 0 : cells, measures);
    use_large_pages(by_level.begin(), by_level.size());
    outputs.push_back({total.begin(), by_level.begin(), projection.exact ? nullptr : noise.begin()});
    result.push_back(Rcpp::List::create(Rcpp::Named("total") = total, Rcpp::Named("by_level") = by_level,
                                        Rcpp::Named("noise") = noise));
  }
  project(model, projection, workers, outputs);
  return result;
}

}  // namespace
}  // namespace hiasim::glue

// [[Rcpp::export(rng = false)]]
Rcpp::List project_cohorts(const Rcpp::List& inputs, const Rcpp::List& parameters,
                           const Rcpp::List& projection, int threads, const Rcpp::Function& progress) {
  namespace glue = hiasim::glue;
  const hiasim::Model model = glue::model(inputs, parameters);
  return glue::run(model, glue::projection(projection, model), glue::workers(threads, progress));
}
