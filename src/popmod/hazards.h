// The states and hazards of PopMod (Lauer et al. 2003, doi:10.1186/1478-7547-1-6), for one age and sex.
#pragma once

#include <array>

#include "numeric/rate_matrix.h"

namespace hiasim::popmod {

constexpr int kDiseases = 2;
constexpr int kStates = 4;  // S, X, C and XC: bit d of a state is set for those with disease d

using ByState = std::array<double, kStates>;

constexpr bool has(int state, int disease) { return (state >> disease & 1) != 0; }

// A hazard of one disease, for those without and with the other.
struct Conditional {
  double without;
  double with;
};

struct DiseaseHazards {
  Conditional incidence;
  Conditional remission;
  Conditional case_fatality;
};

struct Hazards {
  std::array<DiseaseHazards, kDiseases> of;
  double background;

  double incidence(int state, int disease) const {
    return has(state, disease) ? 0 : given_other(of[disease].incidence, state, disease);
  }
  double remission(int state, int disease) const {
    return has(state, disease) ? given_other(of[disease].remission, state, disease) : 0;
  }
  double case_fatality(int state, int disease) const {
    return has(state, disease) ? given_other(of[disease].case_fatality, state, disease) : 0;
  }

  // Eqs. 46a to 46d. A disease comes or goes one at a time.
  RateMatrix<double> rate_matrix() const {
    RateMatrix<double> q;
    q.exit.assign(kStates, background);
    for (int state = 0; state < kStates; ++state) {
      for (int disease = 0; disease < kDiseases; ++disease) {
        const double change = incidence(state, disease) + remission(state, disease);
        q.edges.push_back({state, state ^ (1 << disease)});
        q.rate.push_back(change);
        q.exit[state] += change + case_fatality(state, disease);
      }
    }
    return q;
  }

 private:
  static double given_other(const Conditional& hazard, int state, int disease) {
    return has(state, 1 - disease) ? hazard.with : hazard.without;
  }
};

}  // namespace hiasim::popmod
