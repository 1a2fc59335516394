// Writes cohorts' tallies into the arrays of a result. A cell is one cohort in one year, and the measures are
// the Columns.
#pragma once

#include <cstddef>
#include <vector>

#include "project/tally.h"

namespace hiasim {

// One scenario's arrays, cells fastest, all per person who entered the cohort.
struct Output {
  double* total;     // cell, measure
  double* by_level;  // cell, slot, measure; null if not wanted
  double* noise;     // cell, measure: half the difference between two independent halves; null if exact
};

class Writer {
 public:
  Writer(const Structure& model, const Detail& detail, std::size_t cells, bool differences);

  // Of an exact run.
  void clear(const Output& output) const;

  // `halves` holds one tally for the exact engine, and two for the microsimulation.
  void write(const std::vector<Tally>& halves, double scale, std::size_t first_cell, int years,
             const Output& output) const;

 private:
  void settle(double* by_level, int years) const;
  void settle_classes(const Factor& factor, double* by_level) const;

  const Structure& model_;
  std::size_t cells_;
  bool differences_;  // whether the tallies may be those, and so below zero
  int measures_;
  int slots_;
  int first_factor_slots_;
};

}  // namespace hiasim
