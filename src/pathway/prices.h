// What a year in a state or on a treatment is worth, and an entry into it: a cost or a utility, discounted.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "pathway/tally.h"

namespace hiasim::pathway {

class Prices {
 public:
  // Both arrays are [year, row, sex], with the bins and the rows of the yearly Occupancy.
  Prices(const double* per_year, const double* per_entry, int rows) : rows_(rows), cells_(cell(0, 0, 2)) {
    double so_far = 0;
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      if (i % kYears == 0) so_far = 0;
      cells_[i] = {per_year[i], per_entry[i], so_far};
      so_far += per_year[i];
    }
  }

  double of_entry(int row, int sex, double time) const {
    return cells_[cell(year_of(time), row, sex)].per_entry;
  }

  // The entry and the years.
  double of_spell(int row, int sex, double start, double stop) const {
    return of_entry(row, sex, start) + (up_to(row, sex, stop) - up_to(row, sex, start));
  }

 private:
  static constexpr int kYears = bin_count(Axis::kYear);

  struct Cell {
    double per_year;
    double per_entry;
    double before;  // the sum of `per_year` over the earlier years
  };

  static int year_of(double time) { return static_cast<int>(std::min(time, kYears - 1.0)); }
  std::size_t cell(int year, int row, int sex) const { return (sex * rows_ + row) * kYears + year; }

  double up_to(int row, int sex, double time) const {
    const int year = year_of(time);
    const Cell& at = cells_[cell(year, row, sex)];
    return at.before + at.per_year * (time - year);
  }

  std::size_t rows_;
  std::vector<Cell> cells_;
};

}  // namespace hiasim::pathway
