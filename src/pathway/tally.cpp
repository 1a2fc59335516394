#include "pathway/tally.h"

#include <cmath>
#include <cstring>
#include <utility>

namespace hiasim::pathway {
namespace {

int state_count(const Graph& graph) { return static_cast<int>(graph.size()); }

Spell lifetime(const Path& path) { return {0, path.visits.front().start, path.visits.back().stop}; }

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

// A spell is entered in its first and last bins alone; finish() fills in those between. `changes` are those
// of its row.
inline void Occupancy::add_spell(Point from, Point to, double* changes, Seen& seen, double weight) const {
  const auto in_bin = [changes](int bin) { return changes + static_cast<std::ptrdiff_t>(bin) * kChanges; };
  // Censoring often falls on a bin's very start, where the patient is present but spends no time.
  if (to.at == to.bin && to.bin > from.bin) in_bin(to.bin--)[kAtStart] += weight;
  double* opening = in_bin(from.bin);
  if (from.at == from.bin && to.at > from.at) opening[kAtStart] += weight;
  if (seen.life == lives_ && seen.bin == from.bin) opening[kReturns] += weight;
  opening[kArrivals] += weight;
  opening[kYears] += weight * (from.bin + 1 - from.at);
  opening[kSpells] += 1;
  double* closing = in_bin(to.bin);
  closing[kYears] -= weight * (to.bin + 1 - to.at);
  closing[kSpells] -= 1;
  closing[kDepartures] += weight;
  seen.life = lives_;
  seen.bin = to.bin;
}

template <Axis Along>
void Occupancy::add_along(const Patient& patient, const Life& life) {
  const auto point = [&patient](double time) {
    const double at = Along == Axis::kAge ? patient.age_at(time) : time;
    return Point{at, static_cast<int>(std::min(at, bin_count(Along) - 1.0))};
  };
  double* const changes = changes_.cell(0, 0, patient.subgroup);
  const auto add_to_row = [&](Point from, Point to, int row, double weight) {
    add_spell(from, to, changes + std::ptrdiff_t{bin_count(Along)} * kChanges * row, seen_[row], weight);
  };
  const Point entry = point(patient.time);
  Point now = entry;
  for (const Spell& visit : life.path->visits) {
    if (graph_[visit.index].dead) {
      sums.cell(now.bin, visit.index, patient.subgroup)[kEntries] += life.weight;
      break;
    }
    const Point next = point(visit.stop);
    add_to_row(now, next, visit.index, life.weight);
    now = next;
  }
  const int living = state_count(graph_);
  add_to_row(entry, now, living, life.weight);
  if (Along != Axis::kYear) return;
  for (const auto& [spell, share] : life.path->courses) {
    add_to_row(point(spell.start), point(spell.stop), living + 1 + spell.index, life.weight * share);
  }
}

// With one bin there is nothing to fill in, so the sums are formed at once.
inline void Occupancy::add_to_run(const Patient& patient, const Life& life) {
  const auto add_to_row = [&](const Spell& spell, int row) {
    double* cell = sums.cell(0, row, patient.subgroup);
    cell[kPersonYears] += life.weight * (spell.stop - spell.start);
    cell[kEntries] += life.weight;
    if (std::exchange(seen_[row].life, lives_) != lives_) cell[kEver] += life.weight;
  };
  for (const Spell& visit : life.path->visits) add_to_row(visit, visit.index);
  add_to_row(lifetime(*life.path), state_count(graph_));
}

void Occupancy::add(const Patient& patient, const Life& life) {
  ++lives_;
  if (axis_ == Axis::kRun) return add_to_run(patient, life);
  if (axis_ == Axis::kYear) return add_along<Axis::kYear>(patient, life);
  add_along<Axis::kAge>(patient, life);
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

void Stays::add(const Patient& patient, const Life& life) {
  const std::vector<Spell>& visits = life.path->visits;
  for (const Spell& visit : visits) {
    if (graph_[visit.index].dead) break;
    const int bin = bin_of(visit.stop - visit.start);
    const Measure measure = &visit == &visits.back() ? kCensored : kEnded;
    sums.cell(bin, visit.index, patient.subgroup)[measure] += life.weight;
  }
}

Differences::Differences(const Graph& graph, Axis axis, int subgroups)
    : sums(kMeasures, bin_count(axis), state_count(graph) + kRows, subgroups),
      graph_(graph),
      axis_(axis),
      pending_(static_cast<std::size_t>(sums.dim()[1]) * sums.dim()[2]) {}

void Differences::add(const Patient& patient, const Life& life, double parting, bool disease_free) {
  const int states = state_count(graph_);
  for (const Spell& visit : life.path->visits) {
    const int bin = Stretch(visit, patient, axis_).first();
    note(bin, visit.index, life.weight);
    if (graph_[visit.index].dead) note(bin, states + kDeaths, life.weight);
  }
  const Spell alive = lifetime(*life.path);
  if (alive.stop > parting)
    add_years({{0, parting, alive.stop}, patient, axis_}, states + kLifeYears, life.weight);
  if (disease_free) add_years({alive, patient, axis_}, states + kDiseaseFreeYears, life.weight);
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
