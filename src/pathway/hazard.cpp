#include "pathway/hazard.h"

#include <algorithm>
#include <cmath>

namespace hiasim::pathway {
namespace {

using BandIterator = std::vector<Band>::const_iterator;

BandIterator band_at(const std::vector<Band>& bands, double t) {
  const auto starts_later = [](double time, const Band& band) { return time < band.start; };
  return std::upper_bound(bands.begin() + 1, bands.end(), t, starts_later) - 1;
}

double piecewise_cumulative(const std::vector<Band>& bands, double t, double years) {
  const double end = t + years;
  double sum = 0;
  auto band = band_at(bands, t);
  for (; band + 1 != bands.end() && (band + 1)->start < end; ++band) {
    sum += band->rate * ((band + 1)->start - t);
    t = (band + 1)->start;
  }
  return sum + band->rate * (end - t);
}

double piecewise_wait(const std::vector<Band>& bands, double start, double target) {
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

// H(t + years) - H(t) = H(t + years) (1 - (t / (t + years))^shape), which does not cancel.
double weibull_cumulative(const Component& weibull, double t, double years) {
  const double at_end = std::pow((t + years) / weibull.scale, weibull.shape);
  return t > 0 ? -at_end * std::expm1(-weibull.shape * std::log1p(years / t)) : at_end;
}

double weibull_wait(const Component& weibull, double t, double target) {
  const double so_far = t > 0 ? std::pow(t / weibull.scale, weibull.shape) : 0;
  if (so_far > target) return t * std::expm1(std::log1p(target / so_far) / weibull.shape);
  return weibull.scale * std::pow(so_far + target, 1 / weibull.shape) - t;
}

// Under a negative shape the whole remaining hazard is finite, so the event may never come.
double gompertz_wait(double hazard, double shape, double target) {
  if (shape == 0) return target / hazard;
  const double growth = shape * target / hazard;
  return growth > -1 ? std::log1p(growth) / shape : kNever;
}

}  // namespace

double band_rate(const std::vector<Band>& bands, double t) { return band_at(bands, t)->rate; }

double Component::hazard(Moment now) const {
  const double t = reading(now);
  switch (family) {
    case Family::kWeibull:
      return shape / scale * std::pow(t / scale, shape - 1);
    case Family::kGompertz:
      return rate > 0 ? rate * std::exp(shape * t) : 0;
    case Family::kPiecewise:
      return band_rate(bands, t);
    default:
      return rate;
  }
}

double Component::cumulative(Moment now, double years) const {
  if (years <= 0) return 0;
  switch (family) {
    case Family::kWeibull:
      return weibull_cumulative(*this, reading(now), years);
    case Family::kGompertz:
      return rate > 0 && shape != 0 ? hazard(now) * std::expm1(shape * years) / shape : rate * years;
    case Family::kPiecewise:
      return piecewise_cumulative(bands, reading(now), years);
    default:
      return rate * years;
  }
}

double Component::wait(Moment now, double target) const {
  switch (family) {
    case Family::kWeibull:
      return weibull_wait(*this, reading(now), target);
    case Family::kGompertz:
      return gompertz_wait(hazard(now), shape, target);
    case Family::kPiecewise:
      return piecewise_wait(bands, reading(now), target);
    default:
      return target / rate;
  }
}

double Exit::hazard(Moment now) const {
  double sum = 0;
  for (const Component& component : components) sum += component.hazard(now);
  return sum;
}

double Exit::cumulative(Moment now, double years) const {
  double sum = 0;
  for (const Component& component : components) sum += component.cumulative(now, years);
  return sum;
}

}  // namespace hiasim::pathway
