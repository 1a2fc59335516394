// Gauss-Legendre quadrature on [0, 1].
#pragma once

#include <vector>

namespace hiasim {

struct Quadrature {
  std::vector<double> nodes;  // ascending
  std::vector<double> weights;
};

Quadrature gauss_legendre(int n);

// The smallest rule that integrates a mixture of exp(-r t), with r up to `rate`, to a relative 1e-10.
const Quadrature& rule_for_decay(double rate);

}  // namespace hiasim
