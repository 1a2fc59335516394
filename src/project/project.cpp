#include "project/project.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "population/initial.h"
#include "project/engine.h"

namespace hiasim {
namespace {

// Subsamples are no larger, so that memory does not grow with the number of persons.
constexpr int kLargestSubsample = 4096;

bool is_sampled(const Structure& model, const Projection& projection) {
  bool by_chance = !model.all_factors.continuous.empty();
  for (const std::vector<Dynamics>& factor : projection.background.dynamics) {
    for (const Dynamics& year : factor) {
      for (const std::vector<Step>& steps : year.steps) by_chance = by_chance || steps.size() > 1;
    }
  }
  return by_chance && !projection.exact;
}

bool has_net_drift(const std::vector<Dynamics>& rules) { return !rules.empty() && rules[0].drift.net; }

// Net drift alone for every continuous factor, if any rule of the run needs its Corrections.
std::optional<Policy> net_drift_alone(const Model& model, const Projection& projection) {
  const Structure& structure = model.inputs.structure;
  Policy alone;
  alone.factors.resize(structure.factors.size());
  bool needed = false;
  for (const int f : structure.all_factors.continuous) {
    needed = needed || has_net_drift(projection.background.dynamics[f]);
    for (const Policy& policy : projection.policies)
      needed = needed || has_net_drift(policy.factors[f].dynamics);
    for (int s = 0; s < structure.strata(); ++s)
      alone.factors[f].dynamics.push_back({{}, drift_rule(model, s, f, true, 0)});
  }
  return needed ? std::optional(alone) : std::nullopt;
}

// One thread's work: a cohort at a time, through all scenarios.
class CohortProjector {
 public:
  CohortProjector(const Run& run, const Projection& projection)
      : run_(run),
        model_(run.model.inputs.structure),
        projection_(projection),
        net_drift_(net_drift_alone(run.model, projection)),
        engine_(projection.exact ? exact_engine(run) : microsimulation(run)),
        reference_part_(model_, run.detail),
        halves_(projection.policies.size() + 1,
                std::vector<Tally>(projection.exact ? 1 : 2, reference_part_)),
        histories_(model_) {
    no_policy_.factors.resize(model_.factors.size());
  }

  // The subsamples go to two halves in turn, whose difference measures the Monte Carlo error.
  int subsamples() const {
    return projection_.exact ? 1 : 2 * ((projection_.persons - 1) / (2 * kLargestSubsample) + 1);
  }
  const std::vector<Tally>& halves(std::size_t scenario) const { return halves_[scenario]; }

  void project(const Cohort& cohort, const Task& task) {
    for (std::vector<Tally>& scenario : halves_) {
      for (Tally& half : scenario) half.reset(cohort.years);
    }
    const Course reference(run_.model, projection_.background, no_policy_, cohort, 0);
    const std::vector<std::vector<Course>> courses = phases(cohort);
    std::optional<Course> net;
    if (net_drift_) net.emplace(run_.model, projection_.background, *net_drift_, cohort, 0);
    const Stream stream = projection_.stream.child(cohort.sex).child(cohort.year).child(cohort.age);
    const int count = subsamples();
    for (int index = 0; index < count && !task.stopped(); ++index) {
      const Stream own = stream.child(index);
      const int persons = (projection_.persons + count - 1 - index) / count;
      const InitialPopulation population =
          initial_population(run_.model, reference.year(0).stratum, {index, count, persons, own.child(0)});
      Shared shared{Draws(own.child(1), projection_.exact ? 0 : cohort.years, model_.factors.size()),
                    Corrections(cohort.years, model_.factors.size(), net.has_value())};
      if (net) find_corrections(*net, population, shared, task);
      for (const auto& [levels, starters] : parts(population, in_parts())) {
        const Part part{population, starters, shared, task,
                        run_.detail.start_level ? levels : std::vector<int>()};
        project_part(part, reference, courses, index % 2);
      }
    }
  }

 private:
  // Those of a subsample who start in the same levels.
  struct Part {
    const InitialPopulation& population;
    const Histories& starters;
    Shared& shared;
    const Task& task;
    std::vector<int> start_levels;
  };

  // For each policy, a course for each year in which it reaches a share of the people.
  std::vector<std::vector<Course>> phases(const Cohort& cohort) const {
    std::vector<std::vector<Course>> courses;
    for (const Policy& policy : projection_.policies) {
      courses.emplace_back();
      for (int phase = 0; phase < policy.phase_in; ++phase) {
        courses.back().emplace_back(run_.model, projection_.background, policy, cohort, policy.start + phase);
      }
    }
    return courses;
  }

  // Parts by starting level let a policy spare some of them. That saves nothing in the exact engine, and
  // less than it costs to find the Corrections apart.
  bool in_parts() const {
    const auto& rules = projection_.background.dynamics;
    return run_.detail.start_level ||
           !(projection_.exact || std::any_of(rules.begin(), rules.end(), has_net_drift));
  }

  // They take the whole subsample under net drift alone. Mostly the reference is just that, and finds them.
  void find_corrections(const Course& course, const InitialPopulation& population, Shared& shared,
                        const Task& task) {
    if (course.spares_the_unmoved() && !in_parts()) return;
    histories_ = parts(population, false).begin()->second;
    reference_part_.reset(course.years());
    follow({population, histories_, shared, task, {}}, course, reference_part_);
  }

  std::map<std::vector<int>, Histories> parts(const InitialPopulation& population, bool apart) const {
    std::map<std::vector<int>, Histories> result;
    std::vector<int> levels(model_.factors.size());
    std::uint32_t person = 0;
    for (std::size_t member = 0; member < population.size(); ++member) {
      for (std::size_t f = 0; f < levels.size(); ++f) {
        const Factor& factor = model_.factors[f];
        const bool counts = apart && (run_.detail.start_level || !factor.continuous);
        levels[f] = counts ? factor.level(population.exposure(member)[f]) : 0;
      }
      result.try_emplace(levels, model_).first->second.add(population, member, person);
      person += population.persons[member];
    }
    return result;
  }

  // Whoever a policy leaves alone is not simulated again, but counted from the reference.
  void project_part(const Part& part, const Course& reference,
                    const std::vector<std::vector<Course>>& courses, int half) {
    reference_part_.reset(reference.years());
    histories_ = part.starters;
    follow(part, reference, reference_part_);
    halves_[0][half].add(reference_part_, 1);
    for (std::size_t policy = 0; policy < courses.size(); ++policy) {
      Tally& tally = halves_[policy + 1][half];
      const auto phases = static_cast<double>(courses[policy].size());
      double spared = 0;
      for (const Course& course : courses[policy]) {
        spared += enter(part, course);
        for (std::size_t h = 0; h < histories_.size(); ++h) histories_[h].weight /= phases;
        follow(part, course, tally);
      }
      if (spared > 0) tally.add(reference_part_, spared / phases);
    }
  }

  void follow(const Part& part, const Course& course, Tally& tally) {
    if (histories_.size() == 0) return;
    tally.start_from(part.start_levels);
    engine_->project(histories_, course, part.shared, part.task, tally);
  }

  // Fills `histories_` with those who must be simulated under a policy, and returns the share of the others.
  double enter(const Part& part, const Course& course) {
    histories_ = part.starters;
    if (course.moves_at(0)) histories_.move(course);
    double spared = course.spares_the_unmoved() ? 1 : 0;
    const std::size_t count = part.starters.size();
    for (std::size_t h = 0; h < count; ++h)
      spared = std::min(spared, histories_[h].weight / part.starters[h].weight);
    for (std::size_t h = 0; h < count; ++h) {
      const double left = histories_[h].weight / part.starters[h].weight - spared;
      histories_[h].weight = left > 1e-15 ? left * part.starters[h].weight : 0;
    }
    histories_.drop_weightless();
    const bool newborn = model_.first_age == 0 && part.population.stratum % model_.ages == 0;
    if (newborn && course.moves_at(0)) give_diseases_of_exposure(part.population, course.year(0).felt);
    return spared;
  }

  // The newborn have no past under another exposure. Everyone else keeps their diseases when they move.
  void give_diseases_of_exposure(const InitialPopulation& population, Track felt) {
    Sample moved{model_.factors.size(), {}, std::vector<double>(histories_.size())};
    for (std::size_t h = 0; h < histories_.size(); ++h) {
      for (std::size_t f = 0; f < moved.factors; ++f)
        moved.exposures.push_back(histories_.exposure(h)[f].*felt);
    }
    const std::vector<double> states = disease_states_of(run_.model, population, moved);
    if (!states.empty()) std::copy(states.begin(), states.end(), histories_.diseases(0));
  }

  const Run& run_;
  const Structure& model_;
  const Projection& projection_;
  Policy no_policy_;
  std::optional<Policy> net_drift_;
  std::unique_ptr<Engine> engine_;
  Tally reference_part_;
  std::vector<std::vector<Tally>> halves_;  // by scenario
  Histories histories_;
};

}  // namespace

void project(const Model& model, const Projection& projection, const Workers& workers,
             const std::vector<Output>& outputs) {
  const Structure& structure = model.inputs.structure;
  std::vector<std::size_t> first_cell{0};
  for (const Cohort& cohort : projection.cohorts) first_cell.push_back(first_cell.back() + cohort.years);
  const Writer writer(structure, projection.detail, first_cell.back());
  const Effects effects = state_effects(model.inputs);
  YearTables tables(structure, projection.tabulated);
  const Run run{model, effects, tables, projection.detail, is_sampled(structure, projection)};

  std::vector<std::unique_ptr<CohortProjector>> projectors(workers.threads);
  parallel_for(projection.cohorts.size(), workers, [&](const Task& task) {
    std::unique_ptr<CohortProjector>& projector = projectors[task.thread];
    if (!projector) projector = std::make_unique<CohortProjector>(run, projection);
    const Cohort& cohort = projection.cohorts[task.index];
    projector->project(cohort, task);
    for (std::size_t scenario = 0; scenario < outputs.size(); ++scenario) {
      writer.write(projector->halves(scenario), 1.0 / projector->subsamples(), first_cell[task.index],
                   cohort.years, outputs[scenario]);
    }
  });
}

}  // namespace hiasim
