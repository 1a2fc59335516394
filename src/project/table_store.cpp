#include "project/table_store.h"

#include <algorithm>

namespace hiasim::HIASIM_LANES {

TableStore::TableStore(const Run& run, SharedTables& shared)
    : model_(run.structure()), shared_(shared), tabulator_(run.model, run.sampled) {}

void TableStore::set_year(const Year& year) {
  year_ = &year;
  tabulator_has_year_ = false;
  exposure_.resize(year.felt.size() * model_.factors.size());
  const std::size_t combinations = model_.all_factors.combinations;
  shared_row_ = nullptr;
  if (shares(year)) {
    shared_row_ = &shared_.entries[(year.tables * model_.strata() + year.stratum) * combinations];
  } else if (has_room()) {
    by_age_.resize(std::max<std::size_t>(by_age_.size(), year.age + 1));
    AgeTables& own = by_age_[year.age];
    if (!own.ready.empty() && own.year.has_rates_of(year)) return;
    own.year = year;
    own.tables.resize(combinations);
    own.ready.assign(combinations, false);
  }
}

void TableStore::tabulate(YearTable& table) {
  if (!tabulator_has_year_) tabulator_.set_year(*year_);
  tabulator_has_year_ = true;
  tabulator_.tabulate(exposure_, table);
}

const YearTable& TableStore::kept_for_age(std::size_t combination) {
  AgeTables& own = by_age_[year_->age];
  if (!own.ready[combination]) tabulate(own.tables[combination]);
  own.ready[combination] = true;
  return own.tables[combination];
}

void TableStore::share(SharedTables::Entry& entry) {
  const std::lock_guard<std::mutex> lock(entry.making);
  if (!entry.ready) tabulate(entry.table);
  entry.ready.store(true, std::memory_order_release);
}

const YearTable& TableStore::of(const Exposure* exposure) {
  if (const YearTable* table = kept(exposure)) return *table;
  tabulate(passing_);
  return passing_;
}

}  // namespace hiasim::HIASIM_LANES
