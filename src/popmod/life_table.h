// The dynamic life table of one sex: each cohort meets the hazards of its age in each calendar year.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "popmod/year.h"

namespace hiasim::popmod {

// One age in one year, by state: the people on 1 January, and events by the state in which they happen.
struct Counts {
  ByState persons;
  ByState person_years;
  ByState background_deaths;
  std::array<ByState, kDiseases> cause_deaths;
  std::array<ByState, kDiseases> new_cases;
};

struct CalendarYear {
  const std::vector<Year>* by_age;
  ByState newborns;  // the youngest age on the next 1 January
};

// Shows `record` every age of the first year, then of the second, and so on. Follow-up ends at the last age:
// those who would survive it count as background deaths.
void project(std::vector<ByState> persons, const std::vector<CalendarYear>& calendar,
             const std::function<void(const Counts&)>& record);

}  // namespace hiasim::popmod
