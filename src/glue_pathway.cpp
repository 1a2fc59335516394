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
#include "pathway/fit.h"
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
Rcpp::List write_by_axis(const std::vector<Tally>& tallies, const std::vector<Axis>& axes,
                         const Names& measures) {
  Rcpp::List list;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    list.push_back(write_sums(tallies[i].sums, measures), kAxisNames[static_cast<std::size_t>(axes[i])]);
  }
  return list;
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
  constexpr std::size_t kParts = 2;  // of each chunk, of which there may be only one
  const auto copy_part = [&, values = column.begin()](const hiasim::Task& task) {
    const std::size_t chunk = task.index / kParts;
    const std::size_t part = task.index % kParts;
    const Record* records = log[chunk].data();
    const std::size_t begin = log[chunk].size() * part / kParts;
    const std::size_t end = log[chunk].size() * (part + 1) / kParts;
    std::transform(records + begin, records + end, values + rows[chunk] + begin, field);
  };
  hiasim::parallel_for(log.size() * kParts, {threads, nullptr}, copy_part);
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
