#include "project/course.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <utility>

namespace hiasim {
namespace {

// Says whether anything changed.
bool apply(const RateChange& change, double value, Year& year) {
  using Rate = RateChange::Rate;
  if (value == (change.rate == Rate::kAddedRemission ? 0 : 1)) return false;
  year.as_estimated = false;
  if (change.rate == Rate::kOtherMortality) {
    year.other_mortality *= value;
    return true;
  }
  DiseaseRates& rates = year.diseases[change.disease];
  if (change.rate == Rate::kIncidence) {
    rates.events *= value;
  } else if (change.rate == Rate::kAcuteFatality) {
    rates.fatal_fraction = std::min(rates.fatal_fraction * value, 1.0);
  } else if (change.rate == Rate::kFatality) {
    rates.attributable_mortality *= value;
  } else {
    rates.remission = change.rate == Rate::kRemission ? rates.remission * value : rates.remission + value;
  }
  return true;
}

// A policy that starts late can find people in a level that the input leaves empty. If the target leaves it
// empty too, they go to the nearest level that it does not.
Dynamics level_moves(const std::vector<double>& from, const std::vector<double>& to) {
  const int levels = static_cast<int>(from.size());
  Dynamics moves = Dynamics::discrete(levels, monotone_transitions(from, to));
  for (int level = 0; level < levels; ++level) {
    if (from[level] > 0 || to[level] > 0) continue;
    int nearest = level;
    for (int other = 0; other < levels; ++other) {
      const bool nearer = nearest == level || std::abs(other - level) < std::abs(nearest - level);
      if (to[other] > 0 && nearer) nearest = other;
    }
    moves.steps[level] = {{nearest, 1}};
  }
  return moves;
}

}  // namespace

Course::Course(const Model& model, const Background& background, const Policy& policy, const Cohort& cohort,
               int start)
    : model_(model),
      background_(background),
      policy_(policy),
      cohort_(cohort),
      start_(start - cohort.year),
      stop_(policy.stop - cohort.year) {
  years_.reserve(cohort.years);
  for (int t = 0; t < cohort.years; ++t) add_year(t);
  plan_move();
}

void Course::add_year(int t) {
  const Structure& structure = model_.inputs.structure;
  Year year;
  year.stratum = structure.stratum(cohort_.age + t, cohort_.sex);
  year.diseases.reserve(structure.diseases);
  for (int d = 0; d < structure.diseases; ++d) {
    const DiseaseInput& input = model_.inputs.strata[year.stratum].diseases[d];
    const DiseaseParameters& estimated = model_.parameters[year.stratum].diseases[d];
    const double events = estimated.baseline_incidence + estimated.baseline_fatal_incidence;
    year.diseases.push_back({events, events > 0 ? estimated.baseline_fatal_incidence / events : 0,
                             input.cured_fraction, estimated.attributable_mortality, input.remission});
  }
  for (const RateChange& trend : background_.trends) {
    apply(trend, trend.at(year.stratum, cohort_.year + t, structure.strata()), year);
  }
  for (const RateChange& change : policy_.rates) {
    if (in_force(t, policy_.lag) && apply(change, change.values[year.stratum], year)) same_rules_ = false;
  }
  if (has_reverted(t, 0)) year.shown = &Exposure::reference;
  if (tracks_differ(t)) year.felt = t < start_ + policy_.lag ? &Exposure::reference : &Exposure::lagged;
  years_.push_back(std::move(year));

  for (int f = 0; f < structure.factor_count(); ++f) {
    const Rules now = rules(f, t);
    const auto same = [&](const Dynamics& rule) { return &rule == &now.reference || rule == now.reference; };
    same_rules_ = same_rules_ && same(now.actual) && same(now.lagged);
  }
}

void Course::plan_move() {
  const int t = std::max(start_, 0);
  if (t >= stop_ || t >= years()) return;
  const int stratum = years_[t].stratum;
  level_moves_.resize(policy_.factors.size());
  for (std::size_t f = 0; f < policy_.factors.size(); ++f) {
    const FactorChange& change = policy_.factors[f];
    const Distribution& now = model_.inputs.strata[stratum].exposure[f];
    const Distribution& target = change.target.empty() ? now : change.target[stratum];
    if (target.shares != now.shares) level_moves_[f] = level_moves(now.shares, target.shares);
    const bool shifts = !change.shift.empty() && change.shift[stratum] != 0;
    if (shifts || target.shares != now.shares || !(target.shape == now.shape)) move_time_ = t;
  }
}

void Course::move(int factor, const Exposure& now, std::vector<Branch>& branches) const {
  const Factor& kind = model_.inputs.structure.factors[factor];
  const auto moved_to = [&](double value) {
    return Exposure{value, value, tracks_differ(move_time_) ? now.reference : value};
  };
  branches.assign(1, {1, now});
  if (kind.continuous) {
    const FactorChange& change = policy_.factors[factor];
    const int stratum = years_[move_time_].stratum;
    const Shape& shape = model_.inputs.strata[stratum].exposure[factor].shape;
    double value = now.actual;
    if (!change.target.empty() && !(change.target[stratum].shape == shape)) {
      value = change.target[stratum].shape.value(shape.score(value));
    }
    if (!change.shift.empty()) value += change.shift[stratum];
    if (value != now.actual) branches = {{0, now}, {1, moved_to(value)}};
    return;
  }
  if (level_moves_[factor].steps.empty()) return;
  const int level = kind.level(now.actual);
  branches[0].probability = 0;
  double lower = 0;
  for (const Step& step : level_moves_[factor].steps[level]) {
    if (step.level == level) {
      branches[0].probability = step.upper - lower;
    } else {
      branches.push_back({step.upper - lower, moved_to(step.level)});
    }
    lower = step.upper;
  }
}

Course::Rules Course::rules(int factor, int t) const {
  const int stratum = years_[t].stratum;
  const Dynamics& reference = background_.dynamics[factor][stratum];
  const std::vector<Dynamics>& changed = policy_.factors[factor].dynamics;
  if (changed.empty()) return {reference, reference, reference};
  return {in_force(t, 0) ? changed[stratum] : reference,
          in_force(t, policy_.lag) ? changed[stratum] : reference, reference};
}

void Course::transitions(int factor, int t, const Exposure& now, std::vector<Branch>& branches) const {
  const Factor& kind = model_.inputs.structure.factors[factor];
  const Rules rule = rules(factor, t);
  const auto later = [&](double state, const Step& step) -> double {
    return kind.year_later(static_cast<int>(state), step.level);
  };
  branches.clear();
  double lower = 0;
  if (!tracks_differ(t + 1)) {
    const double state = policy_.revert ? now.reference : now.actual;
    for (const Step& step : (policy_.revert ? rule.reference : rule.actual).steps[kind.level(state)]) {
      branches.push_back({step.upper - lower, Exposure::of(later(state, step))});
      lower = step.upper;
    }
    return;
  }
  const Step* actual = rule.actual.steps[kind.level(now.actual)].data();
  const Step* lagged = rule.lagged.steps[kind.level(now.lagged)].data();
  const Step* reference = rule.reference.steps[kind.level(now.reference)].data();
  while (lower < 1) {
    const double upper = std::min({actual->upper, lagged->upper, reference->upper});
    branches.push_back(
        {upper - lower,
         {later(now.actual, *actual), later(now.lagged, *lagged), later(now.reference, *reference)}});
    lower = upper;
    if (actual->upper == upper) ++actual;
    if (lagged->upper == upper) ++lagged;
    if (reference->upper == upper) ++reference;
  }
}

Exposure Course::drift(int factor, int t, const Exposure& now, double noise, double correction) const {
  const Rules rule = rules(factor, t);
  const auto later = [&](const Dynamics& by, double value) {
    return by.drift.year_later(value, noise, correction);
  };
  if (!tracks_differ(t + 1)) {
    return Exposure::of(policy_.revert ? later(rule.reference, now.reference)
                                       : later(rule.actual, now.actual));
  }
  return {later(rule.actual, now.actual), later(rule.lagged, now.lagged),
          later(rule.reference, now.reference)};
}

}  // namespace hiasim
