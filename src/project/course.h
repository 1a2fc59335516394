// One cohort's life under one stage of a policy: its rates year by year, and the rules by which exposure
// changes. Both engines follow it. Time t counts years from the cohort's entry.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "estimate/estimate.h"
#include "project/policy.h"
#include "project/year.h"

namespace hiasim {

struct Cohort {
  int sex;
  int age;    // on entry
  int year;   // of entry
  int years;  // that it is followed
  std::size_t index;
  std::size_t first_cell;  // a cell is one cohort in one year
};

struct Branch {
  double probability;
  Exposure exposure;
};

using EstimatedRates = std::vector<std::vector<DiseaseRates>>;  // by disease within stratum

EstimatedRates estimated_rates(const Model& model);

class Course {
 public:
  Course(const Model& model, const EstimatedRates& rates, const Background& background, const Policy& policy,
         const Stage& stage);

  // Lays the course out for a cohort, in the memory of the one before.
  void follow(const Cohort& cohort);

  int years() const { return cohort_.years; }
  const Year& year(int t) const { return years_[t]; }

  // Whether someone whom the policy does not move on entry lives just as in the reference.
  bool spares_the_unmoved() const { return same_rules_ && move_time_ <= 0; }

  // A one-off change in exposure, or, on entry, the setting apart of those whom a held move may ever pick.
  // The first branch is to stay as one is, even if nobody does.
  bool moves_at(int t) const { return t == move_time_; }
  void move(int factor, const Exposure& now, std::vector<Branch>& branches) const;

  // The change that a continuous factor's values get for good at the start of year t, or at its end; else
  // null.
  const Change* one_off(int factor, int t) const;
  const Change* kept_after(int factor, int t) const;

  // Whether year t is a held change's last, after which people keep it.
  bool keeps_after(int t) const { return window_.keeps && t + 1 == window_.stop; }

  bool changes_newborn() const { return moves_at(0) || (!held_.empty() && !same_rules_); }

  // Under a held move, takes a person's band and duration into year t. Done `lazily`, a band is only cut
  // where its parts fare differently. That spares the microsimulation histories, and would cost the exact
  // engine groups.
  bool picks_at(int factor, int t) const;
  bool needs_pick(int factor, int t, const Exposure& now) const;
  void pick(int factor, int t, const Exposure& now, bool lazily, std::vector<Branch>& branches) const;

  // The change from t to t + 1. Branches are in the order of the uniform draw that picks them.
  void transitions(int factor, int t, const Exposure& now, std::vector<Branch>& branches) const;
  Exposure drift(int factor, int t, const Exposure& now, double noise, double correction) const;
  const Drift& drift_rule(int factor, int t) const { return rules(factor, t).actual->drift; }
  // Whether drift() is no more than that rule, for those who have nothing `aside`.
  bool drifts_plainly(int factor, int t) const;

  // What the input gives for the cohort's age.
  const Distribution& input(int factor, int t) const {
    return model_.inputs.strata[years_[t].stratum].exposure[factor];
  }

 private:
  // Under a spread lag, a track follows the policy's rules for some share, and earlier ones for the rest.
  struct Share {
    const Dynamics* rule;
    double weight;
  };
  struct Rules {
    const Dynamics* actual;
    const Dynamics* reference;
    std::vector<Share> lagged;  // empty without a lag
    Dynamics blended;           // the transitions of several shares
  };

  using Edges = std::vector<double>;  // of bands, from 0 up

  int stratum_at(int t) const;
  int longest_lag() const { return static_cast<int>(policy_.lag.size()) - 1; }
  void set_year(int t);
  void add_rules(int factor, int t);
  const Changes* changes_at(int t) const;
  void plan_move();
  void plan_hold();
  void plan_views();
  void plan_bands(int factor);
  const Changes* held_at(int t) const;
  View lagged_view(int t) const;

  const Rules& rules(int factor, int t) const { return rules_[t * policy_.dynamics.size() + factor]; }
  const Edges& edges_at(int factor, int t) const {
    return edges_[(t + 1) * policy_.dynamics.size() + factor];
  }
  bool may_move(int factor, int t, const Exposure& now) const;
  bool fare_alike(int factor, int t, const Exposure& one, const Band& other) const;
  bool is_read(std::size_t track, int t) const { return t <= last_read_[track]; }
  // Whether the change from t to t + 1 concerns the actual exposure alone.
  bool has_one_track(int t) const {
    return std::max({last_read_[kLagged], last_read_[kUnmoved], last_read_[kReference]}) <= t &&
           !keeps_after(t);
  }
  Exposure at_end_of(int factor, int t, Exposure exposure) const;
  void tidy(int factor, int t, Exposure& exposure) const;

  const Model& model_;
  const EstimatedRates& rates_;
  const Background& background_;
  const Policy& policy_;
  const Stage& stage_;
  Cohort cohort_{};
  Window window_;
  bool same_rules_ = true;
  int move_time_ = -1;
  std::vector<Year> years_;           // there may be some to spare
  std::vector<Rules> rules_;          // by factor within year
  std::vector<const Changes*> held_;  // by year, from the longest lag before entry; empty if nothing is held
  std::vector<Edges> edges_;          // by factor within year, from -1 for the entry
  std::vector<int> first_pick_;       // by factor: the first year in which bands or durations change
  std::array<int, kTracks.size()> last_read_{-1, -1, -1, -1};  // by track: the last year that reads it
  int last_held_ = -1;                                         // the last year with a held view
  int last_plain_ = -1;                                        // and with one that is not
};

}  // namespace hiasim
