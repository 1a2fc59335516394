// Attributable and other-cause mortality.
//
// People are grouped by the factors that have a relative risk on death; without any, all are one group. Each
// group's total mortality is known, and what the diseases leave of it is its other-cause mortality. Putting
// that into the mortality of those with each disease leaves one linear equation per disease.
//
// A relative risk on death is taken as adjusted for the other factors. So where those are correlated with it,
// a group's diseases are standardised to the population's exposure to them.
#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>

#include "estimate/estimate.h"
#include "estimate/hazard_fit.h"

namespace hiasim {
namespace {

double mean_product(const Sample& sample, const Values& a, const Values& b) {
  return sum_over(sample.size(), [weight = sample.weight.data(), a = a.data(), b = b.data()](std::size_t i) {
    return weight[i] * a[i] * b[i];
  });
}

// The rate of acutely fatal events.
struct FatalRates {
  Values of_all;
  Values times_disease;  // by disease: the mean of the rate times "has the disease"
};

FatalRates fatal_rates(const CrossSection& people, const Parameters& parameters,
                       const std::vector<Values>& prevalence) {
  FatalRates fatal{Values(people.grid.size()), Values(prevalence.size())};
  for (std::size_t c = 0; c < people.joint.size(); ++c) {
    const Cluster& cluster = people.model.clusters[c];
    for (const int cause : cluster.diseases) {
      const double baseline = parameters.diseases[cause].baseline_fatal_incidence;
      if (baseline == 0) continue;
      const Values from_exposure = risks_in(people.grid, people.input.diseases[cause].risks);
      const Values from_diseases = product_by_set(cluster, people.input.diseases[cause].risk_from);
      Values rate = people.joint[c].expect(from_diseases);
      for (std::size_t i = 0; i < rate.size(); ++i) {
        rate[i] *= baseline * from_exposure[i];
        fatal.of_all[i] += rate[i];
      }
      for (int d = 0; d < people.model.diseases; ++d) {
        const auto place = std::find(cluster.diseases.begin(), cluster.diseases.end(), d);
        if (place == cluster.diseases.end()) {
          fatal.times_disease[d] += mean_product(people.grid, rate, prevalence[d]);
        } else {
          const DiseaseSet with = only(static_cast<int>(place - cluster.diseases.begin()));
          fatal.times_disease[d] += baseline * mean_product(people.grid, from_exposure,
                                                            people.joint[c].expect_with(with, from_diseases));
        }
      }
    }
  }
  return fatal;
}

// P(both) for each pair of different diseases.
Eigen::MatrixXd pair_prevalence(const CrossSection& people, const std::vector<Values>& prevalence) {
  Eigen::MatrixXd both(people.model.diseases, people.model.diseases);
  for (int d = 0; d < both.rows(); ++d) {
    for (int e = 0; e <= d; ++e)
      both(d, e) = both(e, d) = mean_product(people.grid, prevalence[d], prevalence[e]);
  }
  for (std::size_t c = 0; c < people.joint.size(); ++c) {
    const std::vector<int>& members = people.model.clusters[c].diseases;
    for (int j = 0; j < static_cast<int>(members.size()); ++j) {
      for (int k = 0; k < j; ++k) {
        both(members[j], members[k]) = both(members[k], members[j]) =
            people.grid.mean(people.joint[c].share_with(only(j) | only(k)));
      }
    }
  }
  return both;
}

struct Equations {
  Eigen::MatrixXd left;
  Eigen::VectorXd right;

  void fix(Eigen::Index disease, double value) {
    left.row(disease).setZero();
    left(disease, disease) = 1;
    right(disease) = value;
  }

  // A disease that would lower mortality is given none, and loses its equation.
  Eigen::VectorXd solve_without_negatives() {
    for (;;) {
      Eigen::VectorXd solution = left.fullPivLu().solve(right);
      if (!(solution.array() < -1e-14).any()) return solution.cwiseMax(0);
      bool changed = false;
      for (Eigen::Index d = 0; d < solution.size(); ++d) {
        if (solution(d) >= -1e-14) continue;
        changed = changed || right(d) != 0 || left(d, d) != 1;
        fix(d, 0);
      }
      if (!changed) return solution.cwiseMax(0);
    }
  }
};

// By disease.
std::vector<Values> prevalences(const CrossSection& people) {
  std::vector<Values> prevalence(people.model.diseases);
  for (std::size_t c = 0; c < people.joint.size(); ++c) {
    const Cluster& cluster = people.model.clusters[c];
    for (int member = 0; member < cluster.members(); ++member) {
      prevalence[cluster.diseases[member]] = people.joint[c].share_with(only(member));
    }
  }
  return prevalence;
}

// The share of a disease's cases that can die of it.
double lethal_share(const CrossSection& people, const Parameters& parameters, int disease) {
  return people.input.diseases[disease].prevalence > 0 ? 1 - parameters.diseases[disease].cured_share : 0;
}

// People by the factors that have a relative risk on death.
struct DeathGroups {
  const Sample& grid;
  Grouping grouping;
  Values risk;  // by group, over the mean of all
  double mean_risk;

  explicit DeathGroups(const CrossSection& people)
      : grid(people.grid),
        grouping(people.grid, people.model.death_factors),
        risk(risks_in(grouping.groups, people.input.death)),
        mean_risk(grouping.groups.mean(risk)) {
    // Without deaths, risks of zero for everyone do no harm.
    if (mean_risk == 0 && people.input.mortality == 0) mean_risk = 1;
    for (double& one : risk) one /= mean_risk;
  }

  // How far standardising moves a population mean: not at all if factors are independent.
  double gap(const Values& by_member) const {
    return grouping.groups.mean(grouping.means(by_member)) - grid.mean(by_member);
  }

  // Standardised means, with the gap shared out as total mortality is.
  Values means(const Values& by_member) const {
    Values result = grouping.means(by_member);
    const double excess = grouping.groups.mean(result) - grid.mean(by_member);
    for (std::size_t g = 0; g < result.size(); ++g) result[g] -= excess * risk[g];
    return result;
  }
};

// Who has which disease, and who dies of one at once.
struct Illness {
  std::vector<Values> prevalence;
  FatalRates fatal;

  Illness(const CrossSection& people, const Parameters& parameters)
      : prevalence(prevalences(people)), fatal(fatal_rates(people, parameters, prevalence)) {}
};

void estimate_attributable(const CrossSection& people, const DeathGroups& groups, const Illness& illness,
                           Parameters& parameters) {
  const int count = people.model.diseases;
  if (count == 0) return;
  const auto& [prevalence, fatal] = illness;
  const Eigen::MatrixXd both = pair_prevalence(people, prevalence);
  const Values fatal_by_group = groups.means(fatal.of_all);
  std::vector<Values> prevalence_by_group;
  prevalence_by_group.reserve(count);
  for (const Values& values : prevalence) prevalence_by_group.push_back(groups.means(values));

  Equations equations{Eigen::MatrixXd(count, count), Eigen::VectorXd(count)};
  for (int d = 0; d < count; ++d) {
    const double excess = std::max(parameters.diseases[d].excess_mortality, 0.0);
    const double share = people.grid.mean(prevalence[d]);
    const double uncured = share * lethal_share(people, parameters, d);
    if (share == 0 || uncured > 1 - 1e-9 || people.input.diseases[d].attributable) {
      equations.fix(d, excess);
      continue;
    }
    const Values cases = groups.grouping.parts(people.grid, prevalence[d]);
    for (int e = 0; e < count; ++e) {
      const double lethal = lethal_share(people, parameters, e);
      const double in_their_groups = inner_product(cases, prevalence_by_group[e]);
      equations.left(d, e) = (d == e ? 1 : lethal * both(d, e) / share) - lethal * in_their_groups / share;
    }
    const double with_disease = people.input.mortality + excess * (1 - uncured);
    const double explained =
        people.input.mortality * inner_product(cases, groups.risk) - inner_product(cases, fatal_by_group);
    equations.right(d) = with_disease - (explained + fatal.times_disease[d]) / share;
  }
  const Eigen::VectorXd solution = equations.solve_without_negatives();
  for (int d = 0; d < count; ++d) {
    const bool rounding = parameters.diseases[d].excess_mortality == 0 && solution(d) < 1e-12;
    parameters.diseases[d].attributable_mortality = rounding ? 0 : solution(d);
  }
}

// The rate of death from all the diseases.
Values disease_deaths(const CrossSection& people, const Illness& illness, const Parameters& parameters) {
  Values deaths = illness.fatal.of_all;
  for (int d = 0; d < people.model.diseases; ++d) {
    const double rate = parameters.diseases[d].attributable_mortality * lethal_share(people, parameters, d);
    for (std::size_t i = 0; i < deaths.size(); ++i) deaths[i] += rate * illness.prevalence[d][i];
  }
  return deaths;
}

}  // namespace

void estimate_mortality(const CrossSection& people, Parameters& parameters) {
  const FactorSet& factors = people.model.death_factors;
  const DeathGroups by_risk(people);
  const Illness illness(people, parameters);
  estimate_attributable(people, by_risk, illness, parameters);

  const Values deaths = disease_deaths(people, illness, parameters);
  const double baseline = (people.input.mortality + by_risk.gap(deaths)) / by_risk.mean_risk;
  const auto left_by = [&](const Values& deaths_by_member, const Grouping& grouping) {
    Values other = grouping.means(deaths_by_member);
    for (std::size_t g = 0; g < other.size(); ++g) {
      other[g] = baseline * people.input.death.at(grouping.groups.exposure(g)) - other[g];
    }
    return other;
  };
  const ExposureGrid& groups = by_risk.grouping.groups;
  const Values other = left_by(deaths, by_risk.grouping);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (other[g] < 0) parameters.strain.negative_mortality_share += groups.weight[g];
  }
  const double mean_other = groups.mean(other);
  parameters.strain.disease_mortality = people.input.mortality - mean_other;

  const auto elsewhere = [&](const CrossSection& others, const Grouping& grouping) {
    return left_by(disease_deaths(others, {others, parameters}, parameters), grouping);
  };
  Hazard& hazard = parameters.other_mortality;
  hazard = fit_hazard({people, factors, people.input.death, groups, other, elsewhere}, parameters);
  const double fitted = groups.mean(hazards_in(groups, hazard, factors));
  for (double& rate : hazard.by_combination) rate *= fitted > 0 ? std::max(mean_other, 0.0) / fitted : 1;
}

}  // namespace hiasim
