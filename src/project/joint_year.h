// One year of disease and death for a joint distribution over the states of all clusters.
//
// The year's transition is the Kronecker product of the clusters' small matrices, so they are applied one at
// a time. In a joint vector the first cluster's state runs fastest, padded to whole packs. Another cluster
// becomes the slowest axis when someone can first have its diseases: never, for breast cancer in men.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "project/table_store.h"

namespace hiasim::HIASIM_LANES {

class JointYear {
 public:
  JointYear(const Run& run, SharedTables& tables);

  std::size_t packs() const { return axes_.back().end; }

  // Lays the joint vector out for these people.
  void start(const Histories& histories);

  // A joint vector may need zeros added after this, to be of packs() again.
  void set_year(const Year& year);

  // Sets `joint` to people whose clusters are independent.
  void set_product(const double* states, double weight, Pack* joint) const;

  // Fills `states` with each cluster's own probabilities, and returns the people alive.
  double margins(const Pack* joint, int stratum, double* states);

  // Takes `joint` through the year, and returns its Columns.
  const Pack* live(Pack* joint, const Exposure* exposure);

 private:
  struct Axis {
    const Cluster* cluster;
    TablePlace place;
    int size;
    std::size_t run;     // the packs from one of its states to the next
    std::size_t end;     // the packs that it takes with the axes before it
    std::size_t others;  // the combinations of states of the axes after it
  };
  struct Stocks {
    double alive;
    double able;
  };

  double& column(int k) { return doubles(row_.data())[k]; }
  void add_axis(std::size_t cluster);
  Stocks sum_out(const Pack* joint, int stratum);
  void count_stocks(const Pack* joint, double baseline_ability);
  void count_pairs(const Pack* joint);
  void solve_first(Pack* joint, const YearTable& table);
  void weigh_later_axes(const YearTable& table, int times);
  void count_solved_flows(const YearTable& table, int times);
  void count_flows(const Pack* joint, const YearTable& table);
  void advance_first(Pack* joint, const YearTable& table);
  void advance(Pack* joint, const YearTable& table);

  const Run& run_;
  const Structure& model_;
  Columns columns_;
  TableStore tables_;
  std::optional<LargeCluster> large_;
  const Year* year_ = nullptr;
  std::vector<Axis> axes_;
  std::vector<std::size_t> absent_;  // the clusters that are no axis yet
  std::vector<Pack> row_;
  std::vector<double> people_;            // by state
  std::vector<Pack> flows_;               // zero between calls
  std::vector<Pack> spare_;               // room for a joint vector
  std::vector<Pack> solved_;              // a LargeCluster's curves, by combination of the later axes
  std::vector<Pack> margins_;             // by state of one cluster: people, times the others' survival
  std::vector<std::vector<Pack>> after_;  // by axis: the survival of each combination of those after it
  std::vector<Pack> folded_;              // by the same: people, times the survival in the axes so far
};

}  // namespace hiasim::HIASIM_LANES
