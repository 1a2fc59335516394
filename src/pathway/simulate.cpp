#include "pathway/simulate.h"

#include <algorithm>
#include <cmath>

namespace hiasim::pathway {

namespace {

// Background mortality has streams of its own, so that adding it leaves the model's own draws alone.
constexpr std::uint64_t kBackgroundLabel = ~std::uint64_t{0};
constexpr std::uint64_t kThinningLabel = ~std::uint64_t{1};

std::size_t most_components(const Graph& graph) {
  std::size_t most = 0;
  for (const State& state : graph) {
    for (const std::vector<Exit>& exits : state.exits) {
      std::size_t count = 0;
      for (const Exit& exit : exits) count += exit.components.size();
      most = std::max(most, count);
    }
  }
  return most;
}

}  // namespace

Simulator::Simulator(const Graph& graph, Rules rules)
    : graph_(graph), rules_(rules), visit_counts_(graph.size()), predicted_(most_components(graph)) {}

void Simulator::follow(const Patient& patient, const std::vector<Treatment>& treatments, const Stream& stream,
                       Path& path) {
  path.visits.clear();
  path.courses.clear();
  Spell visit{patient.state, patient.time, patient.time};
  while (!graph_[visit.index].dead) {
    const Stream draws = stream.child(visit_counts_[visit.index]++ * graph_.size() + visit.index);
    prescriptions_.clear();
    if (!treatments.empty()) prescribe(patient, visit, treatments, draws);
    line_up(patient, visit.index, draws);
    const Event event = next_event(patient.on_arrival(visit.start), draws);
    if (event.time == kNever || path.visits.size() == EndlessPath::kMostVisits) {
      throw EndlessPath(visit.index);
    }
    visit.stop = event.time;
    path.visits.emplace_back(visit.index, visit.start, visit.stop);
    for (const Prescription& prescription : prescriptions_) {
      Course course = prescription.course;
      course.spell.stop = std::min(course.spell.stop, visit.stop);
      if (course.spell.start < course.spell.stop) path.courses.push_back(course);
    }
    if (event.to == kCensored) break;
    visit = {event.to, event.time, event.time};
  }
  if (graph_[visit.index].dead) path.visits.emplace_back(visit.index, visit.start, visit.stop);
  for (const Spell& made : path.visits) visit_counts_[made.index] = 0;
}

void Simulator::prescribe(const Patient& patient, const Spell& visit,
                          const std::vector<Treatment>& treatments, const Stream& stream) {
  for (std::size_t index = 0; index < treatments.size(); ++index) {
    const Treatment& treatment = treatments[index];
    const Offer& offer = treatment.offers[visit.index][patient.stratum];
    if (offer.uptake.empty() || visit.start >= treatment.end) continue;
    const double start = std::max(visit.start, treatment.start);
    double share = band_rate(offer.uptake, patient.age_at(start));
    if (!rules_.expected_uptake) share = stream.uniform(treatment.label) < share ? 1 : 0;
    if (share == 0) continue;
    const Spell spell{static_cast<int>(index), start, std::min(start + treatment.duration, treatment.end)};
    prescriptions_.push_back({{spell, share}, treatment.on_model_clock ? 0 : start, &offer.phases});
  }
}

// Each component is a competing risk of its own, whose event comes when its cumulative hazard reaches a
// standard exponential draw.
inline void Simulator::line_up(const Patient& patient, int state, const Stream& stream) {
  contenders_.clear();
  std::uint64_t own = 0;
  std::uint64_t background = 0;
  int index = 0;
  for (const Exit& exit : graph_[state].exits[patient.stratum]) {
    for (const Component& component : exit.components) {
      const Values* values = &component.values;
      if (!component.predictors.empty()) {
        component.predict(patient.row, predicted_[contenders_.size()]);
        values = &predicted_[contenders_.size()];
      }
      const double uniform = component.role == Role::kOwn
                                 ? stream.uniform(own++)
                                 : stream.child(kBackgroundLabel).uniform(background++);
      contenders_.emplace_back(component, *values, index, exit.to, -std::log(uniform));
    }
    ++index;
  }
}

// The multipliers are constant between the starts, phases and stops of treatments. A floor is simulated by
// thinning: its events come at the whole background rate, and only some are kept.
inline Simulator::Event Simulator::next_event(const Moment& arrival, const Stream& stream) {
  const double entry = arrival.in_model;
  std::uint64_t thinned = 0;
  for (double now = entry;;) {
    const double until = prescriptions_.empty() ? rules_.years : apply_treatments(now);
    const Moment moment = arrival.after(now - entry);
    const auto [winner, wait] = first_event(moment, until - now);
    if (winner == nullptr) {
      if (until >= rules_.years) return {kCensored, rules_.years};
      spend_targets(moment, wait);
      now = until;
      continue;
    }
    now = std::min(now + wait, until);
    if (winner->role != Role::kFloor) return {winner->to, now};
    const Stream thinning = stream.child(kThinningLabel);
    if (thinning.uniform(thinned++) < floor_share(*winner, moment.after(wait))) return {winner->to, now};
    spend_targets(moment, wait);
    winner->target = -std::log(thinning.uniform(thinned++));
  }
}

// Sets the multipliers in force at `now` and returns the time until which they hold.
double Simulator::apply_treatments(double now) {
  for (Contender& contender : contenders_) contender.multiplier = 1;
  double until = rules_.years;
  for (const Prescription& prescription : prescriptions_) {
    const auto& [spell, share] = prescription.course;
    const std::vector<Phase>& phases = *prescription.phases;
    if (phases.empty() || now >= spell.stop) continue;
    until = std::min(until, now < spell.start ? spell.start : spell.stop);
    if (now < spell.start) continue;
    const auto has_begun = [&](const Phase& phase) { return prescription.origin + phase.start <= now; };
    const auto next = std::partition_point(phases.begin() + 1, phases.end(), has_begun);
    if (next != phases.end()) until = std::min(until, prescription.origin + next->start);
    const std::vector<double>& ratios = (next - 1)->hazard_ratios;
    for (Contender& contender : contenders_) {
      if (contender.role == Role::kOwn) contender.multiplier *= (1 - share) + share * ratios[contender.exit];
    }
  }
  return until;
}

inline Simulator::Win Simulator::first_event(const Moment& moment, double within) {
  Win first{nullptr, within};
  for (Contender& contender : contenders_) {
    if (contender.multiplier == 0) continue;
    const double target = prescriptions_.empty() ? contender.target : contender.target / contender.multiplier;
    const double wait = contender.risk.wait(moment, target, first.wait);
    if (wait < first.wait) first = {&contender, std::max(wait, 0.0)};
  }
  return first;
}

// The part of the background rate by which the other hazards of death fall short of it.
double Simulator::floor_share(const Contender& floor, const Moment& moment) const {
  double others = 0;
  for (const Contender& contender : contenders_) {
    if (&contender == &floor || !graph_[contender.to].dead || contender.multiplier == 0) continue;
    others += contender.multiplier * contender.risk.hazard(moment);
  }
  return 1 - others / floor.risk.hazard(moment);
}

void Simulator::spend_targets(const Moment& moment, double years) {
  for (Contender& contender : contenders_) {
    if (contender.multiplier == 0) continue;
    const double spent = contender.multiplier * contender.risk.cumulative(moment, years);
    // Rounding must not use up a target whose event has not come.
    contender.target = std::max(contender.target - spent, 1e-300);
  }
}

}  // namespace hiasim::pathway
