#include "project/history_year.h"

#include <algorithm>
#include <type_traits>

#include "project/count_cases.h"

namespace hiasim::HIASIM_LANES {
namespace {

// Makes a cluster's probabilities conditional on survival again, and returns that survival.
template <class Number, class Count>
Number condition_on_survival(const Number* survivors, Count size, Number* state) {
  const Number alive = sum_of(survivors, size) + 1e-300;
  const Number scale = 1.0 / alive;
  const int end = size;
#pragma GCC unroll 8
  for (int s = 0; s < end; ++s) state[s] = survivors[s] * scale;
  return alive;
}

}  // namespace

HistoryYear::HistoryYear(const Run& run, SharedTables& tables)
    : run_(run),
      model_(run.structure()),
      columns_(model_, run.detail),
      tables_(run, tables),
      people_(model_.states()),
      row_(packs_for(columns_.count) * Pack::kLanes, 0.0),
      states_(model_.states()),
      rows_(row_.size(), 0.0),
      survival_(model_.clusters.size() * StepTimes::kMost),
      others_(survival_.size()) {
  if (LargeCluster::suits(model_) && tables_.has_room()) large_.emplace(run.model, run.sampled);
}

template <class Number>
void HistoryYear::count_stocks(const Number* state, Number weight, Number able, int stratum, Number* row) {
  if (columns_.has_pairs()) count_pairs(state, weight, row);
  Number healthy = 1.0;
  const double* ability = run_.abilities[stratum].data();
  for (const Cluster& cluster : model_.clusters) {
    healthy *= state[0];
    with_count(cluster.size(), [&](auto count) {
      const int size = count;
      std::array<Number, 8> registers;
      Number* people =
          std::is_same_v<decltype(count), int> ? reinterpret_cast<Number*>(people_.data()) : registers.data();
      Number lost = 0.0;
#pragma GCC unroll 8
      for (int s = 0; s < size; ++s) {
        if (s > 0) lost += state[s] * (1 - ability[s]);
        people[s] = weight * state[s];
      }
      count_cases(columns_, cluster, count, people, row);
      able *= 1.0 - lost;
      state += size;
      ability += size;
    });
  }
  row[Columns::kAlive] = weight;
  row[Columns::kAnyDisease] = weight * (1.0 - healthy);
  row[Columns::kDisabled] = weight * (1.0 - able);
}

template <class Number>
void HistoryYear::count_pairs(const Number* state, const Number& weight, Number* row) const {
  const auto share = [&](const Cluster& cluster, DiseaseSet set) {
    Number sum = 0.0;
    for (int s = 0; s < cluster.size(); ++s) {
      if ((cluster.states[s].present & set) == set) sum += state[cluster.first_state + s];
    }
    return sum;
  };
  for (const Cluster& a : model_.clusters) {
    for (int i = 0; i < a.members(); ++i) {
      for (const Cluster& b : model_.clusters) {
        for (int j = 0; j < b.members(); ++j) {
          if (b.diseases[j] >= a.diseases[i]) continue;
          row[columns_.pair(a.diseases[i], b.diseases[j])] =
              weight * (&a == &b ? share(a, only(i) | only(j)) : share(a, only(i)) * share(b, only(j)));
        }
      }
    }
  }
}

// A cluster's new cases count as far as all the others leave people alive. Sets `others_` to that, times
// `alive`, for `kTimes` times from `first`, and returns the sum over those times of the people alive.
template <int kTimes>
Pack HistoryYear::weigh_others(int first, std::array<Pack, kTimes> alive) {
  const Pack* survival = &survival_[first];
  Pack* others = &others_[first];
  const std::size_t end = survival_.size();
  for (std::size_t c = 0; c < end; c += StepTimes::kMost) {
#pragma GCC unroll 4
    for (int j = 0; j < kTimes; ++j) {
      others[c + j] = alive[j];
      alive[j] *= survival[c + j];
    }
  }
  std::array<Pack, kTimes> after;
#pragma GCC unroll 4
  for (int j = 0; j < kTimes; ++j) after[j] = 1.0;
  for (std::size_t c = end; c > 0;) {
    c -= StepTimes::kMost;
#pragma GCC unroll 4
    for (int j = 0; j < kTimes; ++j) {
      others[c + j] *= after[j];
      after[j] *= survival[c + j];
    }
  }
  return sum_of(alive.data(), kTimes);
}

// Adds to `row` the flows at one pack of the table's times.
inline void HistoryYear::add_table_flows(const YearTable& table, int times, const double* state,
                                         double weight, double* row) {
  // Calls `use` with each cluster, and a function that gives one of its curves for this history.
  const auto each_cluster = [&](auto use) {
    for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
      const Cluster& cluster = model_.clusters[c];
      if (c == 0 && large_) {
        use(cluster, 0, [&](int curve) { return solved_[times * curve_count(cluster.members()) + curve]; });
        continue;
      }
      const Pack* curves = table.curves(tables_.tabulator().place(c), times);
      with_count(cluster.size(), [&](auto size) {
        use(cluster, c * StepTimes::kMost,
            [&](int curve) { return dot(state + cluster.first_state, curves + curve * size, size); });
      });
    }
  };
  each_cluster([&](const Cluster&, std::size_t place, auto curve_of) { survival_[place] = curve_of(0); });
  row[Columns::kPersonYears] += weigh_others<1>(0, {table.weight(times) * weight}).sum();
  each_cluster([&](const Cluster& cluster, std::size_t place, auto curve_of) {
    int curve = 0;
    for (const int disease : cluster.diseases)
      row[Columns::kNewCases + disease] += (others_[place] * curve_of(++curve)).sum();
  });
}

// Takes a large first cluster through the year. Fills `solved_`.
void HistoryYear::solve_first(double* state, const Year& year, const YearTable& table) {
  solved_.resize(table.time_packs * curve_count(model_.clusters[0].members()));
  large_->set_rates(year, table.risk.data(), table.steps);
  large_->solve(state, 1, tables_.tabulator().times(table), solved_.data());
}

// One history. Fills `row_`.
inline void HistoryYear::by_table(Histories& histories, std::size_t h, const Year& year,
                                  const YearTable& table) {
  double* state = histories.diseases(h);
  const double weight = histories[h].weight;
  double* row = doubles(row_.data());
  count_stocks(state, weight, table.baseline_ability, year.stratum, row);
  if (large_) solve_first(state, year, table);

  std::fill(row + Columns::kPersonYears, row + columns_.prevalent, 0);
  for (int times = 0; times < table.time_packs; ++times) add_table_flows(table, times, state, weight, row);

  double survivors = weight * table.other_survival;
  for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
    with_count(model_.clusters[c].size(), [&](auto size) {
      const bool solved = c == 0 && large_;
      const Pack* rows = table.next(tables_.tabulator().place(c));
      Pack* next = states_.data();
      for (int p = 0; !solved && p < packs_for(size); ++p, rows += size) next[p] = dot(state, rows, size);
      survivors *= condition_on_survival(solved ? state : doubles(next), size, state);
      state += size;
    });
  }
  histories[h].weight = survivors;
  row[Columns::kDeaths] = weight - survivors;
}

inline void HistoryYear::series_step(YearSolver& solver, int step, const Pack& weight) {
  const StepTimes& times = solver.times();
  const std::size_t clusters = model_.clusters.size();
  for (std::size_t c = 0; c < clusters; ++c) {
    solver.cluster(c).advance(&states_[model_.clusters[c].first_state], times,
                              &survival_[c * StepTimes::kMost]);
  }
  for (int time = 0; time < times.count(); time += StepTimes::kGroup) {
    StepTimes::Group weights;
    for (int j = 0; j < StepTimes::kGroup; ++j)
      weights[j] = solver.weights()[step * times.count() + time + j] * weight;
    rows_[Columns::kPersonYears] += weigh_others<StepTimes::kGroup>(time, weights);
  }
  for (std::size_t c = 0; c < clusters; ++c) {
    solver.cluster(c).add_new_cases(times, &others_[c * StepTimes::kMost], &rows_[Columns::kNewCases]);
  }
}

// Up to four histories, one in each lane; spare lanes repeat the last. Fills `rows_`.
inline void HistoryYear::by_series(Histories& histories, const Waiting& waiting, const Year& year,
                                   YearSolver& solver) {
  const int lanes = waiting.count;
  const auto history = [&](int lane) { return waiting.histories[std::min(lane, lanes - 1)]; };
  Pack* felt = exposures_.data();
  for (const View& view : year.felt) {
    for (int f = 0; f < model_.factor_count(); ++f) {
      const Factor& kind = model_.factors[f];
      *felt++ = Pack::by_lane(
          [&](int lane) { return year.read(view, kind, f, histories.exposure(history(lane))[f]); });
    }
  }
  const LaneArrays own{histories.diseases(history(0)), histories.diseases(history(1)),
                       histories.diseases(history(2)), histories.diseases(history(3))};
  gather(own, model_.states(), states_.data());
  const Pack weight = Pack::by_lane([&](int lane) { return histories[history(lane)].weight; });
  solver.set_exposure(exposures_.data());
  for (int k = Columns::kPersonYears; k < columns_.prevalent; ++k) rows_[k] = 0.0;
  count_stocks(states_.data(), weight, solver.baseline_ability(), year.stratum, rows_.data());

  for (int step = 0; step < solver.steps(); ++step) series_step(solver, step, weight);
  Pack survivors = weight * solver.other_survival();
  for (const Cluster& cluster : model_.clusters) {
    Pack* state = &states_[cluster.first_state];
    with_count(cluster.size(), [&](auto size) { survivors *= condition_on_survival(state, size, state); });
  }
  rows_[Columns::kDeaths] = weight - survivors;
  for (int lane = 0; lane < lanes; ++lane) histories[history(lane)].weight = survivors[lane];
  scatter(states_.data(), model_.states(), own);
}

// For one cohort's own rates, tables pay where many histories share each, or a series would be slow.
void HistoryYear::live(Histories& histories, const Year& year, int t, Tally& tally) {
  constexpr std::size_t kHistoriesPerTable = 16;
  const bool shared_by_many = histories.size() >= kHistoriesPerTable * model_.all_factors.combinations;
  const bool by_tables = tables_.shares(year) || (tables_.has_room() && (shared_by_many || large_));
  if (!solver_) solver_.emplace(run_.model, run_.sampled, false);
  live(histories, year, t, by_tables, *solver_, tally);
}

void HistoryYear::try_year(Histories& histories, const Year& year, Tally& tally) {
  if (!rough_solver_) rough_solver_.emplace(run_.model, true, false);
  live(histories, year, 0, large_.has_value(), *rough_solver_, tally);
}

void HistoryYear::live(Histories& histories, const Year& year, int t, bool by_tables, YearSolver& solver,
                       Tally& tally) {
  exposures_.resize(year.felt.size() * model_.factors.size());
  if (by_tables) tables_.set_year(year);
  if (!by_tables || year.felt.size() > 1) solver.set_year(year);
  const auto row = [&](int lane) { return &row_[lane * row_.size() / Pack::kLanes]; };
  vectorised([&] {
    Waiting waiting;
    for (std::size_t h = 0; h < histories.size(); ++h) {
      if (const YearTable* table = by_tables ? tables_.kept(histories.exposure(h)) : nullptr) {
        by_table(histories, h, year, *table);
        tally.count(t, histories.exposure(h), year, row_.data());
      } else {
        waiting.histories[waiting.count++] = h;
      }
      if (waiting.count == 0 || (waiting.count < Pack::kLanes && h + 1 < histories.size())) continue;
      by_series(histories, waiting, year, solver);
      scatter(rows_.data(), static_cast<int>(rows_.size()),
              {doubles(row(0)), doubles(row(1)), doubles(row(2)), doubles(row(3))});
      for (int lane = 0; lane < waiting.count; ++lane)
        tally.count(t, histories.exposure(waiting.histories[lane]), year, row(lane));
      waiting.count = 0;
    }
  });
}

}  // namespace hiasim::HIASIM_LANES
