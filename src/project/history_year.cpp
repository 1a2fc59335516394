#include "project/history_year.h"

#include <type_traits>

#include "project/count_cases.h"

namespace hiasim::HIASIM_LANES {
namespace {

// Makes a cluster's probabilities conditional on survival again, and returns that survival.
template <class Count>
Pack condition_on_survival(Pack* state, Count size) {
  Pack alive = sum_of(state, size) + 1e-300;
  const Pack scale = 1.0 / alive;
  const int end = size;
#pragma GCC unroll 8
  for (int s = 0; s < end; ++s) state[s] *= scale;
  return alive;
}

template <class Function>
std::array<Pack, Pack::kLanes> for_each_history(Function f) {
  return {f(0), f(1), f(2), f(3)};
}

// Each pack's sum, in its own lane.
Pack sums(std::array<Pack, Pack::kLanes> packs) {
  transpose(packs);
  return (packs[0] + packs[1]) + (packs[2] + packs[3]);
}

}  // namespace

HistoryYear::HistoryYear(const Run& run, SharedTables& tables)
    : run_(run),
      model_(run.structure()),
      columns_(model_, run.detail),
      tables_(run, tables),
      row_(packs_for(columns_.count) * Pack::kLanes, 0.0),
      states_(model_.states() + Pack::kLanes),
      people_(model_.states()),
      rows_(row_.size(), 0.0),
      survival_(model_.clusters.size() * StepTimes::kMost),
      others_(survival_.size()) {
  if (LargeCluster::suits(model_) && tables_.has_room()) large_.emplace(run.model, run.sampled);
}

inline void HistoryYear::count_stocks(const Pack& weight, Pack able, int stratum) {
  if (columns_.has_pairs()) count_pairs(weight);
  Pack healthy = 1.0;
  const Pack* state = states_.data();
  const double* ability = run_.abilities[stratum].data();
  for (const Cluster& cluster : model_.clusters) {
    healthy *= state[0];
    with_count(cluster.size(), [&](auto count) {
      const int size = count;
      std::array<Pack, 8> registers;
      Pack* people = std::is_same_v<decltype(count), int> ? people_.data() : registers.data();
      Pack lost = 0.0;
#pragma GCC unroll 8
      for (int s = 0; s < size; ++s) {
        if (s > 0) lost += state[s] * (1 - ability[s]);
        people[s] = weight * state[s];
      }
      count_cases(columns_, cluster, count, people, rows_.data());
      able *= 1.0 - lost;
      state += size;
      ability += size;
    });
  }
  rows_[Columns::kAlive] = weight;
  rows_[Columns::kAnyDisease] = weight * (1.0 - healthy);
  rows_[Columns::kDisabled] = weight * (1.0 - able);
}

void HistoryYear::count_pairs(const Pack& weight) {
  const auto share = [&](const Cluster& cluster, DiseaseSet set) {
    Pack sum = 0.0;
    for (int s = 0; s < cluster.size(); ++s) {
      if ((cluster.states[s].present & set) == set) sum += states_[cluster.first_state + s];
    }
    return sum;
  };
  for (const Cluster& a : model_.clusters) {
    for (int i = 0; i < a.members(); ++i) {
      for (const Cluster& b : model_.clusters) {
        for (int j = 0; j < b.members(); ++j) {
          if (b.diseases[j] >= a.diseases[i]) continue;
          rows_[columns_.pair(a.diseases[i], b.diseases[j])] =
              weight * (&a == &b ? share(a, only(i) | only(j)) : share(a, only(i)) * share(b, only(j)));
        }
      }
    }
  }
}

// A cluster's new cases count as far as all the others leave people alive. Sets four of each cluster's
// `others_`, from `first`, to that times `alive`, and leaves in `alive` those who survive all clusters.
inline void HistoryYear::weigh_others(int first, Four& alive) {
  const Pack* survival = &survival_[first];
  Pack* others = &others_[first];
  const std::size_t end = survival_.size();
  for (std::size_t c = 0; c < end; c += StepTimes::kMost) {
#pragma GCC unroll 4
    for (int j = 0; j < Pack::kLanes; ++j) {
      others[c + j] = alive[j];
      alive[j] *= survival[c + j];
    }
  }
  Four after{1.0, 1.0, 1.0, 1.0};
  for (std::size_t c = end; c > 0;) {
    c -= StepTimes::kMost;
#pragma GCC unroll 4
    for (int j = 0; j < Pack::kLanes; ++j) {
      others[c + j] *= after[j];
      after[j] *= survival[c + j];
    }
  }
}

inline void HistoryYear::series_step(YearSolver& solver, int step, const Pack& weight) {
  const StepTimes& times = solver.times();
  const std::size_t clusters = model_.clusters.size();
  for (std::size_t c = 0; c < clusters; ++c) {
    solver.cluster(c).begin_step(&states_[model_.clusters[c].first_state], times,
                                 &survival_[c * StepTimes::kMost]);
  }
  for (int time = 0; time < times.count(); time += StepTimes::kGroup) {
    const Pack* of_time = &solver.weights()[step * times.count() + time];
    Four alive{of_time[0] * weight, of_time[1] * weight, of_time[2] * weight, of_time[3] * weight};
    weigh_others(time, alive);
    rows_[Columns::kPersonYears] += (alive[0] + alive[1]) + (alive[2] + alive[3]);
  }
  for (std::size_t c = 0; c < clusters; ++c) {
    solver.cluster(c).end_step(&states_[model_.clusters[c].first_state], times,
                               &others_[c * StepTimes::kMost], &rows_[Columns::kNewCases]);
  }
}

// Counts stocks and flows, takes `states_` through the year, and returns the survival from other causes.
inline Pack HistoryYear::by_series(const Histories& histories, const Batch& batch, const Pack& weight,
                                   const Year& year, YearSolver& solver) {
  Pack* felt = exposures_.data();
  for (const View& view : year.felt) {
    for (int f = 0; f < model_.factor_count(); ++f) {
      const Factor& kind = model_.factors[f];
      *felt++ = Pack::by_lane(
          [&](int lane) { return year.read(view, kind, f, histories.exposure(batch.histories[lane])[f]); });
    }
  }
  solver.set_exposure(exposures_.data());
  count_stocks(weight, solver.baseline_ability(), year.stratum);
  for (int step = 0; step < solver.steps(); ++step) series_step(solver, step, weight);
  return solver.other_survival();
}

// Takes a large first cluster through the year, history by history. Fills `solved_`.
void HistoryYear::solve_first(const Batch& batch, const Year& year) {
  const Cluster& cluster = model_.clusters[0];
  for (int lane = 0; lane < batch.count; ++lane) {
    const YearTable& table = *batch.tables[lane];
    solved_[lane].resize(table.time_packs * curve_count(cluster.members()));
    large_->set_rates(year, table.risk.data(), table.steps);
    large_->solve(batch.diseases[lane], 1, tables_.tabulator().times(table), solved_[lane].data());
  }
  for (int lane = batch.count; lane < Pack::kLanes; ++lane) solved_[lane] = solved_[lane - 1];
  gather(batch.diseases, cluster.size(), states_.data());
}

// At one pack of times. A history whose table has fewer gets its last again, without weight.
inline void HistoryYear::count_table_flows(const Batch& batch, const Pack& weight, int times) {
  std::array<int, Pack::kLanes> own{};
  std::array<const Pack*, Pack::kLanes> curves{};
  Four alive = for_each_history([&](int lane) {
    own[lane] = std::min(times, batch.tables[lane]->time_packs - 1);
    curves[lane] = batch.tables[lane]->curves({0, 0}, own[lane]);
    return batch.tables[lane]->weight(own[lane]) * (own[lane] == times ? weight[lane] : 0);
  });
  // Calls `use` with each cluster, and a function that gives one of its curves for one history.
  const auto each_cluster = [&](auto use) {
    for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
      const Cluster& cluster = model_.clusters[c];
      if (c == 0 && large_) {
        const int count = curve_count(cluster.members());
        use(cluster, 0, [&](int curve, int lane) { return solved_[lane][own[lane] * count + curve]; });
        continue;
      }
      with_count(cluster.size(), [&, first = tables_.tabulator().place(c).curves](auto size) {
        use(cluster, c * StepTimes::kMost, [&](int curve, int lane) {
          return dot(batch.diseases[lane] + cluster.first_state, curves[lane] + first + curve * size, size);
        });
      });
    }
  };
  each_cluster([&](const Cluster&, std::size_t place, auto curve_of) {
#pragma GCC unroll 4
    for (int lane = 0; lane < Pack::kLanes; ++lane) survival_[place + lane] = curve_of(0, lane);
  });
  weigh_others(0, alive);
  rows_[Columns::kPersonYears] += sums(alive);
  each_cluster([&](const Cluster& cluster, std::size_t place, auto curve_of) {
    for (int member = 0; member < cluster.members(); ++member) {
      rows_[Columns::kNewCases + cluster.diseases[member]] += sums(
          for_each_history([&](int lane) { return others_[place + lane] * curve_of(1 + member, lane); }));
    }
  });
}

// A cluster's last pack may run on into the next cluster's states, which are set after it.
inline void HistoryYear::advance_by_tables(const Batch& batch) {
  for (std::size_t c = large_ ? 1 : 0; c < model_.clusters.size(); ++c) {
    const int first = model_.clusters[c].first_state;
    with_count(model_.clusters[c].size(), [&, place = tables_.tabulator().place(c)](auto size) {
      for (int p = 0; p < packs_for(size); ++p) {
        Four next = for_each_history([&](int lane) {
          return dot(batch.diseases[lane] + first, batch.tables[lane]->next(place) + p * size, size);
        });
        transpose(next);
#pragma GCC unroll 4
        for (int j = 0; j < Pack::kLanes; ++j) states_[first + p * Pack::kLanes + j] = next[j];
      }
    });
  }
}

// As by_series().
inline Pack HistoryYear::by_tables(const Batch& batch, const Pack& weight, const Year& year) {
  const Pack ability = Pack::by_lane([&](int lane) { return batch.tables[lane]->baseline_ability; });
  count_stocks(weight, ability, year.stratum);
  if (large_) solve_first(batch, year);
  int time_packs = 0;
  for (const YearTable* table : batch.tables) time_packs = std::max(time_packs, table->time_packs);
  for (int times = 0; times < time_packs; ++times) count_table_flows(batch, weight, times);
  advance_by_tables(batch);
  return Pack::by_lane([&](int lane) { return batch.tables[lane]->other_survival; });
}

// Fills `row_`.
inline void HistoryYear::live_batch(Histories& histories, Batch& batch, const Year& year,
                                    YearSolver& solver) {
  for (int lane = 0; lane < Pack::kLanes; ++lane) {
    batch.histories[lane] = batch.histories[std::min(lane, batch.count - 1)];
    batch.tables[lane] = batch.tables[std::min(lane, batch.count - 1)];
    batch.diseases[lane] = histories.diseases(batch.histories[lane]);
  }
  gather(batch.diseases, model_.states(), states_.data());
  const Pack weight = Pack::by_lane([&](int lane) { return histories[batch.histories[lane]].weight; });
  for (int k = Columns::kPersonYears; k < columns_.prevalent; ++k) rows_[k] = 0.0;
  Pack survivors = weight * (batch.tables[0] != nullptr ? by_tables(batch, weight, year)
                                                        : by_series(histories, batch, weight, year, solver));
  for (const Cluster& cluster : model_.clusters) {
    with_count(cluster.size(),
               [&](auto size) { survivors *= condition_on_survival(&states_[cluster.first_state], size); });
  }
  rows_[Columns::kDeaths] = weight - survivors;
  for (int lane = 0; lane < batch.count; ++lane) histories[batch.histories[lane]].weight = survivors[lane];
  scatter(states_.data(), model_.states(), batch.diseases);
  double* row = doubles(row_.data());
  const int width = static_cast<int>(rows_.size());
  scatter(rows_.data(), width, {row, row + width, row + 2 * width, row + 3 * width});
}

// For one cohort's own rates, tables pay where many histories share each, or a series would be slow.
void HistoryYear::live(Histories& histories, const Year& year, int t, Tally& tally) {
  constexpr std::size_t kHistoriesPerTable = 16;
  const bool shared_by_many = histories.size() >= kHistoriesPerTable * model_.all_factors.combinations;
  const bool has_tables = tables_.shares(year) || (tables_.has_room() && (shared_by_many || large_));
  if (!solver_) solver_.emplace(run_.model, run_.sampled, false);
  live(histories, year, t, has_tables, *solver_, tally);
}

void HistoryYear::try_year(Histories& histories, const Year& year, Tally& tally) {
  if (!rough_solver_) rough_solver_.emplace(run_.model, true, false);
  live(histories, year, 0, large_.has_value(), *rough_solver_, tally);
}

void HistoryYear::live(Histories& histories, const Year& year, int t, bool has_tables, YearSolver& solver,
                       Tally& tally) {
  exposures_.resize(year.felt.size() * model_.factors.size());
  if (has_tables) tables_.set_year(year);
  if (!has_tables || year.felt.size() > 1) solver.set_year(year);
  vectorised([&] {
    std::array<Batch, 2> batches;  // for series, and for tables
    // Two more rounds empty the batches.
    for (std::size_t h = 0, count = histories.size(); h < count + batches.size(); ++h) {
      const YearTable* table = has_tables && h < count ? tables_.kept(histories.exposure(h)) : nullptr;
      Batch& batch = batches[h < count ? static_cast<std::size_t>(table != nullptr) : h - count];
      if (h < count) {
        batch.histories[batch.count] = h;
        batch.tables[batch.count++] = table;
      }
      if (batch.count < (h < count ? Pack::kLanes : 1)) continue;
      live_batch(histories, batch, year, solver);
      for (int lane = 0; lane < batch.count; ++lane)
        tally.count(t, histories.exposure(batch.histories[lane]), year,
                    &row_[lane * packs_for(columns_.count)]);
      batch.count = 0;
    }
  });
}

}  // namespace hiasim::HIASIM_LANES
