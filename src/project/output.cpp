#include "project/output.h"

#include <algorithm>
#include <utility>

namespace hiasim {
namespace {

// One measure in one slot of a tally, by year.
struct Series {
  const double* first;
  std::size_t stride;
  double scale;

  double operator[](int t) const { return scale * first[t * stride]; }
};

void add_series(const Series& series, double sign, int years, double* to) {
  for (int t = 0; t < years; ++t) to[t] += sign * series[t];
}

void raise_to_zero(double* counts, int years) {
  for (int t = 0; t < years; ++t) counts[t] = std::max(counts[t], 0.0);
}

}  // namespace

Writer::Writer(const Structure& model, const Detail& detail, std::size_t cells, bool differences)
    : model_(model),
      cells_(cells),
      differences_(differences),
      measures_(Columns(model, detail).count),
      slots_(slot_count(model, detail)),
      first_factor_slots_(model.factors.empty() ? 1 : model.factors[0].levels) {}

void Writer::write(const std::vector<Tally>& halves, double scale, std::size_t first_cell, int years,
                   const Output& output) const {
  const int slots = output.by_level != nullptr ? slots_ : 0;
  const auto in_slot = [&](int measure, int slot) {
    return output.by_level + (measure * slots_ + slot) * cells_ + first_cell;
  };
  for (int measure = 0; measure < measures_; ++measure) {
    // Sums the slots from `first` up to `end`. The second half counts with the sign given.
    const auto sum_slots = [&](int first, int end, double sign, double* to) {
      std::fill_n(to, years, 0);
      for (int slot = first; slot < end; ++slot) {
        for (const Tally& half : halves) {
          const Series series{half.sums(0, slot) + measure, half.year_width(), scale};
          add_series(series, &half == halves.data() ? 1 : sign, years, to);
        }
      }
    };
    const std::size_t place = measure * cells_ + first_cell;
    sum_slots(0, first_factor_slots_, 1, output.total + place);
    if (output.noise != nullptr) sum_slots(0, first_factor_slots_, -1, output.noise + place);
    for (int slot = 0; slot < slots; ++slot) sum_slots(slot, slot + 1, 1, in_slot(measure, slot));
  }
  if (differences_) return;
  for (const int f : model_.all_factors.continuous) {
    for (int t = 0; slots > 0 && t < years; ++t) settle_classes(model_.factors[f], in_slot(0, 0) + t);
  }
  // Counts that are differences can come out a rounding error below zero.
  for (int measure = 0; measure < measures_; ++measure) {
    if (measure == Columns::kExposureSum) continue;
    raise_to_zero(output.total + measure * cells_ + first_cell, years);
    for (int slot = 0; slot < slots; ++slot) raise_to_zero(in_slot(measure, slot), years);
  }
}

// Negative weights can leave a thin class of a continuous factor with fewer than no people. It is then added
// to the next class on the way to the fullest. `by_level` points at one cell.
void Writer::settle_classes(const Factor& factor, double* by_level) const {
  const auto count = [&](int measure, int level) -> double& {
    return by_level[(measure * slots_ + factor.first_level + level) * cells_];
  };
  int fullest = 0;
  for (int level = 1; level < factor.levels; ++level) {
    if (count(Columns::kAlive, level) > count(Columns::kAlive, fullest)) fullest = level;
  }
  const auto settle = [&](int level, int next) {
    if (count(Columns::kAlive, level) >= 0) return;
    for (int measure = 0; measure < measures_; ++measure)
      count(measure, next) += std::exchange(count(measure, level), 0);
  };
  for (int level = 0; level < fullest; ++level) settle(level, level + 1);
  for (int level = factor.levels - 1; level > fullest; --level) settle(level, level - 1);
}

}  // namespace hiasim
