// A disease's rates in a year, as the solvers use them.
#pragma once

#include <algorithm>

#include "project/year.h"

namespace hiasim {

// No hazard is taken to be higher, which keeps the series short. It leaves less than 1e-43 unaffected.
constexpr double kHighestRate = 100;

struct MemberRates {
  double events = 0;  // that change someone's state, at relative risks of 1
  double cases_per_event = 1;
  double fatal_fraction = 0;
  double cured_fraction = 0;
  double attributable_mortality = 0;
  double remission = 0;

  // Only the fatal ones of a short-lived event change anyone's state, and the others are counted from them.
  static MemberRates of(const DiseaseRates& rates) {
    const double changing = rates.short_lived ? std::max(rates.fatal_fraction, 1e-30) : 1;
    return {rates.events * changing,
            1 / changing,
            rates.short_lived ? 1 : rates.fatal_fraction,
            rates.cured_fraction,
            std::min(rates.attributable_mortality, kHighestRate),
            std::min(rates.remission, kHighestRate)};
  }

  // The share of the events that lead to an onset of this kind.
  double share(Move::Kind kind) const {
    return (1 - fatal_fraction) * (kind == Move::Kind::kCuredOnset ? cured_fraction : 1 - cured_fraction);
  }

  // Of someone who has the disease, apart from further events.
  double leaving(bool cured) const { return remission + (cured ? 0 : attributable_mortality); }
};

}  // namespace hiasim
