#include "numeric/curve.h"

#include <utility>

namespace hiasim {

Knots::Knots(std::vector<double> places)
    : places_(std::move(places)), first_(places_.front()), last_(places_.back()) {
  if (size() == 1) return;
  buckets_per_unit_ = static_cast<double>(256 + 4 * size()) / (last_ - first_);
  for (unsigned i = 0; i + 1 < size(); ++i) {
    per_width_.push_back(1 / (places_[i + 1] - places_[i]));
    first_in_bucket_.resize(bucket(places_[i + 1]) + 1, i);
  }
}

std::vector<double> Curve::slopes() const {
  const std::vector<double>& places = knots->places();
  std::vector<double> result{slope_below};
  for (std::size_t i = 1; i < places.size(); ++i) {
    result.push_back((values[i] - values[i - 1]) / (places[i] - places[i - 1]));
  }
  result.push_back(slope_above);
  return result;
}

}  // namespace hiasim
