// Partial microsimulation: exposure histories are drawn, and disease and death are carried as probabilities.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "numeric/normal.h"
#include "project/engines.h"
#include "project/history_year.h"
#include "project/prospects.h"

namespace hiasim::HIASIM_LANES {
namespace {

class Microsimulation final : public Engine {
 public:
  Microsimulation(const Run& run, SharedTables& tables)
      : model_(run.structure()), year_(run, tables), spare_(model_) {}

  void project(Histories& histories, const Course& course, Shared& shared, const Task& task,
               Tally& tally) override {
    for (int t = 0; t < course.years() && !task.stopped(); ++t) {
      if (t > 0 && course.moves_at(t)) {
        histories.move(course);
        histories.drop_weightless();
      }
      for (const int f : model_.all_factors.discrete) {
        if (course.picks_at(f, t)) pick(histories, course, t, f, shared.picks->of(t, f));
      }
      const Year& year = shared.calibration.year(course, t, [&](const Year& tried, Tally& trial) {
        if (year_.has_few_exposures()) {
          spare_.pool(histories, model_.all_factors);
        } else {
          spare_ = histories;
        }
        year_.try_year(spare_, tried, trial);
      });
      year_.live(histories, year, t, tally);
      if (t + 1 == course.years()) break;
      for (const int f : model_.all_factors.discrete)
        change_levels(histories, course, t, f, shared.draws.of(t, f));
      for (const int f : model_.all_factors.continuous) drift(histories, course, t, f, shared);
    }
  }

 private:
  // With a continuous factor each history is one person.
  static void drift(Histories& histories, const Course& course, int t, int factor, Shared& shared) {
    const Lattice& lattice = shared.draws.of(t, factor);
    std::optional<double>& correction = shared.corrections.of(t, factor);
    const Drift& rule = course.drift_rule(factor, t);
    const bool plainly = course.drifts_plainly(factor, t);
    const double added = correction.value_or(0);
    for (std::size_t h = 0; h < histories.size(); ++h) {
      Exposure& exposure = histories.exposure(h)[factor];
      const double noise = normal_draw(lattice.draw(*histories.persons(h)));
      if (plainly && exposure.aside == 0) {
        exposure.set_tracks(rule.year_later(exposure.actual, noise, added));
      } else {
        exposure = course.drift(factor, t, exposure, noise, added);
      }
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

  void pick(Histories& histories, const Course& course, int t, int factor, const Lattice& lattice) {
    prospects_.forget(model_.factors[factor]);
    for (std::size_t h = 0, before = histories.size(); h < before; ++h) {
      const Exposure& now = histories.exposure(h)[factor];
      if (!course.needs_pick(factor, t, now)) continue;
      const auto find = [&](std::vector<Branch>& branches) { course.pick(factor, t, now, true, branches); };
      follow_branches(prospects_.of(now, find), histories, h, factor, lattice);
    }
  }

  // People take their bands along, so one band stands in for all while the branches are worked out.
  void change_levels(Histories& histories, const Course& course, int t, int factor, const Lattice& lattice) {
    prospects_.forget(model_.factors[factor]);
    for (std::size_t h = 0, before = histories.size(); h < before; ++h) {
      Exposure& now = histories.exposure(h)[factor];
      const Band own = now.band;
      if (!own.empty() && !course.keeps_after(t)) now.band = {0, 1};
      const auto find = [&](std::vector<Branch>& branches) { course.transitions(factor, t, now, branches); };
      const std::size_t first_new = histories.size();
      follow_branches(prospects_.of(now, find), histories, h, factor, lattice);
      if (own.empty() || histories.exposure(h)[factor].band.empty()) continue;
      histories.exposure(h)[factor].band = own;
      for (std::size_t added = first_new; added < histories.size(); ++added)
        histories.exposure(added)[factor].band = own;
    }
  }

  static std::uint64_t limit_of(double upper) { return static_cast<std::int64_t>(upper * Lattice::kRange); }

  static void follow_branches(const std::vector<Branch>& branches, Histories& histories, std::size_t h,
                              int factor, const Lattice& lattice) {
    if (histories[h].count > 1) return split(branches, histories, h, factor, lattice);
    const std::uint32_t draw = lattice.draw(*histories.persons(h));
    const Branch* branch = branches.data();
    for (double upper = 0; branch != &branches.back(); ++branch) {
      upper += branch->probability;
      if (draw < limit_of(upper)) break;
    }
    histories.exposure(h)[factor] = branch->exposure;
  }

  // Splits off the persons whose draw falls in each branch; the history itself goes with the last of them.
  static void split(const std::vector<Branch>& branches, Histories& histories, std::size_t h, int factor,
                    const Lattice& lattice) {
    double upper = 0;
    for (std::size_t b = 0; b + 1 < branches.size(); ++b) {
      upper += branches[b].probability;
      const std::uint64_t limit = limit_of(upper);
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
  Prospects prospects_;
};

}  // namespace

std::unique_ptr<Engine> microsimulation(const Run& run, SharedTables& tables) {
  return std::make_unique<Microsimulation>(run, tables);
}

}  // namespace hiasim::HIASIM_LANES
