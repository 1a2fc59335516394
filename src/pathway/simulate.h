// One patient's path through the graph: competing hazards in continuous time, by exact inversion.
#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "numeric/random.h"
#include "pathway/hazard.h"

namespace hiasim::pathway {

inline constexpr int kSexes = 2;

template <class T>
using BySex = std::array<T, kSexes>;

struct State {
  bool dead = false;
  BySex<std::vector<Exit>> exits;
};

using Graph = std::vector<State>;

// What a treatment does for one sex in one state. Without `uptake` it is not offered there.
struct Offer {
  std::vector<Band> uptake;           // by age
  std::vector<double> hazard_ratios;  // by exit
};

struct Treatment {
  std::uint64_t label = 0;  // from its name, so that it has the same random numbers in every scenario
  double start = 0;         // it is given from `start` to `end`, in years of the run
  double end = kNever;
  double duration = kNever;          // and for at most this long in one visit
  std::vector<BySex<Offer>> offers;  // by state
};

struct Patient {
  int sex;
  int state;
  double age;   // on entry
  double time;  // of entry, in years of the run

  double age_at(double t) const { return age + (t - time); }
};

// Time in a state or on a treatment, in years of the run.
struct Spell {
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
  Simulator(const Graph& graph, Rules rules) : graph_(graph), rules_(rules) {}

  // The k-th visit to a state has the same random numbers whatever the treatments and the way there.
  void follow(const Patient& patient, const std::vector<Treatment>& treatments, const Stream& stream,
              Path& path);

 private:
  static constexpr int kCensored = -1;

  struct Event {
    int to;
    double time;
  };

  struct Prescription {
    Course course;
    const std::vector<double>* hazard_ratios;
  };

  void prescribe(const Patient& patient, const Spell& visit, const std::vector<Treatment>& treatments,
                 const Stream& stream);
  Event next_event(const std::vector<Exit>& exits, double entry, double age, const Stream& stream);
  double apply_treatments(double now, std::size_t exits);
  Event first_event(const std::vector<Exit>& exits, Moment moment, double within) const;
  void spend_targets(const std::vector<Exit>& exits, Moment moment, double years);

  const Graph& graph_;
  Rules rules_;
  std::vector<std::uint64_t> visit_counts_;  // by state
  std::vector<Prescription> prescriptions_;
  std::vector<double> multipliers_;  // by exit
  std::vector<double> targets_;      // by component: the cumulative hazard still to pass before its event
};

}  // namespace hiasim::pathway
