#include <algorithm>
#include <string>
#include <vector>

#include "glue.h"
#include "popmod/life_table.h"

namespace {

namespace popmod = hiasim::popmod;

// The columns are those of popmod_hazard_columns in R.
popmod::Hazards hazards_in(const Rcpp::NumericMatrix& table, int row) {
  int column = 0;
  const auto next = [&] { return table(row, column++); };
  popmod::Hazards hazards{};
  for (popmod::DiseaseHazards& disease : hazards.of)
    disease = {{next(), next()}, {next(), next()}, {next(), next()}};
  hazards.background = next();
  return hazards;
}

popmod::ByState persons_in(const Rcpp::NumericMatrix& table, int row) {
  return {table(row, 0), table(row, 1), table(row, 2), table(row, 3)};
}

popmod::Method method_named(const std::string& name) {
  if (name == "exact") return popmod::Method::kExact;
  return name == "rk4" ? popmod::Method::kRungeKutta4 : popmod::Method::kFehlberg45;
}

}  // namespace

// One sex. `hazards` holds a matrix, age by hazard, for each set of hazards; `in_force` says which applies in
// each year, counting from 1. `persons` is age by state and `newborns` year by state. `counts` has a row for
// each state, age and year, and the members of Counts as its columns.
// [[Rcpp::export(rng = false)]]
Rcpp::List popmod_project_sex(const Rcpp::List& hazards, const Rcpp::IntegerVector& in_force,
                              const Rcpp::NumericMatrix& persons, const Rcpp::NumericMatrix& newborns,
                              const std::string& solver, int steps) {
  const int ages = persons.nrow();
  std::vector<std::vector<popmod::Year>> solved(hazards.size());
  double error_estimate = 0;
  for (int set = 0; set < hazards.size(); ++set) {
    const Rcpp::NumericMatrix table = hazards[set];
    for (int age = 0; age < ages; ++age) {
      Rcpp::checkUserInterrupt();
      solved[set].emplace_back(hazards_in(table, age), popmod::Solver{method_named(solver), steps});
      error_estimate = std::max(error_estimate, solved[set].back().error_estimate());
    }
  }

  std::vector<popmod::ByState> start(ages);
  for (int age = 0; age < ages; ++age) start[age] = persons_in(persons, age);
  std::vector<popmod::CalendarYear> calendar(in_force.size());
  for (int year = 0; year < in_force.size(); ++year) {
    calendar[year] = {&solved[in_force[year] - 1], persons_in(newborns, year)};
  }

  const int rows = popmod::kStates * ages * static_cast<int>(calendar.size());
  Rcpp::NumericMatrix counts(Rcpp::no_init(rows, 3 + 2 * popmod::kDiseases));
  double* cell = counts.begin();
  popmod::project(start, calendar, [&](const popmod::Counts& at) {
    int column = 0;
    for (const popmod::ByState& measure :
         {at.persons, at.person_years, at.background_deaths, at.cause_deaths[0], at.cause_deaths[1],
          at.new_cases[0], at.new_cases[1]}) {
      std::copy(measure.begin(), measure.end(), cell + rows * column++);
    }
    cell += popmod::kStates;
  });
  return Rcpp::List::create(Rcpp::Named("counts") = counts, Rcpp::Named("error_estimate") = error_estimate);
}
