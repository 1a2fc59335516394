#include "pathway/run.h"

#include <algorithm>
#include <functional>
#include <map>
#include <mutex>
#include <utility>

#include "numeric/pages.h"

namespace hiasim::pathway {
namespace {

constexpr std::int64_t kFewestInBatch = 64;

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

// The patients from `begin` to `end` who enter before the run is over.
void enrol(const Study& study, const Stream& stream, std::int64_t begin, std::int64_t end, Batch& batch) {
  const Cohort& cohort = study.cohort;
  std::size_t row = cohort.row_of(begin);
  for (std::int64_t id = begin; id < end; ++id) {
    while (cohort.end(row) <= id) ++row;
    if (cohort.time[row] >= study.rules.years) continue;
    batch.emplace_back(static_cast<int>(id), cohort.profiles[cohort.profile[row] - 1], row, cohort.age[row],
                       cohort.time[row], cohort.weight[row], stream);
  }
  // In a loop of their own, the scrambles overlap.
  for (Patient& patient : batch) patient.stream = stream.child(patient.id);
}

template <class Record>
void record(const ByPatient<Record>& records, const Batch& patients, std::vector<Record>& log) {
  const std::size_t first = log.size();
  log.insert(log.end(), records.all().begin(), records.all().end());
  for (std::size_t i = first; i < log.size(); ++i) log[i].patient = patients[log[i].patient].id;
}

void record_history(const std::vector<Visit>& visits, Outcome& outcome) {
  const auto add = [&visits](auto& column, auto field) {
    const std::size_t first = column.size();
    column.resize(first + visits.size());
    std::transform(visits.begin(), visits.end(), column.data() + first, std::mem_fn(field));
  };
  add(outcome.targets.front(), &Visit::to);
  add(outcome.stops.front(), &Visit::stop);
}

// For each scenario, a place in its recorded history.
using Bookmarks = std::vector<std::size_t>;

// Where the visits of each block begin.
std::vector<Bookmarks> find_bookmarks(const Study& study, std::size_t blocks) {
  const Cohort& cohort = study.cohort;
  std::vector<Bookmarks> bookmarks(blocks, Bookmarks(study.recorded.size()));
  if (study.recorded.empty()) return bookmarks;
  std::int64_t id = 0;
  std::size_t row = 0;
  for (std::size_t block = 1; block < blocks; ++block) {
    std::size_t entrants = 0;
    for (const std::int64_t end = id + block_size(cohort); id < end; ++id) {
      while (cohort.end(row) <= id) ++row;
      entrants += static_cast<std::size_t>(cohort.time[row] < study.rules.years);
    }
    for (std::size_t scenario = 0; scenario < study.recorded.size(); ++scenario) {
      bookmarks[block][scenario] = study.recorded[scenario].skip(bookmarks[block - 1][scenario], entrants);
    }
  }
  return bookmarks;
}

class Block {
 public:
  Block(const Study& study, std::int64_t size, Bookmarks bookmarks)
      : totals(study), study_(study), bookmarks_(std::move(bookmarks)), simulator_(study.graph, study.rules) {
    for (Outcome& outcome : totals.outcomes) {
      outcome.spared.resize(1);
      outcome.courses.resize(1);
      if (!study.keep.histories) continue;
      outcome.targets.emplace_back().reserve(2 * size);
      outcome.stops.emplace_back().reserve(2 * size);
    }
  }

  // Returns the number of visits in the reference.
  std::size_t add_batch(const Stream& stream, std::int64_t begin, std::int64_t end) {
    reference_.patients.clear();
    enrol(study_, stream, begin, end, reference_.patients);
    for (const Patient& patient : reference_.patients) {
      double* sample = totals.sample.cell(0, 0, patient.subgroup);
      sample[Totals::kPatients] += 1;
      sample[Totals::kWeight] += patient.weight;
      sample[Totals::kSquares] += patient.weight * patient.weight;
    }
    follow(0, reference_);
    for (std::size_t index = 1; index < study_.scenarios.size(); ++index) add_scenario(index);
    return reference_.visits.all().size();
  }

  Totals totals;

 private:
  static void count(const Lives& lives, Outcome& outcome) {
    for (Occupancy& occupancy : outcome.occupancy) occupancy.add(lives);
    if (outcome.stays) outcome.stays->add(lives);
  }

  void follow(std::size_t scenario, Lives& lives) {
    const std::vector<Treatment>& treatments = study_.scenarios[scenario].treatments;
    if (study_.recorded.empty()) {
      simulator_.follow(treatments, lives);
    } else {
      simulator_.retrace(treatments, study_.recorded[scenario], bookmarks_[scenario], lives);
    }
    Outcome& outcome = totals.outcomes[scenario];
    count(lives, outcome);
    if (study_.keep.histories) record_history(lives.visits.all(), outcome);
    if (study_.keep.courses) record(lives.courses, lives.patients, outcome.courses.front());
  }

  void add_scenario(std::size_t index) {
    const Scenario& scenario = study_.scenarios[index];
    Outcome& outcome = totals.outcomes[index];
    cases_.patients = reference_.patients;
    const bool prevents = !scenario.case_ratios.empty();
    if (prevents) spare(scenario, outcome);
    follow(index, cases_);
    if (outcome.differences.empty()) return;
    for (std::size_t place = 0; place < cases_.patients.size(); ++place) {
      compare(place, prevents ? spared_.visits.of(place) : Span<Visit>{}, outcome);
    }
  }

  // Takes from the weight of each case the part that prevention spares, and follows that part.
  void spare(const Scenario& scenario, Outcome& outcome) {
    spared_.patients = cases_.patients;
    for (std::size_t place = 0; place < cases_.patients.size(); ++place) {
      Patient& ill = cases_.patients[place];
      Patient& healthy = spared_.patients[place];
      ill.weight *= scenario.case_ratios[ill.row];
      healthy.weight -= ill.weight;
      healthy.state = healthy.weight == 0 ? Patient::kAbsent : scenario.disease_free_state;
    }
    simulator_.follow({}, spared_);
    count(spared_, outcome);
    if (study_.keep.courses) record(spared_.visits, spared_.patients, outcome.spared.front());
  }

  void compare(std::size_t place, Span<Visit> spared, Outcome& outcome) const {
    const Span<Visit> own = cases_.visits.of(place);
    const Span<Visit> reference = reference_.visits.of(place);
    if (spared.empty() && std::equal(own.begin(), own.end(), reference.begin(), reference.end())) return;
    const Patient& patient = reference_.patients[place];
    double parting = std::min(own.back().stop, reference.back().stop);
    if (!spared.empty()) parting = std::min(parting, spared.back().stop);
    for (Differences& differences : outcome.differences) {
      differences.add(patient, own, cases_.patients[place].weight, parting, false);
      if (!spared.empty()) differences.add(patient, spared, spared_.patients[place].weight, parting, true);
      differences.add(patient, reference, -patient.weight, parting, false);
      differences.close_patient(patient.subgroup, patient.weight);
    }
  }

  const Study& study_;
  Bookmarks bookmarks_;
  Simulator simulator_;
  Lives reference_;
  Lives cases_;
  Lives spared_;
};

// A batch should be long enough for the vector code, and its visits should stay in the cache.
std::int64_t batch_size(std::int64_t patients, std::size_t visits) {
  constexpr std::int64_t kVisits = 4096;
  return std::clamp<std::int64_t>(kVisits * patients / static_cast<std::int64_t>(visits + 1), kFewestInBatch,
                                  512);
}

Totals run_block(const Study& study, const Stream& stream, const Bookmarks& bookmarks, const Task& task) {
  const Cohort& cohort = study.cohort;
  std::int64_t begin = static_cast<std::int64_t>(task.index) * block_size(cohort);
  const std::int64_t end = std::min(begin + block_size(cohort), cohort.size());
  Block block(study, end - begin, bookmarks);
  for (std::int64_t size = kFewestInBatch; begin < end && !task.stopped();) {
    const std::size_t visits = block.add_batch(stream, begin, std::min(begin + size, end));
    begin += size;
    size = batch_size(size, visits);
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

Outcome::Outcome(const Study& study, const Scenario& scenario) {
  if (study.keep.stays) stays.emplace(study.graph, study.cohort.subgroups);
  const auto treatments = static_cast<int>(scenario.treatments.size());
  for (const Axis axis : study.keep.axes) {
    occupancy.emplace_back(study.graph, treatments, axis, study.cohort.subgroups);
    differences.emplace_back(study.graph, axis, study.cohort.subgroups);
  }
}

void Outcome::merge(Outcome&& later) {
  for (std::size_t axis = 0; axis < occupancy.size(); ++axis) {
    occupancy[axis].sums.merge(later.occupancy[axis].sums);
    differences[axis].sums.merge(later.differences[axis].sums);
  }
  if (stays && later.stays) stays->sums.merge(later.stays->sums);
  append(targets, later.targets);
  append(stops, later.stops);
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
  const std::vector<Bookmarks> bookmarks = find_bookmarks(study, (study.cohort.size() + size - 1) / size);
  parallel_for(bookmarks.size(), workers, [&](const Task& task) {
    Totals block = run_block(study, stream, bookmarks[task.index], task);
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
  Lives lives;
  for (std::int64_t pilot = 0; pilot < pilots; ++pilot) {
    const std::int64_t id = (2 * pilot + 1) * size / (2 * pilots);
    enrol(study, stream, id, id + 1, lives.patients);
  }
  Simulator simulator(study.graph, study.rules);
  double visits = 0;
  for (const Scenario& scenario : study.scenarios) {
    simulator.follow(scenario.treatments, lives);
    visits += static_cast<double>(lives.visits.all().size());
  }
  return visits * static_cast<double>(size) / static_cast<double>(pilots);
}

}  // namespace hiasim::pathway
