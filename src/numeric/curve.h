// Functions that are straight between knots.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

namespace hiasim {

// Increasing numbers, with an index that finds any number's place among them in a step or two.
class Knots {
 public:
  explicit Knots(std::vector<double> places);

  const std::vector<double>& places() const { return places_; }
  std::size_t size() const { return places_.size(); }
  double first() const { return first_; }
  double last() const { return last_; }

  // The segment from knot i to knot i + 1 that holds `x`, which must lie within two or more knots.
  std::size_t segment(double x) const {
    std::size_t i = first_in_bucket_[bucket(x)];
    while (x >= places_[i + 1] && i + 2 < places_.size()) ++i;
    return i;
  }

  double interpolate(const std::vector<double>& values, double x) const {
    const std::size_t i = segment(x);
    return values[i] + (values[i + 1] - values[i]) * ((x - places_[i]) * per_width_[i]);
  }

 private:
  int bucket(double x) const { return static_cast<int>((x - first_) * buckets_per_unit_); }

  std::vector<double> places_;
  std::vector<double> per_width_;  // by segment
  std::vector<unsigned> first_in_bucket_;
  double first_;
  double last_;
  double buckets_per_unit_ = 0;
};

using SharedKnots = std::shared_ptr<const Knots>;

// With one knot and one slope this is a straight line.
struct Curve {
  SharedKnots knots;
  std::vector<double> values;  // by knot
  double slope_below = 0;      // before the first knot
  double slope_above = 0;      // after the last

  bool is_straight() const { return values.size() == 1 && slope_below == slope_above; }

  double at(double x) const {
    const double within = std::clamp(x, knots->first(), knots->last());
    const double value = values.size() == 1 ? values[0] : knots->interpolate(values, within);
    return value + (x - within) * (x < within ? slope_below : slope_above);
  }

  template <class Pack, int = Pack::kLanes>
  Pack at(const Pack& x) const {
    if (is_straight()) return (x - knots->first()) * slope_above + values[0];
    const Pack within = min(max(x, knots->first()), knots->last());
    const Pack beyond = min(x - within, 0.0) * slope_below + max(x - within, 0.0) * slope_above;
    if (values.size() == 1) return beyond + values[0];
    return beyond + Pack::by_lane([&](int lane) { return knots->interpolate(values, within[lane]); });
  }

  // Before the first knot, between each two, and after the last.
  std::vector<double> slopes() const;
};

}  // namespace hiasim
