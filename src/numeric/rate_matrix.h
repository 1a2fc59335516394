// The exact solution of a continuous-time Markov model, exp(Qt) v, for a sparse rate matrix Q.
//
// The Taylor series is summed to rounding error over steps short enough that its terms do not cancel.
// Unlike the closed forms it has no special cases at equal or zero rates. `Number` is a double, or a Pack
// that solves several models of the same shape at once.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace hiasim {

struct Edge {
  int from;
  int to;
};

template <class Number>
struct RateMatrix {
  std::vector<Edge> edges;   // moves between living states
  std::vector<Number> rate;  // by edge
  std::vector<Number> exit;  // by state: the rates of all its edges, plus its death rate
};

struct SeriesPlan {
  static constexpr double kLargestNorm = 4;  // of one step
  static constexpr int kMostTerms = 40;

  int steps;
  int terms;

  // `norm` bounds the absolute column sums of Qt; twice the largest exit rate times t always does.
  static SeriesPlan for_norm(double norm) {
    const int steps = std::max(1, static_cast<int>(std::ceil(norm / kLargestNorm)));
    // Until the first term left out, (norm / steps)^k / k!, is a rounding error.
    int terms = 1;
    double limit = 1e-15;
    for (double power = norm / steps; power > limit; power *= norm / steps) limit *= ++terms;
    return {steps, terms};
  }
};

// Replaces `state` by exp(Q step) state. `visit(k, term)` sees each term (Q step)^k state / k!, which is
// the coefficient of (t / step)^k in the path within the step. `scratch` holds two states.
template <class Number, class Visit>
void series_step(const RateMatrix<Number>& q, double step, int terms, Number* state, Number* scratch,
                 Visit visit) {
  const std::size_t states = q.exit.size();
  Number* term = scratch;
  Number* change = scratch + states;
  for (std::size_t s = 0; s < states; ++s) term[s] = state[s];
  visit(0, term);
  for (int k = 1; k < terms; ++k) {
    for (std::size_t s = 0; s < states; ++s) change[s] = -q.exit[s] * term[s];
    for (std::size_t e = 0; e < q.edges.size(); ++e)
      change[q.edges[e].to] += q.rate[e] * term[q.edges[e].from];
    const double scale = step / k;
    for (std::size_t s = 0; s < states; ++s) {
      term[s] = change[s] * scale;
      state[s] += term[s];
    }
    visit(k, term);
  }
}

}  // namespace hiasim
