// Counter-based random streams: a draw depends on its key and counter alone, never on earlier draws,
// threads or scenarios.
#pragma once

#include <cstdint>

namespace hiasim {

class Stream {
 public:
  explicit Stream(std::uint64_t seed) : key_(scramble(seed + kGoldenGamma)) {}

  // An independent stream for a part of this one's work, such as a cohort or a person.
  Stream child(std::uint64_t label) const { return Stream(~bits(label)); }

  std::uint64_t bits(std::uint64_t counter) const { return scramble(key_ + (counter + 1) * kGoldenGamma); }

  // Uniform on (0, 1), never at either end.
  double uniform(std::uint64_t counter) const {
    return (static_cast<double>(bits(counter) >> 12U) + 0.5) * 0x1p-52;
  }

 private:
  static constexpr std::uint64_t kGoldenGamma = 0x9e3779b97f4a7c15ULL;

  // The output function of SplitMix64 (Steele, Lea and Flood 2014, doi:10.1145/2660193.2660195).
  static std::uint64_t scramble(std::uint64_t x) {
    x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27U)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31U);
  }

  std::uint64_t key_;
};

}  // namespace hiasim
