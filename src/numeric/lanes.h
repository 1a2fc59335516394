// Four doubles as the processor holds them: whole in one AVX2 register, or in two halves for SSE2 and NEON.
//
// A compiler keeps a vector that is wider than its registers in memory, so each kind has a type of its own.
// Code that depends on the choice lies in the namespace HIASIM_LANES, and one program can then hold both.
#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>

// GCC misaligns the stack for AVX on Windows.
#if defined(__x86_64__) && !defined(_WIN32)
#define HIASIM_MAY_HAVE_AVX2
#endif

// With a sanitizer's checks in it, a flattened kernel takes GCC over ten minutes.
#ifdef __SANITIZE_ADDRESS__
#define HIASIM_FLATTEN
#else
#define HIASIM_FLATTEN [[gnu::flatten]]
#endif

namespace hiasim {

inline bool use_avx2() {
#ifdef HIASIM_MAY_HAVE_AVX2
  // NOLINTNEXTLINE(concurrency-mt-unsafe): only R sets variables, and it waits while workers run
  static const bool use = std::getenv("HIASIM_NO_AVX2") == nullptr && __builtin_cpu_supports("avx2") != 0 &&
                          __builtin_cpu_supports("fma") != 0;
  return use;
#else
  return false;
#endif
}

}  // namespace hiasim

#if defined(HIASIM_MAY_HAVE_AVX2) && !defined(HIASIM_IN_HALVES)
#define HIASIM_LANES whole

namespace hiasim::whole {

class alignas(32) Lanes {
 public:
  using Vector [[gnu::vector_size(32)]] = double;
  using Bits [[gnu::vector_size(32)]] = std::uint64_t;

  Lanes() = default;
  Lanes(double a, double b, double c, double d) : all_{a, b, c, d} {}
  // GCC would fill {x, x, x, x} lane by lane, having settled on that before it knows about AVX2; as part of a
  // sum it is one broadcast.
  explicit Lanes(double x) : all_(x + Vector{}) {}
  // Copies are written out for two reasons. Lanes are then passed in memory, so that code with and without
  // AVX can call each other; and they are copied as one vector, where GCC would copy a struct in halves.
  // NOLINTBEGIN(modernize-use-equals-default)
  Lanes(const Lanes& other) : all_(other.all_) {}
  Lanes& operator=(const Lanes& other) {
    all_ = other.all_;
    return *this;
  }
  // NOLINTEND(modernize-use-equals-default)
  ~Lanes() = default;

  // `f(result, a, b)` computes on one register.
  template <class Function>
  static Lanes each(const Lanes& a, const Lanes& b, Function f) {
    Lanes result;
    f(result.all_, a.all_, b.all_);
    return result;
  }

  double operator[](int lane) const { return all_[lane]; }
  void load(const double* from) { all_ = *reinterpret_cast<const Unaligned*>(from); }
  void store(double* to) const { *reinterpret_cast<Unaligned*>(to) = all_; }

  bool operator==(const Lanes& other) const {
    const auto same = all_ == other.all_;
    return (same[0] & same[1] & same[2] & same[3]) != 0;
  }

  // Lane i of the j-th becomes lane j of the i-th.
  static void transpose(Lanes& a, Lanes& b, Lanes& c, Lanes& d) {
    const Lanes even_low = pick<0, 4, 2, 6>(a, b);
    const Lanes odd_low = pick<1, 5, 3, 7>(a, b);
    const Lanes even_high = pick<0, 4, 2, 6>(c, d);
    const Lanes odd_high = pick<1, 5, 3, 7>(c, d);
    a = pick<0, 1, 4, 5>(even_low, even_high);
    b = pick<0, 1, 4, 5>(odd_low, odd_high);
    c = pick<2, 3, 6, 7>(even_low, even_high);
    d = pick<2, 3, 6, 7>(odd_low, odd_high);
  }

 private:
  using Unaligned [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;

  // Some of the eight lanes of two.
  template <int... kPicked>
  static Lanes pick(const Lanes& a, const Lanes& b) {
    Lanes result;
#ifdef __clang__
    result.all_ = __builtin_shufflevector(a.all_, b.all_, kPicked...);
#else
    result.all_ = __builtin_shuffle(a.all_, b.all_, Bits{kPicked...});
#endif
    return result;
  }

  Vector all_;
};

template <class Work>
#ifndef __clang__
// Left to vectorise by itself, GCC turns quick broadcasts from memory into slow shuffles.
[[gnu::optimize("no-tree-slp-vectorize")]]
#endif
[[gnu::target("avx2,fma")]] HIASIM_FLATTEN void
run_with_avx2(const Work& work) {
  work();
}

// Runs `work`, with all that it calls in its own source file compiled for AVX2 where the processor has it.
template <class Work>
void vectorised(const Work& work) {
  use_avx2() ? run_with_avx2(work) : work();
}

}  // namespace hiasim::whole

#else
#define HIASIM_LANES halves

namespace hiasim::halves {

class Lanes {
 public:
  using Vector [[gnu::vector_size(16)]] = double;
  using Bits [[gnu::vector_size(16)]] = std::uint64_t;

  Lanes() = default;
  Lanes(double a, double b, double c, double d) : low_{a, b}, high_{c, d} {}
  explicit Lanes(double x) : low_{x, x}, high_{x, x} {}

  template <class Function>
  static Lanes each(const Lanes& a, const Lanes& b, Function f) {
    Lanes result;
    f(result.low_, a.low_, b.low_);
    f(result.high_, a.high_, b.high_);
    return result;
  }

  double operator[](int lane) const { return lane < 2 ? low_[lane & 1] : high_[lane & 1]; }
  void load(const double* from) {
    low_ = *reinterpret_cast<const Unaligned*>(from);
    high_ = *reinterpret_cast<const Unaligned*>(from + 2);
  }
  void store(double* to) const {
    *reinterpret_cast<Unaligned*>(to) = low_;
    *reinterpret_cast<Unaligned*>(to + 2) = high_;
  }

  bool operator==(const Lanes& other) const {
    const auto same = (low_ == other.low_) & (high_ == other.high_);
    return (same[0] & same[1]) != 0;
  }

  static void transpose(Lanes& a, Lanes& b, Lanes& c, Lanes& d) {
    const std::array<Lanes, 4> by_lane{Lanes(a[0], b[0], c[0], d[0]), Lanes(a[1], b[1], c[1], d[1]),
                                       Lanes(a[2], b[2], c[2], d[2]), Lanes(a[3], b[3], c[3], d[3])};
    a = by_lane[0];
    b = by_lane[1];
    c = by_lane[2];
    d = by_lane[3];
  }

 private:
  using Unaligned [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] = double;

  Vector low_;
  Vector high_;
};

template <class Work>
HIASIM_FLATTEN void vectorised(const Work& work) {
  work();
}

}  // namespace hiasim::halves
#endif
