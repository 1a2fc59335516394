// The numbers that an engine reports for some people in one year. They are the measures of a result.
#pragma once

#include <algorithm>
#include <vector>

#include "estimate/structure.h"

namespace hiasim {

// Results that cost time or memory, and are kept on request.
struct Detail {
  bool start_level = false;
  bool combinations = false;
  bool pairs = false;
};

struct Columns {
  enum Fixed { kAlive, kAnyDisease, kDisabled, kExposureSum, kDeaths, kPersonYears, kNewCases };
  static constexpr int kNone = -1;

  int prevalent;           // people with each disease, cured or not
  std::vector<int> cured;  // by disease: the column of its cured cases, if it has any
  int pairs = 0;           // people with diseases d and e, for e < d, e fastest
  int states = 0;          // people in each state of each cluster
  int count = 0;

  Columns(const Structure& model, const Detail& detail)
      : prevalent(kNewCases + model.diseases),
        cured(model.diseases, kNone),
        pairs(prevalent + model.diseases) {
    std::vector<int> forms(model.diseases);
    for (const Cluster& cluster : model.clusters) {
      for (int member = 0; member < cluster.members(); ++member)
        forms[cluster.diseases[member]] = cluster.forms[member];
    }
    for (int d = 0; d < model.diseases; ++d) {
      if (forms[d] > 2) cured[d] = pairs++;
    }
    states = pairs + (detail.pairs ? model.diseases * (model.diseases - 1) / 2 : 0);
    count = states + (detail.combinations ? model.states() : 0);
  }

  // Gains are not read from the prevalent cases and what follows.
  int kept(bool gains_only) const { return gains_only ? prevalent : count; }

  bool has_pairs() const { return states > pairs; }
  bool has_states() const { return count > states; }
  int pair(int d, int e) const { return pairs + std::max(d, e) * (std::max(d, e) - 1) / 2 + std::min(d, e); }
};

}  // namespace hiasim
