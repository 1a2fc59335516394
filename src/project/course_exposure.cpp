// How a person's exposure changes along a Course.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "project/course.h"

namespace hiasim {
namespace {

// Next year's rank, whose normal score has the correlation `tracking` with this year's.
double tracked(double rank, double tracking, double noise) {
  if (tracking == 1) return rank;
  const double kept = tracking > 0 ? tracking * Shape::score_of_rank(rank) : 0;
  return normal_probability(kept + std::sqrt(1 - tracking * tracking) * noise);
}

}  // namespace

// Forgets what no year from t on reads, so that people who will fare alike have the same Exposure.
void Course::tidy(int factor, int t, Exposure& exposure) const {
  std::size_t first = 0;
  while (!is_read(first, t)) ++first;
  const bool has_own_duration = !exposure.band.empty() && t > 0 && t > last_plain_;
  for (std::size_t track = 0; track < kTracks.size(); ++track) {
    double& value = exposure.*kTracks[track];
    if (!is_read(track, t)) value = exposure.*kTracks[first];
    if (has_own_duration) value = model_.inputs.structure.factors[factor].level(value);
  }
  if (t > last_held_) {
    exposure.band = {};
    exposure.duration = -1;
  }
}

void Course::move(int factor, const Exposure& now, std::vector<Branch>& branches) const {
  branches.assign(1, {1, now});
  if (policy_.hold) {
    const Edges& edges = edges_at(factor, -1);
    for (std::size_t i = 1; i < edges.size(); ++i) {
      branches.push_back({edges[i] - edges[i - 1], now});
      branches.back().exposure.band = {edges[i - 1], edges[i]};
      branches.back().exposure.duration =
          model_.inputs.structure.factors[factor].duration(static_cast<int>(now.actual));
      branches[0].probability = 1 - edges[i];
    }
    return;
  }
  const Factor& kind = model_.inputs.structure.factors[factor];
  const Change& change = policy_.changes.at(stratum_at(move_time_), cohort_.year + move_time_)[factor];
  const auto move_to = [&](double value, double probability) {
    Exposure& moved = branches.emplace_back(Branch{probability, now}).exposure;
    moved.actual = moved.lagged = value;
    tidy(factor, move_time_, moved);
  };
  if (kind.continuous) {
    const double value = change.applied(now.actual, now.actual + now.aside, now.rank);
    if (value == now.actual) return;
    branches[0].probability = 0;
    return move_to(value, 1);
  }
  if (change.moves.empty()) return;
  const int level = kind.level(now.actual);
  double lower = 0;
  for (const Step& step : change.moves[level]) {
    if (step.level == level) break;
    move_to(step.level, step.upper - lower);
    lower = step.upper;
  }
  branches[0].probability = 1 - lower;
}

const Change* Course::one_off(int factor, int t) const {
  if (policy_.hold || !moves_at(t)) return nullptr;
  const Change& change = (*changes_at(t))[factor];
  return change.alters_values() ? &change : nullptr;
}

const Change* Course::kept_after(int factor, int t) const {
  return keeps_after(t) ? years_[t].shown.change(factor) : nullptr;
}

bool Course::picks_at(int factor, int t) const { return t <= last_held_ && t >= first_pick_[factor]; }

bool Course::may_move(int factor, int t, const Exposure& now) const {
  const Factor& kind = model_.inputs.structure.factors[factor];
  bool moves = keeps_after(t);
  years_[t].each_held([&](const View& view) {
    const std::vector<std::vector<Step>>& by_level = (*view.held)[factor].moves;
    moves = moves || (!by_level.empty() && by_level[kind.level(now.*view.track)].size() > 1);
  });
  return moves;
}

bool Course::needs_pick(int factor, int t, const Exposure& now) const {
  return model_.inputs.structure.factors[factor].duration_level >= 0 || may_move(factor, t, now);
}

// Whether year t would move someone just as it does, if they had another band.
bool Course::fare_alike(int factor, int t, const Exposure& one, const Band& other) const {
  const Factor& kind = model_.inputs.structure.factors[factor];
  bool alike = !keeps_after(t);
  years_[t].each_held([&](const View& view) {
    const Change& change = (*view.held)[factor];
    const int level = kind.level(one.*view.track);
    alike = alike && change.moved(level, one.band.middle()) == change.moved(level, other.middle());
  });
  return alike;
}

// The draw is uniform within last year's band, which is shared out over the bands that it overlaps now.
void Course::pick(int factor, int t, const Exposure& now, bool lazily, std::vector<Branch>& branches) const {
  branches.clear();
  if (now.band.empty()) return branches.push_back({1, now});
  const Factor& kind = model_.inputs.structure.factors[factor];
  const Year& year = years_[t];
  const Edges& edges = edges_at(factor, t);
  const bool stays = lazily && !may_move(factor, t, now);
  double total = 0;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    const Band band = stays ? now.band : Band{edges[i - 1], edges[i]};
    const double overlap = std::min(now.band.to, edges[i]) - std::max(now.band.from, edges[i - 1]);
    if (overlap < std::min(1e-13, (now.band.to - now.band.from) / 4)) continue;
    total += overlap;
    if (lazily && !branches.empty() && fare_alike(factor, t, branches.back().exposure, band)) {
      branches.back().probability += overlap;
      branches.back().exposure.band.to = band.to;
      continue;
    }
    Exposure next = now;
    next.band = band;
    const auto counts_time = [&](const View& view) {
      return kind.level(year.read(view, kind, factor, next)) == kind.duration_level;
    };
    const bool counts =
        kind.duration_level >= 0 &&
        (counts_time(year.shown) || std::any_of(year.felt.begin(), year.felt.end(), counts_time));
    next.duration = counts ? std::min(now.duration + (t > 0 ? 1 : 0), kind.longest_duration) : -1;
    branches.push_back({overlap, next});
  }
  if (branches.empty())
    return branches.push_back({1, Exposure{now.actual, now.lagged, now.unmoved, now.reference}});
  for (Branch& branch : branches) branch.probability /= total;
}

// People who keep a held change carry it into the years after the policy, as if moved once.
Exposure Course::at_end_of(int factor, int t, Exposure exposure) const {
  if (!keeps_after(t)) return exposure;
  const Factor& kind = model_.inputs.structure.factors[factor];
  const Year& year = years_[t];
  const double lagged = year.read({&Exposure::lagged, held_at(t)}, kind, factor, exposure);
  exposure.actual = year.read(year.shown, kind, factor, exposure);
  exposure.lagged = lagged;
  return exposure;
}

void Course::transitions(int factor, int t, const Exposure& now, std::vector<Branch>& branches) const {
  const Factor& kind = model_.inputs.structure.factors[factor];
  const Rules& rule = rules(factor, t);
  branches.clear();
  if (has_one_track(t) && now.band.empty()) {
    double lower = 0;
    for (const Step& step : rule.actual->steps[kind.level(now.actual)]) {
      const double state = kind.year_later(static_cast<int>(now.actual), step.level);
      if (lower < 1) branches.push_back({step.upper - lower, Exposure::of(state)});
      lower = step.upper;
    }
    return;
  }
  const Exposure from = at_end_of(factor, t, now);
  const Dynamics* lagged = rule.lagged.empty() ? rule.actual : rule.lagged[0].rule;
  if (rule.lagged.size() > 1) lagged = &rule.blended;
  const std::array<const Dynamics*, kTracks.size()> by_track{rule.actual, lagged, lagged, rule.reference};
  std::array<const Step*, kTracks.size()> steps{};
  for (std::size_t track = 0; track < kTracks.size(); ++track) {
    if (is_read(track, t + 1)) steps[track] = by_track[track]->steps[kind.level(from.*kTracks[track])].data();
  }
  for (double lower = 0; lower < 1;) {
    double upper = 1;
    for (const Step* step : steps) upper = step != nullptr ? std::min(upper, step->upper) : upper;
    Exposure& next = branches.emplace_back(Branch{upper - lower, from}).exposure;
    for (std::size_t track = 0; track < kTracks.size(); ++track) {
      if (steps[track] == nullptr) continue;
      next.*kTracks[track] = kind.year_later(static_cast<int>(from.*kTracks[track]), steps[track]->level);
      if (steps[track]->upper == upper) ++steps[track];
    }
    tidy(factor, t + 1, next);
    lower = upper;
  }
}

bool Course::drifts_plainly(int factor, int t) const {
  const bool keeps_rank =
      !input(factor, t).shape.records && model_.inputs.structure.factors[factor].tracking == 1;
  return has_one_track(t) && keeps_rank && !drift_rule(factor, t).follows_rank;
}

Exposure Course::drift(int factor, int t, const Exposure& now, double noise, double correction) const {
  const Exposure from = at_end_of(factor, t, now);
  const Rules& rule = rules(factor, t);
  const Distribution& given = input(factor, t);
  const double rank =
      tracked(given.rank_later(from.rank), model_.inputs.structure.factors[factor].tracking, noise);
  const auto later = [&](const Dynamics* by, double value) {
    if (!by->drift.follows_rank) return by->drift.year_later(value, noise, correction);
    const double at_next_rank = input(factor, t + 1).shape.at_rank(rank);
    return by->drift.later_by_rank(value, given.shape.at_rank(from.rank), at_next_rank, correction);
  };
  const double actual = later(rule.actual, from.actual);
  const auto unless_known = [&](const Dynamics* by, double value) {
    return by == rule.actual && value == from.actual ? actual : later(by, value);
  };
  const auto lagged = [&](double value) {
    if (rule.lagged.empty()) return unless_known(rule.actual, value);
    double mean = 0;
    for (const Share& share : rule.lagged) mean += share.weight * unless_known(share.rule, value);
    return mean;
  };
  Exposure next = Exposure::of(actual, rank);
  if (is_read(kLagged, t + 1)) next.lagged = lagged(from.lagged);
  if (is_read(kUnmoved, t + 1)) next.unmoved = lagged(from.unmoved);
  if (is_read(kReference, t + 1)) next.reference = unless_known(rule.reference, from.reference);
  if (from.aside != 0)
    next.aside = later(rule.reference, from.reference + from.aside) - later(rule.reference, from.reference);
  return next;
}

}  // namespace hiasim
