// Four doubles that are computed on at once, and the run-time choice of vector instructions.
#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <type_traits>

namespace hiasim {

class alignas(32) Pack {
 public:
  static constexpr int kLanes = 4;

  Pack() = default;
  // Implicit, so that formulas mix packs and numbers. GCC would fill {x, x, x, x} lane by lane, having
  // settled on that before it knows about AVX2; as part of a sum or product it is one broadcast.
  Pack(double x) : lanes_(x + Lanes{}) {}
  // Copies are written out for two reasons. A Pack is then passed in memory, so that code with and without
  // AVX can call each other; and it is copied as one vector, where GCC would copy a struct in halves.
  // NOLINTBEGIN(modernize-use-equals-default)
  Pack(const Pack& other) : lanes_(other.lanes_) {}
  Pack& operator=(const Pack& other) {
    lanes_ = other.lanes_;
    return *this;
  }
  // NOLINTEND(modernize-use-equals-default)
  ~Pack() = default;

  template <class Function>
  static Pack by_lane(Function f) {
    return Pack(Lanes{f(0), f(1), f(2), f(3)});
  }

  // Four numbers that need not be aligned.
  static Pack load(const double* from) {
    Pack pack;
    pack.lanes_ = *reinterpret_cast<const Unaligned*>(from);
    return pack;
  }
  void store(double* to) const { *reinterpret_cast<Unaligned*>(to) = lanes_; }

  // Lane i of pack j becomes lane j of pack i.
  friend void transpose(std::array<Pack, kLanes>& packs) {
    const Pack even_low = pick<0, 4, 2, 6>(packs[0], packs[1]);
    const Pack odd_low = pick<1, 5, 3, 7>(packs[0], packs[1]);
    const Pack even_high = pick<0, 4, 2, 6>(packs[2], packs[3]);
    const Pack odd_high = pick<1, 5, 3, 7>(packs[2], packs[3]);
    packs[0] = pick<0, 1, 4, 5>(even_low, even_high);
    packs[1] = pick<0, 1, 4, 5>(odd_low, odd_high);
    packs[2] = pick<2, 3, 6, 7>(even_low, even_high);
    packs[3] = pick<2, 3, 6, 7>(odd_low, odd_high);
  }

  double operator[](int lane) const { return lanes_[lane]; }
  double sum() const { return (lanes_[0] + lanes_[2]) + (lanes_[1] + lanes_[3]); }
  double largest() const {
    const double even = lanes_[0] > lanes_[2] ? lanes_[0] : lanes_[2];
    const double odd = lanes_[1] > lanes_[3] ? lanes_[1] : lanes_[3];
    return even > odd ? even : odd;
  }

  Pack operator-() const { return Pack(-lanes_); }
  Pack& operator+=(const Pack& x) { return *this = *this + x; }
  Pack& operator*=(const Pack& x) { return *this = *this * x; }
  friend Pack operator+(const Pack& a, const Pack& b) { return Pack(a.lanes_ + b.lanes_); }
  friend Pack operator-(const Pack& a, const Pack& b) { return Pack(a.lanes_ - b.lanes_); }
  friend Pack operator*(const Pack& a, const Pack& b) { return Pack(a.lanes_ * b.lanes_); }
  friend Pack operator*(const Pack& a, double b) { return Pack(a.lanes_ * b); }
  friend Pack operator*(double a, const Pack& b) { return Pack(a * b.lanes_); }
  friend Pack operator/(const Pack& a, const Pack& b) { return Pack(a.lanes_ / b.lanes_); }
  friend bool operator==(const Pack& a, const Pack& b) {
    const auto same = a.lanes_ == b.lanes_;
    return (same[0] & same[1] & same[2] & same[3]) != 0;
  }
  friend bool operator!=(const Pack& a, const Pack& b) { return !(a == b); }
  friend Pack min(const Pack& a, const Pack& b) { return Pack(a.lanes_ < b.lanes_ ? a.lanes_ : b.lanes_); }
  friend Pack max(const Pack& a, const Pack& b) { return Pack(a.lanes_ > b.lanes_ ? a.lanes_ : b.lanes_); }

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
    const Bits power = (reinterpret_cast<Bits>(rounded.lanes_) + 1023U) << 52U;
    return (low + r4 * (middle + r4 * (high + r4 * (1.0 / 479001600)))) *
           Pack(reinterpret_cast<Lanes>(power));
  }

 private:
  using Lanes [[gnu::vector_size(32)]] = double;
  using Unaligned [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;
  using Bits [[gnu::vector_size(32)]] = std::uint64_t;

  explicit Pack(const Lanes& lanes) : lanes_(lanes) {}

  // Some of the eight lanes of two packs.
  template <int... kPicked>
  static Pack pick(const Pack& a, const Pack& b) {
#ifdef __clang__
    return Pack(__builtin_shufflevector(a.lanes_, b.lanes_, kPicked...));
#else
    return Pack(__builtin_shuffle(a.lanes_, b.lanes_, Bits{kPicked...}));
#endif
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

// Runs `work`, with all that it calls in its own source file compiled for AVX2 where the processor has it.
// GCC misaligns the stack for AVX on Windows, so the portable code runs there.
#if defined(__x86_64__) && !defined(_WIN32)
template <class Work>
#ifndef __clang__
// Left to vectorise by itself, GCC turns quick broadcasts from memory into slow shuffles.
[[gnu::optimize("no-tree-slp-vectorize")]]
#endif
[[gnu::target("avx2,fma"), gnu::flatten]] void
run_with_avx2(const Work& work) {
  work();
}

inline bool use_avx2() {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): only R sets variables, and it waits while workers run
  static const bool use = std::getenv("HIASIM_NO_AVX2") == nullptr && __builtin_cpu_supports("avx2") != 0 &&
                          __builtin_cpu_supports("fma") != 0;
  return use;
}

template <class Work>
void vectorised(const Work& work) {
  use_avx2() ? run_with_avx2(work) : work();
}
#else
template <class Work>
void vectorised(const Work& work) {
  work();
}
#endif

}  // namespace hiasim
