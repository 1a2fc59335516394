#include "project/year_table.h"

#include <algorithm>
#include <array>

namespace hiasim::HIASIM_LANES {

Tabulator::Tabulator(const Model& model, bool sampled)
    : model_(model.inputs.structure),
      first_cluster_(LargeCluster::suits(model_) ? 1 : 0),
      solver_(model, sampled, first_cluster_ > 0),
      places_(model_.clusters.size()),
      included_(places_.size(), true),
      coefficients_(curve_count(Cluster::kMostMembers) * SeriesPlan::kMostTerms) {
  for (std::size_t c = first_cluster_; c < places_.size(); ++c) {
    const Cluster& cluster = model_.clusters[c];
    places_[c] = end_;
    end_.next += cluster.states.size() * packs_for(cluster.size());
    end_.curves += cluster.states.size() * curve_count(cluster.members());
    state_.resize(std::max<std::size_t>(state_.size(), packs_for(cluster.size()) * Pack::kLanes));
  }
}

// Sums the series at one pack of times, for the first `states` lanes, of which there are at most `kStates`.
template <int kStates>
void Tabulator::store_curves(int terms, const Pack* powers, int count, int size, int states,
                             Pack* curves) const {
  const Pack* coefficient = coefficients_.data();
  for (int curve = 0; curve < count; ++curve, curves += size) {
    std::array<Pack, Pack::kLanes> sums{0.0, 0.0, 0.0, 0.0};
    for (int k = 0; k < terms; ++k, ++coefficient) {
#pragma GCC unroll 4
      for (int lane = 0; lane < kStates; ++lane) sums[lane] += powers[k] * doubles(coefficient)[lane];
    }
#pragma GCC unroll 4
    for (int lane = 0; lane < kStates; ++lane) {
      if (lane < states) curves[lane] = sums[lane];
    }
  }
}

// Solves from four states at a time, one in each lane.
inline void Tabulator::tabulate_cluster(std::size_t c, YearTable& table) {
  const int size = model_.clusters[c].size();
  const int count = curve_count(model_.clusters[c].members());
  const StepTimes& times = solver_.times();
  Pack* state = state_.data();
  for (int first = 0; first < size; first += Pack::kLanes) {
    const int states = std::min(Pack::kLanes, size - first);
    for (int s = 0; s < packs_for(size) * Pack::kLanes; ++s) state[s] = 0.0;
    for (int s = 0; s < states; ++s)
      state[first + s] = Pack::by_lane([&](int lane) { return lane == s ? 1 : 0; });
    Pack* curves = &table.packs[table.first_times] + places_[c].curves + first;
    for (int step = 0; step < table.steps; ++step) {
      const int terms = solver_.cluster(c).advance_by_terms(state, coefficients_.data());
      for (int group = 0; group < times.groups(); ++group, curves += table.times_width) {
        const Pack* powers = times.powers_by_lane(group);
        size == 2 ? store_curves<2>(terms, powers, count, size, states, curves)
                  : store_curves<Pack::kLanes>(terms, powers, count, size, states, curves);
      }
    }
    Pack* next = &table.packs[places_[c].next + first];
    for (int to = 0; to < size; to += Pack::kLanes, next += size) {
      std::array<Pack, Pack::kLanes> block{state[to], state[to + 1], state[to + 2], state[to + 3]};
      transpose(block);
      for (int from = 0; from < states; ++from) next[from] = max(block[from], 0.0);
    }
  }
}

void Tabulator::tabulate(const std::vector<double>& exposure, YearTable& table) {
  vectorised([&] {
    exposure_.assign(exposure.begin(), exposure.end());
    solver_.set_exposure(exposure_.data());
    table.other_survival = solver_.other_survival()[0];
    table.baseline_ability = solver_.baseline_ability()[0];
    table.steps = solver_.steps();
    table.time_packs = table.steps * solver_.times().groups();
    table.first_times = end_.next;
    table.times_width = end_.curves;
    table.packs.resize(end_.next + table.time_packs * end_.curves);
    for (int times = 0; times < table.time_packs; ++times) {
      const Pack* weights = &solver_.weights()[times * Pack::kLanes];
      table.packs[end_.next + times * end_.curves] =
          Pack::by_lane([&](int lane) { return weights[lane][0]; });
    }
    for (std::size_t c = first_cluster_; c < places_.size(); ++c) {
      if (included_[c]) tabulate_cluster(c, table);
    }
  });
  if (first_cluster_ > 0) table.risk = solver_.risks();
}

}  // namespace hiasim::HIASIM_LANES
