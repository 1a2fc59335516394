// Random numbers that any run of persons covers evenly, in all dimensions at once. Each person's own numbers
// are independent and uniform, so means over persons have no bias.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include "numeric/random.h"

namespace hiasim {

// The multiples of square roots of primes, from a random start.
inline double even_uniform(const Stream& stream, std::size_t person, std::size_t dimension) {
  constexpr std::array<double, 8> kSteps{0.6180339887498949, 0.4142135623730951, 0.7320508075688772,
                                         0.3027756377319946, 0.6457513110645906, 0.3166247903553998,
                                         0.5615528128088303, 0.3588989435406736};
  if (dimension >= kSteps.size()) return stream.child(dimension).uniform(person);
  const double sum = stream.uniform(dimension) + static_cast<double>(person) * kSteps[dimension];
  return std::clamp(sum - std::floor(sum), 1e-12, 1 - 1e-12);
}

// A place from 0 to count - 1 for each person, no two alike. Anyone is equally likely to get any place.
inline std::vector<std::size_t> even_places(const Stream& stream, std::size_t count, std::size_t dimension) {
  std::vector<double> keys(count);
  for (std::size_t person = 0; person < count; ++person)
    keys[person] = even_uniform(stream, person, dimension);
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return keys[a] < keys[b]; });
  const std::size_t turn = stream.child(dimension).bits(count) >> 1U;
  std::vector<std::size_t> places(count);
  for (std::size_t rank = 0; rank < count; ++rank) places[order[rank]] = (rank + turn) % count;
  return places;
}

}  // namespace hiasim
