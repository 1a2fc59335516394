// What a net drift needs on top of its estimate to keep one subsample's mean on the input.
//
// The estimate foresees only the deaths that a relative risk on death implies for the input's distribution. A
// cohort also loses people to the factor's diseases, and its spread need not be the input's. So the first
// simulation of a subsample, under net drift alone, finds what is missing each year, and the others add the
// same.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace hiasim {

class Corrections {
 public:
  // Unless they are to be found, all are zero.
  Corrections(int years, std::size_t factors, bool to_be_found)
      : factors_(factors), values_(years * factors, to_be_found ? std::nullopt : std::optional<double>(0)) {}

  // For the change from t to t + 1; empty until found.
  std::optional<double>& of(int t, int factor) { return values_[t * factors_ + factor]; }

 private:
  std::size_t factors_;
  std::vector<std::optional<double>> values_;
};

}  // namespace hiasim
