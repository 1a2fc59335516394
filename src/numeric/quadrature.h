// Gauss-Legendre quadrature on [0, 1].
#pragma once

#include <vector>

namespace hiasim {

struct Quadrature {
  std::vector<double> nodes;  // ascending
  std::vector<double> weights;
};

Quadrature gauss_legendre(int n);

// The largest r for which n nodes integrate exp(-r t) to within `tolerance`.
double largest_decay(int n, double tolerance);

}  // namespace hiasim
