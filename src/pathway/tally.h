// Running totals over patients. Their size depends on the graph and the subgroups alone, so memory stays
// flat.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "pathway/graph.h"
#include "pathway/path.h"

namespace hiasim::pathway {

// The whole run as one bin, or single years of the run or of age. The last bin has no end.
enum class Axis : std::uint8_t { kRun, kYear, kAge };

constexpr int bin_count(Axis axis) { return axis == Axis::kRun ? 1 : 201; }

// A spell as it lies along an axis.
struct Stretch {
  double from;
  double to;
  int bins;

  Stretch(double start, double stop, const Patient& patient, Axis axis)
      : from(axis == Axis::kAge ? patient.age_at(start) : start),
        to(axis == Axis::kAge ? patient.age_at(stop) : stop),
        bins(bin_count(axis)) {}

  int first() const { return static_cast<int>(std::min(from, bins - 1.0)); }
  int last() const { return static_cast<int>(std::min(to, bins - 1.0)); }
  double overlap(int bin) const {
    return (bin + 1 == bins ? to : std::min(to, bin + 1.0)) - std::max<double>(from, bin);
  }
};

// Sums by measure, bin, row and subgroup, in R's array order.
class Sums {
 public:
  Sums(int measures, int bins, int rows, int subgroups)
      : dim_{measures, bins, rows, subgroups},
        values_(static_cast<std::size_t>(measures) * bins * rows * subgroups) {}

  double* cell(int bin, int row, int subgroup) {
    return &values_[((static_cast<std::size_t>(subgroup) * dim_[2] + row) * dim_[1] + bin) * dim_[0]];
  }
  void merge(const Sums& other);
  const std::array<int, 4>& dim() const { return dim_; }
  const std::vector<double>& values() const { return values_; }

 private:
  std::array<int, 4> dim_;
  std::vector<double> values_;
};

// Who is where. The rows are the states, then all living states together, then the treatments.
class Occupancy {
 public:
  // At the bin's start (not for the whole run); time spent in it; entries during it; people there at any time
  // in it.
  enum Measure : std::uint8_t { kPersons, kPersonYears, kEntries, kEver, kMeasures };

  Occupancy(const Graph& graph, int treatments, Axis axis, int subgroups);
  void add(const Lives& lives);
  // Completes the sums, once, after the last life.
  void finish();
  Sums sums;

 private:
  // kYears is the part of the bin after each arrival, less that after each departure.
  enum Change : std::uint8_t { kAtStart, kArrivals, kYears, kSpells, kDepartures, kReturns, kChanges };

  struct Seen {
    int patient = -1;
    int bin = 0;
  };

  // A time as it lies along the axis.
  struct Point {
    double at;
    int bin;
  };

  template <Axis Along>
  void add_along(const Lives& lives);
  void add_spell(int place, const Patient& patient, int row, Point from, Point to, double weight);
  void add_to_run(const Lives& lives);

  const Graph& graph_;
  Axis axis_;
  Sums changes_;
  std::vector<Seen> seen_;  // by row: where its latest spell ended
};

// A histogram of the length of visits, by state, with bins of at most 1/32 of their start.
class Stays {
 public:
  enum Measure : std::uint8_t { kEnded, kCensored, kMeasures };
  static constexpr int kBinsPerDoubling = 32;
  static constexpr int kShortestExponent = -20;  // half a minute
  static constexpr int kBins = 32 * kBinsPerDoubling;

  static double bin_start(int bin);
  Stays(const Graph& graph, int subgroups)
      : sums(kMeasures, kBins, static_cast<int>(graph.size()), subgroups), graph_(graph) {}
  void add(const Lives& lives);
  Sums sums;

 private:
  static int bin_of(double years);

  const Graph& graph_;
};

// Each patient's difference y between a scenario and the reference, summed with what its standard error
// needs. The rows are entries into each state, and then those of Row.
class Differences {
 public:
  enum Measure : std::uint8_t { kSum, kSquares, kTimesWeight, kMeasures };
  enum Row : std::uint8_t { kDeaths, kLifeYears, kDiseaseFreeYears, kRows };

  Differences(const Graph& graph, Axis axis, int subgroups);
  // A life of the reference is added with a negative weight. One patient's weights add up to zero, so life
  // years differ only from `parting`, when the first of the lives ends.
  void add(const Patient& patient, Span<Visit> path, double weight, double parting, bool disease_free);
  void close_patient(int subgroup, double weight);
  Sums sums;

 private:
  void add_years(const Stretch& stretch, int row, double weight);
  void note(int bin, int row, double value);

  const Graph& graph_;
  Axis axis_;
  std::vector<double> pending_;  // this patient's differences, by bin and row
  std::vector<std::array<int, 2>> touched_;
};

}  // namespace hiasim::pathway
