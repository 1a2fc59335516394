// Lays out a Course from the policy's schedule.
#include "project/course.h"

#include <algorithm>
#include <cstddef>
#include <utility>

namespace hiasim {
namespace {

// Says whether anything changed.
bool apply(const RateChange& change, double value, Year& year) {
  using Rate = RateChange::Rate;
  if (value == (change.rate == Rate::kAddedRemission ? 0 : 1)) return false;
  const auto disease = [&]() -> DiseaseRates& { return year.diseases[change.disease]; };
  switch (change.rate) {
    case Rate::kIncidence:
      disease().events *= value;
      break;
    case Rate::kFatality:
      disease().attributable_mortality *= value;
      break;
    case Rate::kAcuteFatality:
      disease().fatal_fraction = std::min(disease().fatal_fraction * value, 1.0);
      break;
    case Rate::kRemission:
      disease().remission *= value;
      break;
    case Rate::kAddedRemission:
      disease().remission += value;
      break;
    case Rate::kOtherMortality:
      year.other_mortality *= value;
      break;
  }
  return true;
}

bool does_anything(const Change& change) { return !change.moves.empty() || change.alters_values(); }

// Adds the transition probabilities of `rule`, from by to with `from` fastest.
void add_probabilities(const Dynamics& rule, double weight, std::vector<double>& probability) {
  const std::size_t levels = rule.steps.size();
  for (std::size_t from = 0; from < levels; ++from) {
    double lower = 0;
    for (const Step& step : rule.steps[from]) {
      probability[from + step.level * levels] += weight * (step.upper - lower);
      lower = step.upper;
    }
  }
}

// Adds the draws at which a move's outcome changes.
void add_edges(const Change& change, std::vector<double>& edges) {
  for (std::size_t level = 0; level < change.moves.size(); ++level) {
    for (const Step& step : change.moves[level]) {
      if (step.level != static_cast<int>(level)) edges.push_back(step.upper);
    }
  }
}

// Sorts the edges. Those that differ by rounding alone are one.
void merge_edges(std::vector<double>& edges) {
  std::sort(edges.begin(), edges.end());
  const auto same = [](double a, double b) { return b - a < 1e-13; };
  edges.erase(std::unique(edges.begin(), edges.end(), same), edges.end());
}

}  // namespace

EstimatedRates estimated_rates(const Model& model) {
  EstimatedRates rates(model.inputs.strata.size());
  for (std::size_t stratum = 0; stratum < rates.size(); ++stratum) {
    rates[stratum].reserve(model.inputs.structure.diseases);
    for (int d = 0; d < model.inputs.structure.diseases; ++d) {
      const DiseaseInput& input = model.inputs.strata[stratum].diseases[d];
      const DiseaseParameters& estimated = model.parameters[stratum].diseases[d];
      const double events = estimated.baseline_incidence + estimated.baseline_fatal_incidence;
      rates[stratum].push_back({events, events > 0 ? estimated.baseline_fatal_incidence / events : 0,
                                input.cured_fraction, estimated.attributable_mortality, input.remission,
                                input.short_lived});
    }
  }
  return rates;
}

Course::Course(const Model& model, const EstimatedRates& rates, const Background& background,
               const Policy& policy, const Stage& stage)
    : model_(model), rates_(rates), background_(background), policy_(policy), stage_(stage) {}

void Course::follow(const Cohort& cohort) {
  cohort_ = cohort;
  window_ = stage_.windows.empty() ? Window() : stage_.windows[cohort.index];
  same_rules_ = true;
  move_time_ = last_held_ = last_plain_ = -1;
  last_read_.fill(-1);
  years_.resize(std::max<std::size_t>(years_.size(), cohort.years));
  rules_.clear();
  held_.clear();
  for (int t = 0; t < cohort.years; ++t) {
    set_year(t);
    for (int f = 0; f < model_.inputs.structure.factor_count(); ++f) add_rules(f, t);
  }
  if (!policy_.changes.empty()) policy_.hold ? plan_hold() : plan_move();
  plan_views();
  if (!policy_.hold) return;
  edges_.resize(std::max(edges_.size(), (cohort.years + 1) * policy_.dynamics.size()));
  for (Edges& edges : edges_) edges.clear();
  first_pick_.assign(policy_.dynamics.size(), Window::kNever);
  for (const int f : model_.inputs.structure.all_factors.discrete) plan_bands(f);
}

// Before it enters, a cohort counts as of the age at which it will.
int Course::stratum_at(int t) const {
  return model_.inputs.structure.stratum(cohort_.age + std::max(t, 0), cohort_.sex);
}

void Course::set_year(int t) {
  const Structure& structure = model_.inputs.structure;
  Year& year = years_[t];
  year.age = cohort_.age + t;
  year.stratum = stratum_at(t);
  year.diseases = rates_[year.stratum];
  year.other_mortality = 1;
  year.tables = 0;
  year.felt.clear();
  for (const RateChange& trend : background_.trends) {
    const double value = trend.at(year.stratum, cohort_.year + t, structure.strata());
    if (apply(trend, value, year)) year.tables = Year::kNoTables;
  }
  const std::size_t cell = cohort_.first_cell + t;
  for (const RateChange& change : stage_.rates) {
    if (!apply(change, change.values[cell], year)) continue;
    same_rules_ = false;
    year.tables = year.tables != Year::kNoTables && stage_.settled[cell] ? policy_.tables : Year::kNoTables;
  }
}

void Course::add_rules(int factor, int t) {
  const int stratum = years_[t].stratum;
  const Dynamics* reference = &background_.dynamics[factor].at(stratum, cohort_.year + t);
  Rules& now = rules_.emplace_back(Rules{reference, reference, {}, {}});
  const DelayedDynamics& changed = policy_.dynamics[factor];
  if (changed.empty()) return;
  const auto rule_after = [&](int delay) {
    if (!window_.covers(t - delay)) return reference;
    const Dynamics& rule =
        changed[std::min<std::size_t>(delay, changed.size() - 1)].at(stratum, cohort_.year + t);
    if (rule == *reference) return reference;
    same_rules_ = false;
    return &rule;
  };
  now.actual = rule_after(0);
  for (int delay = 0; longest_lag() > 0 && delay <= longest_lag(); ++delay) {
    if (policy_.lag[delay] == 0) continue;
    const Dynamics* rule = rule_after(delay);
    if (now.lagged.empty() || !(now.lagged.back().rule == rule || *now.lagged.back().rule == *rule))
      now.lagged.push_back({rule, 0});
    now.lagged.back().weight += policy_.lag[delay];
  }
  if (now.lagged.size() == 1) now.lagged[0].weight = 1;
  if (now.lagged.size() < 2) return;
  const std::size_t levels = reference->steps.size();
  std::vector<double> probability(levels * levels);
  for (const Share& share : now.lagged) add_probabilities(*share.rule, share.weight, probability);
  now.blended = Dynamics::discrete(static_cast<int>(levels), probability);
}

// Null where the policy changes no exposure.
const Changes* Course::changes_at(int t) const {
  if (!window_.covers(t)) return nullptr;
  const Changes& changes = policy_.changes.at(stratum_at(t), cohort_.year + t);
  return std::any_of(changes.begin(), changes.end(), does_anything) ? &changes : nullptr;
}

void Course::plan_move() {
  const int t = std::max(window_.start, 0);
  if (t < years() && changes_at(t) != nullptr) move_time_ = t;
}

// Years with the same changes get the same pointer, so that their views merge.
void Course::plan_hold() {
  bool any = false;
  const Changes* previous = nullptr;
  for (int t = -longest_lag(); t < years(); ++t) {
    const Changes* changes = changes_at(t);
    if (changes != nullptr && previous != nullptr && *changes == *previous) changes = previous;
    held_.push_back(previous = changes);
    if (changes == nullptr) continue;
    any = true;
    for (const Change& change : *changes) same_rules_ = same_rules_ && !change.alters_values();
  }
  if (!any) held_.clear();
}

const Changes* Course::held_at(int t) const { return held_.empty() ? nullptr : held_[t + longest_lag()]; }

// The exposure whose risks a person has, as far as those follow the policy as it stood at time t.
View Course::lagged_view(int t) const {
  if (t >= window_.back) return {&Exposure::reference};
  const bool has_moved = policy_.hold ? window_.keeps && t >= window_.stop : t >= window_.start;
  return has_moved ? View{&Exposure::lagged} : View{&Exposure::unmoved, held_at(t)};
}

void Course::plan_views() {
  const bool has_values = !model_.inputs.structure.all_factors.continuous.empty();
  const auto note = [&](const View& view, int t) {
    const auto track = std::find(kTracks.begin(), kTracks.end(), view.track) - kTracks.begin();
    last_read_[track] = t;
    (view.held != nullptr ? last_held_ : last_plain_) = t;
    // A held change of values chooses people by their reference value.
    if (view.held != nullptr && has_values) last_read_[kReference] = t;
  };
  for (int t = 0; t < years(); ++t) {
    Year& year = years_[t];
    year.shown = t >= window_.back ? View{&Exposure::reference} : View{&Exposure::actual, held_at(t)};
    for (int delay = 0; delay <= longest_lag(); ++delay) {
      if (policy_.lag[delay] == 0) continue;
      const View view = longest_lag() == 0 ? year.shown : lagged_view(t - delay);
      const bool is_new =
          year.felt.empty() || year.felt.back().track != view.track || year.felt.back().held != view.held;
      if (is_new) year.felt.push_back({view.track, view.held, 0});
      year.felt.back().weight += policy_.lag[delay];
    }
    note(year.shown, t);
    for (const View& view : year.felt) note(view, t);
  }
}

// A year's bands tell apart those whom its views move differently. They cover the draws that are ever picked.
void Course::plan_bands(int factor) {
  Edges all{0};
  for (const Changes* changes : held_) {
    if (changes != nullptr) add_edges((*changes)[factor], all);
  }
  const double reach = *std::max_element(all.begin(), all.end());
  if (reach < 1e-13) return;
  move_time_ = 0;
  const bool has_durations = model_.inputs.structure.factors[factor].duration_level >= 0;
  for (int t = -1; t < years(); ++t) {
    Edges& edges = edges_[(t + 1) * policy_.dynamics.size() + factor] = {0, reach};
    // The newborn get the diseases of their exposure, so theirs must be known on entry.
    if (t >= 0 || cohort_.age == 0) {
      years_[std::max(t, 0)].each_held([&](const View& view) { add_edges((*view.held)[factor], edges); });
    }
    merge_edges(edges);
    if (t >= 0 && (has_durations || edges != edges_at(factor, t - 1)))
      first_pick_[factor] = std::min(first_pick_[factor], t);
  }
}

}  // namespace hiasim
