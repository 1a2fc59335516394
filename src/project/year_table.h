// A year's solution for one age, sex and exposure, from every disease state.
#pragma once

#include <cstddef>
#include <vector>

#include "project/year_solver.h"

namespace hiasim::HIASIM_LANES {

// Where a cluster's parts start in a table. A LargeCluster has none.
struct TablePlace {
  std::size_t next;    // by the state now within pack of states a year later
  std::size_t curves;  // from a pack of times: by the state now within curve
};

struct YearTable {
  double other_survival = 1;
  double baseline_ability = 1;
  int steps = 1;
  int time_packs = 0;  // the year's times, four to a pack
  std::size_t first_times = 0;
  std::size_t times_width = 0;
  std::vector<Pack> packs;   // each cluster's `next`, then what belongs to each pack of times
  std::vector<double> risk;  // by disease, for a LargeCluster

  const Pack* next(const TablePlace& place) const { return packs.data() + place.next; }
  // Of the times in an integral over the year, with survival from other causes.
  const Pack& weight(int times) const { return packs[first_times + times * times_width]; }
  const Pack* curves(const TablePlace& place, int times) const { return &weight(times) + place.curves; }
};

class Tabulator {
 public:
  Tabulator(const Model& model, bool sampled);

  const TablePlace& place(std::size_t cluster) const { return places_[cluster]; }
  const StepTimes& times(const YearTable& table) const {
    return solver_.times(table.time_packs / table.steps);
  }

  // Whether tables get a cluster's part. At first all do.
  void include(std::size_t cluster, bool included) { included_[cluster] = included; }

  void set_year(const Year& year) { solver_.set_year(year); }

  // `exposure` is by factor within the year's felt views.
  void tabulate(const std::vector<double>& exposure, YearTable& table);

 private:
  void tabulate_cluster(std::size_t c, YearTable& table);
  template <int kStates>
  void store_curves(int terms, const Pack* powers, int count, int size, int states, Pack* curves) const;

  const Structure& model_;
  std::size_t first_cluster_;  // that has a table
  YearSolver solver_;
  std::vector<TablePlace> places_;
  std::vector<bool> included_;
  TablePlace end_{0, 1};
  std::vector<Pack> exposure_;
  std::vector<Pack> state_;
  std::vector<Pack> coefficients_;
};

}  // namespace hiasim::HIASIM_LANES
