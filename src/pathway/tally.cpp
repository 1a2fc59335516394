#include "pathway/tally.h"

#include <cmath>
#include <cstring>
#include <utility>

namespace hiasim::pathway {
namespace {

int state_count(const Graph& graph) { return static_cast<int>(graph.size()); }

// Calls `work` with each patient who took a path, and the last visit of that path.
template <class Work>
void for_each_life(const Lives& lives, const Work& work) {
  for (std::size_t place = 0, count = lives.patients.size(); place < count; ++place) {
    const Span<Visit> path = lives.visits.of(place);
    if (!path.empty()) work(lives.patients[place], path.back());
  }
}

}  // namespace

void Sums::merge(const Sums& other) {
  for (std::size_t i = 0; i < values_.size(); ++i) values_[i] += other.values_[i];
}

Occupancy::Occupancy(const Graph& graph, int treatments, Axis axis, int subgroups)
    : sums(kMeasures, bin_count(axis), state_count(graph) + 1 + treatments, subgroups),
      graph_(graph),
      axis_(axis),
      changes_(kChanges, sums.dim()[1], sums.dim()[2], subgroups),
      seen_(sums.dim()[2]) {}

// A spell is entered in its first and last bins alone; finish() fills in those between.
inline void Occupancy::add_spell(int place, const Patient& patient, int row, Point from, Point to,
                                 double weight) {
  double* const changes = changes_.cell(0, row, patient.subgroup);
  const auto in_bin = [changes](int bin) { return changes + static_cast<std::ptrdiff_t>(bin) * kChanges; };
  // Censoring often falls on a bin's very start, where the patient is present but spends no time.
  if (to.at == to.bin && to.bin > from.bin) in_bin(to.bin--)[kAtStart] += weight;
  double* opening = in_bin(from.bin);
  const bool at_start = (static_cast<int>(from.at <= from.bin) & static_cast<int>(to.at > from.at)) != 0;
  opening[kAtStart] += weight * static_cast<double>(at_start);
  Seen& seen = seen_[row];
  if (seen.patient == place && seen.bin == from.bin) opening[kReturns] += weight;
  opening[kArrivals] += weight;
  opening[kYears] += weight * (from.bin + 1 - from.at);
  opening[kSpells] += 1;
  double* closing = in_bin(to.bin);
  closing[kYears] -= weight * (to.bin + 1 - to.at);
  closing[kSpells] -= 1;
  closing[kDepartures] += weight;
  seen.patient = place;
  seen.bin = to.bin;
}

template <Axis Along>
void Occupancy::add_along(const Lives& lives) {
  const auto point = [](const Patient& patient, double time) {
    const double at = Along == Axis::kAge ? patient.age_at(time) : time;
    return Point{at, static_cast<int>(std::min(at, bin_count(Along) - 1.0))};
  };
  const int living = state_count(graph_);
  for (const Visit& visit : lives.visits.all()) {
    if (graph_[visit.from].dead) continue;
    const Patient& patient = lives.patients[visit.patient];
    add_spell(visit.patient, patient, visit.from, point(patient, visit.start), point(patient, visit.stop),
              patient.weight);
  }
  for_each_life(lives, [&](const Patient& patient, const Visit& last) {
    const Point end = point(patient, last.stop);
    add_spell(last.patient, patient, living, point(patient, patient.time), end, patient.weight);
    if (last.to != Visit::kCensored)
      sums.cell(end.bin, last.to, patient.subgroup)[kEntries] += patient.weight;
  });
  if (Along != Axis::kYear) return;
  for (const Course& course : lives.courses.all()) {
    const Patient& patient = lives.patients[course.patient];
    add_spell(course.patient, patient, living + 1 + course.treatment, point(patient, course.start),
              point(patient, course.stop), patient.weight * course.share);
  }
}

// With one bin there is nothing to fill in, so the sums are formed at once.
void Occupancy::add_to_run(const Lives& lives) {
  const auto add_to_row = [&](const Patient& patient, int row, double years, bool is_first) {
    double* cell = sums.cell(0, row, patient.subgroup);
    cell[kPersonYears] += patient.weight * years;
    cell[kEntries] += patient.weight;
    if (is_first) cell[kEver] += patient.weight;
  };
  for (const Visit& visit : lives.visits.all()) {
    if (graph_[visit.from].dead) continue;
    const bool is_first = std::exchange(seen_[visit.from].patient, visit.patient) != visit.patient;
    add_to_row(lives.patients[visit.patient], visit.from, visit.stop - visit.start, is_first);
  }
  const int living = state_count(graph_);
  for_each_life(lives, [&](const Patient& patient, const Visit& last) {
    add_to_row(patient, living, last.stop - patient.time, true);
    if (last.to != Visit::kCensored) add_to_row(patient, last.to, 0, true);
  });
}

void Occupancy::add(const Lives& lives) {
  std::fill(seen_.begin(), seen_.end(), Seen());
  if (axis_ == Axis::kRun) return add_to_run(lives);
  if (axis_ == Axis::kYear) return add_along<Axis::kYear>(lives);
  add_along<Axis::kAge>(lives);
}

void Occupancy::finish() {
  if (axis_ == Axis::kRun) return;
  for (int subgroup = 0; subgroup < sums.dim()[3]; ++subgroup) {
    for (int row = 0; row < sums.dim()[2]; ++row) {
      double spells = 0;
      double carried = 0;
      for (int bin = 0; bin < sums.dim()[1]; ++bin) {
        const double* change = changes_.cell(bin, row, subgroup);
        double* cell = sums.cell(bin, row, subgroup);
        cell[kPersons] = carried + change[kAtStart];
        cell[kPersonYears] = carried + change[kYears];
        cell[kEntries] += change[kArrivals];
        cell[kEver] = carried + change[kArrivals] - change[kReturns];
        spells += change[kSpells];
        // The count is exact, so it keeps rounding errors out of empty bins.
        carried = spells == 0 ? 0 : carried + change[kArrivals] - change[kDepartures];
      }
    }
  }
}

double Stays::bin_start(int bin) {
  if (bin == 0) return 0;
  const double within = static_cast<double>(bin % kBinsPerDoubling) / kBinsPerDoubling;
  return std::ldexp(1 + within, bin / kBinsPerDoubling + kShortestExponent);
}

// A double's exponent and the first five bits of its fraction number the bins.
inline int Stays::bin_of(double years) {
  static_assert(kBinsPerDoubling == 32 && std::numeric_limits<double>::is_iec559);
  std::uint64_t bits = 0;
  std::memcpy(&bits, &years, sizeof bits);
  const int bin = static_cast<int>((bits << 1U) >> 48U) - (1023 + kShortestExponent) * kBinsPerDoubling;
  return std::clamp(bin, 0, kBins - 1);
}

void Stays::add(const Lives& lives) {
  for (const Visit& visit : lives.visits.all()) {
    if (graph_[visit.from].dead) continue;
    const Patient& patient = lives.patients[visit.patient];
    const Measure measure = visit.to == Visit::kCensored ? kCensored : kEnded;
    sums.cell(bin_of(visit.stop - visit.start), visit.from, patient.subgroup)[measure] += patient.weight;
  }
}

Differences::Differences(const Graph& graph, Axis axis, int subgroups)
    : sums(kMeasures, bin_count(axis), state_count(graph) + kRows, subgroups),
      graph_(graph),
      axis_(axis),
      pending_(static_cast<std::size_t>(sums.dim()[1]) * sums.dim()[2]) {}

void Differences::add(const Patient& patient, Span<Visit> path, double weight, double parting,
                      bool disease_free) {
  const int states = state_count(graph_);
  const auto stretch = [&](double start, double stop) { return Stretch(start, stop, patient, axis_); };
  for (const Visit& visit : path) {
    if (!graph_[visit.from].dead) note(stretch(visit.start, visit.stop).first(), visit.from, weight);
  }
  const Visit& last = path.back();
  const Stretch alive = stretch(patient.time, last.stop);
  if (last.to != Visit::kCensored) {
    note(alive.last(), last.to, weight);
    note(alive.last(), states + kDeaths, weight);
  }
  if (last.stop > parting) add_years(stretch(parting, last.stop), states + kLifeYears, weight);
  if (disease_free) add_years(alive, states + kDiseaseFreeYears, weight);
}

void Differences::add_years(const Stretch& stretch, int row, double weight) {
  for (int bin = stretch.first(), last = stretch.last(); bin <= last; ++bin) {
    note(bin, row, weight * stretch.overlap(bin));
  }
}

inline void Differences::note(int bin, int row, double value) {
  double& pending = pending_[row * bin_count(axis_) + bin];
  if (pending == 0) touched_.push_back({bin, row});
  pending += value;
}

void Differences::close_patient(int subgroup, double weight) {
  for (const auto& [bin, row] : touched_) {
    const double difference = std::exchange(pending_[row * bin_count(axis_) + bin], 0);
    double* cell = sums.cell(bin, row, subgroup);
    cell[kSum] += difference;
    cell[kSquares] += difference * difference;
    cell[kTimesWeight] += difference * weight;
  }
  touched_.clear();
}

}  // namespace hiasim::pathway
