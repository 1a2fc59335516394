// One year of a cohort's life: its rates, and how to read what a person is exposed to.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "estimate/structure.h"
#include "project/policy.h"

namespace hiasim {

// A range of a uniform draw.
struct Band {
  double from = 0;
  double to = 0;

  bool empty() const { return to == 0; }
  double middle() const { return (from + to) / 2; }
  bool operator==(const Band& other) const { return from == other.from && to == other.to; }
};

// A policy that ends, lags or is held needs several tracks of a person's exposure to a factor. One random
// draw moves them all. A track that is not read again copies one that is.
struct Exposure {
  double actual;
  double lagged;   // as `actual`, but changed transitions reach it only after the lag
  double unmoved;  // as `lagged`, without the policy's one-off move
  double reference;

  // A held move picks people by a draw that they keep for life. It is known only as far as it matters. People
  // without a band are never picked.
  Band band{};
  int duration = -1;  // with a band: the years spent in the duration level, if they are in it

  // In a continuous factor's distribution without the policy, from 0 to 1. It tells apart those who share a
  // value.
  double rank = 0;

  // A threshold chooses a part of a person's slice by a value that lies this far from their own.
  double aside = 0;
  int node = -1;  // of a continuous factor: the node in its Mesh, or a simulated person's slice on entry

  static Exposure of(double value, double rank = 0) { return {value, value, value, value, {}, -1, rank}; }
  void set_tracks(double value) { actual = lagged = unmoved = reference = value; }
  bool operator==(const Exposure& other) const {
    return actual == other.actual && lagged == other.lagged && unmoved == other.unmoved &&
           reference == other.reference && band == other.band && duration == other.duration &&
           node == other.node;
  }
};

using Track = double Exposure::*;

enum TrackIndex { kActual, kLagged, kUnmoved, kReference };
constexpr std::array<Track, 4> kTracks{&Exposure::actual, &Exposure::lagged, &Exposure::unmoved,
                                       &Exposure::reference};

// One track, with a held change laid over it.
struct View {
  Track track = &Exposure::actual;
  const Changes* held = nullptr;
  double weight = 1;

  const Change* change(int factor) const { return held != nullptr ? &(*held)[factor] : nullptr; }
};

// Of someone whose relative risks are all 1.
struct DiseaseRates {
  double events;  // onsets, acutely fatal ones included
  double fatal_fraction;
  double cured_fraction;
  double attributable_mortality;
  double remission;
  bool short_lived;  // an event, after which the survivors are as they were

  bool operator==(const DiseaseRates& other) const {
    return events == other.events && fatal_fraction == other.fatal_fraction &&
           cured_fraction == other.cured_fraction && attributable_mortality == other.attributable_mortality &&
           remission == other.remission;
  }
};

struct Year {
  static constexpr int kNoTables = -1;

  int age = 0;
  int stratum = 0;
  std::vector<DiseaseRates> diseases;
  double other_mortality = 1;  // multiplier
  int tables = 0;          // the set of SharedTables with these rates; the first is for the estimated ones
  View shown;              // the exposure that results report
  std::vector<View> felt;  // the exposures that set the risks, whose logarithms are averaged

  bool has_rates_of(const Year& other) const {
    return stratum == other.stratum && other_mortality == other.other_mortality && diseases == other.diseases;
  }

  template <class Use>
  void each_held(const Use& use) const {
    if (shown.held != nullptr) use(shown);
    for (const View& view : felt) {
      if (view.held != nullptr) use(view);
    }
  }

  double read(const View& view, const Factor& kind, int factor, const Exposure& exposure) const {
    const double value = exposure.*view.track;
    if (view.held == nullptr) return value;
    const Change& change = (*view.held)[factor];
    if (kind.continuous) return change.applied(value, exposure.reference + exposure.aside, exposure.rank);
    if (exposure.band.empty()) return value;
    const int level = change.moved(kind.level(value), exposure.band.middle());
    return level == kind.duration_level ? kind.state_at(std::max(exposure.duration, 0)) : level;
  }

  // Fills `values`, by factor within felt view, and says whether the views agree.
  bool read_felt(const Structure& model, const Exposure* exposure, double* values) const {
    if (felt.size() == 1 && felt[0].held == nullptr) {
      for (int f = 0; f < model.factor_count(); ++f) values[f] = exposure[f].*felt[0].track;
      return true;
    }
    const double* first = values;
    bool agree = true;
    for (const View& view : felt) {
      for (int f = 0; f < model.factor_count(); ++f, ++values) {
        *values = read(view, model.factors[f], f, exposure[f]);
        agree = agree && *values == first[f];
      }
    }
    return agree;
  }
};

}  // namespace hiasim
