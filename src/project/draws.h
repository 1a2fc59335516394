// Stratified random numbers for one subsample of one cohort.
//
// In each year and for each factor, person i draws shift + i step, modulo 1. The shift is uniform and new
// every year, so each person's own draws are independent and uniform. The step spreads any run of consecutive
// persons evenly, so that nearly the expected number of them change level. Two years can have nearly the same
// step, and then their draws go together over thousands of persons; a further shift for each block of persons
// cuts that short.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "numeric/random.h"

namespace hiasim {

struct Lattice {
  static constexpr double kRange = 0x1p32;

  std::uint32_t shift;
  std::uint32_t step;
  std::uint32_t twist;
  const std::uint32_t* given = nullptr;  // by person, in place of all the above

  std::uint32_t draw(std::uint32_t person) const {
    const std::uint32_t block = person >> 9U;
    return given != nullptr ? given[person] : shift + person * step + block * block * twist;
  }
};

class Draws {
 public:
  Draws(const Stream& stream, int years, std::size_t factors) : factors_(factors) {
    lattices_.reserve(years * factors);
    for (std::size_t i = 0; i < years * factors; ++i) {
      const std::uint64_t shifts = stream.bits(2 * i);
      lattices_.push_back({static_cast<std::uint32_t>(shifts), even_step(stream.bits(2 * i + 1)),
                           static_cast<std::uint32_t>(shifts >> 32U)});
    }
  }

  const Lattice& of(int t, int factor) const { return lattices_[t * factors_ + factor]; }

  void replace(int t, int factor, std::vector<std::uint32_t> by_person) {
    lattices_[t * factors_ + factor].given = given_.emplace_back(std::move(by_person)).data();
  }

 private:
  // A random continued fraction with terms from 1 to 4. Such a number is far from all simple fractions, which
  // is what makes its multiples spread evenly.
  static std::uint32_t even_step(std::uint64_t bits) {
    std::uint64_t numerator = 1;
    std::uint64_t denominator = 2;
    for (int term = 0; term < 20; ++term, bits >>= 2U) {
      const std::uint64_t next = (1 + (bits & 3U)) * denominator + numerator;
      numerator = denominator;
      denominator = next;
    }
    return static_cast<std::uint32_t>(Lattice::kRange * static_cast<double>(numerator) /
                                      static_cast<double>(denominator));
  }

  std::size_t factors_;
  std::vector<Lattice> lattices_;
  std::vector<std::vector<std::uint32_t>> given_;
};

}  // namespace hiasim
