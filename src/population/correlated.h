// Continuous exposures that go with a person's levels and with each other, as the copula has them.
#pragma once

#include "population/initial.h"

namespace hiasim {

// On entry the persons have their levels, and `scores` (by factor within person) are independent normal
// numbers. The continuous factors that are correlated or surveyed get new values and ranks.
void deal_by_weight(const Structure& model, const Stratum& input, const Subsample& subsample,
                    std::vector<double> scores, InitialPopulation& population);

}  // namespace hiasim
