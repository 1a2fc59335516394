// A row of numbers that needs no allocation while they are few. Estimation makes hundreds of such rows for
// each age and sex, mostly with one number for each level or disease, and allocating them cost more than the
// sums.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace hiasim {

class Values {
 public:
  Values() = default;
  explicit Values(std::size_t count, double value = 0)
      : size_(count), many_(count > kFew ? count : 0, value) {
    few_.fill(value);
  }

  std::size_t size() const { return size_; }
  double* data() { return size_ > kFew ? many_.data() : few_.data(); }
  const double* data() const { return size_ > kFew ? many_.data() : few_.data(); }
  double& operator[](std::size_t i) { return data()[i]; }
  const double& operator[](std::size_t i) const { return data()[i]; }
  double* begin() { return data(); }
  double* end() { return data() + size_; }
  const double* begin() const { return data(); }
  const double* end() const { return data() + size_; }

 private:
  static constexpr std::size_t kFew = 8;

  std::size_t size_ = 0;
  std::vector<double> many_;
  std::array<double, kFew> few_{};
};

// The sum of term(i) for i below `count`. In four parts, so that no addition waits for the last.
template <class Term>
auto sum_over(std::size_t count, const Term& term) {
  using Number = decltype(term(count));
  std::array<Number, 4> sums{0.0, 0.0, 0.0, 0.0};
  std::size_t i = 0;
  for (; i + 4 <= count; i += 4) {
#pragma GCC unroll 4
    for (std::size_t j = 0; j < 4; ++j) sums[j] += term(i + j);
  }
  for (; i < count; ++i) sums[0] += term(i);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

inline double inner_product(const double* a, const double* b, std::size_t count) {
  return sum_over(count, [=](std::size_t i) { return a[i] * b[i]; });
}

}  // namespace hiasim
