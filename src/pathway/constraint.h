// Published figures about the exits from one state, and the same figures under given hazards.
#pragma once

#include <cstdint>
#include <vector>

#include "pathway/hazard.h"

namespace hiasim::pathway {

enum class Quantity : std::uint8_t { kDistribution, kDensity, kHazard, kSurvival };

// About a patient who is in the state at `start` and is followed for `period` years.
struct Constraint {
  static constexpr int kAnyExit = -1;

  Quantity quantity;
  int exit;
  Moment start;
  double period;
  double value;
  double weight;

  bool is_probability() const {
    return quantity == Quantity::kDistribution || quantity == Quantity::kSurvival;
  }
};

// The value of each constraint under `exits`, with integrals to about the relative `tolerance`.
// Neighbours with the same start and period share their integrals.
std::vector<double> implied_values(const std::vector<Exit>& exits, const std::vector<Constraint>& constraints,
                                   double tolerance);

// The Jensen-Shannon distance between a constraint and a fitted value, with the sign of their difference.
// A probability stands for a Bernoulli distribution; a hazard or density for a measure with that mass.
double signed_distance(const Constraint& constraint, double fitted);

}  // namespace hiasim::pathway
