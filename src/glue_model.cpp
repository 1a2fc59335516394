#include "glue_model.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>

#include "estimate/transitions.h"

namespace hiasim::glue {
namespace {

Factor factor(const Rcpp::List& spec, int first_level) {
  return {spec["continuous"],
          spec["levels"],
          spec["duration_level"],
          spec["starting_durations"],
          spec["longest_duration"],
          spec["lognormal"],
          spec["reference"],
          numbers(spec, "cutoffs"),
          first_level,
          spec["tracking"]};
}

// Null for a factor with levels.
SharedKnots knots(const Rcpp::List& spec, const char* name) {
  return has(spec, name) ? std::make_shared<Knots>(numbers(spec, name)) : nullptr;
}

Structure structure(const Rcpp::List& spec) {
  Structure model;
  model.first_age = spec["first_age"];
  model.ages = spec["ages"];
  model.sexes = spec["sexes"];
  for (const Rcpp::List one : Rcpp::List(spec["factors"])) {
    const int index = model.factor_count();
    model.factors.push_back(factor(one, model.levels()));
    model.all_factors.add(index, model.factors.back());
    if (Rcpp::as<bool>(one["on_death"]))
      model.death_factors.add(index, model.factors.back(), knots(one, "death_knots"));
    if (Rcpp::as<bool>(one["on_disability"]))
      model.disability_factors.add(index, model.factors.back(), knots(one, "disability_knots"));
  }
  model.correlation = numbers(spec, "correlation");
  std::vector<Process> processes;
  for (const Rcpp::List disease : Rcpp::List(spec["diseases"]))
    processes.push_back({disease["curable"], disease["remits"]});
  model.diseases = static_cast<int>(processes.size());
  for (const SEXP members : Rcpp::List(spec["clusters"])) {
    Cluster cluster = make_cluster(Rcpp::as<std::vector<int>>(members), processes);
    cluster.first_state = model.states();
    model.clusters.push_back(std::move(cluster));
  }
  return model;
}

void add_disease(const Rcpp::List& spec, Inputs& inputs) {
  const std::size_t strata = inputs.strata.size();
  for (Stratum& stratum : inputs.strata)
    stratum.diseases.emplace_back().risk_from = Values(inputs.structure.diseases, 1);
  const auto read = [&](const char* name, auto DiseaseInput::*field) {
    const std::vector<double> values = numbers(spec, name);
    for (std::size_t s = 0; s < values.size(); ++s) inputs.strata[s].diseases.back().*field = values[s];
  };
  read("prevalence", &DiseaseInput::prevalence);
  read("incidence", &DiseaseInput::incidence);
  read("excess_mortality", &DiseaseInput::excess_mortality);
  read("median_survival", &DiseaseInput::median_survival);
  read("fatal_fraction", &DiseaseInput::fatal_fraction);
  read("cured_fraction", &DiseaseInput::cured_fraction);
  read("remission", &DiseaseInput::remission);
  read("disability_weight", &DiseaseInput::disability_weight);
  const std::vector<double> shares = numbers(spec, "seen_level_share");
  const std::vector<double> comorbidity = numbers(spec, "seen_comorbidity");
  const bool short_lived = has(spec, "disability_years");
  const bool attributable = has(spec, "attributable");
  for (std::size_t s = 0; s < strata; ++s) {
    DiseaseInput& disease = inputs.strata[s].diseases.back();
    disease.short_lived = short_lived;
    disease.attributable = attributable;
    disease.seen_level_share = slice(shares, s, strata);
    disease.seen_comorbidity = slice(comorbidity, s, strata);
  }
}

void add_factor_risk(const Rcpp::List& spec, Inputs& inputs) {
  const int from = spec["from"];
  const int to = spec["to"];
  const std::string outcome = spec["outcome"];
  const Factor& kind = inputs.structure.factors[from];
  const std::vector<double> rr = numbers(spec, "rr");
  const std::vector<double> end = numbers(spec, "end");
  const std::vector<double> alpha = numbers(spec, "alpha");
  const SharedKnots bends = knots(spec, "knots");
  const std::vector<double> log_rr = numbers(spec, "log_rr");
  const std::vector<double> slope_below = numbers(spec, "slope_below");
  const std::vector<double> slope_above = numbers(spec, "slope_above");
  const std::size_t strata = inputs.strata.size();
  for (std::size_t s = 0; s < strata; ++s) {
    Stratum& stratum = inputs.strata[s];
    RelativeRisks& on_population = outcome == "death" ? stratum.death : stratum.disability_odds;
    RelativeRisks& risks = outcome == "disease" ? stratum.diseases[to].risks : on_population;
    if (kind.continuous) {
      risks.continuous.push_back({from, {bends, slice(log_rr, s, strata), slope_below[s], slope_above[s]}});
      continue;
    }
    DiscreteRisk risk{from, Values(kind.states()), {}};
    for (int level = 0; level < kind.levels; ++level) risk.by_state[level] = rr.at(s + strata * level);
    if (kind.duration_level >= 0) {
      const std::size_t place = s + strata * kind.duration_level;
      risk.decay = {rr[place], end[place], alpha[place]};
      for (int d = 1; d <= kind.longest_duration; ++d) risk.by_state[kind.state_at(d)] = risk.decay.at(d);
    }
    risks.discrete.push_back(std::move(risk));
  }
}

// A saved model holds each parameter as a matrix with a row for each stratum. This lists them once for both
// directions: `visit(name, field)` gets a function that calls its second argument on the parameter's values.
template <class Visit>
void each_parameter(Visit visit) {
  const auto whole = [](auto& value, auto use) {
    if constexpr (std::is_same_v<decltype(value), double&>) {
      use(value);
    } else {
      std::for_each(value.begin(), value.end(), use);
    }
  };
  const auto of_each = [&](const char* name, auto list, auto field) {
    visit(name, [=](Parameters& p, auto use) {
      for (auto& one : p.*list) whole(one.*field, use);
    });
  };
  const auto of = [&](const char* name, auto part, auto field) {
    visit(name, [=](Parameters& p, auto use) { whole((p.*part).*field, use); });
  };
  // A straight line is its slope alone.
  const auto of_hazard = [&](const std::string& name, Hazard Parameters::*hazard) {
    of(name.c_str(), hazard, &Hazard::by_combination);
    visit((name + "_slope").c_str(), [=](Parameters& p, auto use) {
      for (ContinuousRisk& risk : (p.*hazard).continuous) {
        use(risk.log_ratio.slope_above);
        if (risk.log_ratio.values.size() == 1) risk.log_ratio.slope_below = risk.log_ratio.slope_above;
      }
    });
    visit((name + "_curve").c_str(), [=](Parameters& p, auto use) {
      for (ContinuousRisk& risk : (p.*hazard).continuous) {
        if (risk.log_ratio.values.size() == 1) continue;
        use(risk.log_ratio.slope_below);
        whole(risk.log_ratio.values, use);
      }
    });
  };
  of_each("baseline_odds", &Parameters::diseases, &DiseaseParameters::baseline_odds);
  of_each("baseline_incidence", &Parameters::diseases, &DiseaseParameters::baseline_incidence);
  of_each("baseline_fatal_incidence", &Parameters::diseases, &DiseaseParameters::baseline_fatal_incidence);
  of_each("excess_mortality", &Parameters::diseases, &DiseaseParameters::excess_mortality);
  of_each("attributable_mortality", &Parameters::diseases, &DiseaseParameters::attributable_mortality);
  of_each("cured_share", &Parameters::diseases, &DiseaseParameters::cured_share);
  of_each("fitted_prevalence", &Parameters::diseases, &DiseaseParameters::fitted_prevalence);
  of_each("level_odds_ratio", &Parameters::diseases, &DiseaseParameters::level_odds_ratio);
  of_each("odds_ratio_with", &Parameters::diseases, &DiseaseParameters::odds_ratio_with);
  of_each("net_transitions", &Parameters::factors, &FactorParameters::net_transitions);
  of_each("net_drift", &Parameters::factors, &FactorParameters::net_drift);
  of_each("drift_sd", &Parameters::factors, &FactorParameters::drift_sd);
  of_each("survivor_location", &Parameters::factors, &FactorParameters::survivor_location);
  of_each("survivor_scale", &Parameters::factors, &FactorParameters::survivor_scale);
  of_hazard("other_mortality", &Parameters::other_mortality);
  of_hazard("baseline_disability", &Parameters::baseline_disability);
  of("disease_mortality", &Parameters::strain, &Strain::disease_mortality);
  of("negative_mortality_share", &Parameters::strain, &Strain::negative_mortality_share);
  of("disease_disability", &Parameters::strain, &Strain::disease_disability);
  of("lifted_restrictions", &Parameters::strain, &Strain::lifted_restrictions);
}

Rcpp::List to_r(std::vector<Parameters> parameters) {
  Rcpp::List result;
  const int strata = static_cast<int>(parameters.size());
  each_parameter([&](const char* name, auto each_value) {
    int count = 0;
    each_value(parameters[0], [&](double) { ++count; });
    Rcpp::NumericMatrix matrix(strata, count);
    for (int s = 0; s < strata; ++s) {
      double* values = matrix.begin();
      std::size_t column = 0;
      each_value(parameters[s], [&](double value) { values[s + strata * column++] = value; });
    }
    result.push_back(matrix, name);
  });
  return result;
}

}  // namespace

std::vector<Distribution> distributions(const Rcpp::List& spec, int strata) {
  const std::vector<double> shares = numbers(spec, "prevalence");
  const std::vector<double> durations = numbers(spec, "durations");
  const std::vector<double> mean = numbers(spec, "mean");
  const std::vector<double> sd = numbers(spec, "sd");
  const std::vector<double> skewness = numbers(spec, "skewness");
  const std::vector<double> values = numbers(spec, "record_values");
  const std::vector<double> weights = numbers(spec, "record_weights");
  const bool lognormal = !mean.empty() && Rcpp::as<bool>(spec["lognormal"]);
  std::vector<Distribution> result(shares.empty() && mean.empty() && values.empty() ? 0 : strata);
  for (std::size_t s = 0; s < result.size(); ++s) {
    result[s] = {slice(shares, s, strata), slice(durations, s, strata), {}};
    if (!values.empty()) {
      result[s].shape.records =
          std::make_shared<Records>(slice(values, s, strata), slice(weights, s, strata));
    } else if (!mean.empty()) {
      result[s].shape = Shape::from({mean[s], sd[s], skewness[s]}, lognormal);
    }
  }
  return result;
}

Inputs inputs(const Rcpp::List& spec) {
  Inputs result{structure(spec), static_cast<Initial>(Rcpp::as<int>(spec["initial"])), {}};
  const int strata = result.structure.strata();
  const std::vector<double> mortality = numbers(spec, "mortality");
  const std::vector<double> disability = numbers(spec, "disability");
  result.strata.resize(strata);
  for (int s = 0; s < strata; ++s) {
    result.strata[s].diseases.reserve(result.structure.diseases);
    result.strata[s].mortality = mortality[s];
    if (!disability.empty()) result.strata[s].disability = disability[s];
  }
  for (const Rcpp::List one : Rcpp::List(spec["factors"])) {
    std::vector<Distribution> by_stratum = distributions(one, strata);
    for (int s = 0; s < strata; ++s) result.strata[s].exposure.push_back(std::move(by_stratum[s]));
  }
  for (const Rcpp::List disease : Rcpp::List(spec["diseases"])) add_disease(disease, result);
  for (const Rcpp::List risk : Rcpp::List(spec["factor_risks"])) add_factor_risk(risk, result);
  for (const Rcpp::List risk : Rcpp::List(spec["disease_risks"])) {
    const int from = risk["from"];
    const int to = risk["to"];
    const std::vector<double> rr = numbers(risk, "rr");
    for (int s = 0; s < strata; ++s) result.strata[s].diseases[to].risk_from[from] = rr[s];
  }
  return result;
}

Model model(const Rcpp::List& spec, const Rcpp::List& parameters) {
  Model result{inputs(spec), {}};
  rank_survivors(result.inputs);
  const int strata = result.inputs.structure.strata();
  result.parameters.assign(strata, Parameters(result.inputs.structure));
  each_parameter([&](const char* name, auto each_value) {
    const std::vector<double> matrix = numbers(parameters, name);
    for (int s = 0; s < strata; ++s) {
      std::size_t column = 0;
      each_value(result.parameters[s], [&](double& value) { value = matrix.at(s + strata * column++); });
    }
  });
  return result;
}

}  // namespace hiasim::glue

// [[Rcpp::export(rng = false)]]
Rcpp::List estimate_parameters(const Rcpp::List& spec, int threads, const Rcpp::Function& progress) {
  namespace glue = hiasim::glue;
  return glue::to_r(hiasim::estimate(glue::inputs(spec), glue::workers(threads, progress)));
}
