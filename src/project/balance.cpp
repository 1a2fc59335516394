#include "project/balance.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "numeric/even.h"

namespace hiasim {
namespace {

// The widest range of draws within which no level's outcome changes.
Band usual_draws(const Dynamics& rule) {
  Band widest;
  for (double from = 0; from < 1;) {
    double to = 1;
    for (const std::vector<Step>& steps : rule.steps) {
      for (const Step& step : steps) to = step.upper > from ? std::min(to, step.upper) : to;
    }
    if (to - from > widest.to - widest.from) widest = {from, to};
    from = to;
  }
  return widest;
}

// The waits of a subsample's persons, for one factor.
class Waits {
 public:
  // Those who start in the same level get equally spaced numbers.
  Waits(const Factor& factor, int f, const InitialPopulation& population, const Stream& stream)
      : levels_(factor.levels), stream_(stream) {
    std::vector<std::vector<std::size_t>> by_level(levels_);
    for (std::size_t person = 0; person < population.size(); ++person) {
      waits_.push_back({0, factor.level(population.exposure(person)[f]), 0});
      by_level[waits_.back().start].push_back(person);
    }
    for (int level = 0; level < levels_; ++level) {
      const std::vector<std::size_t>& persons = by_level[level];
      const std::vector<std::size_t> places = even_places(stream.child(0).child(level), persons.size(), f);
      for (std::size_t i = 0; i < persons.size(); ++i) {
        const double place = static_cast<double>(places[i]) + stream.uniform(level);
        waits_[persons[i]].number = place / static_cast<double>(persons.size());
      }
    }
  }

  // A year's draws, by person.
  std::vector<std::uint32_t> draws(const Band& usual, const Lattice& plain) {
    const double width = usual.to - usual.from;
    std::vector<std::uint32_t> result(waits_.size());
    for (std::uint32_t person = 0; person < waits_.size(); ++person) {
      Wait& wait = waits_[person];
      double draw = wait.number;
      if (draw >= usual.from && draw < usual.to) {
        wait.number = (draw - usual.from) / width;
        draw = usual.from + width * (plain.draw(person) / Lattice::kRange);
      } else {
        begin_next(wait, draw < usual.from);
      }
      result[person] = static_cast<std::uint32_t>(std::min(draw * Lattice::kRange, Lattice::kRange - 1));
    }
    return result;
  }

 private:
  struct Wait {
    double number;
    int start;  // the person's first level
    int ended;  // how many waits they have had
  };

  // Those with a like past take turns at one even sequence. Whose turn it is depends on earlier waits alone.
  void begin_next(Wait& wait, bool was_low) {
    const std::size_t past = 2 * (wait.ended * levels_ + wait.start) + (was_low ? 1 : 0);
    turns_.resize(std::max(turns_.size(), past + 1));
    wait.number = even_uniform(stream_.child(1 + past), turns_[past]++, 0);
    ++wait.ended;
  }

  int levels_;
  Stream stream_;
  std::vector<Wait> waits_;         // by person
  std::vector<std::size_t> turns_;  // by past
};

}  // namespace

void balance_draws(const Structure& model, const Background& background, const Cohort& cohort,
                   const InitialPopulation& population, const Stream& stream, Draws& draws) {
  for (const int f : model.all_factors.discrete) {
    Waits waits(model.factors[f], f, population, stream.child(f));
    for (int t = 0; t + 1 < cohort.years; ++t) {
      const Dynamics& rule =
          background.dynamics[f].at(model.stratum(cohort.age + t, cohort.sex), cohort.year + t);
      draws.replace(t, f, waits.draws(usual_draws(rule), draws.of(t, f)));
    }
  }
}

}  // namespace hiasim
