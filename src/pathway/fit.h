// Fitting all hazards out of one state, for one sex, to weighted constraints.
#pragma once

#include <vector>

#include "numeric/parallel.h"
#include "numeric/random.h"
#include "pathway/constraint.h"

namespace hiasim::pathway {

// A component whose family, clock and bands are given and whose parameters are sought.
struct Unknown {
  int exit;
  Component form;
};

struct FitProblem {
  std::vector<Exit> exits;  // with the components that are known already
  std::vector<Unknown> unknowns;
  std::vector<Constraint> constraints;
};

struct Fit {
  std::vector<Component> components;  // by unknown
  std::vector<double> fitted;         // by constraint
  std::vector<double> divergences;    // by constraint, weighted; their sum is the criterion
};

// The best of several runs of simulated annealing, each followed by a local polish.
Fit fit(const FitProblem& problem, const Stream& stream, const Workers& workers);

}  // namespace hiasim::pathway
