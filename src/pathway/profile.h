// Sorts a million rows of patients into the few combinations of categories that they have, so that R's checks
// need look at those alone.
#pragma once

#include <cstddef>
#include <vector>

#include "numeric/root.h"

namespace hiasim::pathway {

// A column's category for each row, from 1 to `count`.
struct Categories {
  const int* codes;
  int count;
};

struct Combination {
  std::size_t first_row;
  Interval ages;
};

// Numbers the combinations from 1, in their order of appearance, and writes each row's number to `ids`.
// Returns none if there are more than `most`.
std::vector<Combination> find_combinations(const std::vector<Categories>& columns, const double* ages,
                                           std::size_t rows, int most, int* ids);

}  // namespace hiasim::pathway
