#include "pathway/fit.h"

#include <algorithm>
#include <cmath>

#include "numeric/optimise.h"

namespace hiasim::pathway {
namespace {

constexpr int kChains = 8;
constexpr int kSweeps = 60;
constexpr double kSearchTolerance = 1e-3;
constexpr double kPolishTolerance = 1e-7;
constexpr Interval kLogHazard{-25, 15};

// The constant hazard that would meet a constraint if no other exit competed.
double crude_hazard(const Constraint& constraint) {
  if (!constraint.is_probability()) return constraint.value;
  const double staying = constraint.quantity == Quantity::kSurvival ? constraint.value : 1 - constraint.value;
  return -std::log(std::max(staying, 1e-6)) / constraint.period;
}

// An unknown's search coordinates: the log hazard at the centre of its constraints, and a slope. These are
// nearly independent, which the family's own parameters are not.
class Coordinates {
 public:
  Coordinates(const Unknown& unknown, const std::vector<Constraint>& constraints) : form_(unknown.form) {
    const auto is_own = [&](const Constraint& constraint) { return constraint.exit == unknown.exit; };
    const bool has_own = std::any_of(constraints.begin(), constraints.end(), is_own);
    double count = 0;
    for (const Constraint& constraint : constraints) {
      last_ = std::max(last_, constraint.start.reading(form_.clock) + constraint.period);
      if (has_own && !is_own(constraint)) continue;
      ++count;
      centre_ += constraint.start.reading(form_.clock) + constraint.period / 2;
      level_ += std::log(std::clamp(crude_hazard(constraint), 1e-6, 1e5));
    }
    centre_ = std::max(centre_ / count, 1e-3);
    level_ /= count;
  }

  // `tilt` is the first slope: positive for a hazard that rises.
  void append_start(double tilt, std::vector<double>& x, std::vector<Interval>& bounds) const {
    const std::size_t levels = std::max<std::size_t>(form_.pieces.bands.size(), 1);
    x.insert(x.end(), levels, level_);
    bounds.insert(bounds.end(), levels, kLogHazard);
    if (!is("weibull") && !is("gompertz")) return;
    bounds.push_back(slope_bounds());
    x.push_back(std::clamp(tilt, bounds.back().lower, bounds.back().upper));
  }

  // Reads this unknown's coordinates and moves `x` past them.
  Component read(std::vector<double>::const_iterator& x) const {
    Component component = form_;
    for (Band& band : component.pieces.bands) band.rate = std::exp(*x++);
    if (is("piecewise")) return component;
    const double level = std::exp(*x++);
    component.values.parameters = {level};
    if (is("weibull")) {
      const double shape = std::exp(*x++);
      component.values.parameters = {shape, centre_ * std::pow(shape / (level * centre_), 1 / shape)};
    } else if (is("gompertz")) {
      const double shape = std::sinh(*x++) / spread();
      // Time in a state may span days to decades, and a hazard that fades in days is best told at entry.
      const double rate = form_.clock == Clock::kAge ? level * std::exp(-shape * centre_) : level;
      component.values.parameters = {shape, rate};
    }
    return component;
  }

 private:
  bool is(std::string_view family) const { return form_.family->name == family; }
  double spread() const { return form_.clock == Clock::kAge ? last_ / 4 : last_; }

  // These keep every parameter and hazard within the range of a double.
  Interval slope_bounds() const {
    if (is("weibull")) return {std::log(0.1), std::log(50.0)};
    return {form_.clock == Clock::kAge ? -4.0 : -12.0, 4};
  }

  Component form_;
  double centre_ = 0;
  double last_ = 1e-3;
  double level_ = 0;
};

class Search {
 public:
  explicit Search(const FitProblem& problem) : problem_(problem) {
    for (const Unknown& unknown : problem.unknowns) coordinates_.emplace_back(unknown, problem.constraints);
  }

  // The first chain skips the annealing, which could lead it out of the basin of the crude hazards.
  std::vector<double> run_chain(const Task& task, const Stream& stream) const {
    std::vector<double> x;
    std::vector<Interval> bounds;
    for (std::size_t i = 0; i < coordinates_.size(); ++i) {
      coordinates_[i].append_start(3 * stream.uniform(i) - 1.5, x, bounds);
    }
    if (task.index > 0) x = anneal(criterion(bounds, kSearchTolerance), x, kSweeps, stream.child(0));
    return task.stopped() ? x : polish(criterion(bounds, kPolishTolerance), x);
  }

  Fit evaluate(const std::vector<double>& x) const {
    Fit fit{components(x), {}, {}};
    fit.fitted = implied_values(exits(fit.components), problem_.constraints, kPolishTolerance);
    for (const double residual : residuals(fit.fitted)) fit.divergences.push_back(residual * residual);
    return fit;
  }

  SumOfSquares criterion(const std::vector<Interval>& bounds, double tolerance) const {
    return {[this, tolerance](const std::vector<double>& x) {
              return residuals(implied_values(exits(components(x)), problem_.constraints, tolerance));
            },
            bounds};
  }

 private:
  std::vector<Component> components(const std::vector<double>& x) const {
    std::vector<Component> found;
    found.reserve(coordinates_.size());
    auto next = x.cbegin();
    for (const Coordinates& coordinates : coordinates_) found.push_back(coordinates.read(next));
    return found;
  }

  std::vector<Exit> exits(const std::vector<Component>& found) const {
    std::vector<Exit> all = problem_.exits;
    for (std::size_t i = 0; i < found.size(); ++i)
      all[problem_.unknowns[i].exit].components.push_back(found[i]);
    return all;
  }

  std::vector<double> residuals(std::vector<double> fitted) const {
    for (std::size_t i = 0; i < fitted.size(); ++i) {
      const Constraint& constraint = problem_.constraints[i];
      fitted[i] = std::sqrt(constraint.weight) * signed_distance(constraint, fitted[i]);
    }
    return fitted;
  }

  const FitProblem& problem_;
  std::vector<Coordinates> coordinates_;
};

}  // namespace

Fit fit(const FitProblem& problem, const Stream& stream, const Workers& workers) {
  const Search search(problem);
  std::vector<std::vector<double>> ends(kChains);
  parallel_for(kChains, workers, [&](const Task& task) {
    ends[task.index] = search.run_chain(task, stream.child(task.index));
  });
  const SumOfSquares criterion = search.criterion({}, kPolishTolerance);
  const auto fits_better = [&](const std::vector<double>& a, const std::vector<double>& b) {
    return criterion.value(a) < criterion.value(b);
  };
  return search.evaluate(*std::min_element(ends.begin(), ends.end(), fits_better));
}

}  // namespace hiasim::pathway
