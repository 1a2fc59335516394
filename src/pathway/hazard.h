// One component of a mixture hazard: a family on a clock, with a cured fraction and a patient's covariates.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "pathway/family.h"

namespace hiasim::pathway {

enum class Clock : std::uint8_t { kAge, kState, kModel, kEntry };

// Treatments act on a model's own hazards, and not on background mortality.
enum class Role : std::uint8_t { kOwn, kAddition, kFloor };

enum class Link : std::uint8_t { kIdentity, kLog, kLogit };

// A patient's clocks, in years.
struct Moment {
  double age;
  double in_state;
  double in_model = 0;
  double since_entry = 0;

  Moment after(double years) const {
    return {age + years, in_state + years, in_model + years, since_entry + years};
  }

  double reading(Clock clock) const {
    if (clock == Clock::kState) return in_state;
    if (clock == Clock::kAge) return age;
    return clock == Clock::kModel ? in_model : since_entry;
  }
};

// All that covariates can change. With S the family's survival, the component's is (cure + (1 - cure)
// S)^ratio.
struct Values {
  double ratio = 1;
  double cure = 0;
  Parameters parameters{};

  // The slots are numbered in the order of the members.
  double& slot(int index) { return index == 0 ? ratio : index == 1 ? cure : parameters[index - 2]; }
};

// A number for each row of the patients' table: its own, or that of its category. The memory is the caller's.
struct Covariate {
  const double* values;
  const int* categories;  // from 1, or null

  double at(std::size_t row) const { return values[categories == nullptr ? row : categories[row] - 1]; }
};

// The coefficient times the product of the covariates.
struct Term {
  double coefficient;
  std::vector<Covariate> covariates;
};

// The sum of the terms is added to one of the values, on the scale of its link.
struct Predictor {
  int slot;
  Link link;
  std::vector<Term> terms;
};

struct Component {
  const Family* family = nullptr;
  Clock clock = Clock::kAge;
  Role role = Role::kOwn;
  double pace = 1;  // the family's units of time in a year
  Values values;
  Pieces pieces;
  std::vector<Predictor> predictors;

  // The values for the patients of one row.
  void predict(std::size_t row, Values& own) const;
  // Answers trials from Risk::pose(), in years.
  void solve(Trials& trials) const;
};

// A component with the values that hold for one patient.
class Risk {
 public:
  Risk(const Component& component, const Values& values) : component_(&component), values_(&values) {}
  explicit Risk(const Component& component) : Risk(component, component.values) {}

  double hazard(const Moment& now) const;
  // The hazard integrated over the next `years`.
  double cumulative(const Moment& now, double years) const { return cumulative_from(reading(now), years); }

  // Asks for the time until the integrated hazard reaches `target`. Beyond `within` years, the answer may be
  // kNever instead.
  void pose(const Moment& now, double target, double within, Trials& trials, std::size_t place) const {
    const double t = reading(now);
    if (component_->family->searches && within < kNever && cumulative_from(t, within) < target)
      target = kNever;
    if (values_->ratio != 1) target /= values_->ratio;
    if (values_->cure > 0 && target < kNever) target = uncured_target(t, target);
    trials.parameters[place] = &values_->parameters;
    trials.t[place] = t;
    trials.target[place] = target;
  }

 private:
  Curve curve() const { return {values_->parameters, component_->pieces}; }
  double reading(const Moment& now) const { return now.reading(component_->clock) * component_->pace; }
  double cumulative_from(double t, double years) const;
  double uncured_share(double t) const;
  double uncured_target(double t, double target) const;

  const Component* component_;
  const Values* values_;
};

// An edge of the graph, seen from the state that it leaves. Its hazard is the sum of its components.
struct Exit {
  int to = 0;
  std::vector<Component> components;

  // Without covariates.
  double hazard(const Moment& now) const;
  double cumulative(const Moment& now, double years) const;
};

}  // namespace hiasim::pathway
