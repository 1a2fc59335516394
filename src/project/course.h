// One cohort's life under one policy: its rates year by year, and the rules by which exposure changes.
// Both engines follow it. Time t counts years from the cohort's entry.
#pragma once

#include <vector>

#include "estimate/estimate.h"
#include "project/policy.h"

namespace hiasim {

struct Cohort {
  int sex;
  int age;    // on entry
  int year;   // of entry
  int years;  // that it is followed
};

// A policy that ends or lags needs three versions of a person's exposure to a factor. One random draw moves
// all three. Under other policies they stay equal.
struct Exposure {
  double actual;
  double lagged;  // as `actual`, but changed transitions reach it only after the lag
  double reference;

  static Exposure of(double value) { return {value, value, value}; }
  bool operator==(const Exposure& other) const {
    return actual == other.actual && lagged == other.lagged && reference == other.reference;
  }
};

using Track = double Exposure::*;

struct Branch {
  double probability;
  Exposure exposure;
};

// Of someone whose relative risks are all 1.
struct DiseaseRates {
  double events;  // onsets, acutely fatal ones included
  double fatal_fraction;
  double cured_fraction;
  double attributable_mortality;
  double remission;
};

struct Year {
  int stratum = 0;
  std::vector<DiseaseRates> diseases;
  double other_mortality = 1;       // multiplier
  bool as_estimated = true;         // no trend or policy has changed a rate
  Track shown = &Exposure::actual;  // the exposure that results report
  Track felt = &Exposure::actual;   // the exposure that sets the risks
};

class Course {
 public:
  Course(const Model& model, const Background& background, const Policy& policy, const Cohort& cohort,
         int start);

  int years() const { return static_cast<int>(years_.size()); }
  const Year& year(int t) const { return years_[t]; }

  // Whether someone whom the policy does not move on entry lives just as in the reference.
  bool spares_the_unmoved() const { return same_rules_ && move_time_ <= 0; }

  // The policy's one-off change in exposure. The first branch is to stay, even if nobody does.
  bool moves_at(int t) const { return t == move_time_; }
  void move(int factor, const Exposure& now, std::vector<Branch>& branches) const;

  // The change from t to t + 1. Branches are in the order of the uniform draw that picks them.
  void transitions(int factor, int t, const Exposure& now, std::vector<Branch>& branches) const;
  Exposure drift(int factor, int t, const Exposure& now, double noise, double correction) const;

  // What the input gives for the cohort's age.
  double input_mean(int factor, int t) const {
    return model_.inputs.strata[years_[t].stratum].exposure[factor].shape.mean();
  }

 private:
  struct Rules {
    const Dynamics& actual;
    const Dynamics& lagged;
    const Dynamics& reference;
  };

  void add_year(int t);
  void plan_move();
  bool in_force(int t, int lag) const { return t >= start_ + lag && t < stop_ + lag; }
  bool has_reverted(int t, int lag) const { return policy_.revert && t >= stop_ + lag; }
  bool tracks_differ(int t) const { return policy_.revert ? !has_reverted(t, policy_.lag) : policy_.lag > 0; }
  Rules rules(int factor, int t) const;

  const Model& model_;
  const Background& background_;
  const Policy& policy_;
  Cohort cohort_;
  int start_;
  int stop_;
  int move_time_ = -1;
  bool same_rules_ = true;
  std::vector<Year> years_;
  std::vector<Dynamics> level_moves_;  // by factor
};

}  // namespace hiasim
