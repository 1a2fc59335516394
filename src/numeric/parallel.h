// The parallel loop. Workers never call R: only the calling thread reports progress and hears Ctrl-C.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>

namespace hiasim {

struct Workers {
  int threads = 1;
  // Called on the calling thread about ten times a second with the share of tasks done. It may throw,
  // which stops the loop.
  std::function<void(double)> monitor;
};

struct Task {
  std::size_t index;
  int thread;  // from 0 to Workers::threads - 1, for per-thread scratch space
  const std::atomic<bool>* stop;
  const std::function<void()>* look_up =
      nullptr;  // calls the monitor in time, if the task has the calling thread

  // A long task polls this and returns early; its results are then never used.
  bool stopped() const {
    if (look_up != nullptr) (*look_up)();
    return stop->load(std::memory_order_relaxed);
  }
};

// Runs tasks 0 to count - 1, started in that order. The first exception from a task or from the monitor
// is thrown on the calling thread once every worker has ended.
void parallel_for(std::size_t count, const Workers& workers, const std::function<void(const Task&)>& run);

}  // namespace hiasim
