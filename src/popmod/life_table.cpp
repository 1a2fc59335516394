#include "popmod/life_table.h"

#include <cstddef>

namespace hiasim::popmod {
namespace {

Counts count_events(const ByState& persons, const Outcome& outcome, const Hazards& hazards) {
  Counts counts{persons, outcome.person_years, {}, {}, {}};
  for (int state = 0; state < kStates; ++state) {
    const double time = outcome.time_at_risk[state];
    counts.background_deaths[state] = hazards.background * time;
    for (int disease = 0; disease < kDiseases; ++disease) {
      counts.cause_deaths[disease][state] = hazards.case_fatality(state, disease) * time;
      counts.new_cases[disease][state] = hazards.incidence(state, disease) * time;
    }
  }
  return counts;
}

}  // namespace

void project(std::vector<ByState> persons, const std::vector<CalendarYear>& calendar,
             const std::function<void(const Counts&)>& record) {
  for (const CalendarYear& now : calendar) {
    ByState arriving = now.newborns;
    for (std::size_t age = 0; age < persons.size(); ++age) {
      const Year& year = (*now.by_age)[age];
      const Outcome outcome = year.outcome(persons[age]);
      Counts counts = count_events(persons[age], outcome, year.hazards());
      if (age + 1 == persons.size()) {
        for (int state = 0; state < kStates; ++state)
          counts.background_deaths[state] += outcome.survivors[state];
      }
      record(counts);
      persons[age] = arriving;
      arriving = outcome.survivors;
    }
  }
}

}  // namespace hiasim::popmod
