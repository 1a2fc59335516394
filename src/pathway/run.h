// All patients through all scenarios.
#pragma once

#include <cstdint>
#include <vector>

#include "numeric/parallel.h"
#include "pathway/simulate.h"
#include "pathway/tally.h"

namespace hiasim::pathway {

// Patients who start alike. They are numbered on from the previous group's `end`, and from 0 in the first.
struct Group {
  Patient patient;
  double weight;
  std::int64_t end;
};

struct Scenario {
  std::vector<Treatment> treatments;
  // Prevention: by group, the cases for each case of the reference. The rest of a patient's weight follows a
  // second path, from `disease_free_state`. Empty without prevention.
  std::vector<double> case_ratios;
  int disease_free_state = 0;
};

struct Study {
  Graph graph;
  std::vector<Group> groups;
  std::vector<Scenario> scenarios;  // the first is the reference
  Rules rules;
  bool keep_histories = false;
};

struct Record {
  static constexpr int kCensored = -1;
  int patient;
  int to;
  Spell visit;
};

struct Outcome {
  Outcome(const Graph& graph, const Scenario& scenario);
  void merge(Outcome&& later);

  std::vector<Occupancy> occupancy;      // by axis
  std::vector<Differences> differences;  // by axis
  Stays stays;
  std::vector<std::vector<Record>> histories;  // in blocks, in the order of the patients
};

// For each sex in turn, the number of patients who enter and the sums of their weights and squared weights.
std::vector<double> sample_sizes(const Study& study);

// One outcome for each scenario. Throws EndlessPath.
std::vector<Outcome> run(const Study& study, const Stream& stream, const Workers& workers);

}  // namespace hiasim::pathway
