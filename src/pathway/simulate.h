// One patient's path through the graph: competing hazards in continuous time, by exact inversion.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <vector>

#include "numeric/random.h"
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

struct Patient {
  std::size_t row;  // of the patients' table
  int stratum;
  int subgroup;  // in which the patient is tallied
  int state;
  double age;   // on entry
  double time;  // of entry, in years of the run

  double age_at(double t) const { return age + (t - time); }
  Moment on_arrival(double t) const { return {age_at(t), 0, t, t - time}; }
};

// Time in a state or on a treatment, in years of the run.
struct Spell {
  Spell(int of, double from, double to) : index(of), start(from), stop(to) {}

  int index;
  double start;
  double stop;

  bool operator==(const Spell& other) const {
    return index == other.index && start == other.start && stop == other.stop;
  }
};

struct Course {
  Spell spell;
  double share;  // of the patient that takes it: 1, or the uptake under the expected-hazard shortcut
};

// The last visit is to a death state and has no length, or else it is censored.
struct Path {
  std::vector<Spell> visits;
  std::vector<Course> courses;
};

struct Rules {
  double years = kNever;
  bool expected_uptake = false;  // multiply each hazard by 1 + uptake (ratio - 1) and draw nothing
};

// A path that stays in `state` for ever, or that is still going round a loop after kMostVisits.
struct EndlessPath : std::runtime_error {
  static constexpr std::size_t kMostVisits = 100000;
  explicit EndlessPath(int where) : std::runtime_error("a path does not end"), state(where) {}
  int state;
};

class Simulator {
 public:
  Simulator(const Graph& graph, Rules rules);

  // The k-th visit to a state has the same random numbers whatever the treatments and the way there.
  void follow(const Patient& patient, const std::vector<Treatment>& treatments, const Stream& stream,
              Path& path);

 private:
  static constexpr int kCensored = -1;

  // A component of the present visit. Its event comes when its cumulative hazard has used up `target`.
  struct Contender {
    Contender(const Component& component, const Values& values, int index, int state, double draw)
        : risk(component, values), role(component.role), exit(index), to(state), target(draw) {}

    Risk risk;
    Role role;
    int exit;
    int to;
    double target;
    double multiplier = 1;
  };

  struct Event {
    int to;
    double time;
  };

  struct Win {
    Contender* contender;  // null if there is none
    double wait;
  };

  struct Prescription {
    Course course;
    double origin;  // of its phases
    const std::vector<Phase>* phases;
  };

  void prescribe(const Patient& patient, const Spell& visit, const std::vector<Treatment>& treatments,
                 const Stream& stream);
  void line_up(const Patient& patient, int state, const Stream& stream);
  Event next_event(const Moment& arrival, const Stream& stream);
  double apply_treatments(double now);
  Win first_event(const Moment& moment, double within);
  double floor_share(const Contender& floor, const Moment& moment) const;
  void spend_targets(const Moment& moment, double years);

  const Graph& graph_;
  Rules rules_;
  std::vector<std::uint64_t> visit_counts_;  // by state
  std::vector<Prescription> prescriptions_;
  std::vector<Contender> contenders_;
  std::vector<Values> predicted_;  // by contender
};

}  // namespace hiasim::pathway
