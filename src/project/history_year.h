// One year of disease and death for exposure histories, within each of which the clusters are independent.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "project/engine.h"

namespace hiasim {

class HistoryYear {
 public:
  explicit HistoryYear(const Run& run);

  // Counts the histories on 1 January, takes them through the year, and counts its flows.
  void live(Histories& histories, const Year& year, int t, Tally& tally);

 private:
  // Histories that no table covers, until they fill the lanes of a pack.
  struct Waiting {
    std::array<std::size_t, Pack::kLanes> histories{};
    int count = 0;
  };

  void by_table(Histories& histories, std::size_t h, const Year& year, const YearTable& table);
  void by_series(Histories& histories, const Waiting& waiting, const Year& year);

  template <class Number>
  void count_stocks(const Number* state, Number weight, Number able, int stratum, Number* row) const;
  template <class Number>
  void count_pairs(const Number* state, const Number& weight, Number* row) const;
  template <int kTimes>
  Pack weigh_others(int first, std::array<Pack, kTimes> alive);
  void add_table_flows(const YearTable& table, std::size_t times, const double* state, double weight,
                       double* row);
  void series_step(int step, const Pack& weight);

  const Run& run_;
  const Structure& model_;
  Columns columns_;
  YearSolver solver_;
  std::vector<double> exposure_;  // by factor within felt view
  std::vector<Pack> row_;         // the Columns of each of four histories
  std::vector<Pack> exposures_;   // these three hold one history in each lane
  std::vector<Pack> states_;
  std::vector<Pack> rows_;
  std::vector<Pack> survival_;  // these two are by time within cluster
  std::vector<Pack> others_;
};

}  // namespace hiasim
