// The branches that were last worked out from each state of a factor. Many histories have the same exposure.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "project/course.h"

namespace hiasim {

class Prospects {
 public:
  // For another year, factor or kind of change.
  void forget(const Factor& factor) {
    if (by_state_.size() < static_cast<std::size_t>(factor.states())) by_state_.resize(factor.states());
    ++round_;
  }

  // `find(branches)` works them out. They are valid until the next call.
  template <class Find>
  const std::vector<Branch>& of(const Exposure& now, const Find& find) {
    Recent& recent = by_state_[static_cast<int>(now.actual)];
    if (recent.round != round_) recent.count = 0;
    recent.round = round_;
    for (std::size_t i = 0; i < recent.count && i < kKept; ++i) {
      if (recent.known[i].from == now) return recent.known[i].branches;
    }
    Known& oldest = recent.known[recent.count++ % kKept];
    oldest.from = now;
    find(oldest.branches);
    return oldest.branches;
  }

 private:
  static constexpr std::size_t kKept = 8;

  struct Known {
    Exposure from;
    std::vector<Branch> branches;
  };
  struct Recent {
    std::size_t round = 0;
    std::size_t count = 0;
    std::array<Known, kKept> known{};
  };

  std::size_t round_ = 0;
  std::vector<Recent> by_state_;
};

}  // namespace hiasim
