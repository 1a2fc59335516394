// Stratifies the time until a person's level changes, where plain draws stratify each year by itself. The
// rounding errors of the years then cancel, instead of adding up.
//
// In most years a draw falls in one wide range, in which mostly nobody changes level. So a person gets one
// number for a whole wait: if it lies in the year's range, its place in that range is next year's number.
// Else it is the year's draw, and a new wait begins. Within the range the plain draw gives the place. So a
// person's draws stay independent and uniform, whatever transitions a policy applies to them.
#pragma once

#include "population/initial.h"
#include "project/course.h"
#include "project/draws.h"

namespace hiasim {

// Each member of the `population` must be one person, as with a continuous factor.
void balance_draws(const Structure& model, const Background& background, const Cohort& cohort,
                   const InitialPopulation& population, const Stream& stream, Draws& draws);

}  // namespace hiasim
