// All patients through all scenarios.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "numeric/parallel.h"
#include "pathway/simulate.h"
#include "pathway/tally.h"

namespace hiasim::pathway {

// The patients' table, read where it lies. The patients of a row start alike, and are numbered on from the
// previous row's end.
struct Cohort {
  std::size_t rows;
  const int* profile;  // from 1
  const double* age;
  Column time;
  Column weight;
  const double* ends;  // null if each row is one patient
  std::vector<Profile> profiles;
  int subgroups;

  std::int64_t end(std::size_t row) const {
    return ends == nullptr ? static_cast<std::int64_t>(row) + 1 : static_cast<std::int64_t>(ends[row]);
  }
  std::int64_t size() const { return end(rows - 1); }
  std::size_t row_of(std::int64_t id) const;
};

struct Scenario {
  std::vector<Treatment> treatments;
  // Prevention: by row, the cases for each case of the reference. The rest of a patient's weight follows a
  // second path, from `disease_free_state`. Empty without prevention.
  std::vector<double> case_ratios;
  int disease_free_state = 0;
};

struct Keep {
  std::vector<Axis> axes;  // along which occupancy and differences are tallied
  bool stays = false;
  bool histories = false;
  bool courses = false;  // of treatment, and the paths without disease
};

struct Study {
  Graph graph;
  Cohort cohort;
  std::vector<Scenario> scenarios;  // the first is the reference
  Rules rules;
  Keep keep;
  std::vector<History> recorded;  // by scenario, if the visits are known and need not be simulated
};

// In chunks, in the order of the patients. The `patient` of a record is a number in the whole cohort.
template <class Record>
using Log = std::vector<std::vector<Record>>;

struct Outcome {
  Outcome(const Study& study, const Scenario& scenario);
  void merge(Outcome&& later);

  std::vector<Occupancy> occupancy;      // by axis kept
  std::vector<Differences> differences;  // by axis kept
  std::optional<Stays> stays;
  Log<std::int16_t> targets;  // the `to` of each visit
  Log<double> stops;
  Log<Visit> spared;
  Log<Course> courses;
};

struct Totals {
  // The number of patients who enter, and the sums of their weights and squared weights.
  enum Measure : std::uint8_t { kPatients, kWeight, kSquares, kMeasures };

  explicit Totals(const Study& study);
  void merge(Totals&& later);

  std::vector<Outcome> outcomes;  // by scenario
  Sums sample;
};

// Both throw EndlessPath.
Totals run(const Study& study, const Stream& stream, const Workers& workers);
// The visits that a run would record, estimated from a few evenly spaced patients.
double expected_visits(const Study& study, const Stream& stream);

}  // namespace hiasim::pathway
