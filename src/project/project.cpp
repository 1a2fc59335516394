#include "project/project.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <utility>

#include "population/initial.h"
#include "project/alike.h"
#include "project/balance.h"
#include "project/engine.h"
#include "project/mesh.h"
#include "project/newborn.h"
#include "project/preparation.h"
#include "project/slices.h"
#include "project/sweep.h"

namespace hiasim {
namespace {

// Subsamples are no larger, so that memory does not grow with the number of persons.
constexpr int kLargestSubsample = 4096;

// One thread's work: a cohort at a time, through all scenarios.
class CohortProjector {
 public:
  CohortProjector(const Run& run, const EstimatedRates& rates, const Projection& projection,
                  std::unique_ptr<Engine> engine)
      : run_(run),
        model_(run.model.inputs.structure),
        projection_(projection),
        no_policy_(no_policy(model_)),
        net_drift_(net_drift_alone(run.model, projection)),
        engine_(std::move(engine)),
        reference_(run.model, rates, projection.background, no_policy_, no_policy_.stages[0]),
        reference_part_(model_, run.detail),
        halves_(projection.policies.size() + 1,
                std::vector<Tally>(projection.exact ? 1 : 2, reference_part_)),
        histories_(model_) {
    if (net_drift_) net_.emplace(run.model, rates, projection.background, *net_drift_, net_drift_->stages[0]);
    for (const Policy& policy : projection.policies) {
      std::vector<Course>& own = courses_.emplace_back();
      for (const Stage& stage : policy.stages)
        own.emplace_back(run.model, rates, projection.background, policy, stage);
    }
  }

  // The subsamples go to two halves in turn, whose difference measures the Monte Carlo error.
  int subsamples(const Cohort& cohort) const {
    return projection_.exact ? 1 : 2 * ((persons_of(cohort) - 1) / (2 * kLargestSubsample) + 1);
  }
  const std::vector<Tally>& halves(std::size_t scenario) const { return halves_[scenario]; }

  void project(const Cohort& cohort, const Task& task) {
    for (std::vector<Tally>& scenario : halves_) {
      for (Tally& half : scenario) half.reset(cohort.years);
    }
    for (std::vector<Course>& policy : courses_) {
      for (Course& course : policy) course.follow(cohort);
    }
    if (!needs_no_reference()) reference_.follow(cohort);
    if (net_) net_->follow(cohort);
    const Stream stream = projection_.stream.child(cohort.sex).child(cohort.year).child(cohort.age);
    const int count = subsamples(cohort);
    for (int index = 0; index < count && !task.stopped(); ++index) {
      const int persons = projection_.exact ? 0 : (persons_of(cohort) + count - 1 - index) / count;
      project_subsample(cohort, {index, count, persons, stream.child(index), projection_.balanced}, task);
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

  void project_subsample(const Cohort& cohort, const Subsample& subsample, const Task& task) {
    const Stream& own = subsample.stream;
    const int stratum = model_.stratum(cohort.age, cohort.sex);
    const InitialPopulation population =
        has_meshes() ? initial_population(run_.model, stratum, entry_points(run_.model, stratum))
                     : initial_population(run_.model, stratum,
                                          {subsample.index, subsample.of, subsample.persons, own.child(0),
                                           subsample.balanced});
    Shared shared{Draws(own.child(1), projection_.exact ? 0 : cohort.years, model_.factors.size()),
                  Corrections(cohort.years, model_.factors.size(), net_.has_value()),
                  Calibration(run_.model, projection_.targets, run_.detail, cohort), std::nullopt};
    if (subsample.balanced)
      balance_draws(model_, projection_.background, cohort, population, own.child(3), shared.draws);
    if (draws_picks()) shared.picks.emplace(own.child(2), cohort.years, model_.factors.size());
    if (net_) find_corrections(*net_, population, shared, task);
    if (calibrates() && in_parts()) follow_everyone(reference_, population, shared, task);
    for (const auto& [levels, starters] : parts(population, in_parts())) {
      const Part part{population, starters, shared, task,
                      run_.detail.start_level ? levels : std::vector<int>()};
      if (needs_no_reference()) {
        project_gains(part);
      } else {
        project_part(part, subsample.index % 2);
      }
    }
  }

  bool draws_picks() const {
    const std::vector<Policy>& policies = projection_.policies;
    return !projection_.exact &&
           std::any_of(policies.begin(), policies.end(), [](const Policy& policy) { return policy.hold; });
  }

  int persons_of(const Cohort& cohort) const { return projection_.persons[cohort.index]; }
  bool has_meshes() const { return projection_.exact && !model_.all_factors.continuous.empty(); }
  bool calibrates() const { return !projection_.targets.empty(); }

  // Parts by starting level let a policy spare some of them. That saves nothing in the exact engine, and
  // less than it costs to find the Corrections or the Calibration apart.
  bool in_parts() const {
    const auto& rules = projection_.background.dynamics;
    return run_.detail.start_level ||
           !(projection_.exact || calibrates() || std::any_of(rules.begin(), rules.end(), has_net_drift));
  }

  // They take the whole subsample under net drift alone. Mostly the reference is just that, and finds them.
  void find_corrections(const Course& course, const InitialPopulation& population, Shared& shared,
                        const Task& task) {
    if (course.spares_the_unmoved() && !in_parts()) return;
    follow_everyone(course, population, shared, task);
    shared.calibration.forget();
  }

  // For what the first simulation of a subsample finds out, and not for its counts.
  void follow_everyone(const Course& course, const InitialPopulation& population, Shared& shared,
                       const Task& task) {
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
  void project_part(const Part& part, int half) {
    reference_part_.reset(reference_.years());
    histories_ = part.starters;
    follow(part, reference_, reference_part_);
    halves_[0][half].add(reference_part_, 1);
    for (std::size_t policy = 0; policy < courses_.size(); ++policy) {
      Tally& tally = halves_[policy + 1][half];
      const auto stages = static_cast<double>(courses_[policy].size());
      double spared = 0;
      for (const Course& course : courses_[policy]) {
        spared += enter(part, course);
        for (std::size_t h = 0; h < histories_.size(); ++h) histories_[h].weight /= stages;
        follow(part, course, tally);
      }
      if (spared > 0) tally.add(reference_part_, spared / stages);
    }
  }

  bool needs_no_reference() const {
    bool spared =
        projection_.gains_only && projection_.exact && !in_parts() && !calibrates() && !has_meshes();
    for (const std::vector<Course>& policy : courses_)
      spared = spared && policy.size() == 1 && policy[0].spares_the_unmoved();
    return spared;
  }

  // The exact engine is linear. Where a policy only moves people on entry, following the moved together with
  // minus the unmoved therefore gives its gain in one projection. The reference stays zero.
  void project_gains(const Part& part) {
    for (std::size_t policy = 0; policy < courses_.size(); ++policy) {
      const Course& course = courses_[policy][0];
      const double spared = enter(part, course);
      for (std::size_t member = 0; spared < 1 && member < part.population.size(); ++member) {
        histories_.add(part.population, member, 0);
        histories_[histories_.size() - 1].weight *= spared - 1;
      }
      follow(part, course, halves_[policy + 1][0]);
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
    has_meshes() ? cut_entry_meshes(run_.model, course, histories_)
                 : cut_slices(run_.model, part.population, course, part.shared.corrections, histories_);
    weights_.clear();
    for (std::size_t h = 0; h < histories_.size(); ++h) weights_.push_back(histories_[h].weight);
    if (course.moves_at(0)) histories_.move(course);
    const double spared = course.spares_the_unmoved() ? share_to_spare() : 0;
    for (std::size_t h = 0; h < weights_.size(); ++h) {
      const double left = histories_[h].weight / weights_[h] - spared;
      histories_[h].weight = std::abs(left) > 1e-15 ? left * weights_[h] : 0;
    }
    histories_.drop_weightless();
    give_newborn_diseases(run_.model, part.population, course, histories_);
    return spared;
  }

  // The share of the starters that is left in every history. Or all of them, if that leaves fewer persons to
  // simulate: those who moved are then taken off again, as histories of negative weight. A level that is
  // emptied would be left with rounding errors.
  double share_to_spare() const {
    double least = 1;
    for (std::size_t h = 0; h < weights_.size(); ++h)
      least = std::min(least, histories_[h].weight / weights_[h]);
    if (projection_.exact || least < 1e-6) return least;
    std::size_t above_least = 0;
    std::size_t below_all = 0;
    for (std::size_t h = 0; h < weights_.size(); ++h) {
      const double left = histories_[h].weight / weights_[h];
      if (left > least + 1e-15) above_least += histories_[h].count;
      if (left < 1) below_all += histories_[h].count;
    }
    return below_all < above_least ? 1 : least;
  }

  const Run& run_;
  const Structure& model_;
  const Projection& projection_;
  Policy no_policy_;
  std::optional<Policy> net_drift_;
  std::unique_ptr<Engine> engine_;
  Course reference_;
  std::optional<Course> net_;
  std::vector<std::vector<Course>> courses_;  // by stage within policy
  Tally reference_part_;
  std::vector<std::vector<Tally>> halves_;  // by scenario
  Histories histories_;
  std::vector<double> weights_;  // of the starters, before a move
};

// What the two ways of projecting share.
struct Job {
  const Projection& projection;
  const std::vector<Output>& outputs;
  const Run& run;
  Engines engines;
  EstimatedRates rates;
  std::vector<std::vector<Cohort>> alike;
};

void project_by_age(const Job& job, const Workers& workers) {
  const Projection& projection = job.projection;
  const Structure& model = job.run.structure();
  const Writer writer(model, projection.detail, projection.cells(), projection.gains_only);
  for (const Output& output : job.outputs) writer.clear(output);
  const Policy none = no_policy(model);
  parallel_for(job.outputs.size() * model.sexes, workers, [&](const Task& task) {
    const std::size_t scenario = task.index / model.sexes;
    if (scenario == 0 && projection.gains_only) return;
    const Policy& policy = scenario == 0 ? none : projection.policies[scenario - 1];
    Course reference(job.run.model, job.rates, projection.background, none, none.stages[0]);
    Course own(job.run.model, job.rates, projection.background, policy, policy.stages[0]);
    const int sex = static_cast<int>(task.index % model.sexes);
    job.engines.sweep(job.run, {projection, job.alike, sex, reference, own, job.outputs[scenario], task});
  });
}

void project_by_cohort(const Job& job, const Workers& workers) {
  const Projection& projection = job.projection;
  const Writer writer(job.run.structure(), projection.detail, projection.cells(), projection.gains_only);
  std::vector<std::unique_ptr<CohortProjector>> projectors(workers.threads);
  parallel_for(job.alike.size(), workers, [&](const Task& task) {
    std::unique_ptr<CohortProjector>& projector = projectors[task.thread];
    if (!projector)
      projector = std::make_unique<CohortProjector>(job.run, job.rates, projection, job.engines.make());
    projector->project(job.alike[task.index][0], task);
    for (const Cohort& cohort : job.alike[task.index]) {
      for (std::size_t scenario = 0; scenario < job.outputs.size(); ++scenario) {
        writer.write(projector->halves(scenario), 1.0 / projector->subsamples(cohort), cohort.first_cell,
                     cohort.years, job.outputs[scenario]);
      }
    }
  });
}

}  // namespace

void project(const Model& model, const Projection& projection, const Workers& workers,
             const std::vector<Output>& outputs) {
  const Structure& structure = model.inputs.structure;
  const Run run = prepared_run(model, projection);
  const Job job{projection,
                outputs,
                run,
                engines_for(run),
                estimated_rates(model),
                cohorts_alike(structure, projection)};
  const bool sweeps = projection.may_sweep && can_sweep(structure, projection);
  sweeps ? project_by_age(job, workers) : project_by_cohort(job, workers);
}

}  // namespace hiasim
