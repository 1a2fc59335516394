// The standard normal distribution.
#pragma once

#include <cstdint>
#include <vector>

namespace hiasim {

double normal_density(double z);
double normal_probability(double z);
double normal_quantile(double p);

// The means of n equally likely slices, ascending, and widened to a variance of exactly 1.
std::vector<double> normal_slices(int n);

// A normal draw from 32 random bits: one of 4096 slices, so that it costs a single look-up.
inline double normal_draw(std::uint32_t bits) {
  static const std::vector<double> slices = normal_slices(4096);
  return slices[bits >> 20U];
}

}  // namespace hiasim
