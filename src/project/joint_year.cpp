#include "project/joint_year.h"

#include <algorithm>

namespace hiasim {
namespace {

// The lanes in which stocks are weighed.
enum StockLane { kEveryone, kByAbility };

struct Axis {
  std::size_t size;    // the cluster's states
  std::size_t pitch;   // from one combination of the later clusters to the next
  std::size_t others;  // such combinations
};

// Sums `values` over one cluster's states into `folded`, and over all else into `margins`.
template <class Number>
void fold(const Number* values, const Axis& axis, const Pack* factor, const Pack* after, Pack* margins,
          Pack* folded) {
  for (std::size_t s = 0; s < axis.size; ++s) margins[s] = 0.0;
  for (std::size_t o = 0; o < axis.others; ++o, values += axis.pitch) {
    const Pack weight = after[o];
    Pack sum = 0.0;
    for (std::size_t s = 0; s < axis.size; ++s) {
      const Pack value = values[s];
      margins[s] += value * weight;
      sum += value * factor[s];
    }
    folded[o] = sum;
  }
}

double transition(const ClusterTable& table, std::size_t size, std::size_t from, std::size_t to) {
  return doubles(&table.next[to / Pack::kLanes * size + from])[to % Pack::kLanes];
}

// The states of a later cluster lie `run` packs apart.
void apply_pair(const ClusterTable& table, std::size_t run, Pack* first, const Pack* end) {
  const Pack stay_well = transition(table, 2, 0, 0);
  const Pack fall_ill = transition(table, 2, 0, 1);
  const Pack recover = transition(table, 2, 1, 0);
  const Pack stay_ill = transition(table, 2, 1, 1);
  for (; first != end; first += 2 * run) {
    for (std::size_t i = 0; i < run; ++i) {
      const Pack well = first[i];
      const Pack ill = first[run + i];
      first[i] = well * stay_well + ill * recover;
      first[run + i] = well * fall_ill + ill * stay_ill;
    }
  }
}

void apply_any(const ClusterTable& table, std::size_t size, std::size_t run, Pack* first, const Pack* end,
               Pack* spare) {
  for (; first != end; first += size * run) {
    std::fill_n(spare, size * run, 0.0);
    for (std::size_t from = 0; from < size; ++from) {
      for (std::size_t to = 0; to < size; ++to) {
        const double probability = transition(table, size, from, to);
        for (std::size_t i = 0; probability != 0 && i < run; ++i)
          spare[to * run + i] += first[from * run + i] * probability;
      }
    }
    std::copy_n(spare, size * run, first);
  }
}

}  // namespace

JointYear::JointYear(const Run& run)
    : run_(run),
      model_(run.model.inputs.structure),
      columns_(model_, run.detail),
      solver_(run.model, run.effects),
      width_(packs_for(model_.clusters[0].size())),
      outer_(model_.clusters.size(), 1),
      exposure_(model_.factors.size()),
      row_(columns_.count),
      flows_(columns_.states),
      stock_factors_(model_.states(), 1.0),
      factors_(model_.clusters.size()),
      margins_(model_.states()) {
  for (std::size_t c = outer_.size() - 1; c > 0; --c) outer_[c - 1] = outer_[c] * model_.clusters[c].size();
  for (const std::size_t combinations : outer_) after_.emplace_back(combinations, 1.0);
  folded_.resize(outer_[0]);
  spare_.resize(packs());
}

void JointYear::add_product(const double* states, double weight, Pack* joint) {
  std::fill_n(spare_.begin(), width_, 0.0);
  for (int s = 0; s < model_.clusters[0].size(); ++s) doubles(spare_.data())[s] = weight * states[s];
  std::size_t run = width_;
  for (std::size_t c = 1; c < model_.clusters.size(); ++c) {
    const Cluster& cluster = model_.clusters[c];
    for (std::size_t s = cluster.size(); s-- > 0;) {
      for (std::size_t i = 0; i < run; ++i) spare_[s * run + i] = spare_[i] * states[cluster.first_state + s];
    }
    run *= cluster.size();
  }
  for (std::size_t i = 0; i < run; ++i) joint[i] += spare_[i];
}

// Weighs each joint state by the product of its clusters' `factors_`, and returns the sum. A cluster's
// `margins_` are the sums by its own state, weighed by the other clusters only.
inline Pack JointYear::weigh(const Pack* joint) {
  for (std::size_t c = outer_.size() - 1; c > 0; --c) {
    const std::size_t size = model_.clusters[c].size();
    Pack* product = after_[c - 1].data();
    for (const Pack& later : after_[c]) {
      for (std::size_t s = 0; s < size; ++s) *product++ = later * factors_[c][s];
    }
  }
  fold(doubles(joint), {model_.clusters[0].states.size(), width_ * Pack::kLanes, outer_[0]}, factors_[0],
       after_[0].data(), margins_.data(), folded_.data());
  for (std::size_t c = 1; c < outer_.size(); ++c) {
    const Cluster& cluster = model_.clusters[c];
    fold(folded_.data(), {cluster.states.size(), cluster.states.size(), outer_[c]}, factors_[c],
         after_[c].data(), &margins_[cluster.first_state], folded_.data());
  }
  return folded_[0];
}

inline void JointYear::count_stocks(const Pack* joint, int stratum, double ability) {
  for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
    Pack* factor = &stock_factors_[model_.clusters[c].first_state];
    factors_[c] = factor;
    for (const double own : run_.effects[stratum][c].ability) (factor++)->set(kByAbility, own);
  }
  const Pack total = weigh(joint);
  row_[Columns::kAlive] = total[kEveryone];
  row_[Columns::kAnyDisease] = total[kEveryone] - joint[0][0];
  row_[Columns::kDisabled] = total[kEveryone] - ability * total[kByAbility];
  for (std::size_t s = 0; s < margins_.size(); ++s) row_[columns_.states + s] = margins_[s][kEveryone];
}

void JointYear::count_pairs(const Pack* joint) {
  std::fill(row_.begin() + columns_.pairs, row_.end(), 0.0);
  std::vector<int> present;
  for (std::size_t index = 0; index < packs() * Pack::kLanes; ++index) {
    const double people = doubles(joint)[index];
    if (people == 0) continue;
    present.clear();
    std::size_t rest = index;
    for (const Cluster& cluster : model_.clusters) {
      const std::size_t size = cluster.first_state == 0 ? width_ * Pack::kLanes : cluster.size();
      for (int j = 0; j < cluster.members(); ++j) {
        if (!holds(cluster.states[rest % size].present, j)) continue;
        for (const int other : present) row_[columns_.pair(cluster.diseases[j], other)] += people;
        present.push_back(cluster.diseases[j]);
      }
      rest /= size;
    }
  }
}

inline void JointYear::count_flows(const Pack* joint, const YearTable& table) {
  std::fill(flows_.begin(), flows_.end(), 0.0);
  for (std::size_t times = 0; times < table.weights.size(); ++times) {
    for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
      const Cluster& cluster = model_.clusters[c];
      factors_[c] = &table.clusters[c].curves[times * curve_count(cluster.members()) * cluster.size()];
    }
    flows_[Columns::kPersonYears] += table.weights[times] * weigh(joint);
    for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
      const Cluster& cluster = model_.clusters[c];
      const Pack* case_rate = factors_[c];
      for (const int disease : cluster.diseases) {
        case_rate += cluster.size();
        flows_[Columns::kNewCases + disease] +=
            table.weights[times] * dot(&margins_[cluster.first_state], case_rate, cluster.size());
      }
    }
  }
  row_[Columns::kPersonYears] = flows_[Columns::kPersonYears].sum();
  for (int k = Columns::kNewCases; k < columns_.states; ++k) row_[k] = flows_[k].sum();
}

inline void JointYear::advance(Pack* joint, const YearTable& table) {
  const std::size_t size = model_.clusters[0].size();
  const Pack* end = joint + packs();
  for (Pack* own = joint; own != end; own += width_) {
    for (std::size_t p = 0; p < width_; ++p)
      spare_[p] = dot(doubles(own), &table.clusters[0].next[p * size], size);
    for (std::size_t p = 0; p < width_; ++p) own[p] = spare_[p] * table.other_survival;
  }
  std::size_t run = width_;
  for (std::size_t c = 1; c < model_.clusters.size(); ++c) {
    const std::size_t states = model_.clusters[c].size();
    if (states == 2) {
      apply_pair(table.clusters[c], run, joint, end);
    } else {
      apply_any(table.clusters[c], states, run, joint, end, spare_.data());
    }
    run *= states;
  }
  Pack survivors = 0.0;
  for (const Pack* own = joint; own != end; ++own) survivors += *own;
  row_[Columns::kDeaths] = row_[Columns::kAlive] - survivors.sum();
}

const YearTable& JointYear::table_for(const Year& year, const Exposure* exposure) {
  for (std::size_t f = 0; f < exposure_.size(); ++f) exposure_[f] = exposure[f].*year.felt;
  if (run_.tables.cover(year)) return run_.tables.get(solver_, year, exposure_.data());
  tabulate(model_, solver_, year, exposure_.data(), own_table_);
  return own_table_;
}

const double* JointYear::live(Pack* joint, const Year& year, const Exposure* exposure) {
  const YearTable& table = table_for(year, exposure);
  if (columns_.has_pairs()) count_pairs(joint);
  vectorised([&] {
    count_stocks(joint, year.stratum, table.baseline_ability);
    count_flows(joint, table);
    advance(joint, table);
  });
  return row_.data();
}

}  // namespace hiasim
