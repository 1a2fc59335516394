#include "project/joint_year.h"

#include <algorithm>
#include <array>
#include <type_traits>

namespace hiasim {
namespace {

// The lanes in which stocks are weighed.
enum StockLane { kEveryone, kByAbility };

struct Axis {
  int size;            // the cluster's states
  std::size_t pitch;   // from one combination of the later clusters to the next
  std::size_t others;  // such combinations
};

// Sums `values` over one cluster's states into `folded`, and over all else into `margins`.
template <class Number>
void fold(const Number* values, const Axis& axis, const Pack* factor, const Pack* after, Pack* margins,
          Pack* folded) {
  with_count(axis.size, [&, pitch = axis.pitch, others = axis.others](auto count) {
    const int size = count;
    constexpr bool kInRegisters = !std::is_same_v<decltype(count), int>;
    std::array<Pack, 8> registers;
    Pack* sums = kInRegisters ? registers.data() : margins;
#pragma GCC unroll 8
    for (int s = 0; s < size; ++s) sums[s] = 0.0;
    for (std::size_t o = 0; o < others; ++o, values += pitch) {
      const Pack weight = after[o];
      const Pack sum = dot(values, factor, count);
#pragma GCC unroll 8
      for (int s = 0; s < size; ++s) sums[s] += values[s] * weight;
      folded[o] = sum;
    }
#pragma GCC unroll 8
    for (int s = 0; s < size; ++s) margins[s] = sums[s];
  });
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
      solver_(run.model, run.effects, run.sampled),
      width_(packs_for(model_.clusters[0].size())),
      outer_(model_.clusters.size(), 1),
      row_(packs_for(columns_.count), 0.0),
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
    with_count(model_.clusters[c].size(), [&](auto count) {
      const int size = count;
      const Pack* factor = factors_[c];
      Pack* product = after_[c - 1].data();
      for (const Pack& later : after_[c]) {
#pragma GCC unroll 8
        for (int s = 0; s < size; ++s) *product++ = later * factor[s];
      }
    });
  }
  fold(doubles(joint), {model_.clusters[0].size(), width_ * Pack::kLanes, outer_[0]}, factors_[0],
       after_[0].data(), margins_.data(), folded_.data());
  for (std::size_t c = 1; c < outer_.size(); ++c) {
    const Cluster& cluster = model_.clusters[c];
    fold(folded_.data(), {cluster.size(), cluster.states.size(), outer_[c]}, factors_[c], after_[c].data(),
         &margins_[cluster.first_state], folded_.data());
  }
  return folded_[0];
}

inline void JointYear::count_stocks(const Pack* joint, int stratum, double ability) {
  for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
    Pack* factor = &stock_factors_[model_.clusters[c].first_state];
    factors_[c] = factor;
    for (const double own : run_.effects[stratum][c].ability)
      *factor++ = Pack::by_lane([&](int lane) { return lane == kByAbility ? own : 1.0; });
  }
  const Pack total = weigh(joint);
  column(Columns::kAlive) = total[kEveryone];
  column(Columns::kAnyDisease) = total[kEveryone] - joint[0][0];
  column(Columns::kDisabled) = total[kEveryone] - ability * total[kByAbility];
  for (int s = 0; s < model_.states(); ++s) column(columns_.states + s) = margins_[s][kEveryone];
}

void JointYear::count_pairs(const Pack* joint) {
  for (int k = columns_.pairs; k < columns_.count; ++k) column(k) = 0;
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
        for (const int other : present) column(columns_.pair(cluster.diseases[j], other)) += people;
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
  column(Columns::kPersonYears) = flows_[Columns::kPersonYears].sum();
  for (int k = Columns::kNewCases; k < columns_.states; ++k) column(k) = flows_[k].sum();
}

inline void JointYear::advance(Pack* joint, const YearTable& table) {
  const Pack* end = joint + packs();
  with_count(model_.clusters[0].size(), [&](auto size) {
    const int width = packs_for(size);
    const Pack* rows = table.clusters[0].next.data();
    const Pack other_survival = table.other_survival;
    Pack* next = spare_.data();
    for (Pack* own = joint; own != end; own += width) {
#pragma GCC unroll 2
      for (int p = 0; p < width; ++p) next[p] = dot(doubles(own), &rows[p * size], size);
#pragma GCC unroll 2
      for (int p = 0; p < width; ++p) own[p] = next[p] * other_survival;
    }
  });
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
  column(Columns::kDeaths) = column(Columns::kAlive) - survivors.sum();
}

const YearTable& JointYear::table_for(const Year& year, const Exposure* exposure) {
  exposure_.resize(year.felt.size() * model_.factors.size());
  const bool views_agree = year.read_felt(model_, exposure, exposure_.data());
  if (views_agree && run_.tables.cover(year)) return run_.tables.get(solver_, year, exposure_.data());
  tabulate(model_, solver_, year, exposure_.data(), own_table_);
  return own_table_;
}

const Pack* JointYear::live(Pack* joint, const Year& year, const Exposure* exposure) {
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
