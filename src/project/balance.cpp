#include "project/balance.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace hiasim {
namespace {

int next_level(const std::vector<Step>& steps, double draw) {
  const Step* step = steps.data();
  while (step != &steps.back() && draw >= step->upper) ++step;
  return step->level;
}

// The persons of a subsample, in the order in which they draw for one factor.
class Queue {
 public:
  Queue(const Factor& factor, int f, const InitialPopulation& population) : levels_(factor.levels) {
    for (std::uint32_t person = 0; person < population.size(); ++person) {
      const int start = factor.level(population.exposure(person)[f]);
      queue_.push_back({static_cast<std::uint64_t>(start), person, start});
      for (int path = 0; path < levels_; ++path) reached_.push_back((start + path) % levels_);
    }
  }

  // Returns each person's place.
  std::vector<std::uint32_t> line_up() {
    const auto is_before = [](const Entry& a, const Entry& b) { return a.past < b.past; };
    if (!std::is_sorted(queue_.begin(), queue_.end(), is_before))
      std::stable_sort(queue_.begin(), queue_.end(), is_before);
    std::vector<std::uint32_t> places(queue_.size());
    for (std::uint32_t place = 0; place < queue_.size(); ++place) places[queue_[place].person] = place;
    return places;
  }

  void follow(const Dynamics& rule, const Lattice& lattice) {
    for (Entry& entry : queue_) {
      const double draw = lattice.draw(entry.person) / Lattice::kRange;
      int* reached = &reached_[static_cast<std::size_t>(entry.person) * levels_];
      entry.past = entry.start;
      for (int path = 0; path < std::min(levels_, kMostPaths); ++path) {
        reached[path] = next_level(rule.steps[reached[path]], draw);
        entry.past = entry.past * levels_ + reached[path];
      }
    }
  }

 private:
  static constexpr int kMostPaths = 6;  // more would leave nobody with the same past

  struct Entry {
    std::uint64_t past;  // its digits are the starting level and the levels reached
    std::uint32_t person;
    int start;
  };

  int levels_;
  std::vector<Entry> queue_;
  std::vector<int> reached_;  // by path within person; the first path is from their own level
};

}  // namespace

void balance_draws(const Structure& model, const Background& background, const Cohort& cohort,
                   const InitialPopulation& population, Draws& draws) {
  for (const int f : model.all_factors.discrete) {
    Queue queue(model.factors[f], f, population);
    for (int t = 0; t + 1 < cohort.years; ++t) {
      const int stratum = model.stratum(cohort.age + t, cohort.sex);
      draws.set_places(t, f, queue.line_up());
      queue.follow(background.dynamics[f].at(stratum, cohort.year + t), draws.of(t, f));
    }
  }
}

}  // namespace hiasim
