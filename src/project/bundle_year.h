// One year of disease and death for many joint distributions of one age and exposure, four to a bundle.
#pragma once

#include <cstddef>
#include <vector>

#include "project/bundle_sums.h"
#include "project/engine.h"

namespace hiasim::HIASIM_LANES {

class BundleYear {
 public:
  // Only with `counts_prevalent` are the columns from Columns::prevalent on filled.
  BundleYear(const Run& run, bool counts_prevalent);

  // The packs of a bundle: one for each joint state, and a zero to make them even. After set_year(), a bundle
  // may need more zeros added.
  std::size_t width() const { return size_ + size_ % 2; }

  // Adds people whose clusters are independent.
  void add(const double* states, double weight, int lane, Pack* bundle);

  // A cluster becomes the slowest part of the joint state when someone can first have its diseases.
  void set_year(const Year& year);
  void set_exposure(const std::vector<double>& exposure);

  // Takes `bundle` through the year, and returns a pack for each of the Columns.
  const Pack* live(Pack* bundle);

 private:
  struct Arrival {
    std::size_t from;
    double probability;
  };

  // Neighbouring parts that go through the year as one.
  struct Axis {
    std::size_t first;
    std::size_t end;
    std::size_t size;
    std::size_t run;  // the packs from one of its states to the next
    bool onsets_only;
    std::vector<Pack> next;  // with onsets only: by the state now within the state a year later
    // Of any other axis, the transitions that can happen: for each state, where its `arrivals` end.
    std::vector<Arrival> arrivals{};
    std::vector<std::size_t> arrivals_end{};
  };

  void add_part(std::size_t cluster);
  void set_transitions(Axis& axis, double scale);
  void list_arrivals(Axis& axis, double scale);
  void apply_arrivals(const Axis& axis, Pack* bundle);
  void advance(Pack* bundle);

  const Run& run_;
  const Structure& model_;
  Columns columns_;
  Tabulator tabulator_;
  YearTable table_;
  bool counts_prevalent_;
  int stratum_ = 0;
  std::vector<std::size_t> absent_;  // the clusters that are no part yet
  JointParts parts_;
  std::vector<Axis> axes_;
  std::size_t size_ = 1;
  BundleSums sums_;
  std::vector<Pack> row_;
  std::vector<Pack> spare_;
};

}  // namespace hiasim::HIASIM_LANES
