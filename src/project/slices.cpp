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

// The parts of a slice, each with its share and the exposure of its mean score.
std::vector<Branch> parts_of(const Interval& slice, std::vector<double> cuts, const Shape& shape) {
  const double whole = NormalBand(slice).probability();
  cuts.push_back(slice.upper);
  std::vector<Branch> parts;
  double lower = slice.lower;
  for (const double upper : cuts) {
    if (upper - lower < 1e-6) continue;
    const NormalBand part({lower, upper});
    const double score = std::clamp(part.moments().mean, -Shape::kWidestScore, Shape::kWidestScore);
    parts.push_back(
        {part.probability() / whole, Exposure::of(shape.value(score), normal_probability(score))});
    lower = upper;
  }
  return parts;
}

// The same exposure, but chosen by thresholds as `other` would be.
Exposure chosen_as(const Exposure& other, Exposure own) {
  own.aside = other.reference - own.reference;
  return own;
}

// An outer slice is too wide for its person's risks to be those of its far end. The person goes with the
// largest part, and each other part adds what its own fate changes, at its own value. That takes a history
// with a negative weight.
void share_outer(const Exposure& person, const std::vector<Branch>& parts, std::vector<Branch>& branches) {
  const auto is_smaller = [](const Branch& a, const Branch& b) { return a.probability < b.probability; };
  const Branch& largest = *std::max_element(parts.begin(), parts.end(), is_smaller);
  branches.push_back({1, chosen_as(largest.exposure, person)});
  for (const Branch& part : parts) {
    if (&part == &largest) continue;
    branches.push_back(part);
    branches.push_back({-part.probability, chosen_as(largest.exposure, part.exposure)});
  }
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
      branches.clear();
      if (own == cuts.end()) return branches.push_back({1, now});
      const std::vector<Branch> parts =
          parts_of(population.slicing.scores_of(now.node), own->second, course.input(f, 0).shape);
      if (now.node == 0 || now.node + 1 == population.slicing.count) return share_outer(now, parts, branches);
      for (const Branch& part : parts) branches.push_back({part.probability, chosen_as(part.exposure, now)});
    });
    histories.drop_weightless();
  }
}

}  // namespace hiasim
