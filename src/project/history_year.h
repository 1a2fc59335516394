// One year of disease and death for exposure histories, within each of which the clusters are independent.
// Four histories go through it together, one in each lane.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "project/table_store.h"

namespace hiasim::HIASIM_LANES {

class HistoryYear {
 public:
  HistoryYear(const Run& run, SharedTables& tables);

  bool has_few_exposures() const { return tables_.has_room(); }

  // Counts the histories on 1 January, takes them through the year, and counts its flows.
  void live(Histories& histories, const Year& year, int t, Tally& tally);

  // The same for a year that is only tried, which may be rougher. It counts as year 0.
  void try_year(Histories& histories, const Year& year, Tally& tally);

 private:
  using Four = std::array<Pack, Pack::kLanes>;

  // Histories that wait until they fill the lanes of a pack. Spare lanes repeat the last.
  struct Batch {
    std::array<std::size_t, Pack::kLanes> histories{};
    std::array<const YearTable*, Pack::kLanes> tables{};  // null for a series
    LaneArrays diseases{};
    int count = 0;
  };

  void live(Histories& histories, const Year& year, int t, bool has_tables, YearSolver& solver, Tally& tally);
  void live_batch(Histories& histories, Batch& batch, const Year& year, YearSolver& solver);
  void count_stocks(const Pack& weight, Pack able, int stratum);
  void count_pairs(const Pack& weight);
  void weigh_others(int first, Four& alive);

  Pack by_series(const Histories& histories, const Batch& batch, const Pack& weight, const Year& year,
                 YearSolver& solver);
  void series_step(YearSolver& solver, int step, const Pack& weight);

  Pack by_tables(const Batch& batch, const Pack& weight, const Year& year);
  void solve_first(const Batch& batch, const Year& year);
  void count_table_flows(const Batch& batch, const Pack& weight, int times);
  void advance_by_tables(const Batch& batch);

  const Run& run_;
  const Structure& model_;
  Columns columns_;
  TableStore tables_;
  std::optional<YearSolver> solver_;  // these two are made when first needed
  std::optional<YearSolver> rough_solver_;
  std::optional<LargeCluster> large_;
  std::array<std::vector<Pack>, Pack::kLanes> solved_;  // by history: its curves
  std::vector<Pack> row_;                               // the Columns of each of four histories
  std::vector<Pack> exposures_;                         // these four hold one history in each lane
  std::vector<Pack> states_;
  std::vector<Pack> people_;
  std::vector<Pack> rows_;
  // Within cluster: by time, for a series; by history, for tables, whose lanes are times.
  std::vector<Pack> survival_;
  std::vector<Pack> others_;
};

}  // namespace hiasim::HIASIM_LANES
