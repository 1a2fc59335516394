// One year of disease and death for many joint distributions of one age and exposure, four to a bundle.
//
// Every column is a weighted sum of the people in each joint state, and all bundles share the weights. So
// those are worked out once, where a JointYear integrates over the year for each distribution anew.
#pragma once

#include <cstddef>
#include <vector>

#include "project/engine.h"
#include "project/year_table.h"

namespace hiasim::HIASIM_LANES {

class BundleYear {
 public:
  // Only with `counts_prevalent` are the columns from Columns::prevalent on filled.
  BundleYear(const Run& run, int sex, bool counts_prevalent);

  // The packs of a bundle: one for each joint state, and zeros to spare.
  std::size_t width() const { return width_; }

  // Adds people whose clusters are independent.
  void add(const double* states, double weight, int lane, Pack* bundle);

  void set_year(const Year& year);
  void set_exposure(const std::vector<double>& exposure);

  // Takes `bundle` through the year, and returns a pack for each of the Columns.
  const Pack* live(Pack* bundle);

 private:
  // A cluster that this sex can have. The first one's state runs fastest.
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
  void weigh_prevalent();
  double* add_weights(int column);
  double* weights_of(std::size_t sum) { return &weights_[sum * width_]; }
  void set_product(const double* by_state, double scale, double* product) const;
  void multiply_curves(std::size_t first, std::size_t end, int disease, int times, Pack* product) const;
  void weigh_flow(int disease, double* weights);
  void set_transitions(Axis& axis, double scale);
  void add_up(const Pack* bundle);
  void advance(Pack* bundle);

  const Run& run_;
  const Structure& model_;
  Columns columns_;
  Tabulator tabulator_;
  YearTable table_;
  int stratum_ = 0;
  std::vector<Part> parts_;
  std::vector<Axis> axes_;
  std::size_t size_ = 1;
  std::size_t width_ = 0;
  std::size_t inner_parts_ = 0;  // a flow's weights are an outer product of these parts and the others
  std::size_t inner_size_ = 1;
  std::vector<int> sums_;        // the column of each weighted sum: the able, the flows, the prevalent
  std::size_t flows_end_ = 0;    // among those
  std::vector<double> weights_;  // by state within sum
  std::vector<Pack> row_;
  std::vector<Pack> inner_;
  std::vector<Pack> outer_;
  std::vector<Pack> spare_;
};

}  // namespace hiasim::HIASIM_LANES
