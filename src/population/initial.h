// The initial population: weighted persons whose exposures are laid out, not drawn.
#pragma once

#include <vector>

#include "estimate/estimate.h"
#include "estimate/sample.h"
#include "numeric/random.h"
#include "numeric/root.h"

namespace hiasim {

// A cohort is simulated as independent subsamples, each of which represents the whole of it.
struct Subsample {
  int index;
  int of;
  int persons;
  Stream stream;
  // For several factors, of which one is continuous: whether to spread everything evenly over those who share
  // their levels. Only each combination of levels then needs a person, and not each duration.
  bool balanced = false;
};

// Persons are laid out as if a distribution were this much wider, and weighted back, to reach its tails.
constexpr double kWidening = 1.6;

// A smooth distribution is cut into slices that are equally likely under a normal of `widening` times its
// spread.
struct Slicing {
  int count = 0;
  double widening = 1;

  int slice_of(double score) const;
  Interval scores_of(int slice) const;
};

// Persons with the same exposure are one member. Every state that anyone is in gets at least one person.
struct InitialPopulation : Sample {
  int stratum = 0;
  std::vector<int> persons;   // by member
  std::vector<double> ranks;  // as `exposures`, for continuous factors: from 0 to 1
  std::vector<int> nodes;     // likewise: the slice or the quadrature node, or -1 for neither
  Slicing slicing;
  std::vector<DiseaseParameters> diseases;  // with odds that give this very sample the input prevalences
  std::vector<double> disease_states;       // by state within member
};

InitialPopulation initial_population(const Model& model, int stratum, const Subsample& subsample);

// A member for each combination of the `points`, which are by factor, and empty for the discrete ones.
InitialPopulation initial_population(const Model& model, int stratum, std::vector<std::vector<Point>> points);

// The disease states that persons with other exposures would have had in this population.
std::vector<double> disease_states_of(const Model& model, const InitialPopulation& population,
                                      const Sample& others);

}  // namespace hiasim
