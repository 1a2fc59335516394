// Patient pathways: the kernels that R calls, and the core's results as R's lists.
#include "glue_pathway.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "glue.h"
#include "numeric/pages.h"
#include "pathway/fit.h"
#include "pathway/profile.h"
#include "pathway/run.h"

namespace {

using namespace hiasim::pathway;
using namespace hiasim::pathway::from_r;
using Names = std::vector<std::string>;

Rcpp::NumericVector write_sums(const Sums& sums, const Names& measures) {
  Rcpp::NumericVector array = Rcpp::wrap(sums.values());
  array.attr("dim") = Rcpp::IntegerVector(sums.dim().begin(), sums.dim().end());
  array.attr("dimnames") = Rcpp::List::create(measures, R_NilValue, R_NilValue, R_NilValue);
  return array;
}

template <class Tally>
Rcpp::List write_by_axis(const std::vector<Tally>& tallies, const Names& measures) {
  return Rcpp::List::create(Rcpp::Named("run") = write_sums(tallies[0].sums, measures),
                            Rcpp::Named("year") = write_sums(tallies[1].sums, measures),
                            Rcpp::Named("age") = write_sums(tallies[2].sums, measures));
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

// Frees each block once it is copied. The threads write to the columns' memory, and call nothing of R's.
Rcpp::List write_visits(Log<VisitRecord>& log, int threads) {
  const std::vector<R_xlen_t> rows = first_rows(log);
  auto patient = long_column<Rcpp::IntegerVector>(rows.back());
  auto from = long_column<Rcpp::IntegerVector>(rows.back());
  auto to = long_column<Rcpp::IntegerVector>(rows.back());
  auto start = long_column<Rcpp::NumericVector>(rows.back());
  auto stop = long_column<Rcpp::NumericVector>(rows.back());
  const auto copy = [&log, &rows, patient = patient.begin(), from = from.begin(), to = to.begin(),
                     start = start.begin(), stop = stop.begin(),
                     missing = NA_INTEGER](const hiasim::Task& task) {
    R_xlen_t row = rows[task.index];
    for (const VisitRecord& record : log[task.index]) {
      patient[row] = record.patient + 1;
      from[row] = record.from + 1;
      to[row] = record.to == VisitRecord::kCensored ? missing : record.to + 1;
      start[row] = record.start;
      stop[row++] = record.stop;
    }
    log[task.index] = std::vector<VisitRecord>();
  };
  hiasim::parallel_for(log.size(), {threads, nullptr}, copy);
  return Rcpp::List::create(Rcpp::Named("patient") = patient, Rcpp::Named("from") = from,
                            Rcpp::Named("to") = to, Rcpp::Named("start") = start, Rcpp::Named("stop") = stop);
}

Rcpp::List write_courses(const Log<CourseRecord>& log) {
  const R_xlen_t size = first_rows(log).back();
  auto patient = long_column<Rcpp::IntegerVector>(size);
  auto treatment = long_column<Rcpp::IntegerVector>(size);
  auto start = long_column<Rcpp::NumericVector>(size);
  auto stop = long_column<Rcpp::NumericVector>(size);
  auto share = long_column<Rcpp::NumericVector>(size);
  R_xlen_t row = 0;
  for (const std::vector<CourseRecord>& block : log) {
    for (const auto& [id, course] : block) {
      patient[row] = id + 1;
      treatment[row] = course.spell.index + 1;
      start[row] = course.spell.start;
      stop[row] = course.spell.stop;
      share[row++] = course.share;
    }
  }
  return Rcpp::List::create(Rcpp::Named("patient") = patient, Rcpp::Named("treatment") = treatment,
                            Rcpp::Named("start") = start, Rcpp::Named("stop") = stop,
                            Rcpp::Named("share") = share);
}

Rcpp::List write_outcome(Outcome& outcome, Keep keep, int threads) {
  Rcpp::List list = Rcpp::List::create(
      Rcpp::Named("occupancy") =
          write_by_axis(outcome.occupancy, {"persons", "person_years", "entries", "ever"}),
      Rcpp::Named("differences") = write_by_axis(outcome.differences, {"sum", "squares", "times_weight"}),
      Rcpp::Named("stays") = write_sums(outcome.stays.sums, {"ended", "censored"}),
      Rcpp::Named("histories") = write_visits(outcome.histories, threads));
  if (keep.courses) {
    list.push_back(write_courses(outcome.courses), "courses");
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

// A fresh column of `rows` numbers, from as many `values` or from one, with their `least` and `most`. Those
// are NaN if a value is missing.
// [[Rcpp::export(rng = false)]]
Rcpp::List pathway_column_kernel(const Rcpp::NumericVector& values, int rows) {
  auto column = long_column<Rcpp::NumericVector>(rows);
  double least = values[0];
  double most = values[0];
  bool missing = false;
  for (const double value : values) {
    if (value < least) least = value;
    if (value > most) most = value;
    missing = missing || std::isnan(value);
  }
  if (values.size() == rows) {
    std::copy(values.begin(), values.end(), column.begin());
  } else {
    std::fill(column.begin(), column.end(), values[0]);
  }
  return Rcpp::List::create(Rcpp::Named("values") = column, Rcpp::Named("least") = missing ? R_NaN : least,
                            Rcpp::Named("most") = missing ? R_NaN : most);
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
