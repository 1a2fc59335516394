#include "project/bundle_year.h"

#include <algorithm>
#include <array>

#include "project/joint_steps.h"

namespace hiasim::HIASIM_LANES {
namespace {

constexpr int kNoDisease = -1;
constexpr std::size_t kLargestMerged = 8;  // an axis that the registers hold
constexpr std::size_t kLargestInner = 16;
constexpr std::size_t kSumsAtOnce = 5;

bool can_have(const Inputs& inputs, int sex, const Cluster& cluster) {
  const auto occurs = [&](const Stratum& stratum) {
    return std::any_of(cluster.diseases.begin(), cluster.diseases.end(), [&](int d) {
      return stratum.diseases[d].prevalence > 0 || stratum.diseases[d].incidence > 0;
    });
  };
  const Stratum* youngest = &inputs.strata[inputs.structure.stratum(inputs.structure.first_age, sex)];
  return std::any_of(youngest, youngest + inputs.structure.ages, occurs);
}

// Makes the first `count` values `size` times as many: a run of them for each factor.
template <class Number>
void multiply_out(const Number* factors, std::size_t size, std::size_t count, Number* values) {
  for (std::size_t s = size; s-- > 0;) {
    const Number factor = factors[s];
    for (std::size_t i = 0; i < count; ++i) values[s * count + i] = values[i] * factor;
  }
}

// Without cure or remission, a state is reached only from its subsets.
template <int kSize>
void apply_onsets(const Pack* next, std::size_t run, Pack* first, const Pack* end) {
  for (; first != end; first += kSize * run) {
    for (Pack *own = first, *last = first + run; own != last; ++own) {
      std::array<Pack, kSize> before;
#pragma GCC unroll 8
      for (int to = 0; to < kSize; ++to) {
        before[to] = own[to * run];
        Pack after = before[to] * next[to * kSize + to];
#pragma GCC unroll 8
        for (int from = 0; from < to; ++from) {
          if ((from & to) == from) after += before[from] * next[to * kSize + from];
        }
        own[to * run] = after;
      }
    }
  }
}

}  // namespace

BundleYear::BundleYear(const Run& run, int sex, bool counts_prevalent)
    : run_(run),
      model_(run.structure()),
      columns_(model_, run.detail),
      tabulator_(run.model, run.sampled),
      row_(columns_.count, 0.0) {
  for (std::size_t c = 0; c < model_.clusters.size(); ++c) {
    if (c == 0 || can_have(run.model.inputs, sex, model_.clusters[c])) add_part(c);
  }
  width_ = (size_ / Pack::kLanes + 1) * Pack::kLanes;
  spare_.resize(width_);
  add_weights(Columns::kDisabled);
  add_weights(Columns::kPersonYears);
  for (const Part& part : parts_) {
    for (const int disease : part.cluster->diseases) add_weights(Columns::kNewCases + disease);
  }
  flows_end_ = sums_.size();
  if (counts_prevalent) weigh_prevalent();
  while (sums_.size() % kSumsAtOnce != 0) add_weights(Columns::kExposureSum);
}

void BundleYear::add_part(std::size_t cluster) {
  const Cluster& own = model_.clusters[cluster];
  const std::size_t size = own.size();
  const bool onsets_only = ClusterLayout(own).onsets_only() && size <= kLargestMerged;
  const bool merges =
      onsets_only && !axes_.empty() && axes_.back().onsets_only && axes_.back().size * size <= kLargestMerged;
  if (!merges) axes_.push_back({parts_.size(), 0, 1, size_, onsets_only, {}});
  parts_.push_back({&own, tabulator_.place(cluster)});
  axes_.back().end = parts_.size();
  axes_.back().size *= size;
  size_ *= size;
  if (parts_.size() > 1 && size_ > kLargestInner) return;
  inner_parts_ = parts_.size();
  inner_size_ = size_;
}

double* BundleYear::add_weights(int column) {
  sums_.push_back(column);
  weights_.resize(sums_.size() * width_);
  return weights_of(sums_.size() - 1);
}

void BundleYear::weigh_prevalent() {
  std::size_t run = 1;
  for (const Part& part : parts_) {
    const Cluster& cluster = *part.cluster;
    const auto weigh = [&](int column, int member, DiseaseSet DiseaseState::*set) {
      double* weights = add_weights(column);
      for (std::size_t s = 0; s < size_; ++s)
        weights[s] = holds(cluster.states[s / run % cluster.size()].*set, member) ? 1 : 0;
    };
    for (int member = 0; member < cluster.members(); ++member) {
      const int disease = cluster.diseases[member];
      weigh(columns_.prevalent + disease, member, &DiseaseState::present);
      if (columns_.cured[disease] != Columns::kNone)
        weigh(columns_.cured[disease], member, &DiseaseState::cured);
    }
    run *= cluster.size();
  }
}

// From values by the state of each cluster to their products by joint state.
void BundleYear::set_product(const double* by_state, double scale, double* product) const {
  std::size_t count = 1;
  *product = scale;
  for (const Part& part : parts_) {
    multiply_out(by_state + part.cluster->first_state, part.cluster->size(), count, product);
    count *= part.cluster->size();
  }
}

void BundleYear::add(const double* states, double weight, int lane, Pack* bundle) {
  double* people = doubles(spare_.data());
  set_product(states, weight, people);
  for (std::size_t s = 0; s < size_; ++s) doubles(bundle + s)[lane] += people[s];
}

void BundleYear::set_year(const Year& year) {
  stratum_ = year.stratum;
  tabulator_.set_year(year);
}

// Multiplies `*product` out over some parts' survival, or their new cases of `disease`.
inline void BundleYear::multiply_curves(std::size_t first, std::size_t end, int disease, int times,
                                        Pack* product) const {
  std::size_t count = 1;
  for (std::size_t p = first; p < end; ++p) {
    const std::vector<int>& diseases = parts_[p].cluster->diseases;
    const auto member = std::find(diseases.begin(), diseases.end(), disease);
    const std::size_t curve = member == diseases.end() ? 0 : 1 + (member - diseases.begin());
    const std::size_t size = parts_[p].cluster->size();
    multiply_out(table_.curves(parts_[p].place, times) + curve * size, size, count, product);
    count *= size;
  }
}

// The integral over the year of that product. A row's last pack may run on into the next, and adds nothing.
inline void BundleYear::weigh_flow(int disease, double* weights) {
  const std::size_t rows = size_ / inner_size_;
  inner_.resize(inner_size_ + Pack::kLanes, 0.0);
  outer_.resize(rows);
  for (std::size_t s = 0; s < width_; s += Pack::kLanes) Pack(0.0).store(weights + s);
  for (int times = 0; times < table_.time_packs; ++times) {
    inner_[0] = table_.weight(times);
    outer_[0] = 1.0;
    multiply_curves(0, inner_parts_, disease, times, inner_.data());
    multiply_curves(inner_parts_, parts_.size(), disease, times, outer_.data());
    for (std::size_t s = 0; s < inner_size_; s += Pack::kLanes) {
      std::array<Pack, Pack::kLanes> by_time{inner_[s], inner_[s + 1], inner_[s + 2], inner_[s + 3]};
      transpose(by_time);
      double* sums = weights + s;
      for (std::size_t row = 0; row < rows; ++row, sums += inner_size_) {
        const Pack added =
            dot(doubles(&outer_[row]), by_time.data(), std::integral_constant<int, Pack::kLanes>());
        (Pack::load(sums) + added).store(sums);
      }
    }
  }
}

inline void BundleYear::set_transitions(Axis& axis, double scale) {
  const std::size_t pitch = axis.size;
  axis.next.resize(pitch * pitch);
  axis.next[0] = scale;
  std::size_t count = 1;
  for (std::size_t p = axis.first; p < axis.end; ++p) {
    const std::size_t size = parts_[p].cluster->size();
    for (std::size_t to = size; to-- > 0;) {
      for (std::size_t from = size; from-- > 0;) {
        const Pack own = transition(table_.next(parts_[p].place), size, from, to);
        Pack* block = &axis.next[(to * pitch + from) * count];
        for (std::size_t row = 0; row < count * pitch; row += pitch) {
          for (std::size_t i = row; i < row + count; ++i) block[i] = axis.next[i] * own;
        }
      }
    }
    count *= size;
  }
}

void BundleYear::set_exposure(const std::vector<double>& exposure) {
  tabulator_.tabulate(exposure, table_);
  vectorised([&] {
    set_product(run_.abilities[stratum_].data(), table_.baseline_ability, weights_of(0));
    weigh_flow(kNoDisease, weights_of(1));
    for (std::size_t sum = 2; sum < flows_end_; ++sum)
      weigh_flow(sums_[sum] - Columns::kNewCases, weights_of(sum));
    for (Axis& axis : axes_) set_transitions(axis, axis.first == 0 ? table_.other_survival : 1);
  });
}

// Two states at a time, so that no addition waits for the last.
inline void BundleYear::add_up(const Pack* bundle) {
  for (std::size_t first = 0; first < sums_.size(); first += kSumsAtOnce) {
    std::array<Pack, kSumsAtOnce> even{0.0, 0.0, 0.0, 0.0, 0.0};
    std::array<Pack, kSumsAtOnce> odd = even;
    const double* weights = weights_of(first);
    for (std::size_t s = 0, end = size_, width = width_; s < end; s += 2) {
#pragma GCC unroll 5
      for (std::size_t k = 0; k < kSumsAtOnce; ++k) {
        even[k] += bundle[s] * weights[k * width + s];
        odd[k] += bundle[s + 1] * weights[k * width + s + 1];
      }
    }
#pragma GCC unroll 5
    for (std::size_t k = 0; k < kSumsAtOnce; ++k) row_[sums_[first + k]] = even[k] + odd[k];
  }
}

inline void BundleYear::advance(Pack* bundle) {
  const Pack* end = bundle + size_;
  for (const Axis& axis : axes_) {
    const Pack* next = axis.next.data();
    switch (axis.onsets_only ? axis.size : 0) {
      case 2:
        apply_onsets<2>(next, axis.run, bundle, end);
        break;
      case 4:
        apply_onsets<4>(next, axis.run, bundle, end);
        break;
      case 8:
        apply_onsets<8>(next, axis.run, bundle, end);
        break;
      default:
        apply_any([&](std::size_t from, std::size_t to) { return next[to * axis.size + from][0]; }, axis.size,
                  axis.run, bundle, end, spare_.data());
    }
  }
}

const Pack* BundleYear::live(Pack* bundle) {
  vectorised([&] {
    const auto alive = [&] { return sum_over(size_, [=](std::size_t s) { return bundle[s]; }); };
    add_up(bundle);
    row_[Columns::kAlive] = alive();
    row_[Columns::kAnyDisease] = row_[Columns::kAlive] - bundle[0];
    row_[Columns::kDisabled] = row_[Columns::kAlive] - row_[Columns::kDisabled];
    advance(bundle);
    row_[Columns::kDeaths] = row_[Columns::kAlive] - alive();
  });
  return row_.data();
}

}  // namespace hiasim::HIASIM_LANES
