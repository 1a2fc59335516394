// How visits end: competing hazards in continuous time, by exact inversion. Many patients who have the same
// exits are taken together, so that each hazard is inverted for all of them in vector instructions.
#pragma once

#include <cstdint>
#include <vector>

#include "pathway/graph.h"
#include "pathway/path.h"

namespace hiasim::pathway {

// A patient during one visit. It is run in legs, within which the treatments' effects are constant.
struct Runner {
  Runner(const Patient& who, int place_in_batch, std::uint64_t visit, double arrival)
      : patient(&who), label(visit), draws(who.stream), start(arrival), now(arrival), place(place_in_batch) {}

  const Patient* patient;
  std::uint64_t label;  // of the visit
  Stream draws;         // the patient's, and from the start of the race the visit's own
  Moment moment{};      // at the start of the present leg
  double start;
  double now;        // the start of the present leg, and in the end the stop of the visit
  double until = 0;  // the latest end of the present leg
  double wait = 0;   // its length
  int place;
  int winner = 0;  // the contender whose event ends the leg
  int to = Visit::kCensored;
  std::uint32_t thinning_draws = 0;
};

class Race {
 public:
  Race(const Graph& graph, Rules rules) : graph_(graph), rules_(rules) {}

  // The runners are of one stratum. Sets their `to` and `now`, and adds what they took to `courses`.
  void run(int state, const std::vector<Treatment>& treatments, std::vector<Course>& courses);
  // The same for runners whose `now` is already the stop of their visit.
  void retrace(int state, const std::vector<Treatment>& treatments, std::vector<Course>& courses);

  std::vector<Runner> runners;

 private:
  static constexpr int kNoWinner = -1;

  // A component of an exit. Its event comes when its cumulative hazard has used up a runner's target.
  struct Contender {
    const Component* component;
    int exit;
    int to;
  };

  struct Prescription {
    Course course;
    double origin;  // of its phases
    const std::vector<Phase>* phases;
  };

  void open_streams();
  void line_up(const std::vector<Exit>& exits);
  void prescribe(int state, const std::vector<Treatment>& treatments);
  void add_courses(std::vector<Course>& courses) const;
  double apply_treatments(std::size_t runner);
  void compete(std::size_t contender);
  bool end_leg(std::size_t index);
  bool passes_thinning(std::size_t index);
  void spend_targets(std::size_t runner);

  std::size_t cell(std::size_t contender, std::size_t runner) const { return contender * count_ + runner; }
  Risk risk(std::size_t contender, std::size_t runner) const;
  double multiplier(std::size_t contender, std::size_t runner) const {
    return prescriptions_.empty() ? 1 : multipliers_[cell(contender, runner)];
  }

  const Graph& graph_;
  Rules rules_;
  std::size_t count_ = 0;  // of runners
  std::vector<Contender> contenders_;
  std::vector<std::uint32_t> running_;  // those whose visit has not ended
  std::vector<Prescription> prescriptions_;
  std::vector<std::size_t> first_prescriptions_;  // by runner
  Trials trials_;                                 // for each of those running

  // By cell.
  std::vector<double> targets_;
  std::vector<double> multipliers_;
  std::vector<Values> predicted_;
};

}  // namespace hiasim::pathway
