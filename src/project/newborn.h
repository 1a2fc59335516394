// The diseases with which a policy's newborn enter.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "project/histories.h"

namespace hiasim {

// The newborn have no past under another exposure. Everyone else keeps their diseases when they move.
// Under a spread lag they get those of each felt exposure, in its share.
inline void give_newborn_diseases(const Model& model, const InitialPopulation& population,
                                  const Course& course, Histories& histories) {
  const Structure& structure = model.inputs.structure;
  const bool newborn = structure.first_age == 0 && population.stratum % structure.ages == 0;
  if (!newborn || !course.changes_newborn() || histories.size() == 0) return;
  const Year& year = course.year(0);
  std::vector<double> mixed(histories.size() * structure.states());
  for (const View& view : year.felt) {
    Sample moved{structure.factors.size(), {}, std::vector<double>(histories.size())};
    for (std::size_t h = 0; h < histories.size(); ++h) {
      for (int f = 0; f < structure.factor_count(); ++f)
        moved.exposures.push_back(year.read(view, structure.factors[f], f, histories.exposure(h)[f]));
    }
    const std::vector<double> states = disease_states_of(model, population, moved);
    for (std::size_t i = 0; i < states.size(); ++i) mixed[i] += view.weight * states[i];
  }
  std::copy(mixed.begin(), mixed.end(), histories.diseases(0));
}

}  // namespace hiasim
