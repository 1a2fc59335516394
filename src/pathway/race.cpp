#include "pathway/race.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/pack_math.h"

namespace hiasim::pathway {
namespace {

// Background mortality has streams of its own, so that adding it leaves the model's own draws alone.
constexpr std::uint64_t kBackgroundLabel = ~std::uint64_t{0};
constexpr std::uint64_t kThinningLabel = ~std::uint64_t{1};

// Scratch space never shrinks, so it is not cleared each time that it grows again.
template <class Value>
void make_room(std::vector<Value>& values, std::size_t size) {
  if (values.size() < size) values.resize(size);
}

// Uniform draws become standard exponential ones. There must be room up to the end of the last pack.
void to_exponential(double* draws, std::size_t count) {
  vectorised([=] {
    for (std::size_t i = 0; i < count; i += Pack::kLanes) (-log(Pack::load(draws + i))).store(draws + i);
  });
}

}  // namespace

void Race::run(int state, const std::vector<Treatment>& treatments, std::vector<Course>& courses) {
  count_ = runners.size();
  open_streams();
  line_up(graph_[state].exits[runners.front().patient->stratum]);
  prescribe(state, treatments);
  running_.resize(count_);
  std::iota(running_.begin(), running_.end(), 0);
  while (!running_.empty()) {
    for (const std::size_t index : running_) {
      Runner& runner = runners[index];
      runner.moment = runner.patient->on_arrival(runner.start).after(runner.now - runner.start);
      runner.until = prescriptions_.empty() ? rules_.years : apply_treatments(index);
      runner.wait = runner.until - runner.now;
      runner.winner = kNoWinner;
    }
    trials_.resize(running_.size());
    for (std::size_t contender = 0; contender < contenders_.size(); ++contender) compete(contender);
    std::size_t left = 0;
    for (const std::uint32_t index : running_) {
      if (!end_leg(index)) running_[left++] = index;
    }
    running_.resize(left);
  }
  add_courses(courses);
}

void Race::retrace(int state, const std::vector<Treatment>& treatments, std::vector<Course>& courses) {
  open_streams();
  prescribe(state, treatments);
  add_courses(courses);
}

void Race::add_courses(std::vector<Course>& courses) const {
  if (prescriptions_.empty()) return;
  for (std::size_t index = 0; index < runners.size(); ++index) {
    for (std::size_t i = first_prescriptions_[index]; i < first_prescriptions_[index + 1]; ++i) {
      Course course = prescriptions_[i].course;
      course.stop = std::min(course.stop, runners[index].now);
      if (course.start < course.stop) courses.push_back(course);
    }
  }
}

// In a loop of their own, the runners' scrambles overlap.
void Race::open_streams() {
  for (Runner& runner : runners) runner.draws = runner.draws.child(runner.label);
}

// Each component is a competing risk of its own, whose target is a standard exponential draw.
void Race::line_up(const std::vector<Exit>& exits) {
  contenders_.clear();
  for (std::size_t exit = 0; exit < exits.size(); ++exit) {
    for (const Component& component : exits[exit].components) {
      contenders_.push_back({&component, static_cast<int>(exit), exits[exit].to});
    }
  }
  const std::size_t cells = contenders_.size() * count_;
  make_room(targets_, cells + Pack::kLanes);
  make_room(multipliers_, cells);
  std::uint64_t own = 0;
  std::uint64_t background = 0;
  for (std::size_t contender = 0; contender < contenders_.size(); ++contender) {
    const Component& component = *contenders_[contender].component;
    const bool is_own = component.role == Role::kOwn;
    const std::uint64_t counter = is_own ? own++ : background++;
    double* target = &targets_[cell(contender, 0)];
    for (const Runner& runner : runners) {
      *target++ = (is_own ? runner.draws : runner.draws.child(kBackgroundLabel)).uniform(counter);
    }
    if (component.predictors.empty()) continue;
    make_room(predicted_, cells);
    Values* values = &predicted_[cell(contender, 0)];
    for (const Runner& runner : runners) component.predict(runner.patient->row, *values++);
  }
  to_exponential(targets_.data(), cells);
}

void Race::prescribe(int state, const std::vector<Treatment>& treatments) {
  prescriptions_.clear();
  if (treatments.empty()) return;
  first_prescriptions_.assign(1, 0);
  for (const Runner& runner : runners) {
    for (std::size_t index = 0; index < treatments.size(); ++index) {
      const Treatment& treatment = treatments[index];
      const Offer& offer = treatment.offers[state][runner.patient->stratum];
      if (offer.uptake.empty() || runner.start >= treatment.end) continue;
      const double start = std::max(runner.start, treatment.start);
      double share = band_rate(offer.uptake, runner.patient->age_at(start));
      if (!rules_.expected_uptake) share = runner.draws.uniform(treatment.label) < share ? 1 : 0;
      if (share == 0) continue;
      const double stop = std::min(start + treatment.duration, treatment.end);
      const Course course{runner.place, static_cast<int>(index), start, stop, share};
      prescriptions_.push_back({course, treatment.on_model_clock ? 0 : start, &offer.phases});
    }
    first_prescriptions_.push_back(prescriptions_.size());
  }
}

// Sets the multipliers now in force, and returns the time until which they hold.
double Race::apply_treatments(std::size_t runner) {
  const double now = runners[runner].now;
  for (std::size_t contender = 0; contender < contenders_.size(); ++contender) {
    multipliers_[cell(contender, runner)] = 1;
  }
  double until = rules_.years;
  for (std::size_t i = first_prescriptions_[runner]; i < first_prescriptions_[runner + 1]; ++i) {
    const Course& course = prescriptions_[i].course;
    const double origin = prescriptions_[i].origin;
    const std::vector<Phase>& phases = *prescriptions_[i].phases;
    if (phases.empty() || now >= course.stop) continue;
    until = std::min(until, now < course.start ? course.start : course.stop);
    if (now < course.start) continue;
    const auto has_begun = [&](const Phase& phase) { return origin + phase.start <= now; };
    const auto next = std::partition_point(phases.begin() + 1, phases.end(), has_begun);
    if (next != phases.end()) until = std::min(until, origin + next->start);
    const std::vector<double>& ratios = (next - 1)->hazard_ratios;
    for (std::size_t contender = 0; contender < contenders_.size(); ++contender) {
      if (contenders_[contender].component->role != Role::kOwn) continue;
      const double ratio = ratios[contenders_[contender].exit];
      multipliers_[cell(contender, runner)] *= (1 - course.share) + course.share * ratio;
    }
  }
  return until;
}

inline Risk Race::risk(std::size_t contender, std::size_t runner) const {
  const Component& component = *contenders_[contender].component;
  return {component, component.predictors.empty() ? component.values : predicted_[cell(contender, runner)]};
}

// Makes this contender the winner for each runner to whom its event comes sooner than any so far.
void Race::compete(std::size_t contender) {
  const Component& component = *contenders_[contender].component;
  const std::size_t running = running_.size();
  const double* const targets = &targets_[cell(contender, 0)];
  const double* const multipliers = prescriptions_.empty() ? nullptr : &multipliers_[cell(contender, 0)];
  const Values* const own_values = component.predictors.empty() ? nullptr : &predicted_[cell(contender, 0)];
  for (std::size_t place = 0; place < running; ++place) {
    const std::size_t index = running_[place];
    const Runner& runner = runners[index];
    const Risk risk(component, own_values == nullptr ? component.values : own_values[index]);
    const double target = multipliers == nullptr ? targets[index] : targets[index] / multipliers[index];
    risk.pose(runner.moment, target, runner.wait, trials_, place);
  }
  component.solve(trials_);
  for (std::size_t place = 0; place < running; ++place) {
    Runner& runner = runners[running_[place]];
    const double wait = trials_.wait[place];
    // Who wins is a toss-up, so a branch would often be mispredicted.
    runner.winner += static_cast<int>(wait < runner.wait) * (static_cast<int>(contender) - runner.winner);
    runner.wait = std::min(runner.wait, wait);
  }
}

// Returns whether the visit ends with the leg.
inline bool Race::end_leg(std::size_t index) {
  Runner& runner = runners[index];
  if (runner.winner == kNoWinner) {
    const bool is_censored = runner.until >= rules_.years;
    if (!is_censored) spend_targets(index);
    runner.now = runner.until;
    return is_censored;
  }
  const Contender& winner = contenders_[runner.winner];
  const bool happens = winner.component->role != Role::kFloor || passes_thinning(index);
  runner.now = std::min(runner.now + runner.wait, runner.until);
  if (happens) runner.to = winner.to;
  return happens;
}

// A floor's events come at the whole background rate. They are kept only for the part of that rate by which
// the other hazards of death fall short of it. After one that is not kept, the floor has a new target.
bool Race::passes_thinning(std::size_t index) {
  Runner& runner = runners[index];
  const auto floor = static_cast<std::size_t>(runner.winner);
  const Moment moment = runner.moment.after(runner.wait);
  double others = 0;
  for (std::size_t contender = 0; contender < contenders_.size(); ++contender) {
    const double ratio = multiplier(contender, index);
    if (contender == floor || !graph_[contenders_[contender].to].dead || ratio == 0) continue;
    others += ratio * risk(contender, index).hazard(moment);
  }
  const Stream thinning = runner.draws.child(kThinningLabel);
  if (thinning.uniform(runner.thinning_draws++) < 1 - others / risk(floor, index).hazard(moment)) return true;
  spend_targets(index);
  targets_[cell(floor, index)] = -std::log(thinning.uniform(runner.thinning_draws++));
  return false;
}

void Race::spend_targets(std::size_t runner) {
  const Moment& moment = runners[runner].moment;
  for (std::size_t contender = 0; contender < contenders_.size(); ++contender) {
    const double ratio = multiplier(contender, runner);
    if (ratio == 0) continue;
    const double spent = ratio * risk(contender, runner).cumulative(moment, runners[runner].wait);
    // Rounding must not use up a target whose event has not come.
    double& target = targets_[cell(contender, runner)];
    target = std::max(target - spent, 1e-300);
  }
}

}  // namespace hiasim::pathway
