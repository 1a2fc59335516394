// Attributable and other-cause mortality.
//
// People are grouped by the factors that have a relative risk on death; without any, all are one group. Each
// group's total mortality is known, and what the diseases leave of it is its other-cause mortality. Putting
// that into the mortality of those with each disease leaves one linear equation per disease.
#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>

#include "estimate/estimate.h"
#include "estimate/hazard_fit.h"

namespace hiasim {
namespace {

using Values = std::vector<double>;  // by member of the grid, or by group

double mean_product(const Sample& sample, const Values& a, const Values& b) {
  double sum = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) sum += sample.weight[i] * a[i] * b[i];
  return sum;
}

// The rate of acutely fatal events.
struct FatalRates {
  Values of_all;
  std::vector<double> times_disease;  // by disease: the mean of the rate times "has the disease"
};

FatalRates fatal_rates(const CrossSection& people, const Parameters& parameters,
                       const std::vector<Values>& prevalence) {
  FatalRates fatal{Values(people.grid.size()), std::vector<double>(prevalence.size())};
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

// What each group's diseases have to be set against.
struct GroupRates {
  const Sample& groups;
  std::vector<Values> prevalence;  // by disease
  Values without_fatal;            // total mortality less acutely fatal events
};

void estimate_attributable(const CrossSection& people, const std::vector<Values>& prevalence,
                           const FatalRates& fatal, const GroupRates& by_group, Parameters& parameters) {
  const int count = people.model.diseases;
  if (count == 0) return;
  const Eigen::MatrixXd both = pair_prevalence(people, prevalence);
  Equations equations{Eigen::MatrixXd(count, count), Eigen::VectorXd(count)};
  for (int d = 0; d < count; ++d) {
    const DiseaseParameters& disease = parameters.diseases[d];
    const double share = people.grid.mean(prevalence[d]);
    const double uncured = share * (1 - disease.cured_share);
    if (uncured == 0 || uncured > 1 - 1e-9 || disease.excess_mortality <= 0) {
      equations.fix(d, std::max(disease.excess_mortality, 0.0));
      continue;
    }
    for (int e = 0; e < count; ++e) {
      const double lethal = 1 - parameters.diseases[e].cured_share;
      const double in_their_groups =
          mean_product(by_group.groups, by_group.prevalence[d], by_group.prevalence[e]);
      equations.left(d, e) = (d == e ? 1 : lethal * both(d, e) / share) - lethal * in_their_groups / share;
    }
    const double with_disease = people.input.mortality + disease.excess_mortality * (1 - uncured);
    const double explained = mean_product(by_group.groups, by_group.prevalence[d], by_group.without_fatal);
    equations.right(d) = with_disease - (explained + fatal.times_disease[d]) / share;
  }
  const Eigen::VectorXd solution = equations.solve_without_negatives();
  for (int d = 0; d < count; ++d) parameters.diseases[d].attributable_mortality = solution(d);
}

}  // namespace

void estimate_mortality(const CrossSection& people, Parameters& parameters) {
  const Structure& model = people.model;
  std::vector<Values> prevalence(model.diseases);
  for (std::size_t c = 0; c < people.joint.size(); ++c) {
    for (int member = 0; member < model.clusters[c].members(); ++member) {
      prevalence[model.clusters[c].diseases[member]] = people.joint[c].share_with(only(member));
    }
  }
  const FatalRates fatal = fatal_rates(people, parameters, prevalence);

  const Grouping grouping(people.grid, model.death_factors);
  const Sample& groups = grouping.groups;
  GroupRates by_group{groups, {}, grouping.means(fatal.of_all)};
  for (const Values& values : prevalence) by_group.prevalence.push_back(grouping.means(values));
  const Values risk = risks_in(groups, people.input.death);
  const double baseline = people.input.mortality == 0 ? 0 : people.input.mortality / groups.mean(risk);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    by_group.without_fatal[g] = baseline * risk[g] - by_group.without_fatal[g];
  }
  estimate_attributable(people, prevalence, fatal, by_group, parameters);

  Values other = by_group.without_fatal;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    for (int d = 0; d < model.diseases; ++d) {
      const DiseaseParameters& disease = parameters.diseases[d];
      other[g] -= disease.attributable_mortality * (1 - disease.cured_share) * by_group.prevalence[d][g];
    }
    if (other[g] < 0) parameters.strain.negative_mortality_share += groups.weight[g];
  }
  const double mean_other = groups.mean(other);
  parameters.strain.disease_mortality = people.input.mortality - mean_other;

  Hazard& hazard = parameters.other_mortality;
  hazard = fit_hazard({model, model.death_factors, people.input, people.input.death, groups, other},
                      parameters.strain);
  const double fitted = groups.mean(hazards_in(groups, hazard, model, model.death_factors));
  for (double& rate : hazard.by_combination) rate *= fitted > 0 ? std::max(mean_other, 0.0) / fitted : 1;
}

}  // namespace hiasim
