// Partial microsimulation: exposure histories are drawn, and disease and death are carried as probabilities.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "numeric/normal.h"
#include "project/engine.h"
#include "project/history_year.h"

namespace hiasim {
namespace {

class Microsimulation final : public Engine {
 public:
  explicit Microsimulation(const Run& run) : model_(run.model.inputs.structure), year_(run) {}

  void project(Histories& histories, const Course& course, const Draws& draws, const Task& task,
               Tally& tally) override {
    for (int t = 0; t < course.years() && !task.stopped(); ++t) {
      if (t > 0 && course.moves_at(t)) {
        histories.move(course);
        histories.drop_weightless();
      }
      year_.live(histories, course.year(t), t, tally);
      if (t + 1 == course.years()) break;
      for (const int f : model_.all_factors.discrete) change_levels(histories, course, t, f, draws.of(t, f));
      for (const int f : model_.all_factors.continuous) drift(histories, course, t, f, draws.of(t, f));
    }
  }

 private:
  // With a continuous factor each history is one person.
  static void drift(Histories& histories, const Course& course, int t, int factor, const Lattice& lattice) {
    for (std::size_t h = 0; h < histories.size(); ++h) {
      Exposure& exposure = histories.exposure(h)[factor];
      exposure = course.drift(factor, t, exposure, normal_draw(lattice.draw(*histories.persons(h))));
    }
  }

  void change_levels(Histories& histories, const Course& course, int t, int factor, const Lattice& lattice) {
    Exposure last = Exposure::of(-1);
    for (std::size_t h = 0, before = histories.size(); h < before; ++h) {
      if (!(histories.exposure(h)[factor] == last)) {
        last = histories.exposure(h)[factor];
        course.transitions(factor, t, last, branches_);
      }
      follow_branches(histories, h, factor, lattice);
    }
  }

  // Splits off the persons whose draw falls in each branch; the history itself goes with the last of them.
  void follow_branches(Histories& histories, std::size_t h, int factor, const Lattice& lattice) const {
    double upper = 0;
    for (std::size_t b = 0; b + 1 < branches_.size(); ++b) {
      upper += branches_[b].probability;
      const auto limit = static_cast<std::uint64_t>(upper * Lattice::kRange);
      const auto stays_on = [&](std::uint32_t person) { return lattice.draw(person) >= limit; };
      std::uint32_t* first = histories.persons(h);
      std::uint32_t* end = first + histories[h].count;
      const std::size_t leaving = end - std::partition(first, end, stays_on);
      if (leaving == histories[h].count) {
        histories.exposure(h)[factor] = branches_[b].exposure;
        return;
      }
      if (leaving == 0) continue;
      histories.split(h, leaving);
      histories.exposure(histories.size() - 1)[factor] = branches_[b].exposure;
    }
    histories.exposure(h)[factor] = branches_.back().exposure;
  }

  const Structure& model_;
  HistoryYear year_;
  std::vector<Branch> branches_;
};

}  // namespace

std::unique_ptr<Engine> microsimulation(const Run& run) { return std::make_unique<Microsimulation>(run); }

}  // namespace hiasim
