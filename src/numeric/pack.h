// Four doubles that are computed on at once.
#pragma once

#include <array>
#include <type_traits>

#include "numeric/lanes.h"

namespace hiasim::HIASIM_LANES {

class Pack {
 public:
  static constexpr int kLanes = 4;

  Pack() = default;
  Pack(double x) : lanes_(x) {}  // implicit, so that formulas mix packs and numbers

  template <class Function>
  static Pack by_lane(Function f) {
    return Pack(Lanes(f(0), f(1), f(2), f(3)));
  }

  // Four numbers that need not be aligned.
  static Pack load(const double* from) {
    Pack pack;
    pack.lanes_.load(from);
    return pack;
  }
  void store(double* to) const { lanes_.store(to); }

  // Lane i of pack j becomes lane j of pack i.
  friend void transpose(std::array<Pack, kLanes>& packs) {
    Lanes::transpose(packs[0].lanes_, packs[1].lanes_, packs[2].lanes_, packs[3].lanes_);
  }

  double operator[](int lane) const { return lanes_[lane]; }
  double sum() const { return (lanes_[0] + lanes_[2]) + (lanes_[1] + lanes_[3]); }
  double largest() const {
    const double even = lanes_[0] > lanes_[2] ? lanes_[0] : lanes_[2];
    const double odd = lanes_[1] > lanes_[3] ? lanes_[1] : lanes_[3];
    return even > odd ? even : odd;
  }

  Pack operator-() const {
    return each(*this, *this, [](Vector& to, In x, In) { to = -x; });
  }
  Pack& operator+=(const Pack& x) { return *this = *this + x; }
  Pack& operator*=(const Pack& x) { return *this = *this * x; }
  friend Pack operator+(const Pack& a, const Pack& b) {
    return each(a, b, [](Vector& to, In x, In y) { to = x + y; });
  }
  friend Pack operator-(const Pack& a, const Pack& b) {
    return each(a, b, [](Vector& to, In x, In y) { to = x - y; });
  }
  friend Pack operator*(const Pack& a, const Pack& b) {
    return each(a, b, [](Vector& to, In x, In y) { to = x * y; });
  }
  friend Pack operator*(const Pack& a, double b) {
    return each(a, a, [b](Vector& to, In x, In) { to = x * b; });
  }
  friend Pack operator*(double a, const Pack& b) { return b * a; }
  friend Pack operator/(const Pack& a, const Pack& b) {
    return each(a, b, [](Vector& to, In x, In y) { to = x / y; });
  }
  friend bool operator==(const Pack& a, const Pack& b) { return a.lanes_ == b.lanes_; }
  friend bool operator!=(const Pack& a, const Pack& b) { return !(a == b); }
  friend Pack min(const Pack& a, const Pack& b) {
    return each(a, b, [](Vector& to, In x, In y) { to = x < y ? x : y; });
  }
  friend Pack max(const Pack& a, const Pack& b) {
    return each(a, b, [](Vector& to, In x, In y) { to = x > y ? x : y; });
  }
  friend Pack abs(const Pack& a) { return max(a, -a); }

  // exp(x) = 2^n exp(r), with n the whole number nearest to x / ln 2. Arguments are held within +-700.
  friend Pack exp(const Pack& argument) {
    const Pack x = max(min(argument, 700.0), -700.0);
    constexpr double kRounder = 0x1.8p52;  // adding it leaves n in the lowest bits
    const Pack rounded = x * 1.4426950408889634 + kRounder;
    const Pack n = rounded - kRounder;
    const Pack r = (x - n * 0x1.62e42feep-1) - n * 0x1.a39ef35793c76p-33;  // ln 2 in two parts
    const Pack r2 = r * r;
    const Pack r4 = r2 * r2;
    const Pack low = (1.0 + r) + r2 * (1.0 / 2 + r * (1.0 / 6));
    const Pack middle = (1.0 / 24 + r * (1.0 / 120)) + r2 * (1.0 / 720 + r * (1.0 / 5040));
    const Pack high = (1.0 / 40320 + r * (1.0 / 362880)) + r2 * (1.0 / 3628800 + r * (1.0 / 39916800));
    return (low + r4 * (middle + r4 * (high + r4 * (1.0 / 479001600)))) * power_of_two(rounded);
  }

 private:
  using Vector = Lanes::Vector;
  using In = const Vector&;

  explicit Pack(const Lanes& lanes) : lanes_(lanes) {}

  template <class Function>
  static Pack each(const Pack& a, const Pack& b, Function f) {
    return Pack(Lanes::each(a.lanes_, b.lanes_, f));
  }

  // 2^n, for the n in the lowest bits of `rounded`.
  static Pack power_of_two(const Pack& rounded) {
    return each(rounded, rounded, [](Vector& to, In x, In) {
      to = reinterpret_cast<Vector>((reinterpret_cast<Lanes::Bits>(x) + 1023U) << 52U);
    });
  }

  Lanes lanes_;
};

// An array of packs as the numbers that it holds.
inline double* doubles(Pack* packs) { return reinterpret_cast<double*>(packs); }
inline const double* doubles(const Pack* packs) { return reinterpret_cast<const double*>(packs); }

// From an array for each lane to an array of packs, and back.
using LaneArrays = std::array<double*, Pack::kLanes>;

inline void gather(const LaneArrays& from, int count, Pack* to) {
  int i = 0;
  for (; i + Pack::kLanes <= count; i += Pack::kLanes) {
    std::array<Pack, Pack::kLanes> block{Pack::load(from[0] + i), Pack::load(from[1] + i),
                                         Pack::load(from[2] + i), Pack::load(from[3] + i)};
    transpose(block);
#pragma GCC unroll 4
    for (int j = 0; j < Pack::kLanes; ++j) to[i + j] = block[j];
  }
  for (; i < count; ++i) to[i] = Pack::by_lane([&](int lane) { return from[lane][i]; });
}

inline void scatter(const Pack* from, int count, const LaneArrays& to) {
  int i = 0;
  for (; i + Pack::kLanes <= count; i += Pack::kLanes) {
    std::array<Pack, Pack::kLanes> block{from[i], from[i + 1], from[i + 2], from[i + 3]};
    transpose(block);
#pragma GCC unroll 4
    for (int lane = 0; lane < Pack::kLanes; ++lane) block[lane].store(to[lane] + i);
  }
  for (; i < count; ++i) {
#pragma GCC unroll 4
    for (int lane = 0; lane < Pack::kLanes; ++lane) to[lane][i] = doubles(from + i)[lane];
  }
}

// Calls `work` with `count`, as a constant if it is a common one, so that the compiler can unroll loops over
// it.
template <class Work>
void with_count(int count, const Work& work) {
  if (count == 2) return work(std::integral_constant<int, 2>());
  if (count == 4) return work(std::integral_constant<int, 4>());
  if (count == 8) return work(std::integral_constant<int, 8>());
  return work(count);
}

template <class Number, class Count>
Number sum_of(const Number* values, Count count) {
  Number sum = values[0];
  const int end = count;
#pragma GCC unroll 8
  for (int i = 1; i < end; ++i) sum += values[i];
  return sum;
}

// The sum of a[i] b[i], for a count of at least 1.
template <class Number, class Count>
Pack dot(const Number* a, const Pack* b, Count count) {
  Pack sum = a[0] * b[0];
  const int end = count;
#pragma GCC unroll 8
  for (int i = 1; i < end; ++i) sum += a[i] * b[i];
  return sum;
}

// How many packs hold `count` numbers.
constexpr int packs_for(int count) { return (count + Pack::kLanes - 1) / Pack::kLanes; }

}  // namespace hiasim::HIASIM_LANES

namespace hiasim {
using namespace HIASIM_LANES;
}
