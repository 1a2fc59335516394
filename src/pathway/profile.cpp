#include "pathway/profile.h"

#include <algorithm>

namespace hiasim::pathway {

std::vector<Combination> find_combinations(const std::vector<Categories>& columns, const double* ages,
                                           std::size_t rows, int most, int* ids) {
  std::fill_n(ids, rows, 1);
  int count = 1;
  for (const Categories& column : columns) {
    const int* const codes = column.codes;
    if (std::equal(codes + 1, codes + rows, codes)) continue;
    const auto categories = static_cast<std::size_t>(column.count);
    std::vector<int> numbers(count * categories);
    count = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      int& number = numbers[(ids[row] - 1) * categories + codes[row] - 1];
      if (number == 0) number = ++count;
      ids[row] = number;
    }
    if (count > most) return {};
  }
  std::vector<Combination> found;
  for (std::size_t row = 0; row < rows; ++row) {
    const auto index = static_cast<std::size_t>(ids[row] - 1);
    if (index == found.size()) found.push_back({row, {ages[row], ages[row]}});
    Interval& range = found[index].ages;
    if (ages[row] < range.lower) range.lower = ages[row];
    if (ages[row] > range.upper) range.upper = ages[row];
  }
  return found;
}

}  // namespace hiasim::pathway
