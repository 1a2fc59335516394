#include "numeric/parallel.h"

#include <algorithm>
#include <chrono>
#include <future>
#include <vector>

namespace hiasim {

void parallel_for(std::size_t count, const Workers& workers, const std::function<void(const Task&)>& run) {
  std::atomic<std::size_t> next{0};
  std::atomic<std::size_t> done{0};
  std::atomic<bool> stop{false};
  const auto work = [&](int thread) {
    try {
      for (std::size_t index = next++; index < count && !stop; index = next++) {
        run(Task{index, thread, &stop});
        ++done;
      }
    } catch (...) {
      stop = true;
      throw;
    }
  };

  // A future from std::async joins its thread when destroyed, so no worker outlives this call.
  std::vector<std::future<void>> running;
  try {
    const int threads = static_cast<int>(std::min<std::size_t>(std::max(workers.threads, 1), count));
    running.reserve(threads);
    for (int thread = 0; thread < threads; ++thread) {
      running.push_back(std::async(std::launch::async, work, thread));
    }
    for (std::future<void>& worker : running) {
      while (worker.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
        if (workers.monitor) workers.monitor(static_cast<double>(done) / static_cast<double>(count));
      }
      worker.get();
    }
  } catch (...) {
    stop = true;
    throw;
  }
}

}  // namespace hiasim
