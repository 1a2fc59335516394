// What patients are followed through: states and their exits, treatments, and the rules of the run.
#pragma once

#include <cstdint>
#include <vector>

#include "pathway/hazard.h"

namespace hiasim::pathway {

// A stratum is the patients of one sex and one category of each covariate that the tables' rows go by.
template <class T>
using ByStratum = std::vector<T>;

struct State {
  bool dead = false;
  ByStratum<std::vector<Exit>> exits;
};

using Graph = std::vector<State>;

// A treatment's effect from `start` until the next phase. The first starts at 0.
struct Phase {
  double start;
  std::vector<double> hazard_ratios;  // by exit
};

// What a treatment does for one stratum in one state. Without `uptake` it is not offered there, and without
// `phases` it has no effect.
struct Offer {
  std::vector<Band> uptake;  // by age
  std::vector<Phase> phases;
};

struct Treatment {
  std::uint64_t label = 0;  // from its name, so that it has the same random numbers in every scenario
  double start = 0;         // it is given from `start` to `end`, in years of the run
  double end = kNever;
  double duration = kNever;     // and for at most this long in one visit
  bool on_model_clock = false;  // whether its phases count from the start of the run, or of each course
  std::vector<ByStratum<Offer>> offers;  // by state
};

struct Rules {
  double years = kNever;
  bool expected_uptake = false;  // multiply each hazard by 1 + uptake (ratio - 1) and draw nothing
};

}  // namespace hiasim::pathway
