// What the two engines have in common.
#pragma once

#include <memory>
#include <optional>

#include "numeric/parallel.h"
#include "project/calibration.h"
#include "project/corrections.h"
#include "project/course.h"
#include "project/draws.h"
#include "project/histories.h"
#include "project/tally.h"
#include "project/year_table.h"

namespace hiasim {

// What all threads of a run share.
struct Run {
  const Model& model;
  const Effects& effects;
  YearTables& tables;
  Detail detail;
  bool sampled;  // whether the reference has a sampling error
};

// What all scenarios of a subsample share.
struct Shared {
  Draws draws;
  Corrections corrections;
  Calibration calibration;
  std::optional<Draws> picks;  // for held moves
};

// An engine belongs to one thread, and keeps its working memory from call to call.
class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  // Follows `histories` from entry, after any move made then, to the end of the course.
  virtual void project(Histories& histories, const Course& course, Shared& shared, const Task& task,
                       Tally& tally) = 0;
};

std::unique_ptr<Engine> microsimulation(const Run& run);
std::unique_ptr<Engine> exact_engine(const Run& run);

}  // namespace hiasim
