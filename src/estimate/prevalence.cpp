#include "estimate/prevalence.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "numeric/pack.h"

namespace hiasim {
namespace {

Values exposure_odds_ratios(const Inputs& inputs, const DiseaseInput& disease,
                            const DiseaseParameters& parameters, const Sample& sample) {
  if (inputs.initial == Initial::kIndependent) return Values(sample.size(), 1);
  Values ratios = risks_in(sample, disease.risks);
  if (inputs.initial != Initial::kHistory) return ratios;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const double* exposure = sample.exposure(i);
    for (const Factor& factor : inputs.structure.factors) {
      ratios[i] *= parameters.level_odds_ratio[factor.first_level + factor.level(*exposure++)];
    }
  }
  return ratios;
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
                   const Values& prevalence, Values& ratios) {
  Values people(model.levels());
  Values cases(model.levels());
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

Values ClusterPrevalence::expect(const Values& by_set) const {
  Values result(probability.size() / by_set.size());
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = inner_product(of(i), by_set.data(), sets);
  return result;
}

Values ClusterPrevalence::expect_with(DiseaseSet required, Values by_set) const {
  for (DiseaseSet set = 0; set < sets; ++set) {
    if ((set & required) != required) by_set[set] = 0;
  }
  return expect(by_set);
}

Values ClusterPrevalence::share_with(DiseaseSet required) const {
  Values result(probability.size() / sets);
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double* own = of(i);
    double sum = 0;
    for (DiseaseSet set = required; set < sets; set = (set + 1) | required) sum += own[set];
    result[i] = sum;
  }
  return result;
}

NextDisease::NextDisease(const Inputs& inputs, int stratum, const Sample& sample, const Cluster& cluster,
                         int member, const DiseaseParameters& parameters)
    : sample_(&sample),
      earlier_sets_(only(member)),
      by_member_(exposure_odds_ratios(inputs, inputs.strata[stratum].diseases[cluster.diseases[member]],
                                      parameters, sample)),
      by_set_(product_by_set(cluster, parameters.odds_ratio_with)) {}

// Four members at a time; spare lanes repeat the last, without weight.
Tangent NextDisease::prevalence_at(double baseline, const ClusterPrevalence& earlier) const {
  Tangent total{0, 0};
  vectorised([&, count = sample_->size(), by_set = by_set_.data()] {
    Pack value = 0.0;
    Pack slope = 0.0;
    for (std::size_t first = 0; first < count; first += Pack::kLanes) {
      const auto at = [&](int lane) { return std::min(first + lane, count - 1); };
      const Pack weight =
          Pack::by_lane([&](int lane) { return first + lane < count ? sample_->weight[at(lane)] : 0; });
      const Pack own_odds = baseline * Pack::by_lane([&](int lane) { return by_member_[at(lane)]; });
      const std::array shares{earlier.of(at(0)), earlier.of(at(1)), earlier.of(at(2)), earlier.of(at(3))};
      for (DiseaseSet set = 0; set < earlier_sets_; ++set) {
        const Pack odds = own_odds * by_set[set];
        const Pack without = 1.0 / (1.0 + odds);
        const Pack with =
            weight * Pack::by_lane([&](int lane) { return shares[lane][set]; }) * odds * without;
        value += with;
        slope += with * without;
      }
    }
    total = {value.sum(), slope.sum()};
  });
  return total;
}

void NextDisease::add(double baseline, ClusterPrevalence& earlier) const {
  for (std::size_t i = 0; i < sample_->size(); ++i) {
    double* probability = &earlier.probability[i * earlier.sets];
    for (DiseaseSet set = 0; set < earlier_sets_; ++set) {
      const double odds = baseline * by_member_[i] * by_set_[set];
      probability[set] /= 1 + odds;
      probability[set + earlier_sets_] = probability[set] * odds;
    }
  }
}

void calibrate_odds(double prevalence, const std::function<Tangent(double)>& prevalence_at,
                    DiseaseParameters& parameters) {
  if (prevalence == 0) {
    parameters.baseline_odds = parameters.fitted_prevalence = 0;
    return;
  }
  const auto log_gap = [&](double log_odds) {
    const Tangent at = prevalence_at(std::exp(log_odds));
    parameters.fitted_prevalence = at.value;
    return Tangent{std::log(at.value / prevalence), at.slope / at.value};
  };
  const double start = parameters.baseline_odds > 0 ? parameters.baseline_odds : prevalence;
  parameters.baseline_odds = std::exp(increasing_root(log_gap, {-600, 200}, std::log(start)));
}

JointPrevalence joint_prevalence(const Inputs& inputs, int stratum, const Sample& sample, Odds odds,
                                 std::vector<DiseaseParameters>& diseases) {
  const double least = odds == Odds::kNeverZero ? kLeastPrevalence : 0;
  JointPrevalence joint;
  joint.reserve(inputs.structure.clusters.size());
  for (const Cluster& cluster : inputs.structure.clusters) {
    ClusterPrevalence& result = joint.emplace_back(cluster, sample);
    for (int member = 0; member < cluster.members(); ++member) {
      const int d = cluster.diseases[member];
      const NextDisease next(inputs, stratum, sample, cluster, member, diseases[d]);
      const auto prevalence_at = [&](double baseline) { return next.prevalence_at(baseline, result); };
      const double prevalence = std::max(inputs.strata[stratum].diseases[d].prevalence, least);
      if (odds != Odds::kGiven) calibrate_odds(prevalence, prevalence_at, diseases[d]);
      next.add(diseases[d].baseline_odds, result);
    }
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
