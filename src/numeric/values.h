// A row of numbers that needs no allocation while they are few. Estimation makes hundreds of such rows for
// each age and sex, mostly with one number for each level or disease, and allocating them cost more than the
// sums.
#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace hiasim {

template <class Value, std::size_t kFew>
class Few {
 public:
  Few() = default;
  explicit Few(std::size_t count, const Value& value = {})
      : size_(count), many_(count > kFew ? count : 0, value) {
    few_.fill(value);
  }

  void push_back(Value value) {
    if (size_ == kFew) many_.assign(few_.begin(), few_.end());
    if (size_ < kFew) {
      few_[size_] = std::move(value);
    } else {
      many_.push_back(std::move(value));
    }
    ++size_;
  }

  std::size_t size() const { return size_; }
  Value* data() { return size_ > kFew ? many_.data() : few_.data(); }
  const Value* data() const { return size_ > kFew ? many_.data() : few_.data(); }
  Value& operator[](std::size_t i) { return data()[i]; }
  const Value& operator[](std::size_t i) const { return data()[i]; }
  Value* begin() { return data(); }
  Value* end() { return data() + size_; }
  const Value* begin() const { return data(); }
  const Value* end() const { return data() + size_; }

 private:
  std::size_t size_ = 0;
  std::vector<Value> many_;
  std::array<Value, kFew> few_{};
};

using Values = Few<double, 8>;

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

inline double inner_product(const Values& a, const Values& b) {
  return inner_product(a.data(), b.data(), a.size());
}

}  // namespace hiasim
