#include "pathway/simulate.h"

#include <algorithm>
#include <cmath>

namespace hiasim::pathway {

void Simulator::follow(const Patient& patient, const std::vector<Treatment>& treatments, const Stream& stream,
                       Path& path) {
  path.visits.clear();
  path.courses.clear();
  visit_counts_.assign(graph_.size(), 0);
  Spell visit{patient.state, patient.time, patient.time};
  while (!graph_[visit.index].dead) {
    const Stream draws = stream.child(visit_counts_[visit.index]++ * graph_.size() + visit.index);
    prescribe(patient, visit, treatments, draws);
    const std::vector<Exit>& exits = graph_[visit.index].exits[patient.sex];
    const Event event = next_event(exits, visit.start, patient.age_at(visit.start), draws);
    if (event.time == kNever || path.visits.size() == EndlessPath::kMostVisits) {
      throw EndlessPath(visit.index);
    }
    visit.stop = event.time;
    path.visits.push_back(visit);
    for (const Prescription& prescription : prescriptions_) {
      Course course = prescription.course;
      course.spell.stop = std::min(course.spell.stop, visit.stop);
      if (course.spell.start < course.spell.stop) path.courses.push_back(course);
    }
    if (event.to == kCensored) return;
    visit = {event.to, event.time, event.time};
  }
  path.visits.push_back(visit);
}

void Simulator::prescribe(const Patient& patient, const Spell& visit,
                          const std::vector<Treatment>& treatments, const Stream& stream) {
  prescriptions_.clear();
  for (std::size_t index = 0; index < treatments.size(); ++index) {
    const Treatment& treatment = treatments[index];
    const Offer& offer = treatment.offers[visit.index][patient.sex];
    if (offer.uptake.empty() || visit.start >= treatment.end) continue;
    const double start = std::max(visit.start, treatment.start);
    double share = band_rate(offer.uptake, patient.age_at(start));
    if (!rules_.expected_uptake) share = stream.uniform(treatment.label) < share ? 1 : 0;
    if (share == 0) continue;
    const Spell spell{static_cast<int>(index), start, std::min(start + treatment.duration, treatment.end)};
    prescriptions_.push_back({{spell, share}, &offer.hazard_ratios});
  }
}

// Each component is a competing risk of its own, whose event comes when its cumulative hazard reaches a
// standard exponential draw. The multipliers are constant between the starts and stops of treatments.
Simulator::Event Simulator::next_event(const std::vector<Exit>& exits, double entry, double age,
                                       const Stream& stream) {
  targets_.clear();
  for (const Exit& exit : exits) {
    for (std::size_t i = 0; i < exit.components.size(); ++i) {
      targets_.push_back(-std::log(stream.uniform(targets_.size())));
    }
  }
  for (double now = entry;;) {
    const double until = apply_treatments(now, exits.size());
    const Moment moment = Moment{age, 0}.after(now - entry);
    const Event event = first_event(exits, moment, until - now);
    if (event.to != kCensored) return {event.to, std::min(now + event.time, until)};
    if (until >= rules_.years) return {kCensored, rules_.years};
    spend_targets(exits, moment, until - now);
    now = until;
  }
}

// Sets the multipliers in force at `now` and returns the time until which they hold.
double Simulator::apply_treatments(double now, std::size_t exits) {
  multipliers_.assign(exits, 1);
  double until = rules_.years;
  for (const auto& [course, hazard_ratios] : prescriptions_) {
    if (now < course.spell.start) {
      until = std::min(until, course.spell.start);
    } else if (now < course.spell.stop) {
      until = std::min(until, course.spell.stop);
      for (std::size_t exit = 0; exit < exits; ++exit) {
        multipliers_[exit] *= (1 - course.share) + course.share * (*hazard_ratios)[exit];
      }
    }
  }
  return until;
}

// The event's time is counted from `moment`.
Simulator::Event Simulator::first_event(const std::vector<Exit>& exits, Moment moment, double within) const {
  Event first{kCensored, within};
  std::size_t index = 0;
  for (std::size_t exit = 0; exit < exits.size(); ++exit) {
    for (const Component& component : exits[exit].components) {
      const double target = targets_[index++];
      if (multipliers_[exit] == 0) continue;
      const double wait = component.wait(moment, target / multipliers_[exit]);
      if (wait < first.time) first = {exits[exit].to, std::max(wait, 0.0)};
    }
  }
  return first;
}

void Simulator::spend_targets(const std::vector<Exit>& exits, Moment moment, double years) {
  std::size_t index = 0;
  for (std::size_t exit = 0; exit < exits.size(); ++exit) {
    for (const Component& component : exits[exit].components) {
      double& target = targets_[index++];
      if (multipliers_[exit] == 0) continue;
      // Rounding must not use up a target whose event has not come.
      target = std::max(target - multipliers_[exit] * component.cumulative(moment, years), 1e-300);
    }
  }
}

}  // namespace hiasim::pathway
