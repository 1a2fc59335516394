#include "estimate/prevalence.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/root.h"

namespace hiasim {
namespace {

std::vector<double> exposure_odds_ratios(const Inputs& inputs, const DiseaseInput& disease,
                                         const DiseaseParameters& parameters, const Sample& sample) {
  if (inputs.initial == Initial::kIndependent) return std::vector<double>(sample.size(), 1);
  std::vector<double> ratios = risks_in(sample, disease.risks);
  if (inputs.initial != Initial::kHistory) return ratios;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const double* exposure = sample.exposure(i);
    for (const Factor& factor : inputs.structure.factors) {
      ratios[i] *= parameters.level_odds_ratio[factor.first_level + factor.level(*exposure++)];
    }
  }
  return ratios;
}

// One disease's odds ratios, over the members of a sample and the sets of the diseases before it.
struct OddsRatios {
  std::vector<double> by_member;
  std::vector<double> by_set;
  DiseaseSet earlier_sets;
};

// The prevalence under given baseline odds, and its slope in their logarithm.
Tangent prevalence_at(double baseline, const OddsRatios& ratios, const Sample& sample,
                      const ClusterPrevalence& earlier) {
  Tangent total{0, 0};
  for (std::size_t i = 0; i < sample.size(); ++i) {
    for (DiseaseSet set = 0; set < ratios.earlier_sets; ++set) {
      const double odds = baseline * ratios.by_member[i] * ratios.by_set[set];
      const double without = 1 / (1 + odds);
      const double with = sample.weight[i] * earlier.of(i)[set] * odds * without;
      total.value += with;
      total.slope += with * without;
    }
  }
  return total;
}

void calibrate(double prevalence, const OddsRatios& ratios, const Sample& sample,
               const ClusterPrevalence& earlier, DiseaseParameters& parameters) {
  if (prevalence == 0) {
    parameters.baseline_odds = parameters.fitted_prevalence = 0;
    return;
  }
  const auto log_gap = [&](double log_odds) {
    const Tangent at = prevalence_at(std::exp(log_odds), ratios, sample, earlier);
    parameters.fitted_prevalence = at.value;
    return Tangent{std::log(at.value / prevalence), at.slope / at.value};
  };
  const double start = parameters.baseline_odds > 0 ? parameters.baseline_odds : prevalence;
  parameters.baseline_odds = std::exp(increasing_root(log_gap, {-600, 200}, std::log(start)));
}

// The odds ratio between two diseases, from their relative risks on each other.
double pair_odds_ratio(Initial initial, const Stratum& input, int a, int b) {
  const double on_a = input.diseases[a].risk_from[b];
  const double on_b = input.diseases[b].risk_from[a];
  if (initial == Initial::kIndependent) return 1;
  if (initial != Initial::kOrdered) return on_a == 1 || on_b == 1 ? on_a * on_b : std::sqrt(on_a * on_b);
  // A relative risk acts only where its cause came first, which happens in proportion to its incidence.
  const double both = input.diseases[a].incidence + input.diseases[b].incidence;
  const double a_first = both > 0 ? input.diseases[a].incidence / both : 0.5;
  return a_first * on_b + (1 - a_first) * on_a;
}

// Moves `ratio` so that the probability `now` comes to `wanted`, and says how far off that was. The bounds
// keep the ratio sane where the marginals rule out what the birth cohort showed.
double rake(double& ratio, double now, double wanted) {
  if (!(now > 0 && now < 1 && wanted >= 0)) return 0;
  wanted = std::min(wanted, 0.99);
  const double before = ratio;
  ratio = std::clamp(ratio * (wanted / (1 - wanted)) / (now / (1 - now)), 1e-3, 1e3);
  return std::abs(ratio / before - 1);
}

double rake_levels(const Structure& model, const DiseaseInput& disease, const Sample& sample,
                   const std::vector<double>& prevalence, std::vector<double>& ratios) {
  std::vector<double> people(model.levels());
  std::vector<double> cases(model.levels());
  for (std::size_t i = 0; i < sample.size(); ++i) {
    for (int f = 0; f < model.factor_count(); ++f) {
      const int level = model.factors[f].first_level + model.factors[f].level(sample.exposure(i)[f]);
      people[level] += sample.weight[i];
      cases[level] += sample.weight[i] * prevalence[i];
    }
  }
  double change = 0;
  for (const Factor& factor : model.factors) {
    const int end = factor.first_level + factor.levels;
    double seen = 0;  // in the levels that have people here
    for (int l = factor.first_level; l < end; ++l) seen += people[l] > 0 ? disease.seen_level_share[l] : 0;
    for (int l = factor.first_level; seen > 0 && l < end; ++l) {
      if (people[l] == 0 || disease.seen_level_share[l] == 0) continue;
      const double wanted = disease.prevalence * disease.seen_level_share[l] / seen;
      change = std::max(change, rake(ratios[l], cases[l] / people[l], wanted / people[l]));
    }
  }
  return change;
}

// Iterative proportional fitting to the birth cohort's level shares and comorbidity ratios.
void rake_to_history(const Inputs& inputs, int stratum, const Sample& sample,
                     std::vector<DiseaseParameters>& diseases) {
  const Stratum& input = inputs.strata[stratum];
  double change = 1;
  for (int round = 0; round < 40 && change > 1e-4; ++round) {
    const JointPrevalence joint = joint_prevalence(inputs, stratum, sample, Odds::kCalibrated, diseases);
    change = 0;
    for (std::size_t c = 0; c < joint.size(); ++c) {
      const std::vector<int>& members = inputs.structure.clusters[c].diseases;
      for (int j = 0; j < static_cast<int>(members.size()); ++j) {
        const DiseaseInput& disease = input.diseases[members[j]];
        DiseaseParameters& parameters = diseases[members[j]];
        change = std::max(change, rake_levels(inputs.structure, disease, sample, joint[c].share_with(only(j)),
                                              parameters.level_odds_ratio));
        for (int k = 0; k < j; ++k) {
          const double both = sample.mean(joint[c].share_with(only(j) | only(k)));
          change = std::max(change, rake(parameters.odds_ratio_with[members[k]],
                                         both / input.diseases[members[k]].prevalence,
                                         disease.prevalence * disease.seen_comorbidity[members[k]]));
        }
      }
    }
  }
}

}  // namespace

std::vector<double> ClusterPrevalence::expect(const std::vector<double>& by_set) const {
  std::vector<double> result(probability.size() / by_set.size());
  for (std::size_t i = 0; i < result.size(); ++i) {
    for (std::size_t set = 0; set < sets; ++set) result[i] += of(i)[set] * by_set[set];
  }
  return result;
}

std::vector<double> ClusterPrevalence::expect_with(DiseaseSet required, std::vector<double> by_set) const {
  for (DiseaseSet set = 0; set < sets; ++set) {
    if ((set & required) != required) by_set[set] = 0;
  }
  return expect(by_set);
}

std::vector<double> ClusterPrevalence::share_with(DiseaseSet required) const {
  return expect_with(required, std::vector<double>(sets, 1));
}

JointPrevalence joint_prevalence(const Inputs& inputs, int stratum, const Sample& sample, Odds odds,
                                 std::vector<DiseaseParameters>& diseases) {
  JointPrevalence joint;
  for (const Cluster& cluster : inputs.structure.clusters) {
    ClusterPrevalence result{only(cluster.members()), {}};
    result.probability.assign(sample.size() * result.sets, 1);
    for (int member = 0; member < cluster.members(); ++member) {
      const DiseaseInput& disease = inputs.strata[stratum].diseases[cluster.diseases[member]];
      DiseaseParameters& parameters = diseases[cluster.diseases[member]];
      const OddsRatios ratios{exposure_odds_ratios(inputs, disease, parameters, sample),
                              product_by_set(cluster, parameters.odds_ratio_with), only(member)};
      const double prevalence = std::max(disease.prevalence, odds == Odds::kNeverZero ? 1e-30 : 0);
      if (odds != Odds::kGiven) calibrate(prevalence, ratios, sample, result, parameters);
      for (std::size_t i = 0; i < sample.size(); ++i) {
        double* probability = &result.probability[i * result.sets];
        for (DiseaseSet set = 0; set < only(member); ++set) {
          const double own = parameters.baseline_odds * ratios.by_member[i] * ratios.by_set[set];
          probability[set] /= 1 + own;
          probability[set | only(member)] = probability[set] * own;
        }
      }
    }
    joint.push_back(std::move(result));
  }
  return joint;
}

void estimate_associations(const Inputs& inputs, int stratum, const Sample& sample,
                           std::vector<DiseaseParameters>& diseases) {
  for (const Cluster& cluster : inputs.structure.clusters) {
    for (int j = 0; j < cluster.members(); ++j) {
      for (int k = 0; k < j; ++k) {
        const int later = cluster.diseases[j];
        const int earlier = cluster.diseases[k];
        diseases[later].odds_ratio_with[earlier] =
            pair_odds_ratio(inputs.initial, inputs.strata[stratum], earlier, later);
      }
    }
  }
  const std::vector<DiseaseInput>& given = inputs.strata[stratum].diseases;
  if (!given.empty() && !given[0].seen_comorbidity.empty())
    rake_to_history(inputs, stratum, sample, diseases);
}

}  // namespace hiasim
