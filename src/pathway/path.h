// A batch of patients, and the paths that they took. Times are in years of the run.
#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

#include "numeric/random.h"
#include "pathway/hazard.h"

namespace hiasim::pathway {

// Several times as fast as assign(), which does not know that it writes zeros.
inline void zero(std::vector<std::uint32_t>& counts, std::size_t size) {
  counts.clear();
  counts.resize(size);
}

// What many rows of the patients' table have in common.
struct Profile {
  int state;
  int stratum;
  int subgroup;
};

struct Patient {
  static constexpr int kAbsent = -1;  // as a state: the patient takes no path

  Patient(int number, const Profile& profile, std::size_t in_row, double entry_age, double entry,
          double people, Stream draws)
      : id(number),
        stratum(profile.stratum),
        subgroup(profile.subgroup),
        state(profile.state),
        row(in_row),
        age(entry_age),
        time(entry),
        weight(people),
        stream(draws) {}

  int id;
  int stratum;
  int subgroup;  // in which the patient is tallied
  int state;
  std::size_t row;  // of the patients' table
  double age;       // on entry
  double time;      // of entry
  double weight;    // the number of people who take this path
  Stream stream;

  double age_at(double t) const { return age + (t - time); }
  Moment on_arrival(double t) const { return {age_at(t), 0, t, t - time}; }
};

using Batch = std::vector<Patient>;

// A stay in a living state. A patient who enters dead has one visit, of no length, from that state to itself.
struct Visit {
  static constexpr std::int16_t kCensored = -1;

  Visit() = default;
  Visit(int who, int state, int next, double arrival, double departure)
      : patient(who),
        from(static_cast<std::int16_t>(state)),
        to(static_cast<std::int16_t>(next)),
        start(arrival),
        stop(departure) {}

  int patient;
  std::int16_t from;
  std::int16_t to;
  double start;
  double stop;

  bool operator==(const Visit& other) const {
    return from == other.from && to == other.to && start == other.start && stop == other.stop;
  }
};

// Time on a treatment within one visit.
struct Course {
  int patient;
  int treatment;
  double start;
  double stop;
  double share;  // of the patient that takes it: 1, or the uptake under the expected-hazard shortcut
};

// One patient's records, in order of time.
template <class Record>
struct Span {
  const Record* first;
  const Record* beyond;

  const Record* begin() const { return first; }
  const Record* end() const { return beyond; }
  const Record& back() const { return beyond[-1]; }
  bool empty() const { return first == beyond; }
};

// A batch's records, in order of patient and time. Their `patient` is a place in the batch.
template <class Record>
class ByPatient {
 public:
  // `records` are in order of time for each patient.
  void sort(const std::vector<Record>& records, std::size_t patients) {
    zero(starts_, patients + 2);
    for (const Record& record : records) ++starts_[record.patient + 2];
    if (!records.empty()) std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    records_.resize(records.size());
    for (const Record& record : records) records_[starts_[record.patient + 1]++] = record;
  }

  const std::vector<Record>& all() const { return records_; }
  Span<Record> of(std::size_t patient) const {
    return {records_.data() + starts_[patient], records_.data() + starts_[patient + 1]};
  }

 private:
  std::vector<Record> records_;
  std::vector<std::uint32_t> starts_;
};

// Each patient's last visit ends in a death state, or else is censored.
struct Lives {
  Batch patients;
  ByPatient<Visit> visits;
  ByPatient<Course> courses;
};

}  // namespace hiasim::pathway
