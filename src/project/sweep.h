// The exact engine by age instead of by cohort. Where nothing depends on the calendar and a policy only moves
// people on entry, all cohorts of a sex live a year of age alike. They then go through it side by side.
#pragma once

#include <vector>

#include "project/engine.h"
#include "project/project.h"

namespace hiasim {

// One sex in one scenario.
struct Sweep {
  const Projection& projection;
  const std::vector<std::vector<Cohort>>& alike;  // from cohorts_alike()
  int sex;
  Course& reference;
  Course& scenario;
  const Output& output;  // zero so far
  const Task& task;
};

}  // namespace hiasim
