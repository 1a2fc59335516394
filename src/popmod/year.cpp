#include "popmod/year.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace hiasim::popmod {
namespace {

constexpr int kMostStages = 6;
using ByStage = std::array<double, kMostStages>;

struct ButcherTableau {
  int stages;
  std::array<ByStage, kMostStages> coupling;
  ByStage weight;
  ByStage embedded_weight;  // of the method one order lower; `weight` again if there is none
};

constexpr ByStage kClassicalWeight{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
constexpr ButcherTableau kClassical{
    4, {{{}, {0.5}, {0, 0.5}, {0, 0, 1}}}, kClassicalWeight, kClassicalWeight};

constexpr ButcherTableau kFehlberg{6,
                                   {{{},
                                     {1.0 / 4},
                                     {3.0 / 32, 9.0 / 32},
                                     {1932.0 / 2197, -7200.0 / 2197, 7296.0 / 2197},
                                     {439.0 / 216, -8, 3680.0 / 513, -845.0 / 4104},
                                     {-8.0 / 27, 2, -3544.0 / 2565, 1859.0 / 4104, -11.0 / 40}}},
                                   {16.0 / 135, 0, 6656.0 / 12825, 28561.0 / 56430, -9.0 / 50, 2.0 / 55},
                                   {25.0 / 216, 0, 1408.0 / 2565, 2197.0 / 4104, -1.0 / 5, 0}};

void add(ByState& sum, double factor, const ByState& x) {
  for (int state = 0; state < kStates; ++state) sum[state] += factor * x[state];
}

void solve_exactly(const RateMatrix<double>& q, Outcome& outcome) {
  const SeriesPlan plan = SeriesPlan::for_norm(2 * *std::max_element(q.exit.begin(), q.exit.end()));
  const double step = 1.0 / plan.steps;
  // The term in (t / step)^k integrates to step / (k + 1) times its coefficient.
  const auto integrate = [&](int k, const double* term) {
    for (int state = 0; state < kStates; ++state) outcome.person_years[state] += step * term[state] / (k + 1);
  };
  std::array<double, 2 * std::size_t{kStates}> scratch{};
  for (int i = 0; i < plan.steps; ++i) {
    series_step(q, step, plan.terms, outcome.survivors.data(), scratch.data(), integrate);
  }
  outcome.time_at_risk = outcome.person_years;
}

ByState derivative(const RateMatrix<double>& q, const ByState& persons) {
  ByState change{};
  for (int state = 0; state < kStates; ++state) change[state] = -q.exit[state] * persons[state];
  for (std::size_t e = 0; e < q.edges.size(); ++e)
    change[q.edges[e].to] += q.rate[e] * persons[q.edges[e].from];
  return change;
}

// Returns the step's local error, summed over states.
double runge_kutta_step(const RateMatrix<double>& q, const ButcherTableau& method, double step,
                        Outcome& outcome) {
  const ByState start = outcome.survivors;
  std::array<ByState, kMostStages> slope{};
  ByState error{};
  for (int i = 0; i < method.stages; ++i) {
    ByState stage = start;
    for (int j = 0; j < i; ++j) add(stage, step * method.coupling[i][j], slope[j]);
    slope[i] = derivative(q, stage);
    add(outcome.survivors, step * method.weight[i], slope[i]);
    add(outcome.time_at_risk, step * method.weight[i], stage);
    add(error, step * (method.weight[i] - method.embedded_weight[i]), slope[i]);
  }
  double size = 0;
  for (const double part : error) size += std::abs(part);
  return size;
}

// Person-years follow Simpson's 3/8 rule: each three steps weigh their four points 1, 3, 3, 1.
double solve_by_runge_kutta(const RateMatrix<double>& q, Solver solver, Outcome& outcome) {
  const ButcherTableau& method = solver.method == Method::kFehlberg45 ? kFehlberg : kClassical;
  const double step = 1.0 / solver.steps;
  double error = 0;
  for (int panel = 0; panel < solver.steps / 3; ++panel) {
    add(outcome.person_years, 3 * step / 8, outcome.survivors);
    for (const double weight : {3, 3, 1}) {
      error += runge_kutta_step(q, method, step, outcome);
      add(outcome.person_years, weight * 3 * step / 8, outcome.survivors);
    }
  }
  return error;
}

}  // namespace

Year::Year(const Hazards& hazards, Solver solver) : hazards_(hazards) {
  const RateMatrix<double> q = hazards.rate_matrix();
  for (int start = 0; start < kStates; ++start) {
    Outcome& person = per_person_[start];
    person.survivors[start] = 1;
    if (solver.method == Method::kExact) {
      solve_exactly(q, person);
    } else {
      error_estimate_ = std::max(error_estimate_, solve_by_runge_kutta(q, solver, person));
    }
  }
}

Outcome Year::outcome(const ByState& persons) const {
  Outcome all;
  for (int start = 0; start < kStates; ++start) {
    add(all.survivors, persons[start], per_person_[start].survivors);
    add(all.person_years, persons[start], per_person_[start].person_years);
    add(all.time_at_risk, persons[start], per_person_[start].time_at_risk);
  }
  return all;
}

}  // namespace hiasim::popmod
