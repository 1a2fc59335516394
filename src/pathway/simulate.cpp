#include "pathway/simulate.h"

namespace hiasim::pathway {
namespace {

constexpr std::size_t kMostVisitsTogether = std::size_t{1} << 19U;

}  // namespace

Simulator::Simulator(const Graph& graph, Rules rules)
    : graph_(graph),
      states_(graph.size()),
      race_(graph, rules),
      queues_(graph.front().exits.size() * states_) {}

inline void Simulator::admit(const Batch& patients, int patient, int state, double time) {
  Queue& queue = queues_[patients[patient].stratum * states_ + state];
  if (queue.empty()) agenda_.push_back(&queue);
  queue.emplace_back(patient, state, time);
}

inline void Simulator::add_runner(const Batch& patients, const Arrival& arrival) {
  const Patient& patient = patients[arrival.patient];
  const std::uint64_t earlier = visit_counts_[arrival.patient * states_ + arrival.state]++;
  race_.runners.emplace_back(patient, arrival.patient, earlier * states_ + arrival.state, arrival.time);
}

void Simulator::clear(std::size_t patients) {
  visits_.clear();
  courses_.clear();
  zero(visit_counts_, patients * states_);
  zero(path_lengths_, patients);
}

void Simulator::follow(const std::vector<Treatment>& treatments, Lives& lives) {
  const Batch& patients = lives.patients;
  clear(patients.size());
  for (int place = 0, count = static_cast<int>(patients.size()); place < count; ++place) {
    const Patient& patient = patients[place];
    if (patient.state == Patient::kAbsent) continue;
    if (graph_[patient.state].dead) {
      visits_.emplace_back(place, patient.state, patient.state, patient.time, patient.time);
    } else {
      admit(patients, place, patient.state, patient.time);
    }
  }
  while (!agenda_.empty() && visits_.size() < kMostVisitsTogether) serve_next_queue(patients, treatments);
  finish_singly(patients, treatments);
  lives.visits.sort(visits_, patients.size());
  lives.courses.sort(courses_, patients.size());
}

void Simulator::retrace(const std::vector<Treatment>& treatments, const History& history, std::size_t& next,
                        Lives& lives) {
  const Batch& patients = lives.patients;
  clear(patients.size());
  for (int place = 0, count = static_cast<int>(patients.size()); place < count; ++place) {
    history.read(next, place, patients[place].state, patients[place].time, [&](const Visit& visit) {
      visits_.emplace_back(place, visit.from, visit.to, visit.start, visit.stop);
      if (treatments.empty()) return;
      race_.runners.clear();
      add_runner(patients, {place, visit.from, visit.start});
      race_.runners.front().now = visit.stop;
      race_.retrace(visit.from, treatments, courses_);
    });
  }
  lives.visits.sort(visits_, patients.size());
  lives.courses.sort(courses_, patients.size());
}

void Simulator::serve_next_queue(const Batch& patients, const std::vector<Treatment>& treatments) {
  Queue& queue = *agenda_.front();
  agenda_.pop_front();
  const int state = queue.front().state;
  race_.runners.clear();
  for (const Arrival& arrival : queue) add_runner(patients, arrival);
  queue.clear();
  race_.run(state, treatments, courses_);
  for (const Runner& runner : race_.runners) {
    if (runner.now == kNever || ++path_lengths_[runner.place] > EndlessPath::kMostVisits)
      throw EndlessPath(state);
    visits_.emplace_back(runner.place, state, runner.to, runner.start, runner.now);
    if (runner.to != Visit::kCensored && !graph_[runner.to].dead)
      admit(patients, runner.place, runner.to, runner.now);
  }
}

// Endless paths that went on side by side would fill the memory before any of them was found out.
void Simulator::finish_singly(const Batch& patients, const std::vector<Treatment>& treatments) {
  Queue waiting;
  for (Queue* queue : agenda_) {
    waiting.insert(waiting.end(), queue->begin(), queue->end());
    queue->clear();
  }
  agenda_.clear();
  for (const Arrival& arrival : waiting) {
    admit(patients, arrival.patient, arrival.state, arrival.time);
    while (!agenda_.empty()) serve_next_queue(patients, treatments);
  }
}

}  // namespace hiasim::pathway
