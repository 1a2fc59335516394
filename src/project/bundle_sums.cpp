#include "project/bundle_sums.h"

#include <algorithm>
#include <utility>

namespace hiasim::HIASIM_LANES {

BundleSums::BundleSums(JointParts parts, const Columns& columns, bool counts_prevalent)
    : parts_(std::move(parts)) {
  for (const JointPart& part : parts_) {
    size_ *= part.cluster->size();
    if (inner_size_ >= kBlock) continue;
    ++inner_parts_;
    inner_size_ = size_;
  }
  add_weights(Columns::kDisabled);
  add_weights(Columns::kPersonYears);
  for (const JointPart& part : parts_) {
    for (const int disease : part.cluster->diseases) add_weights(Columns::kNewCases + disease);
  }
  if (counts_prevalent) weigh_prevalent(columns);
  // Sums of nothing fill the last round, and go to a column that is zero anyway.
  while (sums_.size() % kSumsAtOnce != 0) add_weights(Columns::kExposureSum);
}

double* BundleSums::add_weights(int column) {
  sums_.push_back(column);
  weights_.resize(sums_.size() * pitch());
  return weights_of(sums_.size() - 1);
}

void BundleSums::weigh_prevalent(const Columns& columns) {
  std::size_t run = 1;
  for (const JointPart& part : parts_) {
    const Cluster& cluster = *part.cluster;
    const auto count = [&](int column, int member, DiseaseSet DiseaseState::*set) {
      double* weights = add_weights(column);
      for (std::size_t s = 0; s < size_; ++s)
        weights[s] = holds(cluster.states[s / run % cluster.size()].*set, member) ? 1 : 0;
    };
    for (int member = 0; member < cluster.members(); ++member) {
      const int disease = cluster.diseases[member];
      count(columns.prevalent + disease, member, &DiseaseState::present);
      if (columns.cured[disease] != Columns::kNone)
        count(columns.cured[disease], member, &DiseaseState::cured);
    }
    run *= cluster.size();
  }
}

// Multiplies `*product` out over some parts' survival, or their new cases of `disease`.
inline void BundleSums::multiply_curves(std::size_t first, std::size_t end, int disease, int times,
                                        Pack* product) const {
  std::size_t count = 1;
  for (std::size_t p = first; p < end; ++p) {
    const std::vector<int>& diseases = parts_[p].cluster->diseases;
    const auto member = std::find(diseases.begin(), diseases.end(), disease);
    const std::size_t curve = member == diseases.end() ? 0 : 1 + (member - diseases.begin());
    const std::size_t size = parts_[p].cluster->size();
    multiply_out(table_->curves(parts_[p].place, times) + curve * size, size, count, product);
    count *= size;
  }
}

// By state within time within pack of times within block, with the weights of the integral over the year.
inline void BundleSums::set_inner(int disease, std::vector<Pack>& by_time) {
  const std::size_t blocks = (inner_size_ + kBlock - 1) / kBlock;
  by_time.resize(blocks * table_->time_packs * kBlock);
  product_.resize(blocks * kBlock, 0.0);
  for (int times = 0; times < table_->time_packs; ++times) {
    product_[0] = table_->weight(times);
    multiply_curves(0, inner_parts_, disease, times, product_.data());
    for (std::size_t block = 0; block < blocks; ++block) {
      double* first = doubles(&by_time[(block * table_->time_packs + times) * kBlock]);
      scatter(&product_[block * kBlock], kBlock,
              {first, first + kBlock, first + 2 * kBlock, first + 3 * kBlock});
    }
  }
}

// By row within pack of times.
inline void BundleSums::set_outer(int disease, std::vector<Pack>& by_row) {
  const std::size_t rows = size_ / inner_size_;
  by_row.resize(table_->time_packs * rows);
  for (int times = 0; times < table_->time_packs; ++times) {
    by_row[times * rows] = 1.0;
    multiply_curves(inner_parts_, parts_.size(), disease, times, &by_row[times * rows]);
  }
}

// A row may run on into the next, which is set after it. Those who have a disease are no new cases of it, so
// many rows are zero.
inline void BundleSums::weigh_flow(const std::vector<Pack>& inner, const std::vector<Pack>& outer,
                                   double* weights) const {
  const std::size_t rows = size_ / inner_size_;
  for (std::size_t row = 0; row < rows; ++row, weights += inner_size_) {
    const Pack* of_time = inner.data();
    for (std::size_t first = 0; first < inner_size_; first += kBlock) {
      std::array<Pack, kPacks> sums{0.0, 0.0, 0.0, 0.0};
      for (std::size_t at = row; at < outer.size(); at += rows, of_time += kBlock) {
        if (outer[at] == 0.0) continue;
#pragma GCC unroll 16
        for (int i = 0; i < kBlock; ++i) sums[i % kPacks] += of_time[i] * doubles(&outer[at])[i / kPacks];
      }
#pragma GCC unroll 4
      for (int p = 0; p < kPacks; ++p) sums[p].store(weights + first + p * Pack::kLanes);
    }
  }
}

inline void BundleSums::weigh_flows() {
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

void BundleSums::weigh(const YearTable& table, const double* abilities) {
  table_ = &table;
  vectorised([&] {
    set_product(parts_, abilities, table.baseline_ability, weights_of(0));
    weigh_flows();
  });
}

// Two states at a time, so that no addition waits for the last.
void BundleSums::add_up(const Pack* bundle, Pack* row) const {
  vectorised([&] {
    for (std::size_t first = 0; first < sums_.size(); first += kSumsAtOnce) {
      std::array<Pack, kSumsAtOnce> even{0.0, 0.0, 0.0, 0.0, 0.0};
      std::array<Pack, kSumsAtOnce> odd = even;
      const double* weights = &weights_[first * pitch()];
      for (std::size_t s = 0, end = size_, apart = pitch(); s < end; s += 2) {
#pragma GCC unroll 5
        for (std::size_t k = 0; k < kSumsAtOnce; ++k) {
          even[k] += bundle[s] * weights[k * apart + s];
          odd[k] += bundle[s + 1] * weights[k * apart + s + 1];
        }
      }
#pragma GCC unroll 5
      for (std::size_t k = 0; k < kSumsAtOnce; ++k) row[sums_[first + k]] = even[k] + odd[k];
    }
  });
}

}  // namespace hiasim::HIASIM_LANES
