// Finds the baseline rates again in each year, so that the reference has the incidence and mortality that the
// user's tables and trends give. Multistate life tables work this way.
//
// The first simulation of a subsample, under the reference, tries each year before it lives it. The scenarios
// then use the same baselines.
#pragma once

#include <functional>
#include <vector>

#include "project/course.h"
#include "project/tally.h"

namespace hiasim {

// The rates that the reference is to have.
struct Targets {
  Yearly<double> mortality;               // empty if the baselines stay as estimated
  std::vector<Yearly<double>> incidence;  // by disease

  bool empty() const { return mortality.empty(); }
};

class Calibration {
 public:
  // Takes a copy of the people through a year, and counts them as year 0 of the tally.
  using Trial = std::function<void(const Year&, Tally&)>;

  Calibration(const Model& model, const Targets& targets, const Detail& detail, const Cohort& cohort);

  // The course's year with its baselines, which is valid until the next call.
  const Year& year(const Course& course, int t, const Trial& trial);

  // After a simulation that was not the reference.
  void forget() { found_.clear(); }

 private:
  // On the estimated baselines.
  struct Multipliers {
    double other_mortality = 1;
    std::vector<double> incidence;  // by disease
  };

  // What a trial shows of one disease, per person-year.
  struct DiseaseRatesSeen {
    double incidence;
    double mortality;
    double mortality_from_onsets;  // the part that is in proportion to this year's incidence
  };

  Multipliers first_guess() const;
  const Year& applied(const Year& year, const Multipliers& multipliers);
  double correct(int t, Multipliers& multipliers) const;
  DiseaseRatesSeen seen(int disease, double target) const;
  double total(int column) const;

  const Model& model_;
  const Targets& targets_;
  Columns columns_;
  int entry_year_;
  std::vector<Multipliers> found_;  // by year
  Year year_;
  Tally tried_;
};

}  // namespace hiasim
