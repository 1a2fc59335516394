#include "project/year_table.h"

#include <algorithm>
#include <cstddef>

namespace hiasim {
namespace {

// Solves from four states at a time, one in each lane.
void tabulate_cluster(const Cluster& cluster, ClusterSolver& solver, const std::vector<double>& times,
                      ClusterTable& table) {
  const std::size_t size = cluster.size();
  const std::size_t width = packs_for(cluster.size());
  const std::size_t count = curve_count(cluster.members());
  table.next.assign(size * width, 0.0);
  table.curves.assign(packs_for(static_cast<int>(times.size())) * count * size, 0.0);
  std::vector<Pack> state(size);
  std::vector<Pack> curves(times.size() * count);
  for (std::size_t first = 0; first < size; first += Pack::kLanes) {
    const int lanes = static_cast<int>(std::min<std::size_t>(Pack::kLanes, size - first));
    std::fill(state.begin(), state.end(), 0.0);
    for (int lane = 0; lane < lanes; ++lane) state[first + lane].set(lane, 1);
    solver.advance(state.data(), times, curves.data(), count);
    for (int lane = 0; lane < lanes; ++lane) {
      const std::size_t from = first + lane;
      for (std::size_t to = 0; to < size; ++to) {
        doubles(&table.next[to / Pack::kLanes * size + from])[to % Pack::kLanes] =
            std::max(state[to][lane], 0.0);
      }
      for (std::size_t time = 0; time < times.size(); ++time) {
        for (std::size_t curve = 0; curve < count; ++curve) {
          doubles(&table.curves[(time / Pack::kLanes * count + curve) * size + from])[time % Pack::kLanes] =
              curves[time * count + curve][lane];
        }
      }
    }
  }
}

}  // namespace

void tabulate(const Structure& model, YearSolver& solver, const Year& year, const double* exposure,
              YearTable& table) {
  vectorised([&] {
    const std::vector<Pack> in_all_lanes(exposure, exposure + model.factors.size());
    solver.set_rates(year, in_all_lanes.data());
    const Quadrature& rule = solver.rule();
    table.other_survival = solver.other_survival(1.0)[0];
    table.baseline_ability = solver.baseline_ability()[0];
    table.weights.assign(packs_for(static_cast<int>(rule.nodes.size())), 0.0);
    for (std::size_t time = 0; time < rule.nodes.size(); ++time) {
      doubles(table.weights.data())[time] = rule.weights[time] * solver.other_survival(rule.nodes[time])[0];
    }
    table.clusters.resize(model.clusters.size());
    for (std::size_t c = 0; c < model.clusters.size(); ++c) {
      tabulate_cluster(model.clusters[c], solver.cluster(c), rule.nodes, table.clusters[c]);
    }
  });
}

void YearTables::fill(Entry& entry, YearSolver& solver, const Year& year, const double* exposure) const {
  const std::lock_guard<std::mutex> lock(entry.making);
  if (entry.ready) return;
  tabulate(model_, solver, year, exposure, entry.table);
  entry.ready.store(true, std::memory_order_release);
}

}  // namespace hiasim
