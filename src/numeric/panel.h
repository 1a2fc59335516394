// An interval with Gauss-Legendre nodes, on which a function is the polynomial through its values at those
// nodes.
#pragma once

#include <array>

namespace hiasim {

struct Panel {
  static constexpr int kHighestOrder = 6;
  using ByNode = std::array<double, kHighestOrder>;

  double lower;
  double upper;
  int order;  // the number of nodes

  double width() const { return upper - lower; }
  double node(int i) const;
  double weight(int i) const;  // in an integral over the panel

  // Lagrange's polynomials: each node's part in the value at `x`.
  ByNode parts_at(double x) const;

  // The density at `x` of a mass of 1 on each node.
  ByNode densities_at(double x) const;

  bool operator==(const Panel& other) const {
    return lower == other.lower && upper == other.upper && order == other.order;
  }
};

}  // namespace hiasim
