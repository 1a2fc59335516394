// Patient pathways: R's lists in, the core's results out. R numbers states, exits and codes from 1.
#include <string>
#include <vector>

#include "glue.h"
#include "numeric/pages.h"
#include "pathway/fit.h"
#include "pathway/run.h"

namespace {

using namespace hiasim::pathway;
using Doubles = std::vector<double>;
using Names = std::vector<std::string>;

template <class Read>
auto read_each(const Rcpp::List& list, Read read) {
  std::vector<decltype(read(list))> items;
  items.reserve(list.size());
  for (SEXP item : list) items.push_back(read(Rcpp::List(item)));
  return items;
}

double number(const Rcpp::List& list, const char* name) { return Rcpp::as<double>(list[name]); }
int position(const Rcpp::List& list, const char* name) { return Rcpp::as<int>(list[name]) - 1; }

std::vector<Band> read_bands(const Rcpp::List& list) {
  const Rcpp::NumericVector starts = list["starts"];
  const Rcpp::NumericVector rates = list["rates"];
  std::vector<Band> bands(starts.size());
  for (R_xlen_t i = 0; i < starts.size(); ++i) bands[i] = {starts[i], rates[i]};
  return bands;
}

Component read_component(const Rcpp::List& list) {
  return {static_cast<Family>(position(list, "family")),
          static_cast<Clock>(position(list, "clock")),
          number(list, "rate"),
          number(list, "shape"),
          number(list, "scale"),
          read_bands(list)};
}

Exit read_exit(const Rcpp::List& list) {
  return {position(list, "to"), read_each(list["components"], read_component)};
}

State read_state(const Rcpp::List& list) {
  return {Rcpp::as<bool>(list["dead"]),
          {read_each(list["male"], read_exit), read_each(list["female"], read_exit)}};
}

Offer read_offer(const Rcpp::List& list) {
  return {read_bands(list), Rcpp::as<Doubles>(list["hazard_ratios"])};
}

Treatment read_treatment(const Rcpp::List& list) {
  hiasim::Stream name(0);
  for (const Rbyte byte : Rcpp::RawVector(list["name"])) name = name.child(byte);
  const auto read_offers = [](const Rcpp::List& state) {
    return BySex<Offer>{read_offer(state["male"]), read_offer(state["female"])};
  };
  return {name.bits(0), number(list, "start"), number(list, "end"), number(list, "duration"),
          read_each(list["offers"], read_offers)};
}

Scenario read_scenario(const Rcpp::List& list) {
  return {read_each(list["treatments"], read_treatment), Rcpp::as<Doubles>(list["case_ratios"]),
          position(list, "disease_free_state")};
}

std::vector<Group> read_groups(const Rcpp::List& list) {
  const Rcpp::IntegerVector sex = list["sex"];
  const Rcpp::IntegerVector state = list["state"];
  const Rcpp::NumericVector age = list["age"];
  const Rcpp::NumericVector time = list["time"];
  const Rcpp::NumericVector weight = list["weight"];
  const Rcpp::NumericVector n = list["n"];
  const R_xlen_t count = sex.size();
  std::vector<Group> groups;
  groups.reserve(count);
  hiasim::use_large_pages(groups.data(), count);
  std::int64_t end = 0;
  for (R_xlen_t i = 0; i < count; ++i) {
    end += static_cast<std::int64_t>(n[i]);
    groups.push_back({{sex[i] - 1, state[i] - 1, age[i], time[i]}, weight[i], end});
  }
  return groups;
}

Constraint read_constraint(const Rcpp::List& list) {
  return {static_cast<Quantity>(position(list, "type")),
          position(list, "exit"),
          {number(list, "age"), number(list, "time")},
          number(list, "period"),
          number(list, "value"),
          number(list, "weight")};
}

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

// Frees each block once it is copied.
Rcpp::List write_histories(std::vector<std::vector<Record>>& blocks) {
  R_xlen_t size = 0;
  for (const std::vector<Record>& block : blocks) size += static_cast<R_xlen_t>(block.size());
  Rcpp::IntegerVector patient(Rcpp::no_init(size));
  Rcpp::IntegerVector from(Rcpp::no_init(size));
  Rcpp::IntegerVector to(Rcpp::no_init(size));
  Rcpp::NumericVector start(Rcpp::no_init(size));
  Rcpp::NumericVector stop(Rcpp::no_init(size));
  for (int* column : {patient.begin(), from.begin(), to.begin()}) hiasim::use_large_pages(column, size);
  for (double* column : {start.begin(), stop.begin()}) hiasim::use_large_pages(column, size);
  R_xlen_t row = 0;
  for (std::vector<Record>& block : blocks) {
    for (const Record& record : block) {
      patient[row] = record.patient + 1;
      from[row] = record.visit.index + 1;
      to[row] = record.to == Record::kCensored ? NA_INTEGER : record.to + 1;
      start[row] = record.visit.start;
      stop[row++] = record.visit.stop;
    }
    block = std::vector<Record>();
  }
  return Rcpp::List::create(Rcpp::Named("patient") = patient, Rcpp::Named("from") = from,
                            Rcpp::Named("to") = to, Rcpp::Named("start") = start, Rcpp::Named("stop") = stop);
}

Rcpp::List write_component(const Component& component) {
  Doubles rates;
  for (const Band& band : component.bands) rates.push_back(band.rate);
  if (rates.empty()) rates.push_back(component.rate);
  return Rcpp::List::create(Rcpp::Named("rate") = rates, Rcpp::Named("shape") = component.shape,
                            Rcpp::Named("scale") = component.scale);
}

}  // namespace

// The outcomes by scenario and the sample sizes, or the number of the state in which a path did not end.
// [[Rcpp::export(rng = false)]]
SEXP pathway_run_kernel(const Rcpp::List& study, double seed, int threads, const Rcpp::Function& progress) {
  const Study input{read_each(study["graph"], read_state),
                    read_groups(study["patients"]),
                    read_each(study["scenarios"], read_scenario),
                    {number(study, "years"), Rcpp::as<bool>(study["expected_uptake"])},
                    Rcpp::as<bool>(study["histories"])};
  std::vector<Outcome> outcomes;
  try {
    outcomes = run(input, hiasim::glue::stream(seed), hiasim::glue::workers(threads, progress));
  } catch (const EndlessPath& endless) {
    return Rcpp::wrap(endless.state + 1);
  }
  Rcpp::List scenarios;
  for (Outcome& outcome : outcomes) {
    scenarios.push_back(Rcpp::List::create(
        Rcpp::Named("occupancy") =
            write_by_axis(outcome.occupancy, {"persons", "person_years", "entries", "ever"}),
        Rcpp::Named("differences") = write_by_axis(outcome.differences, {"sum", "squares", "times_weight"}),
        Rcpp::Named("stays") = write_sums(outcome.stays.sums, {"ended", "censored"}),
        Rcpp::Named("histories") = write_histories(outcome.histories)));
  }
  return Rcpp::List::create(Rcpp::Named("outcomes") = scenarios, Rcpp::Named("sample") = sample_sizes(input));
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

// [[Rcpp::export(rng = false)]]
std::vector<double> pathway_hazard_kernel(const Rcpp::List& edge, const std::vector<double>& age,
                                          const std::vector<double>& time) {
  const Exit exit = read_exit(edge);
  Doubles hazards(age.size());
  for (std::size_t i = 0; i < age.size(); ++i) hazards[i] = exit.hazard({age[i], time[i]});
  return hazards;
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
