#include "project/calibration.h"

#include <algorithm>
#include <cmath>

namespace hiasim {
namespace {

// A correction leaves a few percent of what it corrects, so one that is this small needs no further trial.
constexpr double kSmallCorrection = 0.01;
constexpr int kMostTrials = 12;

// The mean over a year of a prevalence p with dp/dt = onset (1 - p) - leaving p.
double mean_prevalence(double at_start, double onset, double leaving) {
  const double rate = onset + leaving;
  if (rate < 1e-8) return at_start;
  const double steady = onset / rate;
  return steady - (at_start - steady) * std::expm1(-rate) / rate;
}

// Goes on in a straight line, but not far.
double extrapolated(double before, double last) { return std::clamp(2 * last - before, last / 2, 2 * last); }

}  // namespace

Calibration::Calibration(const Model& model, const Targets& targets, const Detail& detail,
                         const Cohort& cohort)
    : model_(model),
      targets_(targets),
      columns_(model.inputs.structure, detail),
      entry_year_(cohort.year),
      tried_(model.inputs.structure, detail) {}

const Year& Calibration::year(const Course& course, int t, const Trial& trial) {
  if (targets_.empty()) return course.year(t);
  if (t == static_cast<int>(found_.size())) {
    Multipliers multipliers = first_guess();
    for (int round = 0; round < kMostTrials; ++round) {
      tried_.reset(1);
      trial(applied(course.year(t), multipliers), tried_);
      if (correct(t, multipliers) < kSmallCorrection) break;
    }
    found_.push_back(multipliers);
  }
  return applied(course.year(t), found_[t]);
}

Calibration::Multipliers Calibration::first_guess() const {
  if (found_.empty()) return {1, std::vector<double>(model_.inputs.structure.diseases, 1)};
  const Multipliers& before = found_[found_.size() < 2 ? 0 : found_.size() - 2];
  Multipliers guess = found_.back();
  guess.other_mortality = extrapolated(before.other_mortality, guess.other_mortality);
  for (std::size_t d = 0; d < guess.incidence.size(); ++d)
    guess.incidence[d] = extrapolated(before.incidence[d], guess.incidence[d]);
  return guess;
}

const Year& Calibration::applied(const Year& year, const Multipliers& multipliers) {
  year_ = year;
  year_.tables = Year::kNoTables;
  year_.other_mortality *= multipliers.other_mortality;
  for (std::size_t d = 0; d < year_.diseases.size(); ++d)
    year_.diseases[d].events *= multipliers.incidence[d];
  return year_;
}

// One step of Newton's method. Returns the largest relative miss that it could correct.
double Calibration::correct(int t, Multipliers& multipliers) const {
  const int year = entry_year_ + t;
  const double dying = total(Columns::kDeaths) / total(Columns::kAlive);
  if (!(dying < 1)) return 0;
  const double mortality = -std::log1p(-dying);
  const double wanted = targets_.mortality.at(year_.stratum, year);
  double missing = wanted - mortality;
  double other = mortality;
  double largest = 0;
  for (int d = 0; d < model_.inputs.structure.diseases; ++d) {
    const double target = targets_.incidence[d].at(year_.stratum, year);
    const DiseaseRatesSeen rates = seen(d, target);
    const double ratio = rates.incidence > 0 && target > 0 ? target / rates.incidence : 1;
    multipliers.incidence[d] *= ratio;
    missing -= (ratio - 1) * rates.mortality_from_onsets;
    other -= rates.mortality;
    largest = std::max(largest, std::abs(ratio - 1));
  }
  // What the diseases leave is too rough a slope where they leave little. The estimate stands in there.
  const double estimated = model_.inputs.strata[year_.stratum].mortality -
                           model_.parameters[year_.stratum].strain.disease_mortality;
  const double before = multipliers.other_mortality;
  const double slope = before > 0 && other > 0.2 * mortality ? other / before : estimated;
  if (slope <= 0 || mortality == 0) return largest;
  multipliers.other_mortality = std::max(before + missing / slope, 0.0);
  return std::max(largest, std::abs(multipliers.other_mortality - before) * slope / mortality);
}

Calibration::DiseaseRatesSeen Calibration::seen(int disease, double target) const {
  const DiseaseRates& rates = year_.diseases[disease];
  const int cured_column = columns_.cured[disease];
  const double ill = total(columns_.prevalent + disease) / total(Columns::kAlive);
  const double cured = cured_column == Columns::kNone ? 0 : total(cured_column) / total(Columns::kAlive);
  const double uncured = ill - cured;
  const double lasting = rates.short_lived ? 0 : 1 - rates.fatal_fraction;
  const double lethal = lasting * (1 - rates.cured_fraction);
  const double leaving = rates.remission + rates.attributable_mortality * (1 - ill);
  const double mean_uncured = mean_prevalence(uncured, target * lethal * (1 - cured), leaving);
  const double mean_cured =
      mean_prevalence(cured, target * (lasting - lethal) * (1 - uncured), rates.remission);
  const double at_risk = total(Columns::kPersonYears) * (1 - mean_uncured - mean_cured);
  const double incidence = at_risk > 0 ? total(Columns::kNewCases + disease) / at_risk : 0;
  const double acute = incidence * rates.fatal_fraction;
  const double newly_uncured = mean_prevalence(0, incidence * lethal * (1 - ill), leaving);
  return {incidence, acute + rates.attributable_mortality * mean_uncured,
          acute + rates.attributable_mortality * newly_uncured};
}

// Everyone is counted once in the levels of the first factor.
double Calibration::total(int column) const {
  const std::vector<Factor>& factors = model_.inputs.structure.factors;
  const int slots = factors.empty() ? 1 : factors[0].levels;
  double sum = 0;
  for (int slot = 0; slot < slots; ++slot) sum += tried_.sums(0, slot)[column];
  return sum;
}

}  // namespace hiasim
