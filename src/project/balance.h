// Stratifies each year's draws among persons with the same past, after array-RQMC.
//
// The draws are even over any run of consecutive persons, but those who share a level are soon scattered. So
// each year they line up anew: by starting level, by the level that their draws have led to since, and by
// where those draws would have led from every other level, to which a policy may have moved them. The order
// comes from the reference's transitions alone, so all scenarios still share a person's draws.
#pragma once

#include "population/initial.h"
#include "project/course.h"
#include "project/draws.h"

namespace hiasim {

// Each member of the `population` must be one person, as with a continuous factor.
void balance_draws(const Structure& model, const Background& background, const Cohort& cohort,
                   const InitialPopulation& population, Draws& draws);

}  // namespace hiasim
