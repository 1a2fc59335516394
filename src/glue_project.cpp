// A projection of the main model, from R's description of it to the arrays of its result.
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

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

// `years` holds such a `spec` for each year.
Yearly<Dynamics> yearly_dynamics(const Rcpp::List& years, const Model& model, int f) {
  Yearly<Dynamics> result;
  for (const Rcpp::List spec : years) result.years.push_back(dynamics(spec, model, f));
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

// From probabilities, from by to with `from` fastest.
std::vector<std::vector<Step>> moves(int levels, const std::vector<double>& probability) {
  std::vector<std::vector<Step>> result(levels);
  bool any = false;
  for (int from = 0; from < levels; ++from) {
    double upper = 0;
    for (int to = 0; to < levels; ++to) {
      const double p = to == from ? 0 : probability[from + static_cast<std::size_t>(to) * levels];
      if (p > 0) result[from].push_back({to, (upper += p) > 1 - 1e-14 ? 1 : upper});
    }
    any = any || upper > 0;
    result[from].push_back({from, 1});
  }
  if (!any) result.clear();
  return result;
}

// `spec` is from kernel_change(), and `year` is by stratum.
void add_change(const Rcpp::List& spec, const Model& model, int f, std::vector<Changes>& year) {
  const Structure& structure = model.inputs.structure;
  const int strata = structure.strata();
  const std::vector<double> moved = numbers(spec, "moves");
  for (int s = 0; s < strata && !moved.empty(); ++s)
    year[s][f].moves = moves(structure.factors[f].levels, slice(moved, s, strata));
  if (has(spec, "distribution")) {
    const std::vector<Distribution> target = distributions(spec["distribution"], strata);
    for (int s = 0; s < strata; ++s) {
      const Shape& from = model.inputs.strata[s].exposure[f].shape;
      if (!(target[s].shape == from)) year[s][f].reshaping = {from, target[s].shape};
    }
  }
  for (const auto& [name, field] : {std::pair{"scale", &Change::scale},
                                    {"shift", &Change::shift},
                                    {"floor", &Change::floor},
                                    {"cap", &Change::cap},
                                    {"above", &Change::above},
                                    {"below", &Change::below}}) {
    const std::vector<double> values = numbers(spec, name);
    for (std::size_t s = 0; s < values.size(); ++s) year[s][f].*field = values[s];
  }
}

Stage stage(const Rcpp::List& spec) {
  Stage result{{}, rate_changes(spec["rates"]), Rcpp::as<std::vector<bool>>(spec["settled"])};
  const Rcpp::IntegerVector start = spec["start"];
  const Rcpp::IntegerVector stop = spec["stop"];
  const Rcpp::IntegerVector back = spec["back"];
  const Rcpp::LogicalVector keeps = spec["keeps"];
  for (R_xlen_t i = 0; i < start.size(); ++i)
    result.windows.push_back({start[i], stop[i], back[i], keeps[i] != 0});
  return result;
}

// `spec` is from kernel_policy().
Policy policy(const Rcpp::List& spec, const Model& model) {
  const Structure& structure = model.inputs.structure;
  Policy result;
  result.hold = spec["hold"];
  result.lag = numbers(spec, "delays");
  for (const Rcpp::List factors : Rcpp::List(spec["changes"])) {
    std::vector<Changes>& year =
        result.changes.years.emplace_back(structure.strata(), Changes(structure.factors.size()));
    for (int f = 0; f < structure.factor_count(); ++f) add_change(factors[f], model, f, year);
  }
  const Rcpp::List rules = spec["dynamics"];
  for (int f = 0; f < structure.factor_count(); ++f) {
    DelayedDynamics& delayed = result.dynamics.emplace_back();
    for (const Rcpp::List years : Rcpp::List(rules[f])) delayed.push_back(yearly_dynamics(years, model, f));
  }
  for (const Rcpp::List one : Rcpp::List(spec["stages"])) result.stages.push_back(stage(one));
  return result;
}

Yearly<double> by_year(const Rcpp::NumericMatrix& values) {
  Yearly<double> result;
  for (int year = 0; year < values.ncol(); ++year)
    result.years.emplace_back(values.column(year).begin(), values.column(year).end());
  return result;
}

// `spec` is from calibration_targets().
Targets targets(const Rcpp::List& spec) {
  Targets result{by_year(spec["mortality"]), {}};
  for (const Rcpp::NumericMatrix incidence : Rcpp::List(spec["incidence"]))
    result.incidence.push_back(by_year(incidence));
  return result;
}

Projection projection(const Rcpp::List& spec, const Model& model) {
  Projection result;
  const Rcpp::List rules = spec["dynamics"];
  for (int f = 0; f < rules.size(); ++f)
    result.background.dynamics.push_back(yearly_dynamics(rules[f], model, f));
  result.background.trends = rate_changes(spec["trends"]);
  if (has(spec, "targets")) result.targets = targets(spec["targets"]);
  int table_sets = 0;
  for (const Rcpp::List one : Rcpp::List(spec["policies"])) {
    Policy& added = result.policies.emplace_back(policy(one, model));
    if (!added.stages[0].rates.empty()) added.tables = ++table_sets;
  }
  const Rcpp::IntegerMatrix cohorts = spec["cohorts"];
  for (int i = 0; i < cohorts.nrow(); ++i)
    result.cohorts.push_back(
        {cohorts(i, 0), cohorts(i, 1), cohorts(i, 2), cohorts(i, 3), result.cohorts.size(), result.cells()});
  result.exact = spec["exact"];
  result.persons = Rcpp::as<std::vector<int>>(spec["persons"]);
  result.balanced = spec["balanced"];
  result.tabulated = spec["tabulated"];
  result.gains_only = spec["gains_only"];
  result.may_sweep = spec["may_sweep"];
  result.detail = {spec["start_level"], spec["combinations"], spec["pairs"]};
  result.stream = stream(spec["seed"]);
  return result;
}

// `names` is from array_names().
Rcpp::List run(const Model& model, const Projection& projection, const Rcpp::List& names,
               const Workers& workers) {
  const int cells = static_cast<int>(projection.cells());
  const Rcpp::List by_slot = names["by_level"];
  const int slots = has(by_slot, "slot") ? slot_count(model.inputs.structure, projection.detail) : 0;
  const int measures = Columns(model.inputs.structure, projection.detail).kept(projection.gains_only);
  Rcpp::List result;
  std::vector<Output> outputs;
  for (std::size_t scenario = 0; scenario <= projection.policies.size(); ++scenario) {
    // Not zeroed: the first touch of fresh memory is slow, and is better left to the threads.
    Rcpp::NumericMatrix total = Rcpp::no_init(cells, measures);
    Rcpp::NumericVector by_level = Rcpp::no_init(static_cast<R_xlen_t>(cells) * slots * measures);
    Rcpp::NumericMatrix noise = Rcpp::no_init(projection.exact ? 0 : cells, measures);
    by_level.attr("dim") = Rcpp::IntegerVector{cells, slots, measures};
    by_level.attr("dimnames") = by_slot;
    total.attr("dimnames") = names["total"];
    noise.attr("dimnames") = names["total"];
    use_large_pages(by_level.begin(), by_level.size());
    outputs.push_back(
        {total.begin(), slots > 0 ? by_level.begin() : nullptr, projection.exact ? nullptr : noise.begin()});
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
  return glue::run(model, glue::projection(projection, model), projection["names"],
                   glue::workers(threads, progress));
}
