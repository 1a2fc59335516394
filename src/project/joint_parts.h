// The clusters of which a joint state consists. The first one's state runs fastest.
#pragma once

#include <cstddef>
#include <type_traits>
#include <vector>

#include "project/year_table.h"

namespace hiasim::HIASIM_LANES {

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

struct JointPart {
  const Cluster* cluster;
  TablePlace place;
};

using JointParts = std::vector<JointPart>;

// From values by the state of each cluster to their products by joint state.
inline void set_product(const JointParts& parts, const double* by_state, double scale, double* product) {
  std::size_t count = 1;
  *product = scale;
  for (const JointPart& part : parts) {
    multiply_out(by_state + part.cluster->first_state, part.cluster->size(), count, product);
    count *= part.cluster->size();
  }
}

}  // namespace hiasim::HIASIM_LANES
