// Patient pathways: the passes through a million patients, or their visits, that R would make too slowly.
#include <cmath>
#include <utility>

#include "glue_pathway.h"
#include "pathway/profile.h"

using namespace hiasim::pathway;
using namespace hiasim::pathway::from_r;

// The `patient`, `from` and `start` of each visit in a history.
// [[Rcpp::export(rng = false)]]
Rcpp::List pathway_unpack_kernel(const Rcpp::List& history, const Rcpp::List& patients, double years) {
  const History visits = read_history(history);
  auto patient = long_column<Integers>(static_cast<R_xlen_t>(visits.size));
  auto from = long_column<Integers>(patient.size());
  auto start = long_column<Numbers>(patient.size());
  R_xlen_t place = 0;
  for_each_visit(read_entrants(patients, years), visits, [&](std::size_t /*row*/, const Visit& visit) {
    patient[place] = visit.patient + 1;
    from[place] = visit.from + 1;
    start[place++] = visit.start;
  });
  if (place != patient.size()) throw WrongHistory();
  return Rcpp::List::create(Rcpp::Named("patient") = patient, Rcpp::Named("from") = from,
                            Rcpp::Named("start") = start);
}

// What each patient's visits are worth, with their entry into the run and their death.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector pathway_price_paths_kernel(const Rcpp::NumericVector& prices, const Rcpp::List& history,
                                               const Rcpp::List& patients, double years) {
  const Prices price = read_prices(prices);
  const History visits = read_history(history);
  const Entrants entrants = read_entrants(patients, years);
  const int* sexes = INTEGER_RO(patients["sex"]);
  const int living = Rf_length(history["dead"]);
  Numbers values(entrants.size());
  int latest = -1;
  for_each_visit(entrants, visits, [&, by_patient = values.begin()](std::size_t row, const Visit& visit) {
    const int sex = sexes[row] - 1;
    double value = price.of_spell(visit.from, sex, visit.start, visit.stop);
    if (std::exchange(latest, visit.patient) != visit.patient)
      value += price.of_entry(living, sex, visit.start);
    const bool dies = visit.to != Visit::kCensored && visits.dead[visit.to] > visits.dead[visit.from];
    if (dies) value += price.of_entry(visit.to, sex, visit.stop);
    by_patient[visit.patient] += value;
  });
  return values;
}

// What each patient's `spells` are worth. Each has a `patient`, `row`, `start`, `stop` and `share`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector pathway_price_spells_kernel(const Rcpp::NumericVector& prices, const Rcpp::List& spells,
                                                const Rcpp::IntegerVector& sexes) {
  const Prices price = read_prices(prices);
  const int* patient = INTEGER_RO(spells["patient"]);
  const int* row = INTEGER_RO(spells["row"]);
  const double* start = REAL_RO(spells["start"]);
  const double* stop = REAL_RO(spells["stop"]);
  const Column share = read_column(spells["share"]);
  Numbers values(sexes.size());
  for (R_xlen_t i = 0, count = Rf_xlength(spells["patient"]); i < count; ++i) {
    const int who = patient[i] - 1;
    values[who] += share[i] * price.of_spell(row[i] - 1, sexes[who] - 1, start[i], stop[i]);
  }
  return values;
}

// A copy of `values`, or NULL unless they are all between 0 and `most`.
// [[Rcpp::export(rng = false)]]
SEXP pathway_column_kernel(const Rcpp::NumericVector& values, double most) {
  auto column = long_column<Numbers>(values.size());
  double* copy = column.begin();
  for (const double value : values) {
    if (std::isnan(value) || value < 0 || value > most) return R_NilValue;
    *copy++ = value;
  }
  return column;
}

// The place of each of `values` among a few distinct `names`, or NULL if one is not found. R keeps a text
// only once for each encoding, so their addresses are compared.
// [[Rcpp::export(rng = false)]]
SEXP pathway_match_kernel(const Rcpp::CharacterVector& values, const Rcpp::CharacterVector& names) {
  const SEXP* texts = STRING_PTR_RO(values);
  const SEXP* known = STRING_PTR_RO(names);
  const auto count = static_cast<int>(names.size());
  auto places = long_column<Integers>(values.size());
  for (int& place : places) {
    int found = 0;
    for (int name = 0; name < count; ++name) found += (name + 1) * static_cast<int>(known[name] == *texts);
    if (found == 0) return R_NilValue;
    place = found;
    ++texts;
  }
  return places;
}

// `columns` holds the `codes` and `values` of each. Gives each row's `id`, and each id's first `row` and
// ages.
// [[Rcpp::export(rng = false)]]
Rcpp::List pathway_profile_kernel(const Rcpp::List& columns, const Rcpp::NumericVector& ages, int most) {
  const auto read_categories = [](const Rcpp::List& column) {
    return Categories{INTEGER_RO(column["codes"]), Rf_length(column["values"])};
  };
  auto ids = long_column<Rcpp::IntegerVector>(ages.size());
  Doubles rows;
  Doubles youngest;
  Doubles oldest;
  for (const Combination& found :
       find_combinations(read_each(columns, read_categories), ages.begin(), ages.size(), most, ids.begin())) {
    rows.push_back(static_cast<double>(found.first_row) + 1);
    youngest.push_back(found.ages.lower);
    oldest.push_back(found.ages.upper);
  }
  return Rcpp::List::create(Rcpp::Named("id") = ids, Rcpp::Named("row") = rows,
                            Rcpp::Named("youngest") = youngest, Rcpp::Named("oldest") = oldest);
}
