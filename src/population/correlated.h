// Continuous exposures that go with a person's levels and with each other, as the copula has them.
#pragma once

#include "population/initial.h"

namespace hiasim {

// On entry the persons have their levels, and those who share them follow each other with equal weights. The
// correlated continuous factors get their values and ranks, and the weights are shared out anew.
void draw_correlated(const Structure& model, const Stratum& input, const Stream& stream,
                     InitialPopulation& population);

}  // namespace hiasim
