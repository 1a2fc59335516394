// One year of disease and death for exposure histories, within each of which the clusters are independent.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "project/table_store.h"

namespace hiasim::HIASIM_LANES {

class HistoryYear {
 public:
  HistoryYear(const Run& run, SharedTables& tables);

  // Counts the histories on 1 January, takes them through the year, and counts its flows.
  void live(Histories& histories, const Year& year, int t, Tally& tally);

  // The same for a year that is only tried, which may be rougher. It counts as year 0.
  void try_year(Histories& histories, const Year& year, Tally& tally);

 private:
  // Histories that no table covers, until they fill the lanes of a pack.
  struct Waiting {
    std::array<std::size_t, Pack::kLanes> histories{};
    int count = 0;
  };

  void live(Histories& histories, const Year& year, int t, bool by_tables, YearSolver& solver, Tally& tally);
  void solve_first(double* state, const Year& year, const YearTable& table);
  void by_table(Histories& histories, std::size_t h, const Year& year, const YearTable& table);
  void by_series(Histories& histories, const Waiting& waiting, const Year& year, YearSolver& solver);

  template <class Number>
  void count_stocks(const Number* state, Number weight, Number able, int stratum, Number* row);
  template <class Number>
  void count_pairs(const Number* state, const Number& weight, Number* row) const;
  template <int kTimes>
  Pack weigh_others(int first, std::array<Pack, kTimes> alive);
  void add_table_flows(const YearTable& table, int times, const double* state, double weight, double* row);
  void series_step(YearSolver& solver, int step, const Pack& weight);

  const Run& run_;
  const Structure& model_;
  Columns columns_;
  TableStore tables_;
  std::optional<YearSolver> solver_;  // these are made when first needed
  std::optional<YearSolver> rough_solver_;
  std::optional<LargeCluster> large_;
  std::vector<Pack> solved_;     // its curves
  std::vector<Pack> people_;     // by state of one cluster
  std::vector<Pack> row_;        // the Columns of each of four histories
  std::vector<Pack> exposures_;  // these three hold one history in each lane
  std::vector<Pack> states_;
  std::vector<Pack> rows_;
  std::vector<Pack> survival_;  // these two are by time within cluster
  std::vector<Pack> others_;
};

}  // namespace hiasim::HIASIM_LANES
