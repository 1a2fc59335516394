// One year at constant hazards. The equations are linear, so a year is solved once for a person in each
// state, and that serves every cohort that meets the same hazards.
#pragma once

#include <array>

#include "popmod/hazards.h"

namespace hiasim::popmod {

enum class Method { kExact, kRungeKutta4, kFehlberg45 };

struct Solver {
  Method method;
  int steps;  // a year, for the Runge-Kutta methods; a multiple of 3
};

// What becomes of some people in a year.
struct Outcome {
  ByState survivors{};
  ByState person_years{};
  // The time that, times a hazard, counts its events. It is the person-years as the solver itself integrates
  // them, so that deaths and survivors add up; the 3/8 rule's would miss by the solver's error.
  ByState time_at_risk{};
};

class Year {
 public:
  Year(const Hazards& hazards, Solver solver);

  Outcome outcome(const ByState& persons) const;
  const Hazards& hazards() const { return hazards_; }
  // Fehlberg's local errors, summed over steps and states, for the starting state where that is largest.
  double error_estimate() const { return error_estimate_; }

 private:
  Hazards hazards_;
  std::array<Outcome, kStates> per_person_;  // by starting state
  double error_estimate_ = 0;
};

}  // namespace hiasim::popmod
