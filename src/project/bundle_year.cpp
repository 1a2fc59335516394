#include "project/bundle_year.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <type_traits>

#include "project/joint_steps.h"

namespace hiasim::HIASIM_LANES {
namespace {

constexpr int kNoDisease = -1;
constexpr std::size_t kLargestMerged = 8;  // an axis that the registers hold
constexpr int kInnerPacks = 4;
constexpr int kLargestInner = kInnerPacks * Pack::kLanes;
constexpr std::size_t kSumsAtOnce = 5;

bool occurs(const Cluster& cluster, const Stratum& input) {
  return std::any_of(cluster.diseases.begin(), cluster.diseases.end(), [&](int d) {
    return input.diseases[d].prevalence > 0 || input.diseases[d].incidence > 0;
  });
}

// Makes the first `count` values `size` times as many: a run of them for each factor.
template <class Number>
void multiply_out(const Number* factors, std::size_t size, std::size_t count, Number* values) {
  for (std::size_t s = size; s-- > 0;) {
    const Number factor = factors[s];
    std::size_t i = 0;
    if constexpr (std::is_same_v<Number, double>) {
      for (; i + Pack::kLanes <= count; i += Pack::kLanes)
        (Pack::load(values + i) * factor).store(values + s * count + i);
    }
    for (; i < count; ++i) values[s * count + i] = values[i] * factor;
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

BundleYear::BundleYear(const Run& run, bool counts_prevalent)
    : run_(run),
      model_(run.structure()),
      columns_(model_, run.detail),
      tabulator_(run.model, run.sampled),
      counts_prevalent_(counts_prevalent),
      absent_(model_.clusters.size()),
      row_(columns_.count, 0.0) {
  std::iota(absent_.begin(), absent_.end(), 0);
  for (const std::size_t cluster : absent_) tabulator_.include(cluster, false);
}

void BundleYear::set_year(const Year& year) {
  stratum_ = year.stratum;
  tabulator_.set_year(year);
  const Stratum& input = run_.model.inputs.strata[stratum_];
  const std::size_t before = parts_.size();
  for (auto c = absent_.begin(); c != absent_.end();) {
    const bool arises = occurs(model_.clusters[*c], input) || (parts_.empty() && *c == absent_.back());
    if (arises) add_part(*c);
    c = arises ? absent_.erase(c) : c + 1;
  }
  if (parts_.size() > before) plan_sums();
}

void BundleYear::add_part(std::size_t cluster) {
  const Cluster& own = model_.clusters[cluster];
  const std::size_t size = own.size();
  const bool onsets_only = ClusterLayout(own).onsets_only() && size <= kLargestMerged;
  const bool merges =
      onsets_only && !axes_.empty() && axes_.back().onsets_only && axes_.back().size * size <= kLargestMerged;
  if (!merges) axes_.push_back({parts_.size(), 0, 1, size_, onsets_only, {}});
  tabulator_.include(cluster, true);
  parts_.push_back({&own, tabulator_.place(cluster)});
  axes_.back().end = parts_.size();
  axes_.back().size *= size;
  size_ *= size;
  if (size_ > kLargestInner) return;
  inner_parts_ = parts_.size();
  inner_size_ = size_;
}

void BundleYear::plan_sums() {
  pitch_ = size_ + kLargestInner;
  spare_.resize(size_);
  sums_.clear();
  weights_.clear();
  add_weights(Columns::kDisabled);
  add_weights(Columns::kPersonYears);
  for (const Part& part : parts_) {
    for (const int disease : part.cluster->diseases) add_weights(Columns::kNewCases + disease);
  }
  if (counts_prevalent_) weigh_prevalent();
  while (sums_.size() % kSumsAtOnce != 0) add_weights(Columns::kExposureSum);
}

double* BundleYear::add_weights(int column) {
  sums_.push_back(column);
  weights_.resize(sums_.size() * pitch_);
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
inline void BundleYear::set_product(const double* by_state, double scale, double* product) const {
  std::size_t count = 1;
  *product = scale;
  for (const Part& part : parts_) {
    multiply_out(by_state + part.cluster->first_state, part.cluster->size(), count, product);
    count *= part.cluster->size();
  }
}

void BundleYear::add(const double* states, double weight, int lane, Pack* bundle) {
  double* people = doubles(spare_.data());
  vectorised([&] { set_product(states, weight, people); });
  for (std::size_t s = 0; s < size_; ++s) doubles(bundle + s)[lane] += people[s];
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

// By state within time, with the weights of the integral over the year.
inline void BundleYear::set_inner(int disease, std::vector<Pack>& by_time) {
  by_time.resize(table_.time_packs * kLargestInner);
  std::array<Pack, kLargestInner> product;
  for (int times = 0; times < table_.time_packs; ++times) {
    product.fill(0.0);
    product[0] = table_.weight(times);
    multiply_curves(0, inner_parts_, disease, times, product.data());
    double* first = doubles(&by_time[times * kLargestInner]);
    scatter(product.data(), kLargestInner,
            {first, first + kLargestInner, first + 2 * kLargestInner, first + 3 * kLargestInner});
  }
}

// By row within pack of times.
inline void BundleYear::set_outer(int disease, std::vector<Pack>& by_row) {
  const std::size_t rows = size_ / inner_size_;
  by_row.resize(table_.time_packs * rows);
  for (int times = 0; times < table_.time_packs; ++times) {
    by_row[times * rows] = 1.0;
    multiply_curves(inner_parts_, parts_.size(), disease, times, &by_row[times * rows]);
  }
}

// A row may run on into the next, which is set after it. Those who have a disease are no new cases of it, so
// many rows are zero.
inline void BundleYear::weigh_flow(const std::vector<Pack>& inner, const std::vector<Pack>& outer,
                                   double* weights) const {
  const std::size_t rows = size_ / inner_size_;
  for (std::size_t row = 0; row < rows; ++row, weights += inner_size_) {
    std::array<Pack, kInnerPacks> sums{0.0, 0.0, 0.0, 0.0};
    const Pack* of_time = inner.data();
    for (std::size_t at = row; at < outer.size(); at += rows, of_time += kLargestInner) {
      if (outer[at] == 0.0) continue;
#pragma GCC unroll 16
      for (int i = 0; i < kLargestInner; ++i)
        sums[i % kInnerPacks] += of_time[i] * doubles(&outer[at])[i / kInnerPacks];
    }
#pragma GCC unroll 4
    for (int p = 0; p < kInnerPacks; ++p) sums[p].store(weights + p * Pack::kLanes);
  }
}

inline void BundleYear::weigh_flows() {
  std::size_t sum = 1;
  set_inner(kNoDisease, inner_[0]);
  set_outer(kNoDisease, outer_[0]);
  weigh_flow(inner_[0], outer_[0], weights_of(sum++));
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    const bool is_inner = p < inner_parts_;
    for (const int disease : parts_[p].cluster->diseases) {
      is_inner ? set_inner(disease, inner_[1]) : set_outer(disease, outer_[1]);
      weigh_flow(inner_[is_inner ? 1 : 0], outer_[is_inner ? 0 : 1], weights_of(sum++));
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
    weigh_flows();
    for (Axis& axis : axes_) set_transitions(axis, axis.first == 0 ? table_.other_survival : 1);
  });
}

// Two states at a time, so that no addition waits for the last.
inline void BundleYear::add_up(const Pack* bundle) {
  for (std::size_t first = 0; first < sums_.size(); first += kSumsAtOnce) {
    std::array<Pack, kSumsAtOnce> even{0.0, 0.0, 0.0, 0.0, 0.0};
    std::array<Pack, kSumsAtOnce> odd = even;
    const double* weights = weights_of(first);
    for (std::size_t s = 0, end = size_, pitch = pitch_; s < end; s += 2) {
#pragma GCC unroll 5
      for (std::size_t k = 0; k < kSumsAtOnce; ++k) {
        even[k] += bundle[s] * weights[k * pitch + s];
        odd[k] += bundle[s + 1] * weights[k * pitch + s + 1];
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
