#include "pathway/constraint.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/quadrature.h"

namespace hiasim::pathway {
namespace {

double sum(const std::vector<double>& x) { return std::accumulate(x.begin(), x.end(), 0.0); }

double total_cumulative(const std::vector<Exit>& exits, Moment start, double years) {
  double total = 0;
  for (const Exit& exit : exits) total += exit.cumulative(start, years);
  return total;
}

// The sub-distributions F_k = integral of h_k S, by adaptive quadrature.
class SubDistributions {
 public:
  SubDistributions(const std::vector<Exit>& exits, Moment start, double period, double tolerance)
      : values(exits.size()), exits_(exits) {
    for (const Exit& exit : exits)
      allowed_.push_back(tolerance * std::min(exit.cumulative(start, period), 1.0));
    std::vector<Panel> panels{{start, period, 1}};
    for (int splits = 0; !panels.empty();) {
      const Panel panel = panels.back();
      panels.pop_back();
      if (add(panel, splits == kMostSplits)) continue;
      ++splits;
      // A Weibull hazard may be singular on entry, so the mesh closes in on that point fast.
      const double left = panel.width / (panel.start.in_state == 0 ? 4 : 2);
      const double survival = panel.survival * std::exp(-total_cumulative(exits, panel.start, left));
      panels.push_back({panel.start.after(left), panel.width - left, survival});
      panels.push_back({panel.start, left, panel.survival});
    }
  }

  std::vector<double> values;

 private:
  static constexpr int kMostSplits = 500;

  struct Panel {
    Moment start;
    double width;
    double survival;  // to its start
  };

  struct Integrals {
    double hazard = 0;
    double density = 0;
  };

  std::vector<Integrals> integrate(const Panel& panel) const {
    static const Quadrature rule = gauss_legendre(6);
    std::vector<Integrals> integrals(exits_.size());
    for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
      const double years = rule.nodes[i] * panel.width;
      const double survival = std::exp(-total_cumulative(exits_, panel.start, years));
      for (std::size_t k = 0; k < exits_.size(); ++k) {
        const double hazard = rule.weights[i] * panel.width * exits_[k].hazard(panel.start.after(years));
        integrals[k].hazard += hazard;
        integrals[k].density += hazard * survival;
      }
    }
    return integrals;
  }

  // Each exit gets its exact cumulative hazard times the mean of S under its hazard, so that a hazard which
  // the rule integrates badly matters only as far as S varies. False when the panel is too coarse.
  bool add(const Panel& panel, bool regardless) {
    if (panel.survival < 1e-100) return true;
    const std::vector<Integrals> integrals = integrate(panel);
    const double leaving = -std::expm1(-total_cumulative(exits_, panel.start, panel.width));
    std::vector<double> shares(exits_.size());
    bool fine = true;
    for (std::size_t k = 0; k < exits_.size(); ++k) {
      const double exact = exits_[k].cumulative(panel.start, panel.width);
      shares[k] = integrals[k].hazard > 0 ? exact * integrals[k].density / integrals[k].hazard : exact;
      fine = fine && panel.survival * leaving * std::abs(integrals[k].hazard - exact) <= allowed_[k];
    }
    fine = fine && panel.survival * std::abs(sum(shares) - leaving) <= sum(allowed_);
    if (!fine && !regardless && std::isfinite(sum(shares))) return false;
    for (std::size_t k = 0; k < exits_.size(); ++k) values[k] += panel.survival * shares[k];
    return true;
  }

  const std::vector<Exit>& exits_;
  std::vector<double> allowed_;  // the error in one panel, by exit
};

bool same_window(const Constraint& a, const Constraint& b) {
  return a.start.age == b.start.age && a.start.in_state == b.start.in_state && a.period == b.period;
}

// Every quantity but the sub-distribution of one exit.
double closed_form(const std::vector<Exit>& exits, const Constraint& constraint) {
  double cumulative = 0;
  double at_end = 0;
  for (int k = 0; k < static_cast<int>(exits.size()); ++k) {
    if (constraint.exit != Constraint::kAnyExit && constraint.exit != k) continue;
    cumulative += exits[k].cumulative(constraint.start, constraint.period);
    at_end += exits[k].hazard(constraint.start.after(constraint.period));
  }
  switch (constraint.quantity) {
    case Quantity::kDensity:
      return at_end * std::exp(-total_cumulative(exits, constraint.start, constraint.period));
    case Quantity::kHazard:
      return constraint.period > 0 ? cumulative / constraint.period : at_end;
    case Quantity::kSurvival:
      return std::exp(-cumulative);
    default:
      return -std::expm1(-cumulative);
  }
}

// (a log(a / m) + b log(b / m)) / 2, with m the mean of a and b; by its series where that cancels.
double divergence(double a, double b) {
  const double mean = (a + b) / 2;
  if (mean == 0) return 0;
  const double gap = (a - b) / (a + b);
  if (std::abs(gap) < 1e-3) return mean / 2 * gap * gap * (1 + gap * gap / 6);
  const auto term = [mean](double x) { return x == 0 ? 0 : x * std::log(x / mean); };
  return (term(a) + term(b)) / 2;
}

}  // namespace

std::vector<double> implied_values(const std::vector<Exit>& exits, const std::vector<Constraint>& constraints,
                                   double tolerance) {
  std::vector<double> values;
  values.reserve(constraints.size());
  std::vector<double> distributions;
  const Constraint* integrated = nullptr;
  for (const Constraint& constraint : constraints) {
    if (constraint.quantity != Quantity::kDistribution || constraint.exit == Constraint::kAnyExit) {
      values.push_back(closed_form(exits, constraint));
      continue;
    }
    if (integrated == nullptr || !same_window(*integrated, constraint)) {
      distributions = SubDistributions(exits, constraint.start, constraint.period, tolerance).values;
      integrated = &constraint;
    }
    values.push_back(std::min(distributions[constraint.exit], 1.0));
  }
  return values;
}

double signed_distance(const Constraint& constraint, double fitted) {
  double total = divergence(constraint.value, fitted);
  if (constraint.is_probability()) total += divergence(1 - constraint.value, 1 - fitted);
  return std::copysign(std::sqrt(total), fitted - constraint.value);
}

}  // namespace hiasim::pathway
