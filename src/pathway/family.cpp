#include "pathway/family.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "numeric/pack_math.h"
#include "numeric/root.h"
#include "pathway/tails.h"

namespace hiasim::pathway {
namespace {

using BandIterator = std::vector<Band>::const_iterator;

BandIterator band_at(const std::vector<Band>& bands, double t) {
  const auto starts_later = [](double time, const Band& band) { return time < band.start; };
  return std::upper_bound(bands.begin() + 1, bands.end(), t, starts_later) - 1;
}

// Four trials of a family that has at most two parameters.
struct TrialPack {
  std::array<Pack, 2> parameters;
  Pack t;
  Pack target;
};

struct Exponential {
  static double hazard(Curve curve, double /*t*/) { return curve.parameters[0]; }
  static double cumulative(Curve curve, double /*t*/, double span) { return curve.parameters[0] * span; }
  static Pack wait(const TrialPack& trials) { return trials.target / trials.parameters[0]; }
};

// H(t) = (t / scale)^shape
struct Weibull {
  static double hazard(Curve curve, double t) {
    const double shape = curve.parameters[0];
    const double scale = curve.parameters[1];
    return shape / scale * std::pow(t / scale, shape - 1);
  }

  // H(t + span) - H(t) = H(t + span) (1 - (t / (t + span))^shape), which does not cancel.
  static double cumulative(Curve curve, double t, double span) {
    const double shape = curve.parameters[0];
    const double at_end = std::pow((t + span) / curve.parameters[1], shape);
    return t > 0 ? -at_end * std::expm1(-shape * std::log1p(span / t)) : at_end;
  }

  static Pack wait(const TrialPack& trials) {
    const auto& [shape, scale] = trials.parameters;
    const Pack& t = trials.t;
    if (t == 0.0) return scale * pow(trials.target, 1.0 / shape);
    const Pack so_far = pow(t / scale, shape);
    const Pack distant = scale * pow(so_far + trials.target, 1.0 / shape) - t;
    const Pack soon = t * expm1(log1p(trials.target / so_far) / shape);
    return if_less(trials.target, so_far, soon, distant);
  }
};

// H(t) = scale t^shape
struct WeibullPh {
  static double hazard(Curve curve, double t) {
    return curve.parameters[1] * Weibull::hazard({{curve.parameters[0], 1}, curve.pieces}, t);
  }
  static double cumulative(Curve curve, double t, double span) {
    return curve.parameters[1] * Weibull::cumulative({{curve.parameters[0], 1}, curve.pieces}, t, span);
  }
  static Pack wait(const TrialPack& trials) {
    return Weibull::wait({{trials.parameters[0], 1.0}, trials.t, trials.target / trials.parameters[1]});
  }
};

// h(t) = rate exp(shape t)
struct Gompertz {
  static double hazard(Curve curve, double t) {
    const double rate = curve.parameters[1];
    return rate > 0 ? rate * std::exp(curve.parameters[0] * t) : 0;
  }

  static double cumulative(Curve curve, double t, double span) {
    const double shape = curve.parameters[0];
    const double rate = curve.parameters[1];
    return rate > 0 && shape != 0 ? hazard(curve, t) * std::expm1(shape * span) / shape : rate * span;
  }

  // Under a negative shape the whole remaining hazard is finite, so the event may never come.
  static Pack wait(const TrialPack& trials) {
    const auto& [shape, rate] = trials.parameters;
    const Pack if_constant = trials.target / (rate * exp(shape * trials.t));
    const Pack growth = shape * if_constant;
    const Pack wait = if_less(-1.0, growth, log1p(growth) / shape, kNever);
    return if_less(growth * growth, 1e-34, if_constant, wait);
  }
};

// S(t) = 1 / (1 + (t / scale)^shape)
struct LogLogistic {
  static double odds(Curve curve, double t) { return std::pow(t / curve.parameters[1], curve.parameters[0]); }
  static double hazard(Curve curve, double t) { return Weibull::hazard(curve, t) / (1 + odds(curve, t)); }
  static double cumulative(Curve curve, double t, double span) {
    return std::log1p(Weibull::cumulative(curve, t, span) / (1 + odds(curve, t)));
  }
  static Pack wait(const TrialPack& trials) {
    const auto& [shape, scale] = trials.parameters;
    const Pack growth = if_less(trials.target, 700.0, expm1(trials.target), kNever);
    const Pack more_odds = growth * (1.0 + pow(trials.t / scale, shape));
    return Weibull::wait({trials.parameters, trials.t, more_odds});
  }
};

struct Piecewise {
  static double hazard(Curve curve, double t) { return band_rate(curve.pieces.bands, t); }

  static double cumulative(Curve curve, double t, double span) {
    const std::vector<Band>& bands = curve.pieces.bands;
    const double end = t + span;
    double sum = 0;
    auto band = band_at(bands, t);
    for (; band + 1 != bands.end() && (band + 1)->start < end; ++band) {
      sum += band->rate * ((band + 1)->start - t);
      t = (band + 1)->start;
    }
    return sum + band->rate * (end - t);
  }

  static double wait(Curve curve, double start, double target) {
    const std::vector<Band>& bands = curve.pieces.bands;
    double t = start;
    auto band = band_at(bands, t);
    for (; band + 1 != bands.end(); ++band) {
      const double in_band = band->rate * ((band + 1)->start - t);
      if (in_band >= target) break;
      target -= in_band;
      t = (band + 1)->start;
    }
    return band->rate > 0 ? (t - start) + target / band->rate : kNever;
  }
};

// The families below have no inverse in closed form. Each is its cumulative hazard, with that function's
// slope, at x = log t.

Tangent chained(Tangent outer, double inner_slope) { return {outer.value, outer.slope * inner_slope}; }

Tangent lognormal(Curve curve, double x) {
  const double sdlog = curve.parameters[1];
  return chained(normal_tail((x - curve.parameters[0]) / sdlog), 1 / sdlog);
}

Tangent gamma(Curve curve, double x) {
  return gamma_tail(curve.parameters[0], x + std::log(curve.parameters[1]), Side::kUpper);
}

// Prentice's form: with w = (x - mu) / sigma, exp(Q w) / Q^2 has a gamma distribution of shape 1 / Q^2.
Tangent generalised_gamma(Curve curve, double x) {
  const double sigma = curve.parameters[1];
  const double q = curve.parameters[2];
  const double w = (x - curve.parameters[0]) / sigma;
  if (q == 0) return lognormal(curve, x);
  if (std::abs(q) < 0.01) {
    // At so large a shape, Wilson and Hilferty's cube root is normal to within 1e-6.
    const double growth = std::expm1(q * w / 3);
    return chained(normal_tail(3 * growth / q + q / 3), (1 + growth) / sigma);
  }
  const double shape = 1 / (q * q);
  return chained(gamma_tail(shape, q * w + std::log(shape), q > 0 ? Side::kUpper : Side::kLower), q / sigma);
}

// Royston and Parmar's natural cubic spline, with a coefficient for each knot.
Tangent natural_spline(Curve curve, double x) {
  const std::vector<double>& knots = curve.pieces.knots;
  Tangent sum{curve.parameters[0] + curve.parameters[1] * x, curve.parameters[1]};
  const auto add_cube = [&](double knot, double weight) {
    const double beyond = std::max(x - knot, 0.0);
    sum.value += weight * beyond * beyond * beyond;
    sum.slope += 3 * weight * beyond * beyond;
  };
  for (std::size_t i = 1; i + 1 < knots.size(); ++i) {
    const double coefficient = curve.parameters[i + 1];
    const double lambda = (knots.back() - knots[i]) / (knots.back() - knots.front());
    add_cube(knots[i], coefficient);
    add_cube(knots.front(), -lambda * coefficient);
    add_cube(knots.back(), (lambda - 1) * coefficient);
  }
  return sum;
}

template <Tangent (*Tail)(double)>
Tangent spline(Curve curve, double x) {
  const Tangent linear = natural_spline(curve, x);
  return chained(Tail(linear.value), linear.slope);
}

template <Tangent (*Total)(Curve, double)>
struct InLogTime {
  static constexpr double kFarthest = 60;

  static double total(Curve curve, double t) { return t > 0 ? Total(curve, std::log(t)).value : 0; }

  static double hazard(Curve curve, double t) {
    t = std::max(t, std::exp(-kFarthest));
    return Total(curve, std::log(t)).slope / t;
  }

  static double cumulative(Curve curve, double t, double span) {
    return std::max(total(curve, t + span) - total(curve, t), 0.0);
  }

  // log H is nearly straight in log t, so Newton's method needs few steps.
  static double wait(Curve curve, double t, double target) {
    const double goal = total(curve, t) + target;
    const auto excess = [&](double x) {
      const Tangent at = Total(curve, x);
      const double miss = std::log(at.value / goal);
      return Tangent{std::abs(miss) < 1e-12 ? 0 : miss, at.slope / at.value};
    };
    const double earliest = t > 0 ? std::log(t) : -kFarthest;
    const double x = increasing_root(excess, {earliest, kFarthest}, 0);
    return x < kFarthest - 1 ? std::exp(x) - t : kNever;
  }
};

template <class Form>
void solve_singly(const Pieces& pieces, Trials& trials) {
  for (std::size_t i = 0; i < trials.count; ++i) {
    const double target = trials.target[i];
    const double wait =
        target < kNever ? Form::wait({*trials.parameters[i], pieces}, trials.t[i], target) : kNever;
    trials.wait[i] = wait < kNever ? std::max(wait, 0.0) : kNever;
  }
}

// A form may answer NaN for never.
template <class Form>
void solve_in_packs(const Pieces& /*pieces*/, Trials& trials) {
  const std::size_t count = trials.count;
  std::fill_n(&trials.parameters[count], Pack::kLanes, trials.parameters.front());
  std::fill_n(&trials.t[count], Pack::kLanes, 0);
  vectorised([count, parameters = trials.parameters.data(), t = trials.t.data(),
              target = trials.target.data(), wait = trials.wait.data()] {
    for (std::size_t i = 0; i < count; i += Pack::kLanes) {
      const auto parameter = [&](int index) {
        return Pack::by_lane([&](int lane) { return (*parameters[i + lane])[index]; });
      };
      const Pack answer =
          Form::wait({{parameter(0), parameter(1)}, Pack::load(t + i), Pack::load(target + i)});
      if_less(answer, kNever, max(answer, 0.0), kNever).store(wait + i);
    }
  });
}

template <class Form>
constexpr Family closed(std::string_view name) {
  return {name, Form::hazard, Form::cumulative, solve_in_packs<Form>, false};
}

template <Tangent (*Total)(Curve, double)>
constexpr Family searched(std::string_view name) {
  return {name, InLogTime<Total>::hazard, InLogTime<Total>::cumulative, solve_singly<InLogTime<Total>>, true};
}

constexpr std::array kFamilies{
    closed<Exponential>("exponential"),
    closed<Weibull>("weibull"),
    closed<WeibullPh>("weibull_ph"),
    closed<Gompertz>("gompertz"),
    closed<LogLogistic>("loglogistic"),
    Family{"piecewise", Piecewise::hazard, Piecewise::cumulative, solve_singly<Piecewise>, false},
    searched<lognormal>("lognormal"),
    searched<gamma>("gamma"),
    searched<generalised_gamma>("gengamma"),
    searched<spline<extreme_value_tail>>("spline"),
    searched<spline<logistic_tail>>("spline_odds"),
    searched<spline<normal_tail>>("spline_normal"),
};

}  // namespace

void Trials::resize(std::size_t trials) {
  count = trials;
  const std::size_t room = std::max(count + Pack::kLanes, t.size());
  parameters.resize(room);
  t.resize(room);
  target.resize(room);
  wait.resize(room);
}

double band_rate(const std::vector<Band>& bands, double t) { return band_at(bands, t)->rate; }

const Family& find_family(std::string_view name) {
  for (const Family& family : kFamilies) {
    if (family.name == name) return family;
  }
  throw std::invalid_argument("unknown family");
}

}  // namespace hiasim::pathway
