// The way through a year of a first cluster that is too large for a table: exp(Qt) v, for one exposure.
//
// The lanes hold neighbouring states. Each kind of move is a diagonal of Q, and a disease's rate depends on
// its few causes only, so along a diagonal the same few blocks of rates come back. Only those are stored.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <vector>

#include "estimate/estimate.h"
#include "project/member_rates.h"
#include "project/step_times.h"

namespace hiasim::HIASIM_LANES {

class LargeCluster {
 public:
  static bool suits(const Structure& model) { return model.clusters[0].size() > Cluster::kMostTabulated; }

  // A bound on the norm of Q. `risk` is by disease.
  static double norm(const Model& model, const Year& year, const double* risk);

  // `sampled` is as for a YearSolver.
  LargeCluster(const Model& model, bool sampled);

  // For steps of 1 / `steps` years.
  void set_rates(const Year& year, const double* risk, int steps);

  // Takes `people`, by state, through the year, and fills `curves`, by curve within pack of times. They may
  // be a few among a `crowd`, to which the tolerance then refers.
  void solve(double* people, double crowd, const StepTimes& times, Pack* curves);

 private:
  static constexpr int kPacks = 4;  // in a block
  static constexpr int kBlock = kPacks * Pack::kLanes;
  static constexpr int kKinds = 3;  // of Move
  using Block = std::array<Pack, kPacks>;
  using Pattern = std::array<int, kBlock>;  // a block's places in `values_`

  // All that matters of a state to one member: its own form, and which of its causes are present.
  struct Situation {
    int member;
    DiseaseState state;
  };
  enum Value { kEvents, kRemission, kExit, kValues };

  // A stretch of one diagonal, which leads into one block.
  struct Arrival {
    int source;   // the state that leads to the block's first; it may lie before the cluster's
    int pattern;  // of its rates
    int kind;     // within member
  };

  // Over all states, for one term.
  struct Sums {
    double people;
    double absolute;
  };

  std::vector<int> find_situations(int member);
  int pattern_number(const Pattern& pattern, std::map<Pattern, int>& known);
  Sums multiply(const double* term, double* next, double weight);

  const Model& model_;
  const Cluster& cluster_;
  double tolerance_;  // the series ends at a term that is within this share of the people
  int blocks_;
  std::vector<Situation> situations_;  // the first has no member, and its values are 0
  std::vector<Pattern> patterns_;
  std::vector<int> exit_patterns_;  // by member within block
  std::vector<Arrival> arrivals_;
  std::vector<std::size_t> arrivals_until_;  // by block

  // Set for an exposure.
  int steps_ = 1;
  std::array<MemberRates, Cluster::kMostMembers> members_{};
  std::vector<double> values_;  // by Value within situation
  std::vector<Block> rates_;    // by pattern
  std::vector<Block> exit_;     // by block
  std::vector<double> share_;   // by kind within member: of its rate, and for one step

  // Set in a step.
  std::vector<Block> sum_;
  std::array<std::vector<Block>, 2> terms_;  // this and the next, with an empty block at each end
  std::vector<Pack> flows_;                  // by kind within member
};

}  // namespace hiasim::HIASIM_LANES
