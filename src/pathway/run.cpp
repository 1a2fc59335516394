#include "pathway/run.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <utility>

namespace hiasim::pathway {
namespace {

// Sums are formed within blocks of patients and then over the blocks in order, whatever the threads.
constexpr std::int64_t kBlockSize = 16384;

std::vector<Outcome> empty_outcomes(const Study& study) {
  std::vector<Outcome> outcomes;
  outcomes.reserve(study.scenarios.size());
  for (const Scenario& scenario : study.scenarios) outcomes.emplace_back(study.graph, scenario);
  return outcomes;
}

class Block {
 public:
  explicit Block(const Study& study)
      : outcomes(empty_outcomes(study)), study_(study), simulator_(study.graph, study.rules) {
    for (Outcome& outcome : outcomes) {
      outcome.histories.resize(1);
      if (study.keep_histories) outcome.histories.front().reserve(2 * kBlockSize);
    }
  }

  void add_patient(int id, std::size_t group, const Stream& stream) {
    const Patient& patient = study_.groups[group].patient;
    const double weight = study_.groups[group].weight;
    if (patient.time >= study_.rules.years) return;
    for (std::size_t index = 0; index < outcomes.size(); ++index) {
      const Scenario& scenario = study_.scenarios[index];
      Outcome& outcome = outcomes[index];
      Path& path = index == 0 ? reference_ : path_;
      simulator_.follow(patient, scenario.treatments, stream, path);
      const Life life{&path, scenario.case_ratios.empty() ? weight : weight * scenario.case_ratios[group]};
      const Life spared{&disease_free_, weight - life.weight};
      count(patient, life, outcome);
      if (spared.weight != 0) {
        const Patient healthy{patient.sex, scenario.disease_free_state, patient.age, patient.time};
        simulator_.follow(healthy, {}, stream, disease_free_);
        count(patient, spared, outcome);
      }
      if (spared.weight != 0 || path.visits != reference_.visits)
        compare(patient, weight, life, spared, outcome);
      if (study_.keep_histories) record(id, path.visits, outcome.histories.front());
    }
  }

  std::vector<Outcome> outcomes;

 private:
  static void count(const Patient& patient, const Life& life, Outcome& outcome) {
    for (Occupancy& occupancy : outcome.occupancy) occupancy.add(patient, life);
    outcome.stays.add(patient, life);
  }

  void compare(const Patient& patient, double weight, const Life& life, const Life& spared,
               Outcome& outcome) const {
    double parting = std::min(life.path->visits.back().stop, reference_.visits.back().stop);
    if (spared.weight != 0) parting = std::min(parting, spared.path->visits.back().stop);
    for (Differences& differences : outcome.differences) {
      differences.add(patient, life, parting, false);
      if (spared.weight != 0) differences.add(patient, spared, parting, true);
      differences.add(patient, {&reference_, -weight}, parting, false);
      differences.close_patient(patient.sex, weight);
    }
  }

  // A patient who enters dead has one record, of no length, from that state to itself.
  void record(int id, const std::vector<Spell>& visits, std::vector<Record>& records) const {
    for (std::size_t i = 0; i + 1 < visits.size(); ++i)
      records.push_back({id, visits[i + 1].index, visits[i]});
    const Spell& last = visits.back();
    if (!study_.graph[last.index].dead) {
      records.push_back({id, Record::kCensored, last});
    } else if (visits.size() == 1) {
      records.push_back({id, last.index, last});
    }
  }

  const Study& study_;
  Simulator simulator_;
  Path reference_;
  Path path_;
  Path disease_free_;
};

std::vector<Outcome> run_block(const Study& study, const Stream& stream, const Task& task) {
  const std::int64_t begin = static_cast<std::int64_t>(task.index) * kBlockSize;
  const std::int64_t end = std::min(begin + kBlockSize, study.groups.back().end);
  const auto is_over = [begin](const Group& group) { return group.end <= begin; };
  std::size_t group =
      std::partition_point(study.groups.begin(), study.groups.end(), is_over) - study.groups.begin();
  Block block(study);
  for (std::int64_t id = begin; id < end && !task.stopped(); ++id) {
    while (study.groups[group].end <= id) ++group;
    block.add_patient(static_cast<int>(id), group, stream.child(id));
  }
  for (Outcome& outcome : block.outcomes) {
    for (Occupancy& occupancy : outcome.occupancy) occupancy.finish();
  }
  return std::move(block.outcomes);
}

}  // namespace

Outcome::Outcome(const Graph& graph, const Scenario& scenario) : stays(graph) {
  for (const Axis axis : kAxes) {
    occupancy.emplace_back(graph, static_cast<int>(scenario.treatments.size()), axis);
    differences.emplace_back(graph, axis);
  }
}

void Outcome::merge(Outcome&& later) {
  for (std::size_t axis = 0; axis < kAxes.size(); ++axis) {
    occupancy[axis].sums.merge(later.occupancy[axis].sums);
    differences[axis].sums.merge(later.differences[axis].sums);
  }
  stays.sums.merge(later.stays.sums);
  for (std::vector<Record>& records : later.histories) {
    if (!records.empty()) histories.push_back(std::move(records));
  }
}

std::vector<double> sample_sizes(const Study& study) {
  constexpr std::size_t kSums = 3;
  std::vector<double> sizes(kSums * kSexes);
  std::int64_t begin = 0;
  for (const Group& group : study.groups) {
    const auto count = static_cast<double>(group.end - begin);
    begin = group.end;
    if (group.patient.time >= study.rules.years) continue;
    double* sums = &sizes[kSums * group.patient.sex];
    sums[0] += count;
    sums[1] += count * group.weight;
    sums[2] += count * group.weight * group.weight;
  }
  return sizes;
}

std::vector<Outcome> run(const Study& study, const Stream& stream, const Workers& workers) {
  std::vector<Outcome> total = empty_outcomes(study);
  std::map<std::size_t, std::vector<Outcome>> waiting;
  std::size_t merged = 0;
  std::mutex mutex;
  parallel_for((study.groups.back().end + kBlockSize - 1) / kBlockSize, workers, [&](const Task& task) {
    std::vector<Outcome> outcomes = run_block(study, stream, task);
    const std::lock_guard<std::mutex> lock(mutex);
    waiting.emplace(task.index, std::move(outcomes));
    for (; !waiting.empty() && waiting.begin()->first == merged; ++merged) {
      for (std::size_t i = 0; i < total.size(); ++i) total[i].merge(std::move(waiting.begin()->second[i]));
      waiting.erase(waiting.begin());
    }
  });
  return total;
}

}  // namespace hiasim::pathway
