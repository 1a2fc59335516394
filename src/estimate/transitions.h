// How exposure changes from one age to the next.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "estimate/estimate.h"

namespace hiasim {

// The transition probabilities (from by to, `from` fastest) that turn one distribution over ordered levels
// into another with the least movement. With costs that are convex in the distance, the transport problem's
// optimum keeps everyone's rank. An empty level goes where an all but empty one would.
std::vector<double> monotone_transitions(const std::vector<double>& from, const std::vector<double>& to);

// The yearly change of a continuous factor: a straight line plus noise, on the scale where it is normal.
struct Drift {
  Shape now;
  double next_offset = 0;
  double intercept = 0;
  double slope = 1;
  double sd = 0;
  bool net = false;  // whether it is meant to keep the mean by age, and so takes a cohort's correction

  // A policy can move people far out of a lognormal distribution. What lies beyond these stays as it is.
  double lowest = 0;
  double highest = 0;

  // Instead of the line and noise, the value changes as the value of the person's rank does.
  bool follows_rank = false;
  bool stops_at_zero = false;  // as surveyed values do that are never negative

  // `at_rank` and `at_next_rank` are the values of the person's rank, at this age and the next.
  double later_by_rank(double value, double at_rank, double at_next_rank, double correction) const {
    return bounded(value, at_next_rank + (value - at_rank) + intercept + (net ? correction : 0));
  }

  double bounded(double value, double later) const {
    return stops_at_zero ? std::max(later, std::min(value, 0.0)) : later;
  }

  double year_later(double value, double noise, double correction) const {
    return bounded(value, by_rule(value, noise) + (net ? correction : 0));
  }

  double by_rule(double value, double noise) const {
    if (!now.lognormal) return value + intercept + sd * noise;
    const double within = std::clamp(value, lowest, highest);
    return next_offset + std::exp(intercept + slope * std::log(within - now.offset) + sd * noise) +
           (value - within);
  }

  bool operator==(const Drift& other) const {
    return now.lognormal == other.now.lognormal && intercept == other.intercept && sd == other.sd &&
           net == other.net && follows_rank == other.follows_rank;
  }
};

// The rule that moves the survivors' mean by `change`, on top of the net drift if `net`. Its intercept is not
// finite if that would take a lognormal mean below its offset.
Drift drift_rule(const Model& model, int stratum, int factor, bool net, double change);

// Fills each surveyed distribution's `survivor_ranks`.
void rank_survivors(Inputs& inputs);

// The transitions and drifts that keep each factor's distribution by age as it is, given selective mortality.
void estimate_net_change(const Inputs& inputs, int stratum, Parameters& parameters);

}  // namespace hiasim
