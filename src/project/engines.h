// The engines, for one kind of Lanes.
#pragma once

#include <memory>

#include "project/table_store.h"

namespace hiasim::HIASIM_LANES {

std::unique_ptr<Engine> microsimulation(const Run& run, SharedTables& tables);
std::unique_ptr<Engine> exact_engine(const Run& run, SharedTables& tables);
void sweep_ages(const Run& run, const Sweep& sweep);

inline Engines engines_of(const Run& run) {
  const auto make = [&run, tables = std::make_shared<SharedTables>(run)] {
    return run.exact ? exact_engine(run, *tables) : microsimulation(run, *tables);
  };
  return {make, sweep_ages};
}

}  // namespace hiasim::HIASIM_LANES

namespace hiasim {

Engines engines_without_avx2(const Run& run);

}  // namespace hiasim
