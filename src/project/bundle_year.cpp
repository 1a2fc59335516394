#include "project/bundle_year.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "project/joint_steps.h"

namespace hiasim::HIASIM_LANES {
namespace {

constexpr std::size_t kLargestMerged = 8;  // an axis that the registers hold

bool occurs(const Cluster& cluster, const Stratum& input) {
  return std::any_of(cluster.diseases.begin(), cluster.diseases.end(), [&](int d) {
    return input.diseases[d].prevalence > 0 || input.diseases[d].incidence > 0;
  });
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
      sums_(parts_, columns_, counts_prevalent),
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
  if (parts_.size() > before) sums_ = BundleSums(parts_, columns_, counts_prevalent_);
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
  spare_.resize(size_);
}

void BundleYear::add(const double* states, double weight, int lane, Pack* bundle) {
  double* people = doubles(spare_.data());
  vectorised([&] { set_product(parts_, states, weight, people); });
  for (std::size_t s = 0; s < size_; ++s) doubles(bundle + s)[lane] += people[s];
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

// Such an axis is one cluster.
void BundleYear::list_arrivals(Axis& axis, double scale) {
  axis.arrivals.clear();
  axis.arrivals_end.clear();
  const Pack* next = table_.next(parts_[axis.first].place);
  for (std::size_t to = 0; to < axis.size; ++to) {
    for (std::size_t from = 0; from < axis.size; ++from) {
      const double probability = transition(next, axis.size, from, to);
      if (probability != 0) axis.arrivals.push_back({from, probability * scale});
    }
    axis.arrivals_end.push_back(axis.arrivals.size());
  }
}

inline void BundleYear::apply_arrivals(const Axis& axis, Pack* bundle) {
  const std::size_t size = axis.size;
  const std::size_t run = axis.run;
  Pack* before = spare_.data();
  for (Pack *first = bundle, *end = bundle + size_; first != end; first += size * run) {
    for (Pack* own = first; own != first + run; ++own) {
      for (std::size_t s = 0; s < size; ++s) before[s] = own[s * run];
      const Arrival* arrival = axis.arrivals.data();
      for (std::size_t to = 0; to < size; ++to) {
        Pack after = 0.0;
        for (const Arrival* last = axis.arrivals.data() + axis.arrivals_end[to]; arrival != last; ++arrival)
          after += before[arrival->from] * arrival->probability;
        own[to * run] = after;
      }
    }
  }
}

void BundleYear::set_exposure(const std::vector<double>& exposure) {
  tabulator_.tabulate(exposure, table_);
  sums_.weigh(table_, run_.abilities[stratum_].data());
  vectorised([&] {
    for (Axis& axis : axes_) {
      const double scale = axis.first == 0 ? table_.other_survival : 1;
      axis.onsets_only ? set_transitions(axis, scale) : list_arrivals(axis, scale);
    }
  });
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
        apply_arrivals(axis, bundle);
    }
  }
}

const Pack* BundleYear::live(Pack* bundle) {
  sums_.add_up(bundle, row_.data());
  vectorised([&] {
    const auto alive = [&] { return sum_over(size_, [=](std::size_t s) { return bundle[s]; }); };
    row_[Columns::kAlive] = alive();
    row_[Columns::kAnyDisease] = row_[Columns::kAlive] - bundle[0];
    row_[Columns::kDisabled] = row_[Columns::kAlive] - row_[Columns::kDisabled];
    advance(bundle);
    row_[Columns::kDeaths] = row_[Columns::kAlive] - alive();
  });
  return row_.data();
}

}  // namespace hiasim::HIASIM_LANES
