#include "numeric/parallel.h"

#include <algorithm>
#include <chrono>
#include <future>
#include <vector>

namespace hiasim {
namespace {

constexpr std::chrono::milliseconds kBetweenReports(100);

// A new thread would have to wait for a core, and fault its own heap in, which shows in a thousand short
// runs.
void run_alone(std::size_t count, const Workers& workers, const std::function<void(const Task&)>& run) {
  const std::atomic<bool> never{false};
  std::size_t index = 0;
  auto reported = std::chrono::steady_clock::now();
  const std::function<void()> look_up = [&] {
    const auto now = std::chrono::steady_clock::now();
    if (!workers.monitor || now - reported < kBetweenReports) return;
    reported = now;
    workers.monitor(static_cast<double>(index) / static_cast<double>(count));
  };
  for (; index < count; ++index) {
    look_up();
    run(Task{index, 0, &never, &look_up});
  }
}

}  // namespace

void parallel_for(std::size_t count, const Workers& workers, const std::function<void(const Task&)>& run) {
  if (workers.threads <= 1) return run_alone(count, workers, run);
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
    const int threads = static_cast<int>(std::min<std::size_t>(workers.threads, count));
    running.reserve(threads);
    for (int thread = 0; thread < threads; ++thread) {
      running.push_back(std::async(std::launch::async, work, thread));
    }
    for (std::future<void>& worker : running) {
      while (worker.wait_for(kBetweenReports) != std::future_status::ready) {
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
