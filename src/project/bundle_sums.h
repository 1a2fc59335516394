// Columns as weighted sums of the people in each joint state. All bundles of one age and exposure share the
// weights, where a JointYear integrates over the year for each distribution anew.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "project/columns.h"
#include "project/joint_parts.h"

namespace hiasim::HIASIM_LANES {

class BundleSums {
 public:
  BundleSums(JointParts parts, const Columns& columns, bool counts_prevalent);

  // `abilities` is by the state of each cluster.
  void weigh(const YearTable& table, const double* abilities);

  // Sets the flows in `row`, any prevalent cases, and in the place of the disabled those who are able.
  void add_up(const Pack* bundle, Pack* row) const;

 private:
  static constexpr int kNoDisease = -1;
  static constexpr int kPacks = 4;  // in a block of weights, which are worked out together
  static constexpr int kBlock = kPacks * Pack::kLanes;
  static constexpr std::size_t kSumsAtOnce = 5;

  std::size_t pitch() const { return size_ + kBlock; }  // from one sum's weights to the next
  double* weights_of(std::size_t sum) { return &weights_[sum * pitch()]; }
  double* add_weights(int column);
  void weigh_prevalent(const Columns& columns);
  void multiply_curves(std::size_t first, std::size_t end, int disease, int times, Pack* product) const;
  void set_inner(int disease, std::vector<Pack>& by_time);
  void set_outer(int disease, std::vector<Pack>& by_row);
  void weigh_flow(const std::vector<Pack>& inner, const std::vector<Pack>& outer, double* weights) const;
  void weigh_flows();

  JointParts parts_;
  std::size_t size_ = 1;
  std::vector<int> sums_;        // the column of each: the able, the flows, the prevalent
  std::vector<double> weights_;  // by state within sum

  // A flow's weights are an outer product of the first few parts, which make a row, and the others.
  std::size_t inner_parts_ = 0;
  std::size_t inner_size_ = 1;
  const YearTable* table_ = nullptr;
  std::vector<Pack> product_;
  std::array<std::vector<Pack>, 2> inner_;  // of survival, and of one disease's new cases
  std::array<std::vector<Pack>, 2> outer_;
};

}  // namespace hiasim::HIASIM_LANES
