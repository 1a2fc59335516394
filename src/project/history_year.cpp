#include "project/history_year.h"

#include <algorithm>

namespace hiasim {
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

HistoryYear::HistoryYear(const Run& run)
    : run_(run),
      model_(run.model.inputs.structure),
      columns_(model_, run.detail),
      solver_(run.model, run.effects, run.sampled),
      row_(packs_for(columns_.count) * Pack::kLanes, 0.0),
      states_(model_.states()),
      rows_(row_.size(), 0.0),
      survival_(model_.clusters.size() * StepTimes::kMost),
      others_(survival_.size()) {}

template <class Number>
void HistoryYear::count_stocks(const Number* state, Number weight, Number able, int stratum,
                               Number* row) const {
  if (columns_.has_pairs()) count_pairs(state, weight, row);
  Number healthy = 1.0;
  Number* people = row + columns_.states;
  const StateEffects* effects = run_.effects[stratum].data();
  for (const Cluster& cluster : model_.clusters) {
    const double* ability = (effects++)->ability.data();
    healthy *= state[0];
    with_count(cluster.size(), [&](auto count) {
      const int size = count;
      Number lost = 0.0;
#pragma GCC unroll 8
      for (int s = 0; s < size; ++s) {
        if (s > 0) lost += state[s] * (1 - ability[s]);
        people[s] = weight * state[s];
      }
      able *= 1.0 - lost;
      state += size;
      people += size;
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
inline void HistoryYear::add_table_flows(const YearTable& table, std::size_t times, const double* state,
                                         double weight, double* row) {
  const auto each_cluster = [&](auto use) {
    const ClusterTable* own = table.clusters.data();
    std::size_t place = 0;
    for (const Cluster& cluster : model_.clusters) {
      with_count(cluster.size(), [&](auto size) {
        use(cluster, size, own->curves.data() + times * curve_count(cluster.members()) * size, place);
      });
      ++own;
      place += StepTimes::kMost;
    }
  };
  each_cluster([&](const Cluster& cluster, auto size, const Pack* curves, std::size_t place) {
    survival_[place] = dot(state + cluster.first_state, curves, size);
  });
  row[Columns::kPersonYears] += weigh_others<1>(0, {table.weights[times] * weight}).sum();
  each_cluster([&](const Cluster& cluster, auto size, const Pack* curves, std::size_t place) {
    for (const int disease : cluster.diseases) {
      curves += size;
      row[Columns::kNewCases + disease] +=
          (others_[place] * dot(state + cluster.first_state, curves, size)).sum();
    }
  });
}

// One history. Fills `row_`.
inline void HistoryYear::by_table(Histories& histories, std::size_t h, const Year& year,
                                  const YearTable& table) {
  double* state = histories.diseases(h);
  const double weight = histories[h].weight;
  double* row = doubles(row_.data());
  count_stocks(state, weight, table.baseline_ability, year.stratum, row);

  std::fill(row + Columns::kPersonYears, row + columns_.states, 0);
  for (std::size_t times = 0; times < table.weights.size(); ++times)
    add_table_flows(table, times, state, weight, row);

  double survivors = weight * table.other_survival;
  const ClusterTable* own = table.clusters.data();
  for (const Cluster& cluster : model_.clusters) {
    with_count(cluster.size(), [&](auto size) {
      const Pack* rows = (own++)->next.data();
      Pack* next = states_.data();
      for (int p = 0; p < packs_for(size); ++p, rows += size) next[p] = dot(state, rows, size);
      survivors *= condition_on_survival(doubles(next), size, state);
      state += size;
    });
  }
  histories[h].weight = survivors;
  row[Columns::kDeaths] = weight - survivors;
}

inline void HistoryYear::series_step(int step, const Pack& weight) {
  const StepTimes& times = solver_.times();
  const std::size_t clusters = model_.clusters.size();
  for (std::size_t c = 0; c < clusters; ++c) {
    solver_.cluster(c).advance(&states_[model_.clusters[c].first_state], times,
                               &survival_[c * StepTimes::kMost]);
  }
  for (int time = 0; time < times.count(); time += StepTimes::kGroup) {
    StepTimes::Group weights;
    for (int j = 0; j < StepTimes::kGroup; ++j)
      weights[j] = solver_.weights()[step * times.count() + time + j] * weight;
    rows_[Columns::kPersonYears] += weigh_others<StepTimes::kGroup>(time, weights);
  }
  for (std::size_t c = 0; c < clusters; ++c) {
    solver_.cluster(c).add_new_cases(times, &others_[c * StepTimes::kMost], &rows_[Columns::kNewCases]);
  }
}

// Up to four histories, one in each lane; spare lanes repeat the last. Fills `rows_`.
inline void HistoryYear::by_series(Histories& histories, const Waiting& waiting, const Year& year) {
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
  solver_.set_exposure(exposures_.data());
  for (int k = Columns::kPersonYears; k < columns_.states; ++k) rows_[k] = 0.0;
  count_stocks(states_.data(), weight, solver_.baseline_ability(), year.stratum, rows_.data());

  for (int step = 0; step < solver_.steps(); ++step) series_step(step, weight);
  Pack survivors = weight * solver_.other_survival();
  for (const Cluster& cluster : model_.clusters) {
    Pack* state = &states_[cluster.first_state];
    with_count(cluster.size(), [&](auto size) { survivors *= condition_on_survival(state, size, state); });
  }
  rows_[Columns::kDeaths] = weight - survivors;
  for (int lane = 0; lane < lanes; ++lane) histories[history(lane)].weight = survivors[lane];
  scatter(states_.data(), model_.states(), own);
}

void HistoryYear::live(Histories& histories, const Year& year, int t, Tally& tally) {
  const bool tabulated = run_.tables.cover(year);
  exposure_.resize(year.felt.size() * model_.factors.size());
  exposures_.resize(exposure_.size());
  if (!tabulated || year.felt.size() > 1) solver_.set_year(year);
  const auto row = [&](int lane) { return &row_[lane * row_.size() / Pack::kLanes]; };
  vectorised([&] {
    Waiting waiting;
    for (std::size_t h = 0; h < histories.size(); ++h) {
      if (tabulated && year.read_felt(model_, histories.exposure(h), exposure_.data())) {
        by_table(histories, h, year, run_.tables.get(solver_, year, exposure_.data()));
        tally.count(t, histories.exposure(h), year, row_.data());
      } else {
        waiting.histories[waiting.count++] = h;
      }
      if (waiting.count == 0 || (waiting.count < Pack::kLanes && h + 1 < histories.size())) continue;
      by_series(histories, waiting, year);
      scatter(rows_.data(), static_cast<int>(rows_.size()),
              {doubles(row(0)), doubles(row(1)), doubles(row(2)), doubles(row(3))});
      for (int lane = 0; lane < waiting.count; ++lane)
        tally.count(t, histories.exposure(waiting.histories[lane]), year, row(lane));
      waiting.count = 0;
    }
  });
}

}  // namespace hiasim
