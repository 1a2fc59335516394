#include "project/output.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace hiasim {
namespace {

// One measure of a cohort, over the slots from `first` up to `end`.
struct Series {
  int measure;
  int first;
  int end;
  int years;
};

// What multiplies the two halves, and the least that their sum may be.
struct Mixture {
  double first;
  double second;
  double least;
};

void write_sums(const std::vector<Tally>& halves, const Series& series, const Mixture& mixture, double* to) {
  const double* first = halves.front().sums(0, series.first) + series.measure;
  const double* second = halves.back().sums(0, series.first) + series.measure;
  const double of_first = mixture.first;
  const double of_second = halves.size() > 1 ? mixture.second : 0;
  const double least = mixture.least;
  const std::size_t slot_width = halves[0].slot_width();
  const std::size_t year_width = halves[0].year_width();
  const std::size_t width = (series.end - series.first) * slot_width;
  for (int t = 0, years = series.years; t < years; ++t, first += year_width, second += year_width) {
    double sum = of_first * *first + of_second * *second;
    for (std::size_t at = slot_width; at < width; at += slot_width)
      sum += of_first * first[at] + of_second * second[at];
    to[t] = std::max(sum, least);
  }
}

}  // namespace

Writer::Writer(const Structure& model, const Detail& detail, std::size_t cells, bool differences)
    : model_(model),
      cells_(cells),
      differences_(differences),
      measures_(Columns(model, detail).kept(differences)),
      slots_(slot_count(model, detail)),
      first_factor_slots_(model.factors.empty() ? 1 : model.factors[0].levels) {}

void Writer::clear(const Output& output) const {
  std::fill_n(output.total, cells_ * measures_, 0.0);
  if (output.by_level != nullptr) std::fill_n(output.by_level, cells_ * measures_ * slots_, 0.0);
}

void Writer::write(const std::vector<Tally>& halves, double scale, std::size_t first_cell, int years,
                   const Output& output) const {
  const bool settles = output.by_level != nullptr && !model_.all_factors.continuous.empty();
  for (int measure = 0; measure < measures_; ++measure) {
    // Counts that are differences can come out a rounding error below zero.
    const double least = differences_ || measure == Columns::kExposureSum ? -HUGE_VAL : 0;
    const std::size_t place = measure * cells_ + first_cell;
    write_sums(halves, {measure, 0, first_factor_slots_, years}, {scale, scale, least}, output.total + place);
    if (output.noise != nullptr)
      write_sums(halves, {measure, 0, first_factor_slots_, years}, {scale, -scale, -HUGE_VAL},
                 output.noise + place);
    for (int slot = 0; output.by_level != nullptr && slot < slots_; ++slot) {
      double* to = output.by_level + (measure * slots_ + slot) * cells_ + first_cell;
      write_sums(halves, {measure, slot, slot + 1, years}, {scale, scale, settles ? -HUGE_VAL : least}, to);
    }
  }
  if (settles) settle(output.by_level + first_cell, years);
}

void Writer::settle(double* by_level, int years) const {
  for (const int f : model_.all_factors.continuous) {
    for (int t = 0; t < years; ++t) settle_classes(model_.factors[f], by_level + t);
  }
  for (int column = 0; column < measures_ * slots_; ++column) {
    if (column / slots_ == Columns::kExposureSum) continue;
    double* counts = by_level + column * cells_;
    for (int t = 0; t < years; ++t) counts[t] = std::max(counts[t], 0.0);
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
