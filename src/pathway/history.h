// A scenario's event histories, as a result keeps them. Fresh memory costs as much as the simulation, so they
// hold only where and when each visit ends. The rest follows from the visit before, or from the patient.
#pragma once

#include <cstddef>
#include <stdexcept>

#include "pathway/path.h"

namespace hiasim::pathway {

struct WrongHistory : std::invalid_argument {
  WrongHistory() : std::invalid_argument("the event histories are not those of these patients") {}
};

// The visits of all patients who enter, in order. The memory is the caller's.
struct History {
  std::size_t size;
  const int* to;  // from 1, and below that if censored
  const double* stop;
  const int* dead;  // by state

  bool ends_path(std::size_t visit) const {
    if (visit >= size) throw WrongHistory();
    return to[visit] < 1 || dead[to[visit] - 1] != 0;
  }

  // The place of the first visit after the `paths` that begin at `visit`.
  std::size_t skip(std::size_t visit, std::size_t paths) const {
    while (paths > 0) paths -= static_cast<std::size_t>(ends_path(visit++));
    return visit;
  }

  // Calls `work` with each visit of the path that begins at `next`, and moves `next` on to the path after it.
  template <class Work>
  void read(std::size_t& next, int patient, int state, double time, const Work& work) const {
    for (bool ended = false; !ended; ++next) {
      ended = ends_path(next);
      const int target = to[next] < 1 ? Visit::kCensored : to[next] - 1;
      work(Visit(patient, state, target, time, stop[next]));
      state = target;
      time = stop[next];
    }
  }
};

// A number for each row of the patients' table, or with a stride of 0 one for all.
struct Column {
  const double* values;
  std::size_t stride;

  double operator[](std::size_t row) const { return values[row * stride]; }
};

// Where the paths begin. Those who would enter at `years` or later have a number, but no path.
struct Entrants {
  std::size_t rows;
  const int* state;  // from 1
  Column time;
  Column n;
  double years;

  std::size_t size() const {
    double patients = 0;
    for (std::size_t row = 0; row < rows; ++row) patients += n[row];
    return static_cast<std::size_t>(patients);
  }
};

// Calls `work` with each visit's row of the patients' table, and the visit.
template <class Work>
void for_each_visit(const Entrants& entrants, const History& history, const Work& work) {
  std::size_t next = 0;
  int patient = 0;
  for (std::size_t row = 0; row < entrants.rows; ++row) {
    const int end = patient + static_cast<int>(entrants.n[row]);
    if (entrants.time[row] >= entrants.years) patient = end;
    for (; patient < end; ++patient) {
      history.read(next, patient, entrants.state[row] - 1, entrants.time[row],
                   [&](const Visit& visit) { work(row, visit); });
    }
  }
}

}  // namespace hiasim::pathway
