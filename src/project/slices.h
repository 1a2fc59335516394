// A simulated person stands for a slice of a continuous factor's distribution. Where a policy's threshold
// falls within that slice, the person is shared out by weight. Otherwise every cohort would have the same
// error in the share of people who are chosen, which no standard error shows.
#pragma once

#include "project/corrections.h"
#include "project/histories.h"

namespace hiasim {

// For the starters of a course. All parts of a person keep that person's diseases and random numbers.
void cut_slices(const Model& model, const InitialPopulation& population, const Course& course,
                Corrections& corrections, Histories& histories);

}  // namespace hiasim
