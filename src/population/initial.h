// The initial population: weighted persons whose exposures are laid out, not drawn.
#pragma once

#include <vector>

#include "estimate/estimate.h"
#include "estimate/sample.h"
#include "numeric/random.h"

namespace hiasim {

// A cohort is simulated as independent subsamples, each of which represents the whole of it.
struct Subsample {
  int index;
  int of;
  int persons;
  Stream stream;

  // Where in their slice of a distribution its persons stand, from 0 to 1.
  double place() const { return (index + 0.5) / of; }
};

// Persons with the same exposure are one member. Every state that anyone is in gets at least one person.
struct InitialPopulation : Sample {
  int stratum = 0;
  std::vector<int> persons;                 // by member
  std::vector<double> ranks;                // as `exposures`, for continuous factors: from 0 to 1
  std::vector<DiseaseParameters> diseases;  // with odds that give this very sample the input prevalences
  std::vector<double> disease_states;       // by state within member
};

InitialPopulation initial_population(const Model& model, int stratum, const Subsample& subsample);

// The disease states that persons with other exposures would have had in this population.
std::vector<double> disease_states_of(const Model& model, const InitialPopulation& population,
                                      const Sample& others);

}  // namespace hiasim
