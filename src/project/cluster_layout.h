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
  static constexpr bool kOnsetsOnly = true;

  static constexpr int members() { return kMembers; }
  static constexpr int size() { return 1 << kMembers; }
  static constexpr bool has(int state, int member) { return holds(state, member); }

  // The number of a member's onset from a state without it.
  static constexpr int move(int from, int member) {
    const int below = from % (1 << member);
    return member * size() / 2 + (from - below) / 2 + below;
  }

  // Calls `use(move, from)` for each move into `state`.
  template <class Use>
  static void each_arrival(int state, const Use& use) {
#pragma GCC unroll 8
    for (int member = 0; member < kMembers; ++member) {
      const int from = state - (1 << member);
      if (has(state, member)) use(move(from, member), from);
    }
  }
};

class ClusterLayout {
 public:
  static constexpr bool kOnsetsOnly = false;

  explicit ClusterLayout(const Cluster& cluster)
      : members_(cluster.members()),
        size_(cluster.size()),
        cluster_(cluster),
        first_arrival_(size_ + 1),
        onsets_only_(members_ >= 1 && members_ <= 5) {
    for (const Move& move : cluster.moves) {
      ++first_arrival_[move.to + 1];
      onsets_only_ = onsets_only_ && move.kind == Move::Kind::kOnset;
    }
    std::partial_sum(first_arrival_.begin(), first_arrival_.end(), first_arrival_.begin());
  }

  int members() const { return members_; }
  int size() const { return size_; }
  bool onsets_only() const { return onsets_only_; }  // whether visit() takes that layout
  bool has(int state, int member) const { return holds(cluster_.states[state].present, member); }

  template <class Use>
  void each_arrival(int state, const Use& use) const {
    for (int move = first_arrival_[state], end = first_arrival_[state + 1]; move < end; ++move)
      use(move, cluster_.moves[move].from);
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
  std::vector<int> first_arrival_;  // by state, and one more
  bool onsets_only_;
};

}  // namespace hiasim
