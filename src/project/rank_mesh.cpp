// The mesh of a surveyed factor. A node is a range of ranks whose people all have the same exposure.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "estimate/copula.h"
#include "project/mesh.h"

namespace hiasim {
namespace {

constexpr double kRounding = 1e-12;

// People with the same exposure become one node while it stays this narrow. That forgets only which of them
// has which rank.
constexpr double kWidestMerge = 1.0 / 256;

struct Range {
  Interval ranks;
  Exposure exposure;

  double width() const { return ranks.upper - ranks.lower; }
};

bool are_alike(const Exposure& a, const Exposure& b) {
  return std::all_of(kTracks.begin(), kTracks.end(), [&](Track track) {
    return std::abs(a.*track - b.*track) <= kRounding * (std::abs(a.*track) + std::abs(b.*track));
  });
}

// Calls `use` with each part into which the sorted `knots` cut the `ranks`, and with its share of them.
template <class Use>
void for_parts(const Interval& ranks, const std::vector<double>& knots, Use use) {
  const double width = ranks.upper - ranks.lower;
  if (width <= kRounding) return use(ranks, 1.0);
  double lower = ranks.lower;
  auto knot = std::upper_bound(knots.begin(), knots.end(), lower + kRounding);
  for (; knot != knots.end() && *knot < ranks.upper - kRounding; lower = *knot++)
    use(Interval{lower, *knot}, (*knot - lower) / width);
  use(Interval{lower, ranks.upper}, (ranks.upper - lower) / width);
}

double middle(const Interval& ranks) { return (ranks.lower + ranks.upper) / 2; }

// Where a value is shared, a correlation still tells its people's ranks apart.
std::vector<double> copula_knots() {
  std::vector<double> knots;
  for (int i = -24; i <= 24; ++i) knots.push_back(normal_probability(i / 8.0));
  return knots;
}

class RankMesh final : public Mesh {
 public:
  RankMesh(const Model& model, int stratum, int factor) : Mesh(factor) {
    const Records& records = *model.inputs.strata[stratum].exposure[factor].shape.records;
    const std::vector<double>& knots = records.ranks->places();
    for (std::size_t i = 0; i < records.values.size(); ++i) {
      const Interval ranks{knots[i], knots[i + 1]};
      ranges_.push_back({ranks, Exposure::of(records.values[i], middle(ranks))});
    }
    const std::vector<int> correlated = correlated_factors(model.inputs.structure);
    if (std::count(correlated.begin(), correlated.end(), factor) > 0) cut_at(copula_knots());
    publish({});
  }

  std::vector<Point> points() const override {
    std::vector<Point> points;
    points.reserve(ranges_.size());
    for (const Range& range : ranges_) points.push_back({range.exposure.actual, range.width()});
    return points;
  }

  // Only a policy's own records tell apart people who have the same value.
  void cut(const Course& course, int t, const Change* pending) override {
    std::vector<double> knots;
    const auto add_knots = [&](const Change* change) {
      if (change == nullptr || !change->reshaping || !change->reshaping->to.records) return;
      const std::vector<double>& own = change->reshaping->to.records->ranks->places();
      knots.insert(knots.end(), own.begin(), own.end());
    };
    add_knots(pending);
    add_knots(course.year(t).shown.change(factor()));
    for (const View& view : course.year(t).felt) add_knots(view.change(factor()));
    std::sort(knots.begin(), knots.end());
    knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
    publish(cut_at(knots));
  }

  void move(const Course& course) override {
    for (Range& range : ranges_) range.exposure = moved(course, range.exposure);
    publish({});
  }

  // A range lies within one surveyed value, so its ranks among the survivors are a straight line.
  void drift(const Course& course, int t, double correction) override {
    const Distribution& now = course.input(factor(), t);
    const std::vector<double>& knots = course.input(factor(), t + 1).shape.records->ranks->places();
    Transfer transfer;
    for (const Range& range : std::exchange(ranges_, {})) {
      std::vector<NodeShare>& shares = transfer.emplace_back();
      double before = 0;
      const Interval later{now.rank_later(range.ranks.lower), now.rank_later(range.ranks.upper)};
      for_parts(later, knots, [&](const Interval& part, double share) {
        Exposure from = range.exposure;
        from.rank = range.ranks.lower + (before + share / 2) * range.width();
        before += share;
        const Range next{part, course.drift(factor(), t, from, 0, correction)};
        shares.push_back({add_or_merge(next, knots), share});
      });
    }
    publish(std::move(transfer));
  }

 private:
  Transfer cut_at(const std::vector<double>& knots) {
    if (knots.empty()) return {};
    Transfer transfer;
    for (const Range& range : std::exchange(ranges_, {})) {
      std::vector<NodeShare>& shares = transfer.emplace_back();
      for_parts(range.ranks, knots, [&](const Interval& part, double share) {
        shares.push_back({static_cast<int>(ranges_.size()), share});
        ranges_.push_back({part, range.exposure});
      });
    }
    return transfer;
  }

  // Returns the node that the range has become part of.
  int add_or_merge(const Range& range, const std::vector<double>& knots) {
    const auto merges_with = [&](const Range& last) {
      if (last.width() + range.width() > kWidestMerge || !are_alike(last.exposure, range.exposure))
        return false;
      const auto knot = std::upper_bound(knots.begin(), knots.end(), last.ranks.lower + kRounding);
      return knot == knots.end() || *knot >= range.ranks.upper - kRounding;
    };
    if (!ranges_.empty() && merges_with(ranges_.back())) {
      ranges_.back().ranks.upper = range.ranks.upper;
    } else {
      ranges_.push_back(range);
    }
    return static_cast<int>(ranges_.size()) - 1;
  }

  void publish(Transfer transfer) {
    std::vector<Exposure> nodes;
    nodes.reserve(ranges_.size());
    for (Range& range : ranges_) {
      range.exposure.rank = middle(range.ranks);
      nodes.push_back(range.exposure);
    }
    set_nodes(std::move(nodes), std::move(transfer));
  }

  std::vector<Range> ranges_;
};

}  // namespace

std::unique_ptr<Mesh> rank_mesh(const Model& model, int stratum, int factor) {
  return std::make_unique<RankMesh>(model, stratum, factor);
}

}  // namespace hiasim
