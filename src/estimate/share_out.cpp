#include "estimate/share_out.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "estimate/estimate.h"

namespace hiasim {
namespace {

// One group's people of one age and sex.
struct Part {
  PopulationGroup* group;
  double weight;  // their share of everyone of that age and sex
  ExposureGrid grid;
  std::vector<DiseaseParameters> parameters;
};

// Onsets are among those without the disease, and fatal events among everyone.
struct Totals {
  double prevalence;
  double onset;
  double fatal;
};

// A rate in each group that is in proportion to its `risk`, and has the mean `total` over those `at_risk`.
// Not a number if nobody has any risk.
std::vector<double> shared_rate(double total, std::vector<double> risk, const std::vector<double>& at_risk) {
  double people = 0;
  double sum = 0;
  for (std::size_t g = 0; g < risk.size(); ++g) {
    people += at_risk[g];
    sum += at_risk[g] * risk[g];
  }
  for (double& rate : risk) rate = total == 0 ? 0 : rate * (total * people / sum);
  return risk;
}

// All groups at one age and sex.
class Nation {
 public:
  Nation(std::vector<PopulationGroup>& groups, int stratum)
      : model_(groups[0].inputs.structure), initial_(groups[0].inputs.initial), stratum_(stratum) {
    double everyone = 0;
    for (const PopulationGroup& group : groups) everyone += group.size[stratum];
    parts_.reserve(groups.size());
    for (PopulationGroup& group : groups) {
      // Where there is nobody, the groups count equally.
      const double weight =
          everyone > 0 ? group.size[stratum] / everyone : 1.0 / static_cast<double>(groups.size());
      const Inputs& inputs = group.inputs;
      parts_.push_back({&group, weight, estimation_grid(inputs.structure, inputs.strata[stratum]),
                        Parameters(inputs.structure).diseases});
    }
    for (const DiseaseInput& disease : groups[0].inputs.strata[stratum].diseases) {
      const double fatal = disease.incidence * disease.fatal_fraction;
      totals_.push_back({disease.prevalence, disease.incidence * (1 - disease.fatal_fraction), fatal});
    }
  }

  // With Initial::kOrdered, how two diseases go together depends on their incidences, so those must settle.
  void share_out(const Cluster& cluster) {
    const bool circular = initial_ == Initial::kOrdered && cluster.members() > 1;
    int unsettled = share_once(cluster);
    for (int round = 0; circular && unsettled >= 0 && round < 100; ++round) unsettled = share_once(cluster);
    if (circular && unsettled >= 0) input(0, unsettled).prevalence = NAN;
  }

 private:
  DiseaseInput& input(std::size_t g, int d) { return parts_[g].group->inputs.strata[stratum_].diseases[d]; }
  double gradient(std::size_t g, int d) const { return parts_[g].group->gradient[d][stratum_]; }
  bool is_national(int d) const { return !parts_[0].group->gradient[d].empty(); }

  // Returns a disease whose incidence has moved, or -1.
  int share_once(const Cluster& cluster) {
    std::vector<ClusterPrevalence> joint;  // by group
    joint.reserve(parts_.size());
    for (Part& part : parts_) {
      joint.emplace_back(cluster, part.grid);
      if (cluster.members() > 1)
        estimate_associations(part.group->inputs, stratum_, part.grid, part.parameters);
    }
    for (int member = 0; member < cluster.members(); ++member) add_disease(cluster, member, joint);
    int moved = -1;
    for (int member = 0; member < cluster.members(); ++member) {
      const int d = cluster.diseases[member];
      if (is_national(d) && share_incidence(cluster, member, joint)) moved = d;
    }
    return moved;
  }

  void add_disease(const Cluster& cluster, int member, std::vector<ClusterPrevalence>& joint) {
    const int d = cluster.diseases[member];
    std::vector<NextDisease> next;
    next.reserve(parts_.size());
    for (const Part& part : parts_)
      next.emplace_back(part.group->inputs, stratum_, part.grid, cluster, member, part.parameters[d]);
    if (is_national(d)) return share_prevalence(d, next, joint);
    for (std::size_t g = 0; g < parts_.size(); ++g) {
      DiseaseParameters& own = parts_[g].parameters[d];
      const auto prevalence_at = [&](double baseline) { return next[g].prevalence_at(baseline, joint[g]); };
      calibrate_odds(std::max(input(g, d).prevalence, kLeastPrevalence), prevalence_at, own);
      next[g].add(own.baseline_odds, joint[g]);
    }
  }

  void share_prevalence(int d, const std::vector<NextDisease>& next, std::vector<ClusterPrevalence>& joint) {
    const auto raised = [&](double baseline, std::size_t g) {
      return initial_ == Initial::kIndependent ? baseline : baseline * gradient(g, d);
    };
    const auto pooled = [&](double baseline) {
      Tangent sum{0, 0};
      for (std::size_t g = 0; g < parts_.size(); ++g) {
        const Tangent own = next[g].prevalence_at(raised(baseline, g), joint[g]);
        sum = {sum.value + parts_[g].weight * own.value, sum.slope + parts_[g].weight * own.slope};
      }
      return sum;
    };
    const double total = totals_[d].prevalence;
    DiseaseParameters& common = parts_[0].parameters[d];
    calibrate_odds(std::max(total, kLeastPrevalence), pooled, common);
    const bool reached = common.fitted_prevalence >= total - 1e-9;
    for (std::size_t g = 0; g < parts_.size(); ++g) {
      const double baseline = raised(common.baseline_odds, g);
      const double share = total > 0 ? next[g].prevalence_at(baseline, joint[g]).value : 0;
      input(g, d).prevalence = reached ? std::min(share, 1.0) : NAN;
      next[g].add(baseline, joint[g]);
    }
  }

  // Says whether any group's incidence has moved.
  bool share_incidence(const Cluster& cluster, int member, const std::vector<ClusterPrevalence>& joint) {
    const int d = cluster.diseases[member];
    const std::size_t count = parts_.size();
    std::vector<double> everyone(count);
    std::vector<double> without(count);
    std::vector<double> fatal_risk(count);
    std::vector<double> onset_risk(count);
    for (std::size_t g = 0; g < count; ++g) {
      const MeanRisk risk = mean_risk(input(g, d), cluster, member, parts_[g].grid, joint[g]);
      everyone[g] = parts_[g].weight;
      without[g] = parts_[g].weight * risk.without;
      fatal_risk[g] = gradient(g, d) * risk.of_all;
      onset_risk[g] = gradient(g, d) * risk.of_those_without;
    }
    const std::vector<double> fatal = shared_rate(totals_[d].fatal, fatal_risk, everyone);
    const std::vector<double> onset = shared_rate(totals_[d].onset, onset_risk, without);
    bool moved = false;
    for (std::size_t g = 0; g < count; ++g) {
      DiseaseInput& disease = input(g, d);
      const double incidence = onset[g] + fatal[g];
      moved = moved || std::abs(incidence - disease.incidence) > 1e-10 * incidence;
      disease.incidence = incidence;
      if (incidence > 0) disease.fatal_fraction = fatal[g] / incidence;
      if (!std::isfinite(incidence)) disease.prevalence = NAN;
    }
    return moved;
  }

  const Structure& model_;
  Initial initial_;
  int stratum_;
  std::vector<Part> parts_;
  std::vector<Totals> totals_;  // by disease; of the national ones alone
};

}  // namespace

void share_out(std::vector<PopulationGroup>& groups, const Workers& workers) {
  const Structure& model = groups[0].inputs.structure;
  parallel_for(model.strata(), workers, [&](const Task& task) {
    Nation nation(groups, static_cast<int>(task.index));
    for (const Cluster& cluster : model.clusters) nation.share_out(cluster);
  });
}

}  // namespace hiasim
