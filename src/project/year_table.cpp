#include "project/year_table.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace hiasim {
namespace {

// Working memory for all of a table's clusters. Allocating it for each costs more than solving a small one.
struct Scratch {
  std::vector<Pack> state;
  std::vector<Pack> curves;  // by curve within time
  std::vector<Pack> only_now;
  std::vector<Pack> new_cases;
};

// Takes the scratch's `state` through the year, and fills its `curves`.
void solve_curves(const Cluster& cluster, ClusterSolver& solver, int steps, const StepTimes& times,
                  Scratch& scratch) {
  auto& [state, curves, only_now, new_cases] = scratch;
  std::array<Pack, StepTimes::kMost> survival;
  curves.clear();
  only_now.assign(times.count(), 0.0);
  new_cases.assign(
      cluster.diseases.empty() ? 0 : 1 + *std::max_element(cluster.diseases.begin(), cluster.diseases.end()),
      0.0);
  for (int step = 0; step < steps; ++step) {
    solver.advance(state.data(), times, survival.data());
    for (int time = 0; time < times.count(); ++time) {
      curves.push_back(survival[time]);
      only_now[time] = 1.0;
      solver.add_new_cases(times, only_now.data(), new_cases.data());
      only_now[time] = 0.0;
      for (const int disease : cluster.diseases) curves.push_back(std::exchange(new_cases[disease], 0.0));
    }
  }
}

// Solves from four states at a time, one in each lane.
void tabulate_cluster(const Cluster& cluster, ClusterSolver& solver, int steps, const StepTimes& times,
                      Scratch& scratch, ClusterTable& table) {
  const std::size_t size = cluster.size();
  const std::size_t count = curve_count(cluster.members());
  const auto all_times = static_cast<std::size_t>(steps) * times.count();
  table.next.assign(size * packs_for(cluster.size()), 0.0);
  table.curves.resize(all_times / Pack::kLanes * count * size);
  std::vector<Pack>& state = scratch.state;
  const std::vector<Pack>& curves = scratch.curves;
  for (std::size_t first = 0; first < size; first += Pack::kLanes) {
    const int lanes = static_cast<int>(std::min<std::size_t>(Pack::kLanes, size - first));
    state.assign(size, 0.0);
    for (int lane = 0; lane < lanes; ++lane) doubles(&state[first + lane])[lane] = 1;
    solve_curves(cluster, solver, steps, times, scratch);
    for (int lane = 0; lane < lanes; ++lane) {
      const std::size_t from = first + lane;
      for (std::size_t to = 0; to < size; ++to) {
        doubles(&table.next[to / Pack::kLanes * size + from])[to % Pack::kLanes] =
            std::max(doubles(&state[to])[lane], 0.0);
      }
      for (std::size_t time = 0; time < all_times; ++time) {
        for (std::size_t curve = 0; curve < count; ++curve) {
          doubles(&table.curves[(time / Pack::kLanes * count + curve) * size + from])[time % Pack::kLanes] =
              doubles(&curves[time * count + curve])[lane];
        }
      }
    }
  }
}

}  // namespace

void tabulate(const Structure& model, YearSolver& solver, const Year& year, const double* exposure,
              YearTable& table) {
  Scratch scratch;
  vectorised([&] {
    const std::vector<Pack> in_all_lanes(exposure, exposure + year.felt.size() * model.factors.size());
    solver.set_year(year);
    solver.set_exposure(in_all_lanes.data());
    table.other_survival = solver.other_survival()[0];
    table.baseline_ability = solver.baseline_ability()[0];
    table.weights.resize(solver.weights().size() / Pack::kLanes);
    double* weight = doubles(table.weights.data());
    for (const Pack& in_lanes : solver.weights()) *weight++ = in_lanes[0];
    table.clusters.resize(model.clusters.size());
    for (std::size_t c = 0; c < model.clusters.size(); ++c) {
      tabulate_cluster(model.clusters[c], solver.cluster(c), solver.steps(), solver.times(), scratch,
                       table.clusters[c]);
    }
  });
}

void YearTables::fill(Entry& entry, YearSolver& solver, const Year& year, const double* exposure) const {
  const std::lock_guard<std::mutex> lock(entry.making);
  if (entry.ready) return;
  // One view, so that the table is the same to the last digit whichever year asks for it first.
  Year plain = year;
  plain.felt.resize(1);
  tabulate(model_, solver, plain, exposure, entry.table);
  solver.set_year(year);
  entry.ready.store(true, std::memory_order_release);
}

}  // namespace hiasim
