// Patient pathways: the kernels that R calls, and the core's results as R's lists.
#include "glue_pathway.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "glue.h"
#include "numeric/pages.h"
#include "pathway/fit.h"
#include "pathway/profile.h"
#include "pathway/run.h"

namespace {

using namespace hiasim::pathway;
using namespace hiasim::pathway::from_r;
using Integers = Rcpp::IntegerVector;
using Numbers = Rcpp::NumericVector;
using Names = std::vector<std::string>;

Rcpp::NumericVector write_sums(const Sums& sums, const Names& measures) {
  Rcpp::NumericVector array = Rcpp::wrap(sums.values());
  array.attr("dim") = Rcpp::IntegerVector(sums.dim().begin(), sums.dim().end());
  array.attr("dimnames") = Rcpp::List::create(measures, R_NilValue, R_NilValue, R_NilValue);
  return array;
}

template <class Tally>
Rcpp::List write_by_axis(const std::vector<Tally>& tallies, const std::vector<Axis>& axes,
                         const Names& measures) {
  Rcpp::List list;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    list.push_back(write_sums(tallies[i].sums, measures), kAxisNames[static_cast<std::size_t>(axes[i])]);
  }
  return list;
}

template <class Vector>
Vector long_column(R_xlen_t size) {
  Vector column(Rcpp::no_init(size));
  hiasim::use_large_pages(column.begin(), size);
  return column;
}

// The row at which each block starts, and then the number of rows.
template <class Record>
std::vector<R_xlen_t> first_rows(const Log<Record>& log) {
  std::vector<R_xlen_t> rows{0};
  for (const std::vector<Record>& block : log)
    rows.push_back(rows.back() + static_cast<R_xlen_t>(block.size()));
  return rows;
}

// The `field` of each record. The threads write to the column's memory, and call nothing of R's.
template <class Vector, class Record, class Field>
Vector write_column(const Log<Record>& log, int threads, const Field& field) {
  const std::vector<R_xlen_t> rows = first_rows(log);
  auto column = long_column<Vector>(rows.back());
  hiasim::parallel_for(
      log.size(), {threads, nullptr}, [&, values = column.begin()](const hiasim::Task& task) {
        std::transform(log[task.index].begin(), log[task.index].end(), values + rows[task.index], field);
      });
  return column;
}

// R's NA is the least integer.
int state_number(int state) {
  return state == Visit::kCensored ? std::numeric_limits<int>::min() : state + 1;
}

// Each log is freed once it is copied.
Rcpp::List write_history(Outcome& outcome, int threads) {
  const auto to = write_column<Integers>(std::exchange(outcome.targets, {}), threads,
                                         [](int state) { return state_number(state); });
  const auto stop =
      write_column<Numbers>(std::exchange(outcome.stops, {}), threads, [](double time) { return time; });
  return Rcpp::List::create(Rcpp::Named("to") = to, Rcpp::Named("stop") = stop);
}

template <class Record>
Rcpp::List write_spells(const Log<Record>& log, int threads) {
  Rcpp::List list;
  list.push_back(
      write_column<Integers>(log, threads, [](const Record& record) { return record.patient + 1; }),
      "patient");
  list.push_back(write_column<Numbers>(log, threads, std::mem_fn(&Record::start)), "start");
  list.push_back(write_column<Numbers>(log, threads, std::mem_fn(&Record::stop)), "stop");
  return list;
}

Rcpp::List write_visits(const Log<Visit>& log, int threads) {
  Rcpp::List list = write_spells(log, threads);
  list.push_back(write_column<Integers>(log, threads, [](const Visit& visit) { return visit.from + 1; }),
                 "from");
  list.push_back(
      write_column<Integers>(log, threads, [](const Visit& visit) { return state_number(visit.to); }), "to");
  return list;
}

Rcpp::List write_courses(const Log<Course>& log, int threads) {
  Rcpp::List list = write_spells(log, threads);
  list.push_back(
      write_column<Integers>(log, threads, [](const Course& course) { return course.treatment + 1; }),
      "treatment");
  list.push_back(write_column<Numbers>(log, threads, std::mem_fn(&Course::share)), "share");
  return list;
}

Rcpp::List write_outcome(Outcome& outcome, const Keep& keep, int threads) {
  Rcpp::List list;
  if (!keep.axes.empty()) {
    list.push_back(
        write_by_axis(outcome.occupancy, keep.axes, {"persons", "person_years", "entries", "ever"}),
        "occupancy");
    list.push_back(write_by_axis(outcome.differences, keep.axes, {"sum", "squares", "times_weight"}),
                   "differences");
  }
  if (outcome.stays) list.push_back(write_sums(outcome.stays->sums, {"ended", "censored"}), "stays");
  if (keep.histories) list.push_back(write_history(outcome, threads), "histories");
  if (keep.courses) {
    list.push_back(write_courses(outcome.courses, threads), "courses");
    list.push_back(write_visits(outcome.spared, threads), "spared");
  }
  return list;
}

// The rates of a piecewise component's bands, or another's parameters.
Doubles write_component(const Component& component) {
  Doubles values;
  for (const Band& band : component.pieces.bands) values.push_back(band.rate);
  if (values.empty()) values.assign(component.values.parameters.begin(), component.values.parameters.end());
  return values;
}

Rcpp::List write_endless(const EndlessPath& path) {
  return Rcpp::List::create(Rcpp::Named("endless") = path.state + 1);
}

}  // namespace

// The outcomes by scenario and the sample sizes; or the state in which a path was `endless`.
// [[Rcpp::export(rng = false)]]
Rcpp::List pathway_run_kernel(const Rcpp::List& study, double seed, int threads,
                              const Rcpp::Function& progress) {
  const Study input = read_study(study);
  try {
    Totals totals = run(input, hiasim::glue::stream(seed), hiasim::glue::workers(threads, progress));
    Rcpp::List outcomes;
    for (Outcome& outcome : totals.outcomes) outcomes.push_back(write_outcome(outcome, input.keep, threads));
    return Rcpp::List::create(Rcpp::Named("outcomes") = outcomes,
                              Rcpp::Named("sample") = totals.sample.values());
  } catch (const EndlessPath& path) {
    return write_endless(path);
  }
}

// The number of `visits` to expect; or the state in which a path was `endless`.
// [[Rcpp::export(rng = false)]]
Rcpp::List pathway_pilot_kernel(const Rcpp::List& study, double seed) {
  try {
    return Rcpp::List::create(Rcpp::Named("visits") =
                                  expected_visits(read_study(study), hiasim::glue::stream(seed)));
  } catch (const EndlessPath& path) {
    return write_endless(path);
  }
}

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
  const int* sexes = integers_of(patients["sex"]);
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
  const int* patient = integers_of(spells["patient"]);
  const int* row = integers_of(spells["row"]);
  const double* start = doubles_of(spells["start"]);
  const double* stop = doubles_of(spells["stop"]);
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
    return Categories{integers_of(column["codes"]), Rf_length(column["values"])};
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

// [[Rcpp::export(rng = false)]]
Rcpp::List pathway_fit_kernel(const Rcpp::List& problem, double seed, int threads,
                              const Rcpp::Function& progress) {
  const auto read_unknown = [](const Rcpp::List& list) {
    return Unknown{position(list, "exit"), read_component(list)};
  };
  const FitProblem input{read_each(problem["exits"], read_exit), read_each(problem["unknowns"], read_unknown),
                         read_each(problem["constraints"], read_constraint)};
  const Fit best = fit(input, hiasim::glue::stream(seed), hiasim::glue::workers(threads, progress));
  Rcpp::List components;
  for (const Component& component : best.components) components.push_back(write_component(component));
  return Rcpp::List::create(Rcpp::Named("components") = components, Rcpp::Named("fitted") = best.fitted,
                            Rcpp::Named("divergence") = best.divergences);
}

// The sum of the components' `hazard` at each moment, and of its integral over the next `years`. `at` has
// those years, each patient's `row`, and a column for each clock.
// [[Rcpp::export(rng = false)]]
Rcpp::List pathway_hazard_kernel(const Rcpp::List& components, const Rcpp::List& at) {
  const Rcpp::IntegerVector row = at["row"];
  const Rcpp::NumericVector age = at["age"];
  const Rcpp::NumericVector state = at["state"];
  const Rcpp::NumericVector model = at["model"];
  const Rcpp::NumericVector entry = at["entry"];
  const Rcpp::NumericVector years = at["years"];
  Rcpp::NumericVector hazard(row.size());
  Rcpp::NumericVector cumulative(row.size());
  Values values;
  for (const Component& component : read_each(components, read_component)) {
    for (R_xlen_t i = 0; i < row.size(); ++i) {
      component.predict(row[i] - 1, values);
      const Risk risk(component, values);
      const Moment now{age[i], state[i], model[i], entry[i]};
      hazard[i] += risk.hazard(now);
      cumulative[i] += risk.cumulative(now, years[i]);
    }
  }
  return Rcpp::List::create(Rcpp::Named("hazard") = hazard, Rcpp::Named("cumulative") = cumulative);
}

// The edges of the bins in which lengths of stay are counted.
// [[Rcpp::export(rng = false)]]
std::vector<double> pathway_stay_breaks() {
  Doubles breaks(Stays::kBins + 1);
  for (int bin = 0; bin <= Stays::kBins; ++bin) breaks[bin] = Stays::bin_start(bin);
  return breaks;
}

// Uniform draws for R, apart from the streams that a run with the same seed gives its patients.
// [[Rcpp::export(rng = false)]]
std::vector<double> pathway_uniforms(int n, double seed, int purpose) {
  const hiasim::Stream stream = hiasim::glue::stream(seed).child(~static_cast<std::uint64_t>(purpose));
  Doubles draws(n);
  for (int i = 0; i < n; ++i) draws[i] = stream.uniform(i);
  return draws;
}
