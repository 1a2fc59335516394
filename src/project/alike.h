// Where nothing depends on the calendar, those born in later years live as those before them did.
#pragma once

#include <algorithm>
#include <vector>

#include "project/project.h"

namespace hiasim {

inline bool is_timeless(const Policy& policy) {
  const auto keeps_rules = [](const DelayedDynamics& rules) { return rules.empty(); };
  return !policy.hold && policy.lag.size() == 1 && policy.changes.years.size() <= 1 &&
         policy.stages.size() == 1 && policy.stages[0].rates.empty() &&
         std::all_of(policy.dynamics.begin(), policy.dynamics.end(), keeps_rules);
}

// Each simulated cohort has draws of its own, so only exact ones can be alike.
inline bool is_timeless(const Structure& model, const Projection& projection) {
  const Background& background = projection.background;
  bool timeless = projection.exact && model.all_factors.continuous.empty() && projection.targets.empty() &&
                  background.trends.empty();
  for (const Yearly<Dynamics>& rules : background.dynamics) timeless = timeless && rules.years.size() == 1;
  for (const Policy& policy : projection.policies) timeless = timeless && is_timeless(policy);
  return timeless;
}

// Whether the run suits a Sweep, and each thread's bundles take little memory.
inline bool can_sweep(const Structure& model, const Projection& projection) {
  constexpr double kMostNumbers = 8e6;
  const Detail& detail = projection.detail;
  if (!is_timeless(model, projection) || detail.start_level || detail.combinations || detail.pairs)
    return false;
  if (model.clusters[0].size() > Cluster::kMostTabulated) return false;
  int longest = 0;
  for (const Cohort& cohort : projection.cohorts) {
    longest = std::max(longest, cohort.years);
    for (const Policy& policy : projection.policies) {
      const Window& window = policy.stages[0].windows[cohort.index];
      if (window.start < cohort.years && (window.start > 0 || window.back < cohort.years)) return false;
    }
  }
  double numbers = 2.0 * longest * static_cast<double>(model.all_factors.combinations);
  for (const Cluster& cluster : model.clusters) numbers *= cluster.size();
  return numbers <= kMostNumbers;
}

// Sets of cohorts, of which the first stands for all.
inline std::vector<std::vector<Cohort>> cohorts_alike(const Structure& model, const Projection& projection) {
  const bool timeless = is_timeless(model, projection);
  const auto reached_for_life = [&](const Cohort& cohort) {
    return std::all_of(projection.policies.begin(), projection.policies.end(), [&](const Policy& policy) {
      const Window& window = policy.stages[0].windows[cohort.index];
      return window.start <= 0 && std::min(window.stop, window.back) >= cohort.years;
    });
  };
  const auto repeats = [&](const Cohort& cohort, const Cohort& first) {
    return timeless && cohort.sex == first.sex && cohort.age == first.age && cohort.years <= first.years &&
           reached_for_life(cohort) && reached_for_life(first);
  };
  std::vector<std::vector<Cohort>> sets;
  for (const Cohort& cohort : projection.cohorts) {
    if (sets.empty() || !repeats(cohort, sets.back()[0])) sets.emplace_back();
    sets.back().push_back(cohort);
  }
  return sets;
}

}  // namespace hiasim
