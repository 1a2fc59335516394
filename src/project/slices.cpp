#include "project/slices.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <vector>

#include "estimate/copula.h"

namespace hiasim {
namespace {

// The thresholds at which a factor's value jumps in year t. A cap at its own threshold is no jump.
std::vector<double> thresholds(const Course& course, int factor, int t) {
  std::vector<double> found;
  const auto add = [&](const Change* change) {
    if (change == nullptr || !change->alters_values()) return;
    for (const double value : {change->above, change->below}) {
      if (std::isfinite(value) && change->bounded(change->unbounded(value, 0.5)) != value)
        found.push_back(value);
    }
  };
  add(course.one_off(factor, t));
  add(course.year(t).shown.change(factor));
  for (const View& view : course.year(t).felt) add(view.change(factor));
  return found;
}

// The scores on entry of those who are just on a threshold in some year, if the drift brings them no noise.
std::vector<double> scores_on_thresholds(const Course& course, int factor, Corrections& corrections) {
  int last = course.years() - 1;
  while (last >= 0 && thresholds(course, factor, last).empty()) --last;
  if (last < 0) return {};
  constexpr int kSteps = 128;
  const auto score = [](double step) { return Shape::kWidestScore * (2 * step / kSteps - 1); };
  std::vector<Exposure> people;
  for (int i = 0; i <= kSteps; ++i)
    people.push_back(
        Exposure::of(course.input(factor, 0).shape.value(score(i)), normal_probability(score(i))));
  std::vector<double> scores;
  for (int t = 0; t <= last; ++t) {
    for (const double threshold : thresholds(course, factor, t)) {
      for (int i = 0; i < kSteps; ++i) {
        const double gap = threshold - people[i].reference;
        const double step = people[i + 1].reference - people[i].reference;
        if (gap >= 0 && gap < step) scores.push_back(score(i + gap / step));
      }
    }
    if (t == last) break;
    const double correction = corrections.of(t, factor).value_or(0);
    for (Exposure& person : people) person = course.drift(factor, t, person, 0, correction);
  }
  std::sort(scores.begin(), scores.end());
  scores.erase(std::unique(scores.begin(), scores.end()), scores.end());
  return scores;
}

// A part of a slice: its share, and the value by which thresholds choose it.
struct Part {
  double share;
  double value;
};

std::vector<Part> parts_of(const Interval& slice, std::vector<double> cuts, const Shape& shape) {
  const double whole = NormalBand(slice).probability();
  cuts.push_back(slice.upper);
  std::vector<Part> parts;
  double lower = slice.lower;
  for (const double upper : cuts) {
    const NormalBand part({lower, std::max(lower, upper)});
    const double score = std::clamp(part.quantile(0.5), -Shape::kWidestScore, Shape::kWidestScore);
    parts.push_back({part.probability() / whole, shape.value(score)});
    lower = std::max(lower, upper);
  }
  return parts;
}

}  // namespace

void cut_slices(const Model& model, const InitialPopulation& population, const Course& course,
                Corrections& corrections, Histories& histories) {
  for (const int f : model.inputs.structure.all_factors.continuous) {
    if (population.nodes[f] < 0) continue;
    std::map<int, std::vector<double>> cuts;  // by slice
    for (const double score : scores_on_thresholds(course, f, corrections))
      cuts[population.slicing.slice_of(score)].push_back(score);
    if (cuts.empty()) continue;
    histories.share_out(f, [&](const Exposure& now, std::vector<Branch>& branches) {
      const auto own = cuts.find(now.node);
      branches.assign(1, {own == cuts.end() ? 1.0 : 0.0, now});
      if (own == cuts.end()) return;
      for (const Part& part :
           parts_of(population.slicing.scores_of(now.node), own->second, course.input(f, 0).shape)) {
        branches.push_back({part.share, now});
        branches.back().exposure.aside = part.value - now.reference;
      }
    });
    histories.drop_weightless();
  }
}

}  // namespace hiasim
