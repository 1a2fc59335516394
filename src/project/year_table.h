// A year's solution for one age, sex and discrete exposure, from every disease state.
#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "numeric/pack.h"
#include "project/year_solver.h"

namespace hiasim {

// A cluster has one curve over time for its survival, then one for each member's rate of new cases.
constexpr int curve_count(int members) { return 1 + members; }

struct ClusterTable {
  std::vector<Pack> next;    // by the state now within pack of states a year later
  std::vector<Pack> curves;  // by the state now within curve within pack of times
};

struct YearTable {
  double other_survival = 1;
  double baseline_ability = 1;
  std::vector<Pack> weights;  // of the times, four to a pack, with survival from other causes
  std::vector<ClusterTable> clusters;
};

// `exposure` is by factor within the year's felt views.
void tabulate(const Structure& model, YearSolver& solver, const Year& year, const double* exposure,
              YearTable& table);

// The tables that all cohorts and threads share: a set for the estimated rates, and one for the settled rates
// of each policy that changes them. Each table is made when first needed.
class YearTables {
 public:
  YearTables(const Structure& model, int sets)
      : model_(model), entries_(sets * model.all_factors.combinations * model.strata()) {}

  bool cover(const Year& year) const { return !entries_.empty() && year.tables != Year::kNoTables; }

  // For an exposure on which the year's views agree.
  const YearTable& get(YearSolver& solver, const Year& year, const double* exposure) {
    const std::size_t row = year.tables * model_.strata() + year.stratum;
    Entry& entry = entries_[row * model_.all_factors.combinations + model_.all_factors.combination(exposure)];
    if (!entry.ready.load(std::memory_order_acquire)) fill(entry, solver, year, exposure);
    return entry.table;
  }

 private:
  struct Entry {
    std::atomic<bool> ready{false};
    std::mutex making;
    YearTable table;
  };

  void fill(Entry& entry, YearSolver& solver, const Year& year, const double* exposure) const;

  const Structure& model_;
  std::vector<Entry> entries_;
};

}  // namespace hiasim
