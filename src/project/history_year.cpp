#include "project/history_year.h"

#include <algorithm>

namespace hiasim {
namespace {

// Makes each cluster's probabilities conditional on survival again, and returns that survival.
template <class Number>
Number condition_on_survival(const Structure& model, Number* state) {
  Number survival = 1.0;
  for (const Cluster& cluster : model.clusters) {
    Number* own = state + cluster.first_state;
    Number alive = 1e-300;
    for (int s = 0; s < cluster.size(); ++s) alive += own[s];
    const Number scale = 1.0 / alive;
    for (int s = 0; s < cluster.size(); ++s) own[s] *= scale;
    survival *= alive;
  }
  return survival;
}

}  // namespace

HistoryYear::HistoryYear(const Run& run)
    : run_(run),
      model_(run.model.inputs.structure),
      columns_(model_, run.detail),
      solver_(run.model, run.effects),
      curves_per_time_(model_.clusters.size() + model_.diseases),
      exposure_(model_.factors.size()),
      row_(columns_.count),
      exposures_(model_.factors.size()),
      states_(model_.states()),
      rows_(columns_.count),
      curves_(curves_per_time_ * rule_for_decay(HUGE_VAL).nodes.size()),
      before_(model_.clusters.size()) {}

template <class Number>
void HistoryYear::count_stocks(const Number* state, const Number& weight, const Number& ability, int stratum,
                               Number* row) const {
  Number healthy = 1.0;
  Number able = ability;
  for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
    const Cluster& cluster = model_.clusters[c];
    const Number* own = state + cluster.first_state;
    const double* own_ability = run_.effects[stratum][c].ability.data();
    Number lost = 0.0;
    for (int s = 1; s < cluster.size(); ++s) lost += own[s] * (1 - own_ability[s]);
    healthy *= own[0];
    able *= 1.0 - lost;
  }
  row[Columns::kAlive] = weight;
  row[Columns::kAnyDisease] = weight * (1.0 - healthy);
  row[Columns::kDisabled] = weight * (1.0 - able);
  for (std::size_t s = 0; s < states_.size(); ++s) row[columns_.states + s] = weight * state[s];
  if (columns_.has_pairs()) count_pairs(state, weight, row);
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

// Adds one time's flows to `rows_`: each cluster's new cases count as far as all the others leave people
// alive.
inline void HistoryYear::add_flows(const Pack* curves, const Pack& weight) {
  Pack alive = weight;
  for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
    before_[c] = alive;
    alive *= curves[0];
    curves += curve_count(model_.clusters[c].members());
  }
  rows_[Columns::kPersonYears] += alive;
  Pack after = 1.0;
  for (std::size_t c = model_.clusters.size(); c-- > 0;) {
    const Cluster& cluster = model_.clusters[c];
    curves -= curve_count(cluster.members());
    const Pack others = before_[c] * after;
    for (int j = 0; j < cluster.members(); ++j)
      rows_[Columns::kNewCases + cluster.diseases[j]] += others * curves[1 + j];
    after *= curves[0];
  }
}

// One history, with four times in the lanes. Fills `row_`.
inline void HistoryYear::by_table(Histories& histories, std::size_t h, const Year& year) {
  for (std::size_t f = 0; f < exposure_.size(); ++f) exposure_[f] = histories.exposure(h)[f].*year.felt;
  const YearTable& table = run_.tables.get(solver_, year, exposure_.data());
  double* state = histories.diseases(h);
  double& weight = histories[h].weight;
  count_stocks(state, weight, table.baseline_ability, year.stratum, row_.data());

  std::fill_n(rows_.begin(), columns_.states, 0.0);
  for (std::size_t times = 0; times < table.weights.size(); ++times) {
    Pack* curve = curves_.data();
    for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
      const Cluster& cluster = model_.clusters[c];
      const std::size_t count = curve_count(cluster.members());
      for (std::size_t k = times * count; k < (times + 1) * count; ++k) {
        *curve++ =
            dot(state + cluster.first_state, &table.clusters[c].curves[k * cluster.size()], cluster.size());
      }
    }
    add_flows(curves_.data(), table.weights[times] * weight);
  }
  row_[Columns::kPersonYears] = rows_[Columns::kPersonYears].sum();
  for (int k = Columns::kNewCases; k < columns_.states; ++k) row_[k] = rows_[k].sum();

  for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
    const int size = model_.clusters[c].size();
    double* own = state + model_.clusters[c].first_state;
    for (int p = 0; p < packs_for(size); ++p) states_[p] = dot(own, &table.clusters[c].next[p * size], size);
    for (int s = 0; s < size; ++s) own[s] = doubles(states_.data())[s];
  }
  weight *= table.other_survival * condition_on_survival(model_, state);
  row_[Columns::kDeaths] = row_[Columns::kAlive] - weight;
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
  solver_.set_rates(year, exposures_.data());
  std::fill_n(rows_.begin(), columns_.states, 0.0);
  count_stocks(states_.data(), weight, solver_.baseline_ability(), year.stratum, rows_.data());

  const Quadrature& rule = solver_.rule();
  Pack* curves = curves_.data();
  for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
    solver_.cluster(c).advance(&states_[model_.clusters[c].first_state], rule.nodes, curves,
                               curves_per_time_);
    curves += curve_count(model_.clusters[c].members());
  }
  for (std::size_t time = 0; time < rule.nodes.size(); ++time) {
    add_flows(&curves_[time * curves_per_time_],
              solver_.other_survival(rule.nodes[time]) * weight * rule.weights[time]);
  }
  const Pack survivors = weight * solver_.other_survival(1.0) * condition_on_survival(model_, states_.data());
  rows_[Columns::kDeaths] = weight - survivors;
  for (int lane = 0; lane < lanes; ++lane) {
    histories[first + lane].weight = survivors[lane];
    double* state = histories.diseases(first + lane);
    for (std::size_t s = 0; s < states_.size(); ++s) state[s] = states_[s][lane];
  }
}

void HistoryYear::live(Histories& histories, const Year& year, int t, Tally& tally) {
  if (run_.tables.cover(year)) {
    vectorised([&] {
      for (std::size_t h = 0; h < histories.size(); ++h) {
        by_table(histories, h, year);
        tally.count<1>(t, histories.exposure(h), year.shown, row_.data());
      }
    });
    return;
  }
  vectorised([&] {
    for (std::size_t first = 0; first < histories.size(); first += Pack::kLanes) {
      const int lanes = static_cast<int>(std::min<std::size_t>(Pack::kLanes, histories.size() - first));
      by_series(histories, first, lanes, year);
      for (int lane = 0; lane < lanes; ++lane) {
        tally.count<Pack::kLanes>(t, histories.exposure(first + lane), year.shown,
                                  doubles(rows_.data()) + lane);
      }
    }
  });
}

}  // namespace hiasim
