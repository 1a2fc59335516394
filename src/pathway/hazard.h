// One component of a mixture hazard, with its cumulative hazard and that function's exact inverse.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

namespace hiasim::pathway {

inline constexpr double kNever = std::numeric_limits<double>::infinity();

enum class Family : std::uint8_t { kExponential, kWeibull, kGompertz, kPiecewise };
enum class Clock : std::uint8_t { kAge, kState };

// A patient's two clocks, in years.
struct Moment {
  double age;
  double in_state;

  Moment after(double years) const { return {age + years, in_state + years}; }
};

// A rate that holds from `start` until the next band. The first band starts at 0 and the last never ends.
struct Band {
  double start;
  double rate;
};

// With t the reading of its clock, the hazard is
//   exponential  rate
//   Weibull      shape / scale (t / scale)^(shape - 1)
//   Gompertz     rate exp(shape t)
//   piecewise    the rate of the band that holds t
struct Component {
  Family family = Family::kExponential;
  Clock clock = Clock::kAge;
  double rate = 0;
  double shape = 0;
  double scale = 0;
  std::vector<Band> bands;

  double reading(Moment now) const { return clock == Clock::kAge ? now.age : now.in_state; }
  double hazard(Moment now) const;
  // The hazard integrated over the next `years`.
  double cumulative(Moment now, double years) const;
  // The years until the integrated hazard reaches `target`, or kNever.
  double wait(Moment now, double target) const;
};

// An edge of the graph, seen from the state that it leaves. Its hazard is the sum of its components.
struct Exit {
  int to = 0;
  std::vector<Component> components;

  double hazard(Moment now) const;
  double cumulative(Moment now, double years) const;
};

double band_rate(const std::vector<Band>& bands, double t);

}  // namespace hiasim::pathway
