#include "pathway/tally.h"

#include <cmath>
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

// A spell is entered in its first and last bins alone; finish() fills in those between.
inline void Occupancy::add_spell(const Patient& patient, const Spell& spell, int row, double weight) {
  const Stretch stretch(spell, patient, axis_);
  const int first = stretch.first();
  int last = stretch.last();
  double* opening = changes_.cell(first, row, patient.subgroup);
  // Censoring often falls on a bin's very start, where the patient is present but spends no time.
  if (stretch.to == last && last > first) changes_.cell(last--, row, patient.subgroup)[kAtStart] += weight;
  double* closing = opening + static_cast<std::ptrdiff_t>(last - first) * kChanges;
  Seen& seen = seen_[row];
  opening[kAtStart] += stretch.from == first && stretch.to > first ? weight : 0;
  opening[kArrivals] += weight;
  opening[kReturns] += seen.life == lives_ && seen.bin == first ? weight : 0;
  opening[kYears] += weight * (first + 1 - stretch.from);
  opening[kSpells] += 1;
  closing[kDepartures] += weight;
  closing[kYears] -= weight * (last + 1 - stretch.to);
  closing[kSpells] -= 1;
  seen = {lives_, last};
}

void Occupancy::add(const Patient& patient, const Life& life) {
  ++lives_;
  for (const Spell& visit : life.path->visits) {
    if (graph_[visit.index].dead) {
      sums.cell(Stretch(visit, patient, axis_).first(), visit.index, patient.subgroup)[kEntries] +=
          life.weight;
    } else {
      add_spell(patient, visit, visit.index, life.weight);
    }
  }
  const int living = state_count(graph_);
  add_spell(patient, lifetime(*life.path), living, life.weight);
  if (axis_ != Axis::kYear) return;
  for (const Course& course : life.path->courses) {
    add_spell(patient, course.spell, living + 1 + course.spell.index, life.weight * course.share);
  }
}

void Occupancy::finish() {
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

void Stays::add(const Patient& patient, const Life& life) {
  const std::vector<Spell>& visits = life.path->visits;
  for (const Spell& visit : visits) {
    if (graph_[visit.index].dead) break;
    int exponent = 0;
    const double fraction = std::frexp(std::max(visit.stop - visit.start, 1e-100), &exponent);
    const int bin = (exponent - 1 - kShortestExponent) * kBinsPerDoubling +
                    static_cast<int>((2 * fraction - 1) * kBinsPerDoubling);
    const Measure measure = &visit == &visits.back() ? kCensored : kEnded;
    sums.cell(std::clamp(bin, 0, kBins - 1), visit.index, patient.subgroup)[measure] += life.weight;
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
