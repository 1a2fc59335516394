#include "project/joint_year.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>

#include "numeric/values.h"
#include "project/count_cases.h"
#include "project/joint_steps.h"

namespace hiasim::HIASIM_LANES {
namespace {

// Sums `values` over one cluster's states, weighed by its `survival`, into `folded`; and over the `others`,
// which lie `pitch` apart and are weighed by `after`, into `margins`.
template <class Number, class Count>
void fold(const Number* values, Count count, std::size_t pitch, std::size_t others, const Pack* survival,
          const Pack* after, Pack* margins, Pack* folded) {
  const int size = count;
  constexpr bool kInRegisters = !std::is_same_v<Count, int>;
  std::array<Pack, 8> registers;
  Pack* sums = kInRegisters ? registers.data() : margins;
#pragma GCC unroll 8
  for (int s = 0; s < size; ++s) sums[s] = 0.0;
  for (std::size_t o = 0; o < others; ++o, values += pitch) {
    const Pack weight = after[o];
    const Pack sum = dot(values, survival, count);
#pragma GCC unroll 8
    for (int s = 0; s < size; ++s) sums[s] += values[s] * weight;
    folded[o] = sum;
  }
#pragma GCC unroll 8
  for (int s = 0; s < size; ++s) margins[s] = sums[s];
}

// The states of a later cluster lie `run` packs apart.
template <class Count>
void apply_pair(const Pack* next, Count count, Pack* first, const Pack* end) {
  const std::ptrdiff_t run = count;
  const Pack stay_well = transition(next, 2, 0, 0);
  const Pack fall_ill = transition(next, 2, 0, 1);
  const Pack recover = transition(next, 2, 1, 0);
  const Pack stay_ill = transition(next, 2, 1, 1);
  for (; first != end; first += 2 * run) {
#pragma GCC unroll 4
    for (std::ptrdiff_t i = 0; i < run; ++i) {
      const Pack well = first[i];
      const Pack ill = first[run + i];
      first[i] = well * stay_well + ill * recover;
      first[run + i] = well * fall_ill + ill * stay_ill;
    }
  }
}

void apply_any(const Pack* next, std::size_t size, std::size_t run, Pack* first, const Pack* end,
               Pack* spare) {
  for (; first != end; first += size * run) {
    for (std::size_t to = 0; to < size; ++to) {
      const Pack from_none = transition(next, size, 0, to);
      for (std::size_t i = 0; i < run; ++i) spare[to * run + i] = first[i] * from_none;
      for (std::size_t from = 1; from < size; ++from) {
        const double probability = transition(next, size, from, to);
        for (std::size_t i = 0; probability != 0 && i < run; ++i)
          spare[to * run + i] += first[from * run + i] * probability;
      }
    }
    for (std::size_t i = 0; i < size * run; ++i) first[i] = spare[i];
  }
}

double total(const Pack* values, std::size_t count) {
  return sum_over(count, [=](std::size_t i) { return values[i]; }).sum();
}

}  // namespace

JointYear::JointYear(const Run& run, SharedTables& tables)
    : run_(run),
      model_(run.structure()),
      columns_(model_, run.detail),
      tables_(run, tables),
      row_(packs_for(columns_.count), 0.0),
      people_(model_.states()),
      flows_(columns_.prevalent, 0.0),
      margins_(model_.states()),
      after_(model_.clusters.size()) {
  if (LargeCluster::suits(model_)) large_.emplace(run.model, run.sampled);
}

void JointYear::add_axis(std::size_t cluster) {
  const int size = model_.clusters[cluster].size();
  const std::size_t run = axes_.empty() ? 0 : packs();
  for (Axis& axis : axes_) axis.others *= size;
  axes_.push_back({&model_.clusters[cluster], tables_.tabulator().place(cluster), size, run,
                   axes_.empty() ? packs_for(size) : run * size, 1});
  for (std::size_t a = 0; a < axes_.size(); ++a)
    after_[a].resize(std::max(after_[a].size(), axes_[a].others));
  after_[axes_.size() - 1][0] = 1.0;
  folded_.resize(std::max(folded_.size(), axes_[0].others));
  spare_.resize(std::max(spare_.size(), packs()));
}

void JointYear::start(const Histories& histories) {
  axes_.clear();
  absent_.clear();
  for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
    const Cluster& cluster = model_.clusters[c];
    bool present = c == 0;
    for (std::size_t h = 0; h < histories.size() && !present; ++h) {
      const double* states = histories.diseases(h) + cluster.first_state;
      present = std::any_of(states + 1, states + cluster.size(), [](double share) { return share != 0; });
    }
    present ? add_axis(c) : absent_.push_back(c);
  }
}

void JointYear::set_year(const Year& year) {
  year_ = &year;
  tables_.set_year(year);
  const auto has_events = [&](int disease) { return year.diseases[disease].events > 0; };
  for (auto c = absent_.begin(); c != absent_.end();) {
    const std::vector<int>& diseases = model_.clusters[*c].diseases;
    const bool arises = std::any_of(diseases.begin(), diseases.end(), has_events);
    if (arises) add_axis(*c);
    c = arises ? absent_.erase(c) : c + 1;
  }
}

void JointYear::set_product(const double* states, double weight, Pack* joint) const {
  double* people = doubles(joint);
  std::fill_n(people, axes_[0].end * Pack::kLanes, 0.0);
  for (int s = 0; s < axes_[0].size; ++s) people[s] = weight * states[s];
  for (auto axis = axes_.begin() + 1; axis != axes_.end(); ++axis) {
    const std::size_t run = axis->run * Pack::kLanes;
    for (std::size_t s = axis->size; s-- > 0;) {
      const double share = states[axis->cluster->first_state + s];
      for (std::size_t i = 0; i < run; ++i) people[s * run + i] = people[i] * share;
    }
  }
}

// Fills `people_`, by summing the axes out from the slowest.
inline JointYear::Stocks JointYear::sum_out(const Pack* joint, int stratum) {
  const double* ability = run_.abilities[stratum].data();
  const Pack* people = joint;
  const Pack* able = joint;
  Pack* summed = spare_.data();
  Pack* summed_able = summed + axes_.back().run;
  for (const Axis* axis = &axes_.back(); axis != axes_.data(); --axis) {
    const std::size_t run = axis->run;
    for (int s = 1; s < axis->size; ++s) {
      const Pack* so_far = s == 1 ? people : summed;
      const Pack* able_so_far = s == 1 ? able : summed_able;
      const Pack own_ability = ability[axis->cluster->first_state + s];
      Pack in_state = 0.0;
      for (std::size_t i = 0, own = s * run; i < run; ++i, ++own) {
        in_state += people[own];
        summed[i] = so_far[i] + people[own];
        summed_able[i] = able_so_far[i] + able[own] * own_ability;
      }
      people_[axis->cluster->first_state + s] = in_state.sum();
    }
    people = summed;
    able = summed_able;
  }
  Pack able_sum = 0.0;
  for (std::size_t p = 0; p < axes_[0].end; ++p) able_sum += able[p] * Pack::load(ability + p * Pack::kLanes);
  with_count(axes_[0].size, [&](auto size) { std::copy_n(doubles(people), size, people_.begin()); });
  for (const std::size_t c : absent_) {
    const Cluster& cluster = model_.clusters[c];
    with_count(cluster.size(), [&](auto size) { std::fill_n(&people_[cluster.first_state], size, 0); });
  }
  const double alive = total(people, axes_[0].end);
  for (auto cluster = model_.clusters.begin() + 1; cluster != model_.clusters.end(); ++cluster) {
    double* own = &people_[cluster->first_state];
    own[0] = alive - sum_of(own + 1, cluster->size() - 1);
  }
  return {alive, able_sum.sum()};
}

double JointYear::margins(const Pack* joint, int stratum, double* states) {
  double alive = 0;
  vectorised([&] { alive = sum_out(joint, stratum).alive; });
  const double scale = alive != 0 ? 1 / alive : 0;
  for (const double people : people_) *states++ = people * scale;
  return alive;
}

inline void JointYear::count_stocks(const Pack* joint, double baseline_ability) {
  const Stocks stocks = sum_out(joint, year_->stratum);
  column(Columns::kAlive) = stocks.alive;
  column(Columns::kAnyDisease) = stocks.alive - joint[0][0];
  column(Columns::kDisabled) = stocks.alive - baseline_ability * stocks.able;
  for (const Cluster& cluster : model_.clusters) {
    with_count(cluster.size(), [&](auto size) {
      count_cases(columns_, cluster, size, &people_[cluster.first_state], &column(0));
    });
  }
}

void JointYear::count_pairs(const Pack* joint) {
  for (int k = columns_.pairs; k < columns_.states; ++k) column(k) = 0;
  std::vector<int> present;
  for (std::size_t index = 0; index < packs() * Pack::kLanes; ++index) {
    const double people = doubles(joint)[index];
    if (people == 0) continue;
    present.clear();
    std::size_t rest = index;
    for (const Axis& axis : axes_) {
      const Cluster& cluster = *axis.cluster;
      const std::size_t size = axis.run == 0 ? axis.end * Pack::kLanes : axis.size;
      for (int j = 0; j < cluster.members(); ++j) {
        if (!holds(cluster.states[rest % size].present, j)) continue;
        for (const int other : present) column(columns_.pair(cluster.diseases[j], other)) += people;
        present.push_back(cluster.diseases[j]);
      }
      rest /= size;
    }
  }
}

// Takes a large first cluster through the year, for each combination of the later axes. Fills `solved_`.
void JointYear::solve_first(Pack* joint, const YearTable& table) {
  const Axis& first = axes_[0];
  const std::size_t width = table.time_packs * curve_count(first.cluster->members());
  solved_.resize(first.others * width);
  large_->set_rates(*year_, table.risk.data(), table.steps);
  for (std::size_t o = 0; o < first.others; ++o) {
    large_->solve(doubles(joint + o * first.end), std::abs(column(Columns::kAlive)),
                  tables_.tabulator().times(table), &solved_[o * width]);
  }
}

// Fills `after_`.
inline void JointYear::weigh_later_axes(const YearTable& table, int times) {
  for (std::size_t a = axes_.size() - 1; a > 0; --a) {
    with_count(axes_[a].size, [&, others = axes_[a].others](auto count) {
      const int size = count;
      const Pack* survival = table.curves(axes_[a].place, times);
      const Pack* later = after_[a].data();
      Pack* product = after_[a - 1].data();
      for (std::size_t o = 0; o < others; ++o) {
#pragma GCC unroll 8
        for (int s = 0; s < size; ++s) *product++ = later[o] * survival[s];
      }
    });
  }
}

inline void JointYear::count_solved_flows(const YearTable& table, int times) {
  const Cluster& cluster = *axes_[0].cluster;
  const int count = curve_count(cluster.members());
  for (std::size_t o = 0; o < axes_[0].others; ++o) {
    const Pack* curve = &solved_[(o * table.time_packs + times) * count];
    folded_[o] = *curve;
    const Pack weight = table.weight(times) * after_[0][o];
    for (const int disease : cluster.diseases) flows_[Columns::kNewCases + disease] += weight * *++curve;
  }
}

inline void JointYear::count_flows(const Pack* joint, const YearTable& table) {
  for (int times = 0; times < table.time_packs; ++times) {
    weigh_later_axes(table, times);
    const auto fold_axis = [&](std::size_t a, const auto* values, std::size_t pitch) {
      const Axis& axis = axes_[a];
      const Pack* curve = table.curves(axis.place, times);
      with_count(axis.size, [&](auto size) {
        fold(values, size, pitch, axis.others, curve, after_[a].data(), margins_.data(), folded_.data());
        for (const int disease : axis.cluster->diseases)
          flows_[Columns::kNewCases + disease] +=
              table.weight(times) * dot(margins_.data(), curve += size, size);
      });
    };
    large_ ? count_solved_flows(table, times) : fold_axis(0, doubles(joint), axes_[0].end * Pack::kLanes);
    for (std::size_t a = 1; a < axes_.size(); ++a) fold_axis(a, folded_.data(), axes_[a].size);
    flows_[Columns::kPersonYears] += table.weight(times) * folded_[0];
  }
  for (int k = Columns::kPersonYears; k < columns_.prevalent; ++k) {
    column(k) = flows_[k].sum();
    flows_[k] = 0.0;
  }
}

// With survival from other causes.
inline void JointYear::advance_first(Pack* joint, const YearTable& table) {
  const Pack* end = joint + packs();
  const Pack other_survival = table.other_survival;
  if (large_) {
    for (Pack* own = joint; own != end; ++own) *own *= other_survival;
    return;
  }
  with_count(axes_[0].size, [&](auto size) {
    const int width = packs_for(size);
    const Pack* rows = table.next(axes_[0].place);
    std::array<Pack, packs_for(Cluster::kMostTabulated)> next;
    for (Pack* own = joint; own != end; own += width) {
#pragma GCC unroll 2
      for (int p = 0; p < width; ++p) next[p] = dot(doubles(own), &rows[p * size], size);
#pragma GCC unroll 2
      for (int p = 0; p < width; ++p) own[p] = next[p] * other_survival;
    }
  });
}

inline void JointYear::advance(Pack* joint, const YearTable& table) {
  advance_first(joint, table);
  const Pack* end = joint + packs();
  for (auto axis = axes_.begin() + 1; axis != axes_.end(); ++axis) {
    const Pack* next = table.next(axis->place);
    if (axis->size == 2) {
      with_count(static_cast<int>(axis->run), [&](auto run) { apply_pair(next, run, joint, end); });
    } else {
      apply_any(next, axis->size, axis->run, joint, end, spare_.data());
    }
  }
  column(Columns::kDeaths) = column(Columns::kAlive) - total(joint, packs());
}

const Pack* JointYear::live(Pack* joint, const Exposure* exposure) {
  const YearTable& table = tables_.of(exposure);
  if (columns_.has_pairs()) count_pairs(joint);
  vectorised([&] { count_stocks(joint, table.baseline_ability); });
  if (large_) solve_first(joint, table);
  vectorised([&] {
    count_flows(joint, table);
    advance(joint, table);
  });
  return row_.data();
}

}  // namespace hiasim::HIASIM_LANES
