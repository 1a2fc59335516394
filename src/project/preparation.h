// What is worked out once for a projection, before any cohort is followed.
#pragma once

#include <optional>

#include "project/engine.h"
#include "project/project.h"

namespace hiasim {

Run prepared_run(const Model& model, const Projection& projection);

bool has_net_drift(const Yearly<Dynamics>& rules);

Policy no_policy(const Structure& model);

// Net drift alone for every continuous factor, if any rule of the run needs its Corrections.
std::optional<Policy> net_drift_alone(const Model& model, const Projection& projection);

}  // namespace hiasim
