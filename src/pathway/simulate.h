// A batch of patients' paths through the graph. Those who wait in the same state make their visits together.
#pragma once

#include <cstdint>
#include <deque>
#include <stdexcept>
#include <vector>

#include "pathway/history.h"
#include "pathway/race.h"

namespace hiasim::pathway {

// A path that stays in `state` for ever, or that is still going round a loop after kMostVisits.
struct EndlessPath : std::runtime_error {
  static constexpr std::uint32_t kMostVisits = 100000;
  explicit EndlessPath(int where) : std::runtime_error("a path does not end"), state(where) {}
  int state;
};

class Simulator {
 public:
  Simulator(const Graph& graph, Rules rules);

  // Fills in the visits and courses of `lives.patients`. The k-th visit to a state has the same random
  // numbers whatever the treatments, the way there and the rest of the batch.
  void follow(const std::vector<Treatment>& treatments, Lives& lives);
  // The same, where a `history` already has the visits. They begin at `next`, which is moved on.
  void retrace(const std::vector<Treatment>& treatments, const History& history, std::size_t& next,
               Lives& lives);

 private:
  struct Arrival {
    Arrival(int who, int where, double when) : patient(who), state(where), time(when) {}

    int patient;
    int state;
    double time;
  };
  using Queue = std::vector<Arrival>;

  void clear(std::size_t patients);
  void add_runner(const Batch& patients, const Arrival& arrival);
  void admit(const Batch& patients, int patient, int state, double time);
  void serve_next_queue(const Batch& patients, const std::vector<Treatment>& treatments);
  void finish_singly(const Batch& patients, const std::vector<Treatment>& treatments);

  const Graph& graph_;
  std::size_t states_;
  Race race_;
  std::vector<Queue> queues_;                // by stratum and state
  std::deque<Queue*> agenda_;                // the queues in which anyone waits
  std::vector<std::uint32_t> visit_counts_;  // by patient and state
  std::vector<std::uint32_t> path_lengths_;  // by patient
  std::vector<Visit> visits_;
  std::vector<Course> courses_;
};

}  // namespace hiasim::pathway
