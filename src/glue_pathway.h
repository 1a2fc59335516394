// Patient pathways: R's lists as the core's inputs. R numbers states, exits and codes from 1.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "glue.h"
#include "numeric/pages.h"
#include "pathway/fit.h"
#include "pathway/prices.h"
#include "pathway/run.h"

namespace hiasim::pathway::from_r {

using Doubles = std::vector<double>;
using Integers = Rcpp::IntegerVector;
using Numbers = Rcpp::NumericVector;

// Not filled.
template <class Vector>
Vector long_column(R_xlen_t size) {
  Vector column(Rcpp::no_init(size));
  hiasim::use_large_pages(column.begin(), size);
  return column;
}

template <class Read>
auto read_each(const Rcpp::List& list, Read read) {
  std::vector<decltype(read(list))> items;
  items.reserve(list.size());
  for (SEXP item : list) items.push_back(read(Rcpp::List(item)));
  return items;
}

inline double number(const Rcpp::List& list, const char* name) { return Rcpp::as<double>(list[name]); }
inline int position(const Rcpp::List& list, const char* name) { return Rcpp::as<int>(list[name]) - 1; }

inline std::vector<Band> read_bands(const Rcpp::List& list) {
  const Rcpp::NumericVector starts = list["starts"];
  const Rcpp::NumericVector rates = list["rates"];
  std::vector<Band> bands(starts.size());
  for (R_xlen_t i = 0; i < starts.size(); ++i) bands[i] = {starts[i], rates[i]};
  return bands;
}

// Long columns are read where they lie, so R must give them in the right type. NULL gives a null pointer.
inline const double* doubles_of(SEXP column) {
  return Rf_isNull(column) != FALSE ? nullptr : REAL_RO(column);
}
inline const int* integers_of(SEXP column) {
  return Rf_isNull(column) != FALSE ? nullptr : INTEGER_RO(column);
}

inline Column read_column(SEXP column) { return {REAL_RO(column), Rf_xlength(column) > 1 ? 1U : 0U}; }

inline Term read_term(const Rcpp::List& list) {
  const auto read_covariate = [](const Rcpp::List& covariate) {
    return Covariate{doubles_of(covariate["values"]), integers_of(covariate["categories"])};
  };
  return {number(list, "coefficient"), read_each(list["covariates"], read_covariate)};
}

inline Predictor read_predictor(const Rcpp::List& list) {
  return {position(list, "slot"), static_cast<Link>(position(list, "link")),
          read_each(list["terms"], read_term)};
}

inline Component read_component(const Rcpp::List& list) {
  const Rcpp::NumericVector parameters = list["parameters"];
  Values values{1, number(list, "cure"), {}};
  std::copy_n(parameters.begin(), std::min<std::size_t>(parameters.size(), kMostParameters),
              values.parameters.begin());
  return {&find_family(Rcpp::as<std::string>(list["family"])),
          static_cast<Clock>(position(list, "clock")),
          static_cast<Role>(position(list, "role")),
          number(list, "pace"),
          values,
          {read_bands(list), Rcpp::as<Doubles>(list["knots"])},
          read_each(list["predictors"], read_predictor)};
}

inline Exit read_exit(const Rcpp::List& list) {
  return {position(list, "to"), read_each(list["components"], read_component)};
}

inline State read_state(const Rcpp::List& list) {
  const auto read_exits = [](const Rcpp::List& exits) { return read_each(exits, read_exit); };
  return {Rcpp::as<bool>(list["dead"]), read_each(list["exits"], read_exits)};
}

inline Offer read_offer(const Rcpp::List& list) {
  const auto read_phase = [](const Rcpp::List& phase) {
    return Phase{number(phase, "start"), Rcpp::as<Doubles>(phase["hazard_ratios"])};
  };
  return {read_bands(list), read_each(list["phases"], read_phase)};
}

inline Treatment read_treatment(const Rcpp::List& list) {
  hiasim::Stream name(0);
  for (const Rbyte byte : Rcpp::RawVector(list["name"])) name = name.child(byte);
  const auto read_offers = [](const Rcpp::List& offers) { return read_each(offers, read_offer); };
  return {name.bits(0),
          number(list, "start"),
          number(list, "end"),
          number(list, "duration"),
          Rcpp::as<bool>(list["on_model_clock"]),
          read_each(list["offers"], read_offers)};
}

inline Scenario read_scenario(const Rcpp::List& list) {
  return {read_each(list["treatments"], read_treatment), Rcpp::as<Doubles>(list["case_ratios"]),
          position(list, "disease_free_state")};
}

inline Cohort read_cohort(const Rcpp::List& list) {
  const auto read_profile = [](const Rcpp::List& profile) {
    return Profile{position(profile, "state"), position(profile, "stratum"), position(profile, "subgroup")};
  };
  return {static_cast<std::size_t>(Rf_xlength(list["age"])),
          integers_of(list["profile"]),
          doubles_of(list["age"]),
          read_column(list["time"]),
          read_column(list["weight"]),
          doubles_of(list["ends"]),
          read_each(list["profiles"], read_profile),
          Rcpp::as<int>(list["subgroups"])};
}

inline History read_history(const Rcpp::List& list) {
  return {static_cast<std::size_t>(Rf_xlength(list["to"])), INTEGER_RO(list["to"]), REAL_RO(list["stop"]),
          INTEGER_RO(list["dead"])};
}

inline Entrants read_entrants(const Rcpp::List& patients, double years) {
  return {static_cast<std::size_t>(Rf_xlength(patients["state"])), INTEGER_RO(patients["state"]),
          read_column(patients["time"]), read_column(patients["n"]), years};
}

// The array is [year, row, sex, measure].
inline Prices read_prices(const Rcpp::NumericVector& prices) {
  const Rcpp::IntegerVector dim = prices.attr("dim");
  return {prices.begin(), prices.begin() + prices.size() / 2, dim[1]};
}

inline constexpr std::array<const char*, 3> kAxisNames{"run", "year", "age"};

inline Keep read_keep(const Rcpp::List& list) {
  const auto tallies = Rcpp::as<std::vector<std::string>>(list["tallies"]);
  const auto wanted = [&tallies](const char* name) {
    return std::count(tallies.begin(), tallies.end(), name) > 0;
  };
  Keep keep{{}, wanted("stays"), Rcpp::as<bool>(list["histories"]), Rcpp::as<bool>(list["courses"])};
  for (std::size_t axis = 0; axis < kAxisNames.size(); ++axis) {
    if (wanted(kAxisNames[axis])) keep.axes.push_back(static_cast<Axis>(axis));
  }
  return keep;
}

inline Study read_study(const Rcpp::List& list) {
  return {read_each(list["graph"], read_state),
          read_cohort(list["cohort"]),
          read_each(list["scenarios"], read_scenario),
          {number(list, "years"), Rcpp::as<bool>(list["expected_uptake"])},
          read_keep(list),
          read_each(list["recorded"], read_history)};
}

inline Constraint read_constraint(const Rcpp::List& list) {
  return {static_cast<Quantity>(position(list, "type")),
          position(list, "exit"),
          {number(list, "age"), number(list, "time")},
          number(list, "period"),
          number(list, "value"),
          number(list, "weight")};
}

}  // namespace hiasim::pathway::from_r
