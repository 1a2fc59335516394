// What one cohort adds up to, by year and exposure level, per person who entered it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "estimate/structure.h"
#include "numeric/pack.h"
#include "project/course.h"

namespace hiasim {

// Results that cost time or memory, and are kept on request.
struct Detail {
  bool start_level = false;
  bool combinations = false;
  bool pairs = false;
};

// The numbers that an engine reports for some people in one year.
struct Columns {
  enum Fixed { kAlive, kAnyDisease, kDisabled, kExposureSum, kDeaths, kPersonYears, kNewCases };

  int states;  // people in each state of each cluster
  int pairs;   // people with diseases d and e, for e < d, e fastest
  int count;

  Columns(const Structure& model, const Detail& detail)
      : states(kNewCases + model.diseases),
        pairs(states + model.states()),
        count(pairs + (detail.pairs ? model.diseases * (model.diseases - 1) / 2 : 0)) {}

  bool has_pairs() const { return count > pairs; }
  int pair(int d, int e) const { return pairs + std::max(d, e) * (std::max(d, e) - 1) / 2 + std::min(d, e); }
};

// People are counted once for each factor, in the slot of their level, and on request again by starting
// level.
inline int slot_count(const Structure& model, const Detail& detail) {
  return std::max(1, model.levels() * (detail.start_level ? 2 : 1));
}

class Tally {
 public:
  Tally(const Structure& model, const Detail& detail)
      : model_(model), packs_(packs_for(Columns(model, detail).count)), slots_(slot_count(model, detail)) {}

  // Empties the tally for a cohort that is followed this long.
  void reset(int years) {
    for (const std::size_t cell : used_) {
      std::fill_n(&sums_[cell * packs_], packs_, 0.0);
      is_used_[cell] = 0;
    }
    used_.clear();
    is_used_.resize(std::max(is_used_.size(), years * slots_));
    sums_.resize(is_used_.size() * packs_, 0.0);
  }

  // The starting level of each factor for all who are counted next; empty if not asked for.
  void start_from(const std::vector<int>& levels) { start_levels_ = levels; }

  // `row` holds the Columns.
  void count(int t, const Exposure* exposure, const Year& year, const Pack* row) {
    if (model_.factors.empty()) add_row(t * slots_, row, 0);
    for (std::size_t f = 0; f < model_.factors.size(); ++f) {
      const Factor& factor = model_.factors[f];
      const double value = year.read(year.shown, factor, static_cast<int>(f), exposure[f]);
      const std::size_t first = t * slots_ + factor.first_level;
      add_row(first + factor.level(value), row, factor.reported(value));
      if (start_levels_.empty()) continue;
      add_row(first + model_.levels() + start_levels_[f], row, factor.reported(value));
    }
  }

  void add(const Tally& other, double share) {
    for (const std::size_t cell : other.used_) {
      Pack* sums = use(cell);
      for (std::size_t k = 0; k < packs_; ++k) sums[k] += share * other.sums_[cell * packs_ + k];
    }
  }

  const double* sums(int t, int slot) const { return doubles(&sums_[(t * slots_ + slot) * packs_]); }

 private:
  Pack* use(std::size_t cell) {
    if (is_used_[cell] == 0) used_.push_back(cell);
    is_used_[cell] = 1;
    return &sums_[cell * packs_];
  }

  void add_row(std::size_t cell, const Pack* row, double exposure) {
    Pack* sums = use(cell);
    for (std::size_t k = 0, end = packs_; k < end; ++k) sums[k] += row[k];
    if (exposure != 0) doubles(sums)[Columns::kExposureSum] += exposure * doubles(row)[Columns::kAlive];
  }

  const Structure& model_;
  std::size_t packs_;
  std::size_t slots_;
  std::vector<int> start_levels_;
  std::vector<Pack> sums_;
  std::vector<int> is_used_;  // by cell: with many levels, few cells are touched at a time
  std::vector<std::size_t> used_;
};

}  // namespace hiasim
