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
      curves_per_time_(model_.clusters.size() + model_.diseases),
      exposure_(model_.factors.size()),
      row_(packs_for(columns_.count), 0.0),
      exposures_(model_.factors.size()),
      states_(model_.states()),
      rows_(row_.size() * Pack::kLanes, 0.0),
      curves_(curves_per_time_ * 2 * StepTimes::kGroup),
      before_(model_.clusters.size() * StepTimes::kGroup) {}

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

// Adds the flows at some times to `rows_`. A cluster's new cases count as far as all the others leave people
// alive.
template <int kTimes>
void HistoryYear::add_flows(const Pack* curves, std::array<Pack, kTimes> alive) {
  const std::size_t stride = curves_per_time_;
  Pack* before = before_.data();
  Pack* new_cases = &rows_[Columns::kNewCases];
  for (const Cluster& cluster : model_.clusters) {
#pragma GCC unroll 4
    for (int j = 0; j < kTimes; ++j) {
      *before++ = alive[j];
      alive[j] *= curves[j * stride];
    }
    curves += curve_count(cluster.members());
  }
  rows_[Columns::kPersonYears] += sum_of(alive.data(), kTimes);
  std::array<Pack, kTimes> after;
#pragma GCC unroll 4
  for (int j = 0; j < kTimes; ++j) after[j] = 1.0;
  for (auto cluster = model_.clusters.rbegin(); cluster != model_.clusters.rend(); ++cluster) {
    curves -= curve_count(cluster->members());
    before -= kTimes;
    std::array<Pack, kTimes> others;
#pragma GCC unroll 4
    for (int j = 0; j < kTimes; ++j) {
      others[j] = before[j] * after[j];
      after[j] *= curves[j * stride];
    }
    const Pack* rate = curves;
    for (const int disease : cluster->diseases) {
      ++rate;
      Pack sum = new_cases[disease];
#pragma GCC unroll 4
      for (int j = 0; j < kTimes; ++j) sum += others[j] * rate[j * stride];
      new_cases[disease] = sum;
    }
  }
}

// The lanes hold four times, and `kTimes` such packs are taken from the table, starting at `first`.
template <int kTimes>
void HistoryYear::add_table_flows(const YearTable& table, std::size_t first, const double* state,
                                  double weight) {
  const std::size_t stride = curves_per_time_;
  Pack* curves = curves_.data();
  const ClusterTable* own = table.clusters.data();
  for (const Cluster& cluster : model_.clusters) {
    with_count(cluster.size(), [&](auto size) {
      const std::size_t count = curve_count(cluster.members());
      const std::size_t block = count * size;
      const Pack* rows = (own++)->curves.data() + first * block;
      for (const Pack* end = rows + block; rows != end; rows += size, ++curves) {
#pragma GCC unroll 2
        for (int j = 0; j < kTimes; ++j) curves[j * stride] = dot(state, rows + j * block, size);
      }
      state += size;
    });
  }
  std::array<Pack, kTimes> weights;
#pragma GCC unroll 2
  for (int j = 0; j < kTimes; ++j) weights[j] = table.weights[first + j] * weight;
  add_flows<kTimes>(curves_.data(), weights);
}

// One history. Fills `row_`.
inline void HistoryYear::by_table(Histories& histories, std::size_t h, const Year& year) {
  for (std::size_t f = 0; f < exposure_.size(); ++f) exposure_[f] = histories.exposure(h)[f].*year.felt;
  const YearTable& table = run_.tables.get(solver_, year, exposure_.data());
  double* state = histories.diseases(h);
  const double weight = histories[h].weight;
  double* row = doubles(row_.data());
  count_stocks(state, weight, table.baseline_ability, year.stratum, row);

  const int flows = columns_.states;
  for (int k = Columns::kPersonYears; k < flows; ++k) rows_[k] = 0.0;
  std::size_t times = 0;
  for (; times + 1 < table.weights.size(); times += 2) add_table_flows<2>(table, times, state, weight);
  if (times < table.weights.size()) add_table_flows<1>(table, times, state, weight);
  for (int k = Columns::kPersonYears; k < flows; ++k) row[k] = rows_[k].sum();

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

// Up to four histories, one in each lane; spare lanes repeat the last. Fills `rows_`.
inline void HistoryYear::by_series(Histories& histories, std::size_t first, int lanes, const Year& year) {
  const auto history = [&](int lane) { return first + std::min(lane, lanes - 1); };
  for (std::size_t f = 0; f < exposures_.size(); ++f) {
    exposures_[f] = Pack::by_lane([&](int lane) { return histories.exposure(history(lane))[f].*year.felt; });
  }
  for (std::size_t s = 0; s < states_.size(); ++s) {
    states_[s] = Pack::by_lane([&](int lane) { return histories.diseases(history(lane))[s]; });
  }
  const Pack weight = Pack::by_lane([&](int lane) { return histories[history(lane)].weight; });
  solver_.set_exposure(exposures_.data());
  for (int k = Columns::kPersonYears; k < columns_.states; ++k) rows_[k] = 0.0;
  count_stocks(states_.data(), weight, solver_.baseline_ability(), year.stratum, rows_.data());

  const StepTimes& times = solver_.times();
  for (int step = 0; step < solver_.steps(); ++step) {
    Pack* curves = curves_.data();
    for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
      solver_.cluster(c).advance(&states_[model_.clusters[c].first_state], times, curves, curves_per_time_);
      curves += curve_count(model_.clusters[c].members());
    }
    for (int time = 0; time < times.count(); time += StepTimes::kGroup) {
      std::array<Pack, StepTimes::kGroup> weights;
      for (int j = 0; j < StepTimes::kGroup; ++j) weights[j] = solver_.weight(step, time + j) * weight;
      add_flows<StepTimes::kGroup>(&curves_[time * curves_per_time_], weights);
    }
  }
  Pack survivors = weight * solver_.other_survival(1.0);
  for (const Cluster& cluster : model_.clusters) {
    Pack* state = &states_[cluster.first_state];
    with_count(cluster.size(), [&](auto size) { survivors *= condition_on_survival(state, size, state); });
  }
  rows_[Columns::kDeaths] = weight - survivors;
  for (int lane = 0; lane < lanes; ++lane) {
    histories[first + lane].weight = survivors[lane];
    double* state = histories.diseases(first + lane);
    for (std::size_t s = 0; s < states_.size(); ++s) state[s] = doubles(&states_[s])[lane];
  }
}

void HistoryYear::live(Histories& histories, const Year& year, int t, Tally& tally) {
  if (run_.tables.cover(year)) {
    vectorised([&] {
      for (std::size_t h = 0; h < histories.size(); ++h) {
        by_table(histories, h, year);
        tally.count(t, histories.exposure(h), year.shown, row_.data());
      }
    });
    return;
  }
  solver_.set_year(year);
  vectorised([&] {
    for (std::size_t first = 0; first < histories.size(); first += Pack::kLanes) {
      const int lanes = static_cast<int>(std::min<std::size_t>(Pack::kLanes, histories.size() - first));
      by_series(histories, first, lanes, year);
      for (int lane = 0; lane < lanes; ++lane) {
        const Pack* rows = rows_.data();
        for (Pack& part : row_) {
          part = Pack::by_lane([&](int k) { return doubles(rows + k)[lane]; });
          rows += Pack::kLanes;
        }
        tally.count(t, histories.exposure(first + lane), year.shown, row_.data());
      }
    }
  });
}

}  // namespace hiasim
