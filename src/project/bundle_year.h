// One year of disease and death for many joint distributions of one age and exposure, four to a bundle.
//
// Every column is a weighted sum of the people in each joint state, and all bundles share the weights. So
// those are worked out once, where a JointYear integrates over the year for each distribution anew.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "project/engine.h"
#include "project/year_table.h"

namespace hiasim::HIASIM_LANES {

class BundleYear {
 public:
  // Only with `counts_prevalent` are the columns from Columns::prevalent on filled.
  BundleYear(const Run& run, bool counts_prevalent);

  // The packs of a bundle: one for each joint state, and a zero to make them even. After set_year(), a bundle may need
  // more zeros added.
  std::size_t width() const { return size_ + size_ % 2; }

  // Adds people whose clusters are independent.
  void add(const double* states, double weight, int lane, Pack* bundle);

  void set_year(const Year& year);
  void set_exposure(const std::vector<double>& exposure);

  // Takes `bundle` through the year, and returns a pack for each of the Columns.
  const Pack* live(Pack* bundle);

 private:
  // A cluster becomes the slowest part of the joint state when someone can first have its diseases.
  struct Part {
    const Cluster* cluster;
    TablePlace place;
  };

  // Neighbouring parts that go through the year as one.
  struct Axis {
    std::size_t first;
    std::size_t end;
    std::size_t size;
    std::size_t run;  // the packs from one of its states to the next
    bool onsets_only;
    std::vector<Pack> next;  // by the state now within the state a year later
  };

  void add_part(std::size_t cluster);
  void plan_sums();
  void weigh_prevalent();
  double* add_weights(int column);
  double* weights_of(std::size_t sum) { return &weights_[sum * pitch_]; }
  void set_product(const double* by_state, double scale, double* product) const;
  void multiply_curves(std::size_t first, std::size_t end, int disease, int times, Pack* product) const;
  void set_inner(int disease, std::vector<Pack>& by_time);
  void set_outer(int disease, std::vector<Pack>& by_row);
  void weigh_flow(const std::vector<Pack>& inner, const std::vector<Pack>& outer, double* weights) const;
  void weigh_flows();
  void set_transitions(Axis& axis, double scale);
  void add_up(const Pack* bundle);
  void advance(Pack* bundle);

  const Run& run_;
  const Structure& model_;
  Columns columns_;
  Tabulator tabulator_;
  YearTable table_;
  bool counts_prevalent_;
  int stratum_ = 0;
  std::vector<std::size_t> absent_;  // the clusters that are no part yet
  std::vector<Part> parts_;
  std::vector<Axis> axes_;
  std::size_t size_ = 1;
  std::size_t pitch_ = 0;  // from one sum's weights to the next
  std::size_t inner_parts_ = 0;  // a flow's weights are an outer product of these parts and the others
  std::size_t inner_size_ = 1;
  std::vector<int> sums_;        // the column of each weighted sum: the able, the flows, the prevalent
  std::vector<double> weights_;  // by state within sum
  std::vector<Pack> row_;
  std::array<std::vector<Pack>, 2> inner_;  // of survival, and of one disease's new cases
  std::array<std::vector<Pack>, 2> outer_;
  std::vector<Pack> spare_;
};

}  // namespace hiasim::HIASIM_LANES
