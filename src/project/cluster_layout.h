// Which diseases a cluster's states have, and which moves lead into them. The solver is written once, against
// either of two layouts; for the usual kind of cluster the compiler can then unroll its loops.
#pragma once

#include <numeric>
#include <vector>

#include "estimate/structure.h"

namespace hiasim {

// Calls `use(member, without, with, cured)` for each state but the first, as an earlier one with a disease
// added.
template <class Use>
void each_extension(const Cluster& cluster, const Use& use) {
  int run = 1;
  for (int member = 0; member < cluster.members(); run *= cluster.forms[member++]) {
    for (int form = 1; form < cluster.forms[member]; ++form) {
      for (int s = 0; s < run; ++s) use(member, s, form * run + s, form == 2);
    }
  }
}

// Without cure or remission, a state's number is its set of diseases.
template <int kMembers>
struct OnsetsOnly {
  static constexpr int members() { return kMembers; }
  static constexpr int size() { return 1 << kMembers; }
  static constexpr bool has(int state, int member) { return holds(state, member); }

  // Calls `use(move, from)` for each move into `state`. `move` counts on through the states.
  template <class Use>
  static void each_arrival(int state, int& move, const Use& use) {
#pragma GCC unroll 8
    for (int member = 0; member < kMembers; ++member) {
      if (has(state, member)) use(move++, state - (1 << member));
    }
  }
};

class ClusterLayout {
 public:
  explicit ClusterLayout(const Cluster& cluster)
      : members_(cluster.members()), size_(cluster.size()), cluster_(cluster), arrivals_until_(size_) {
    for (const Move& move : cluster.moves) {
      ++arrivals_until_[move.to];
      onsets_only_ = onsets_only_ && move.kind == Move::Kind::kOnset;
    }
    std::partial_sum(arrivals_until_.begin(), arrivals_until_.end(), arrivals_until_.begin());
  }

  int members() const { return members_; }
  int size() const { return size_; }
  bool has(int state, int member) const { return holds(cluster_.states[state].present, member); }

  template <class Use>
  void each_arrival(int state, int& move, const Use& use) const {
    for (const int end = arrivals_until_[state]; move < end; ++move) use(move, cluster_.moves[move].from);
  }

  // Calls `work` with the quickest layout that fits.
  template <class Work>
  void visit(const Work& work) const {
    switch (onsets_only_ ? members_ : 0) {
      case 1:
        return work(OnsetsOnly<1>());
      case 2:
        return work(OnsetsOnly<2>());
      case 3:
        return work(OnsetsOnly<3>());
      case 4:
        return work(OnsetsOnly<4>());
      case 5:
        return work(OnsetsOnly<5>());
      default:
        return work(*this);
    }
  }

 private:
  int members_;
  int size_;
  const Cluster& cluster_;
  std::vector<int> arrivals_until_;  // by state: where its arrivals end
  bool onsets_only_ = true;
};

}  // namespace hiasim
