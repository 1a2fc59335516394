// What the two engines have in common.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "numeric/parallel.h"
#include "project/calibration.h"
#include "project/corrections.h"
#include "project/course.h"
#include "project/draws.h"
#include "project/histories.h"
#include "project/tally.h"

namespace hiasim {

// What all threads of a run share.
struct Run {
  const Model& model;
  std::vector<std::vector<double>> abilities;  // by state within stratum, with a pack to spare
  Detail detail;
  bool exact;
  bool sampled;    // whether the reference has a sampling error
  int table_sets;  // none where there is no room for them

  const Structure& structure() const { return model.inputs.structure; }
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

struct Sweep;

// A run's engines. They hold the tables that they share.
struct Engines {
  std::function<std::unique_ptr<Engine>()> make;
  void (*sweep)(const Run&, const Sweep&);
};

// With the vector instructions that suit this processor.
Engines engines_for(const Run& run);

}  // namespace hiasim
