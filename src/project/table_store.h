// Finds the YearTable of an exposure, and makes it only when it is first needed.
#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "project/engine.h"
#include "project/year_table.h"

namespace hiasim::HIASIM_LANES {

// The tables that all cohorts and threads share: a set for the estimated rates, and one for the settled rates
// of each policy that changes them.
struct SharedTables {
  struct Entry {
    std::atomic<bool> ready{false};
    std::mutex making;
    YearTable table;
  };

  explicit SharedTables(const Run& run)
      : entries(run.table_sets * run.structure().all_factors.combinations * run.structure().strata()) {}

  std::vector<Entry> entries;  // by combination within stratum within set
};

// One thread's tables. For years with rates of their own, as under a trend or a calibration, it keeps those
// of the last rates that it saw at each age: a cohort's scenarios mostly have the same.
class TableStore {
 public:
  TableStore(const Run& run, SharedTables& shared);

  const Tabulator& tabulator() const { return tabulator_; }
  bool has_room() const { return !shared_.entries.empty(); }
  bool shares(const Year& year) const { return has_room() && year.tables != Year::kNoTables; }

  void set_year(const Year& year);

  // Null where there is no room to keep tables, or the year's felt views disagree.
  const YearTable* kept(const Exposure* exposure) {
    if (!year_->read_felt(model_, exposure, exposure_.data()) || !has_room()) return nullptr;
    const std::size_t combination = model_.all_factors.combination(exposure_.data());
    if (shared_row_ == nullptr) return &kept_for_age(combination);
    SharedTables::Entry& entry = shared_row_[combination];
    if (!entry.ready.load(std::memory_order_acquire)) share(entry);
    return &entry.table;
  }

  // Valid until the next call.
  const YearTable& of(const Exposure* exposure);

 private:
  struct AgeTables {
    Year year;
    std::vector<YearTable> tables;  // by combination
    std::vector<bool> ready;
  };

  const YearTable& kept_for_age(std::size_t combination);
  void share(SharedTables::Entry& entry);
  void tabulate(YearTable& table);

  const Structure& model_;
  SharedTables& shared_;
  Tabulator tabulator_;
  const Year* year_ = nullptr;
  bool tabulator_has_year_ = false;
  SharedTables::Entry* shared_row_ = nullptr;
  std::vector<AgeTables> by_age_;
  YearTable passing_;
  std::vector<double> exposure_;  // by factor within felt view
};

}  // namespace hiasim::HIASIM_LANES
