// Flows within the year do not factor over clusters, since a death in one ends the risk in all. They are
// integrated over these times within a step, which come in groups of four.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "numeric/pack.h"
#include "numeric/quadrature.h"
#include "numeric/rate_matrix.h"

namespace hiasim::HIASIM_LANES {

class StepTimes {
 public:
  static constexpr int kGroup = Pack::kLanes;
  static constexpr int kMost = 2 * kGroup;
  using Group = std::array<Pack, kGroup>;

  explicit StepTimes(int groups) : rule_(gauss_legendre(groups * kGroup)) {
    for (int first = 0; first < count(); first += kGroup) {
      Pack power = 1.0;
      for (int k = 1; k <= SeriesPlan::kMostTerms; ++k) {
        powers_.push_back({power[0], power[1], power[2], power[3]});
        powers_by_lane_.push_back(power);
        power *= Pack::by_lane([&](int lane) { return rule_.nodes[first + lane] / k; });
      }
    }
  }

  const Quadrature& rule() const { return rule_; }
  int count() const { return static_cast<int>(rule_.nodes.size()); }
  int groups() const { return count() / kGroup; }

  // t^k / k! by k, for a group of times: each time in a pack of its own, or in one lane.
  const Group* powers(int group) const { return &powers_[group * SeriesPlan::kMostTerms]; }
  const Pack* powers_by_lane(int group) const { return &powers_by_lane_[group * SeriesPlan::kMostTerms]; }

 private:
  Quadrature rule_;
  std::vector<Group> powers_;
  std::vector<Pack> powers_by_lane_;
};

// A cluster has one curve over time for its survival, then one for each member's rate of new cases.
constexpr int curve_count(int members) { return 1 + members; }

}  // namespace hiasim::HIASIM_LANES
