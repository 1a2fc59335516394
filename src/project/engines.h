// The engines, for one kind of Lanes.
#pragma once

#include <memory>

#include "project/table_store.h"

namespace hiasim::HIASIM_LANES {

std::unique_ptr<Engine> microsimulation(const Run& run, SharedTables& tables);
std::unique_ptr<Engine> exact_engine(const Run& run, SharedTables& tables);

inline EngineMaker engines_of(const Run& run) {
  return [&run, tables = std::make_shared<SharedTables>(run)] {
    return run.exact ? exact_engine(run, *tables) : microsimulation(run, *tables);
  };
}

}  // namespace hiasim::HIASIM_LANES

namespace hiasim {

EngineMaker engines_without_avx2(const Run& run);

}  // namespace hiasim
