// Partial microsimulation: exposure histories are drawn, and disease and death are carried as probabilities.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "numeric/normal.h"
#include "project/engines.h"
#include "project/history_year.h"

namespace hiasim::HIASIM_LANES {
namespace {

class Microsimulation final : public Engine {
 public:
  Microsimulation(const Run& run, SharedTables& tables)
      : model_(run.structure()), year_(run, tables), spare_(model_), few_exposures_(run.table_sets > 0) {}

  void project(Histories& histories, const Course& course, Shared& shared, const Task& task,
               Tally& tally) override {
    for (int t = 0; t < course.years() && !task.stopped(); ++t) {
      if (t > 0 && course.moves_at(t)) {
        histories.move(course);
        histories.drop_weightless();
      }
      for (const int f : model_.all_factors.discrete) {
        if (!course.picks_at(f, t)) continue;
        branch_out(histories, f, shared.picks->of(t, f),
                   [&](const Exposure& now, std::vector<Branch>& branches) {
                     course.pick(f, t, now, true, branches);
                   });
      }
      const Year& year = shared.calibration.year(course, t, [&](const Year& tried, Tally& trial) {
        if (few_exposures_) {
          spare_.pool(histories, model_.all_factors);
        } else {
          spare_ = histories;
        }
        year_.try_year(spare_, tried, trial);
      });
      year_.live(histories, year, t, tally);
      if (t + 1 == course.years()) break;
      for (const int f : model_.all_factors.discrete) {
        branch_out(histories, f, shared.draws.of(t, f),
                   [&](const Exposure& now, std::vector<Branch>& branches) {
                     course.transitions(f, t, now, branches);
                   });
      }
      for (const int f : model_.all_factors.continuous) drift(histories, course, t, f, shared);
    }
  }

 private:
  struct Prospects {
    std::size_t round;
    Exposure from;
    std::vector<Branch> branches;
  };

  // With a continuous factor each history is one person.
  static void drift(Histories& histories, const Course& course, int t, int factor, Shared& shared) {
    const Lattice& lattice = shared.draws.of(t, factor);
    std::optional<double>& correction = shared.corrections.of(t, factor);
    for (std::size_t h = 0; h < histories.size(); ++h) {
      Exposure& exposure = histories.exposure(h)[factor];
      const double noise = normal_draw(lattice.draw(*histories.persons(h)));
      exposure = course.drift(factor, t, exposure, noise, correction.value_or(0));
    }
    const Shape& next = course.input(factor, t + 1).shape;
    if (!correction && !next.records) correction = move_mean_to(next.mean(), histories, factor);
  }

  // Returns what it added to everyone.
  static double move_mean_to(double mean, Histories& histories, int factor) {
    double alive = 0;
    double missing = 0;
    for (std::size_t h = 0; h < histories.size(); ++h) {
      alive += histories[h].weight;
      missing += histories[h].weight * (mean - histories.exposure(h)[factor].actual);
    }
    const double each = alive > 0 ? missing / alive : 0;
    for (std::size_t h = 0; h < histories.size(); ++h) {
      Exposure& exposure = histories.exposure(h)[factor];
      exposure = Exposure::of(exposure.actual + each, exposure.rank);
    }
    return each;
  }

  template <class FindBranches>
  void branch_out(Histories& histories, int factor, const Lattice& lattice, FindBranches find_branches) {
    const int states = model_.factors[factor].states();
    ++round_;
    for (std::size_t h = 0, before = histories.size(); h < before; ++h) {
      const Exposure& now = histories.exposure(h)[factor];
      const auto state = static_cast<std::size_t>(now.actual + (now.band + 1) * states);
      if (state >= by_state_.size()) by_state_.resize(state + 1, {0, Exposure::of(-1), {}});
      Prospects& known = by_state_[state];
      if (known.round != round_ || !(known.from == now)) {
        find_branches(now, known.branches);
        known.round = round_;
        known.from = now;
      }
      follow_branches(known.branches, histories, h, factor, lattice);
    }
  }

  // Splits off the persons whose draw falls in each branch; the history itself goes with the last of them.
  static void follow_branches(const std::vector<Branch>& branches, Histories& histories, std::size_t h,
                              int factor, const Lattice& lattice) {
    double upper = 0;
    for (std::size_t b = 0; b + 1 < branches.size(); ++b) {
      upper += branches[b].probability;
      const auto limit = static_cast<std::uint64_t>(upper * Lattice::kRange);
      const auto stays_on = [&](std::uint32_t person) { return lattice.draw(person) >= limit; };
      std::uint32_t* first = histories.persons(h);
      std::uint32_t* end = first + histories[h].count;
      const std::size_t leaving = end - std::partition(first, end, stays_on);
      if (leaving == histories[h].count) {
        histories.exposure(h)[factor] = branches[b].exposure;
        return;
      }
      if (leaving == 0) continue;
      histories.split(h, leaving);
      histories.exposure(histories.size() - 1)[factor] = branches[b].exposure;
    }
    histories.exposure(h)[factor] = branches.back().exposure;
  }

  const Structure& model_;
  HistoryYear year_;
  Histories spare_;
  bool few_exposures_;
  std::vector<Prospects> by_state_;  // within band: the last that were worked out
  std::size_t round_ = 0;            // counts the calls of branch_out()
};

}  // namespace

std::unique_ptr<Engine> microsimulation(const Run& run, SharedTables& tables) {
  return std::make_unique<Microsimulation>(run, tables);
}

}  // namespace hiasim::HIASIM_LANES
