// All patients through all scenarios.
#pragma once

#include <cstdint>
#include <vector>

#include "numeric/parallel.h"
#include "pathway/simulate.h"
#include "pathway/tally.h"

namespace hiasim::pathway {

// What many rows of the patients' table have in common.
struct Profile {
  int state;
  int stratum;
  int subgroup;
};

// The patients' table, read where it lies. The patients of a row start alike, and are numbered on from the
// previous row's end.
struct Cohort {
  std::size_t rows;
  const int* profile;  // from 1
  const double* age;
  const double* time;
  const double* weight;
  const double* ends;  // null if each row is one patient
  std::vector<Profile> profiles;
  int subgroups;

  std::int64_t end(std::size_t row) const {
    return ends == nullptr ? static_cast<std::int64_t>(row) + 1 : static_cast<std::int64_t>(ends[row]);
  }
  std::int64_t size() const { return end(rows - 1); }
  std::size_t row_of(std::int64_t id) const;

  Patient patient(std::size_t row) const {
    const Profile& own = profiles[profile[row] - 1];
    return {row, own.stratum, own.subgroup, own.state, age[row], time[row]};
  }
};

struct Scenario {
  std::vector<Treatment> treatments;
  // Prevention: by row, the cases for each case of the reference. The rest of a patient's weight follows a
  // second path, from `disease_free_state`. Empty without prevention.
  std::vector<double> case_ratios;
  int disease_free_state = 0;
};

// What is kept of each patient.
struct Keep {
  bool visits = false;
  bool courses = false;  // of treatment, and the paths without disease
};

struct Study {
  Graph graph;
  Cohort cohort;
  std::vector<Scenario> scenarios;  // the first is the reference
  Rules rules;
  Keep keep;
};

struct VisitRecord {
  static constexpr std::int16_t kCensored = -1;
  int patient;
  std::int16_t from;
  std::int16_t to;
  double start;
  double stop;
};

struct CourseRecord {
  int patient;
  Course course;
};

// In chunks, in the order of the patients.
template <class Record>
using Log = std::vector<std::vector<Record>>;

struct Outcome {
  Outcome(const Study& study, const Scenario& scenario);
  void merge(Outcome&& later);

  std::vector<Occupancy> occupancy;      // by axis
  std::vector<Differences> differences;  // by axis
  Stays stays;
  Log<VisitRecord> histories;
  Log<VisitRecord> spared;
  Log<CourseRecord> courses;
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
