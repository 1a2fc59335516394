#include "project/output.h"

#include <algorithm>
#include <cmath>

namespace hiasim {
namespace {

// One measure in one slot of a tally, by year.
struct Series {
  const double* first;
  std::size_t stride;
  double scale;
  double least;

  double operator[](int t) const { return std::max(scale * first[t * stride], least); }
};

void add_series(const Series& series, double sign, int years, double* to) {
  for (int t = 0; t < years; ++t) to[t] += sign * series[t];
}

}  // namespace

Writer::Writer(const Structure& model, const Detail& detail, std::size_t cells, bool differences)
    : cells_(cells),
      differences_(differences),
      measures_(Columns(model, detail).count),
      slots_(slot_count(model, detail)),
      first_factor_slots_(model.factors.empty() ? 1 : model.factors[0].levels) {}

void Writer::write(const std::vector<Tally>& halves, double scale, std::size_t first_cell, int years,
                   const Output& output) const {
  for (int measure = 0; measure < measures_; ++measure) {
    // Counts that are differences can come out a rounding error below zero.
    const double least = differences_ || measure == Columns::kExposureSum ? -HUGE_VAL : 0;
    // Sums the slots from `first` up to `end`. The second half counts with the sign given.
    const auto sum_slots = [&](int first, int end, double sign, double* to) {
      std::fill_n(to, years, 0);
      for (int slot = first; slot < end; ++slot) {
        for (const Tally& half : halves) {
          const Series series{half.sums(0, slot) + measure, half.year_width(), scale, least};
          add_series(series, &half == halves.data() ? 1 : sign, years, to);
        }
      }
    };
    const std::size_t place = measure * cells_ + first_cell;
    sum_slots(0, first_factor_slots_, 1, output.total + place);
    if (output.noise != nullptr) sum_slots(0, first_factor_slots_, -1, output.noise + place);
    for (int slot = 0; output.by_level != nullptr && slot < slots_; ++slot)
      sum_slots(slot, slot + 1, 1, output.by_level + (measure * slots_ + slot) * cells_ + first_cell);
  }
}

}  // namespace hiasim
