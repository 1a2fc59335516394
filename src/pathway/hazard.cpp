#include "pathway/hazard.h"

#include <cmath>

namespace hiasim::pathway {
namespace {

double shifted(double value, Link link, double shift) {
  if (link == Link::kIdentity) return value + shift;
  const double scaled = value * std::exp(shift);
  return link == Link::kLog ? scaled : scaled / (scaled + 1 - value);
}

}  // namespace

void Component::predict(std::size_t row, Values& own) const {
  own = values;
  for (const Predictor& predictor : predictors) {
    double shift = 0;
    for (const Term& term : predictor.terms) {
      double product = term.coefficient;
      for (const Covariate& covariate : term.covariates) product *= covariate.at(row);
      shift += product;
    }
    double& value = own.slot(predictor.slot);
    value = shifted(value, predictor.link, shift);
  }
}

void Component::solve(Trials& trials) const {
  family->solve(pieces, trials);
  if (pace == 1) return;
  for (std::size_t i = 0; i < trials.count; ++i) trials.wait[i] /= pace;
}

// Of those who have had no event by t.
double Risk::uncured_share(double t) const {
  const double cure = values_->cure;
  const double total = t > 0 ? component_->family->cumulative(curve(), 0, t) : 0;
  const double uncured = (1 - cure) * std::exp(-total);
  return uncured / (cure + uncured);
}

// The cumulative hazard among the uncured at which that of all reaches `target`.
double Risk::uncured_target(double t, double target) const {
  const double share_with_event = -std::expm1(-target) / uncured_share(t);
  return share_with_event < 1 ? -std::log1p(-share_with_event) : kNever;
}

double Risk::hazard(const Moment& now) const {
  const double t = reading(now);
  const double at_risk = values_->cure > 0 ? uncured_share(t) : 1;
  if (at_risk == 0) return 0;
  return component_->family->hazard(curve(), t) * at_risk * values_->ratio * component_->pace;
}

double Risk::cumulative_from(double t, double years) const {
  if (years <= 0) return 0;
  const double total = component_->family->cumulative(curve(), t, years * component_->pace);
  if (values_->cure == 0) return values_->ratio * total;
  return -values_->ratio * std::log1p(uncured_share(t) * std::expm1(-total));
}

double Exit::hazard(const Moment& now) const {
  double sum = 0;
  for (const Component& component : components) sum += Risk(component).hazard(now);
  return sum;
}

double Exit::cumulative(const Moment& now, double years) const {
  double sum = 0;
  for (const Component& component : components) sum += Risk(component).cumulative(now, years);
  return sum;
}

}  // namespace hiasim::pathway
