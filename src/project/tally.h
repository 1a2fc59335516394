// What one cohort adds up to, by year and exposure level, per person who entered it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "project/columns.h"
#include "project/year.h"

namespace hiasim {

// People are counted once for each factor, in the slot of their level, and on request again by starting
// level.
inline int slot_count(const Structure& model, const Detail& detail) {
  return std::max(1, model.levels() * (detail.start_level ? 2 : 1));
}

class Tally {
 public:
  Tally(const Structure& model, const Detail& detail)
      : model_(model),
        width_((Columns(model, detail).count + kBlock - 1) / kBlock * kBlock),
        slots_(slot_count(model, detail)) {}

  // Empties the tally for a cohort that is followed this long.
  void reset(int years) {
    for (const std::size_t cell : used_) {
      std::fill_n(at(cell), width_, 0.0);
      is_used_[cell] = 0;
    }
    used_.clear();
    is_used_.resize(std::max(is_used_.size(), years * slots_));
    sums_.resize(is_used_.size() * width_ / kBlock);
  }

  // The starting level of each factor for all who are counted next; empty if not asked for.
  void start_from(const std::vector<int>& levels) { start_levels_ = levels; }

  // `row` holds the Columns, in packs.
  template <class Pack>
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
      double* sums = use(cell);
      const double* added = other.at(cell);
      for (std::size_t k = 0, end = width_; k < end; ++k) sums[k] += share * added[k];
    }
  }

  const double* sums(int t, int slot) const { return at(t * slots_ + slot); }
  std::size_t slot_width() const { return width_; }  // from one slot's sums to the next
  std::size_t year_width() const { return slots_ * width_; }

 private:
  static constexpr int kBlock = 4;  // rows are padded to whole packs
  struct alignas(kBlock * sizeof(double)) Block {
    std::array<double, kBlock> sums{};
  };

  double* at(std::size_t cell) { return reinterpret_cast<double*>(sums_.data()) + cell * width_; }
  const double* at(std::size_t cell) const {
    return reinterpret_cast<const double*>(sums_.data()) + cell * width_;
  }

  double* use(std::size_t cell) {
    if (is_used_[cell] == 0) used_.push_back(cell);
    is_used_[cell] = 1;
    return at(cell);
  }

  template <class Pack>
  void add_row(std::size_t cell, const Pack* row, double exposure) {
    static_assert(Pack::kLanes == kBlock);
    static_assert(Columns::kExposureSum == kBlock - 1);
    double* sums = use(cell);
    // In a pack, since the next row would have to wait for a single number to be stored.
    const double exposure_sum = exposure * row[0][Columns::kAlive];
    const Pack first =
        row[0] + Pack::by_lane([&](int lane) { return lane == kBlock - 1 ? exposure_sum : 0; });
    (Pack::load(sums) + first).store(sums);
    for (double *to = sums + kBlock, *end = sums + width_; to != end; to += kBlock)
      (Pack::load(to) + *++row).store(to);
  }

  const Structure& model_;
  std::size_t width_;
  std::size_t slots_;
  std::vector<int> start_levels_;
  std::vector<Block> sums_;
  std::vector<int> is_used_;  // by cell: with many levels, few cells are touched at a time
  std::vector<std::size_t> used_;
};

}  // namespace hiasim
