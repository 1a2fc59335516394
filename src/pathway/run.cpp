#include "pathway/run.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <utility>

#include "numeric/pages.h"

namespace hiasim::pathway {
namespace {

// Sums are formed within blocks of patients and then over the blocks in order, whatever the threads. More
// subgroups have more sums to clear and merge, so their blocks are longer.
std::int64_t block_size(const Cohort& cohort) {
  return std::int64_t{16384} * std::clamp(cohort.subgroups / 2, 1, 8);
}

// A block's records are gathered in chunks that are long enough for large pages. Its own memory is then free
// for the next block, which saves most of the cost of fresh pages.
template <class Record>
void append(Log<Record>& log, const Log<Record>& later) {
  constexpr std::size_t kChunk = (std::size_t{1} << 23U) / sizeof(Record);
  for (const std::vector<Record>& records : later) {
    if (records.empty()) continue;
    if (log.empty() || log.back().size() + records.size() > log.back().capacity()) {
      const std::size_t capacity = log.empty() ? records.size() : std::max(records.size(), kChunk);
      log.emplace_back().reserve(capacity);
      use_large_pages(log.back().data(), capacity);
    }
    log.back().insert(log.back().end(), records.begin(), records.end());
  }
}

class Block {
 public:
  Block(const Study& study, std::int64_t size)
      : totals(study), study_(study), simulator_(study.graph, study.rules) {
    for (Outcome& outcome : totals.outcomes) {
      outcome.histories.resize(1);
      outcome.spared.resize(1);
      outcome.courses.resize(1);
      if (study.keep.visits) outcome.histories.front().reserve(2 * size);
    }
  }

  void add_patient(int id, std::size_t row, const Stream& stream) {
    const Patient patient = study_.cohort.patient(row);
    const double weight = study_.cohort.weight[row];
    if (patient.time >= study_.rules.years) return;
    double* sample = totals.sample.cell(0, 0, patient.subgroup);
    sample[Totals::kPatients] += 1;
    sample[Totals::kWeight] += weight;
    sample[Totals::kSquares] += weight * weight;
    for (std::size_t index = 0; index < totals.outcomes.size(); ++index) {
      const Scenario& scenario = study_.scenarios[index];
      Outcome& outcome = totals.outcomes[index];
      Path& path = index == 0 ? reference_ : path_;
      simulator_.follow(patient, scenario.treatments, stream, path);
      const Life life{&path, scenario.case_ratios.empty() ? weight : weight * scenario.case_ratios[row]};
      const Life spared{&disease_free_, weight - life.weight};
      count(patient, life, outcome);
      if (spared.weight != 0) {
        Patient healthy = patient;
        healthy.state = scenario.disease_free_state;
        simulator_.follow(healthy, {}, stream, disease_free_);
        count(patient, spared, outcome);
      }
      if (index > 0 && (spared.weight != 0 || path.visits != reference_.visits)) {
        compare(patient, weight, life, spared, outcome);
      }
      if (study_.keep.visits) record(id, path.visits, outcome.histories.front());
      if (!study_.keep.courses) continue;
      for (const Course& course : path.courses) outcome.courses.front().push_back({id, course});
      if (spared.weight != 0) record(id, disease_free_.visits, outcome.spared.front());
    }
  }

  Totals totals;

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
      differences.close_patient(patient.subgroup, weight);
    }
  }

  // A patient who enters dead has one record, of no length, from that state to itself.
  void record(int id, const std::vector<Spell>& visits, std::vector<VisitRecord>& records) const {
    const auto add = [&](const Spell& visit, int to) {
      // Filled in place: a record that is built and then copied stalls the processor.
      VisitRecord& record = records.emplace_back();
      record.patient = id;
      record.from = static_cast<std::int16_t>(visit.index);
      record.to = static_cast<std::int16_t>(to);
      record.start = visit.start;
      record.stop = visit.stop;
    };
    for (std::size_t i = 0; i + 1 < visits.size(); ++i) add(visits[i], visits[i + 1].index);
    const Spell& last = visits.back();
    if (!study_.graph[last.index].dead) {
      add(last, VisitRecord::kCensored);
    } else if (visits.size() == 1) {
      add(last, last.index);
    }
  }

  const Study& study_;
  Simulator simulator_;
  Path reference_;
  Path path_;
  Path disease_free_;
};

Totals run_block(const Study& study, const Stream& stream, const Task& task) {
  const Cohort& cohort = study.cohort;
  const std::int64_t begin = static_cast<std::int64_t>(task.index) * block_size(cohort);
  const std::int64_t end = std::min(begin + block_size(cohort), cohort.size());
  std::size_t row = cohort.row_of(begin);
  Block block(study, end - begin);
  for (std::int64_t id = begin; id < end && !task.stopped(); ++id) {
    while (cohort.end(row) <= id) ++row;
    block.add_patient(static_cast<int>(id), row, stream.child(id));
  }
  for (Outcome& outcome : block.totals.outcomes) {
    for (Occupancy& occupancy : outcome.occupancy) occupancy.finish();
  }
  return std::move(block.totals);
}

}  // namespace

std::size_t Cohort::row_of(std::int64_t id) const {
  if (ends == nullptr) return id;
  return std::upper_bound(ends, ends + rows, static_cast<double>(id)) - ends;
}

Outcome::Outcome(const Study& study, const Scenario& scenario) : stays(study.graph, study.cohort.subgroups) {
  const auto treatments = static_cast<int>(scenario.treatments.size());
  for (const Axis axis : kAxes) {
    occupancy.emplace_back(study.graph, treatments, axis, study.cohort.subgroups);
    differences.emplace_back(study.graph, axis, study.cohort.subgroups);
  }
}

void Outcome::merge(Outcome&& later) {
  for (std::size_t axis = 0; axis < kAxes.size(); ++axis) {
    occupancy[axis].sums.merge(later.occupancy[axis].sums);
    differences[axis].sums.merge(later.differences[axis].sums);
  }
  stays.sums.merge(later.stays.sums);
  append(histories, later.histories);
  append(spared, later.spared);
  append(courses, later.courses);
}

Totals::Totals(const Study& study) : sample(kMeasures, 1, 1, study.cohort.subgroups) {
  outcomes.reserve(study.scenarios.size());
  for (const Scenario& scenario : study.scenarios) outcomes.emplace_back(study, scenario);
}

void Totals::merge(Totals&& later) {
  for (std::size_t i = 0; i < outcomes.size(); ++i) outcomes[i].merge(std::move(later.outcomes[i]));
  sample.merge(later.sample);
}

Totals run(const Study& study, const Stream& stream, const Workers& workers) {
  Totals total(study);
  std::map<std::size_t, Totals> waiting;
  std::size_t merged = 0;
  std::mutex mutex;
  const std::int64_t size = block_size(study.cohort);
  parallel_for((study.cohort.size() + size - 1) / size, workers, [&](const Task& task) {
    Totals block = run_block(study, stream, task);
    const std::lock_guard<std::mutex> lock(mutex);
    waiting.emplace(task.index, std::move(block));
    for (; !waiting.empty() && waiting.begin()->first == merged; ++merged) {
      total.merge(std::move(waiting.begin()->second));
      waiting.erase(waiting.begin());
    }
  });
  return total;
}

double expected_visits(const Study& study, const Stream& stream) {
  const std::int64_t size = study.cohort.size();
  const std::int64_t pilots = std::min<std::int64_t>(200, (size + 49) / 50);
  Simulator simulator(study.graph, study.rules);
  Path path;
  double visits = 0;
  for (std::int64_t pilot = 0; pilot < pilots; ++pilot) {
    const std::int64_t id = (2 * pilot + 1) * size / (2 * pilots);
    const Patient patient = study.cohort.patient(study.cohort.row_of(id));
    if (patient.time >= study.rules.years) continue;
    for (const Scenario& scenario : study.scenarios) {
      simulator.follow(patient, scenario.treatments, stream.child(id), path);
      visits += std::max(static_cast<double>(path.visits.size()) - 1, 1.0);
    }
  }
  return visits * static_cast<double>(size) / static_cast<double>(pilots);
}

}  // namespace hiasim::pathway
