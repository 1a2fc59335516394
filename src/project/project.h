// Projects cohorts under the reference and under each policy, as if it reached everyone.
#pragma once

#include <vector>

#include "estimate/estimate.h"
#include "numeric/parallel.h"
#include "numeric/random.h"
#include "project/calibration.h"
#include "project/output.h"
#include "project/policy.h"

namespace hiasim {

struct Projection {
  Background background;
  Targets targets;
  std::vector<Policy> policies;
  std::vector<Cohort> cohorts;  // their cells follow each other in the outputs
  bool exact = false;
  std::vector<int> persons;  // by cohort, in the microsimulation
  bool balanced = false;     // as in a Subsample
  bool tabulated = false;    // whether there is room for SharedTables
  // Whether only each policy's difference from the reference will be read, and not by level. An exact,
  // uncalibrated run may then take the same amount off all scenarios.
  bool gains_only = false;
  bool may_sweep = false;  // whether to make a Sweep where it can, which rounds differently
  Detail detail;
  Stream stream{0};

  std::size_t cells() const { return cohorts.empty() ? 0 : cohorts.back().first_cell + cohorts.back().years; }
};

// `outputs` holds the arrays to fill for the reference, then for each policy.
void project(const Model& model, const Projection& projection, const Workers& workers,
             const std::vector<Output>& outputs);

}  // namespace hiasim
