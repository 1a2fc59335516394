// Logarithms, powers and choices for packs. Each lane's result depends on that lane alone.
#pragma once

#include <cstdint>
#include <limits>

#include "numeric/pack.h"

namespace hiasim {

// A pack's numbers where the compiler can compare them and reach their bits.
struct Opened {
  using Numbers [[gnu::vector_size(sizeof(Pack))]] = double;
  using Bits [[gnu::vector_size(sizeof(Pack))]] = std::uint64_t;

  explicit Opened(const Pack& pack) { pack.store(reinterpret_cast<double*>(&numbers)); }
  static Pack close(const Numbers& numbers) { return Pack::load(reinterpret_cast<const double*>(&numbers)); }

  Numbers numbers;
};

// a < b ? yes : no
inline Pack if_less(const Pack& a, const Pack& b, const Pack& yes, const Pack& no) {
  return Opened::close(Opened(a).numbers < Opened(b).numbers ? Opened(yes).numbers : Opened(no).numbers);
}

// With x = 2^n m and m between 0.71 and 1.41, log x = n ln 2 + 2 atanh(s), where s = (m - 1) / (m + 1). For x
// from 0 to infinity; results are held within +-710.
inline Pack log(const Pack& x) {
  constexpr std::uint64_t kOne = 0x3ff0000000000000;
  constexpr std::uint64_t kRootOfHalf = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kTwoTo52 = 0x4330000000000000;  // its lowest bits count units
  const auto bits = reinterpret_cast<Opened::Bits>(Opened(x).numbers);
  const Opened::Bits exponent = (bits + (kOne - kRootOfHalf)) >> 52U;
  const Pack n = Opened::close(reinterpret_cast<Opened::Numbers>(exponent | kTwoTo52)) - (0x1p52 + 1023);
  const Pack m = Opened::close(reinterpret_cast<Opened::Numbers>(bits - (exponent << 52U) + kOne));
  const Pack s = (m - 1.0) / (m + 1.0);
  const Pack z = s * s;
  const Pack z2 = z * z;
  const Pack z4 = z2 * z2;
  const Pack low = (2.0 / 3 + z * (2.0 / 5)) + z2 * (2.0 / 7 + z * (2.0 / 9));
  const Pack high = (2.0 / 11 + z * (2.0 / 13)) + z2 * (2.0 / 15 + z * (2.0 / 17));
  const Pack series = low + z4 * (high + z4 * (2.0 / 19));
  return n * 0.6931471805599453 + (2.0 * s + (s * z) * series);
}

// For a finite x above -1. The second term puts back what rounding 1 + x has lost.
inline Pack log1p(const Pack& x) {
  const Pack sum = 1.0 + x;
  return log(sum) + (x - (sum - 1.0)) / sum;
}

// Near 0, where exp(x) - 1 cancels, the series is used.
inline Pack expm1(const Pack& x) {
  Pack series = 1.0;
#pragma GCC unroll 9
  for (int k = 10; k > 1; --k) series = 1.0 + (x * (1.0 / k)) * series;
  return if_less(x * x, 0.01, x * series, exp(x) - 1.0);
}

// For x from 0 to infinity, and y above 0.
inline Pack pow(const Pack& x, const Pack& y) {
  const Pack finite = if_less(x, std::numeric_limits<double>::infinity(), exp(y * log(x)), x);
  return if_less(0.0, x, finite, x);
}

}  // namespace hiasim
