#include "population/initial.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <utility>

#include "estimate/copula.h"
#include "estimate/prevalence.h"
#include "numeric/even.h"
#include "numeric/normal.h"
#include "population/correlated.h"

namespace hiasim {
namespace {

// The exposures that get persons of their own: all discrete states, or the values of a lone surveyed factor.
ExposureGrid discrete_grid(const Structure& model, const Stratum& input) {
  std::vector<std::vector<Point>> points(model.factors.size(), {Point{0, 1}});
  for (const int f : model.all_factors.discrete)
    points[f] = factor_points(model.factors[f], input.exposure[f], 0);
  if (points.size() == 1 && input.exposure[0].shape.records) {
    points[0] = surveyed_values(*input.exposure[0].shape.records);
  }
  ExposureGrid grid(std::move(points));
  correlate(model, grid);
  return grid;
}

// Members of a grid that share their persons.
struct Kind {
  std::vector<std::size_t> states;
  double weight = 0;

  // `share` is of the kind's weight.
  std::size_t state_at(double share, const Sample& grid) const {
    double left = share * weight;
    for (const std::size_t state : states) {
      left -= grid.weight[state];
      if (left < 0) return state;
    }
    return states.back();
  }
};

// Each member that has people is a kind of its own, unless kinds go `by_levels`.
std::vector<Kind> kinds_of_people(const Structure& model, const Sample& grid, bool by_levels) {
  std::vector<Kind> kinds;
  std::map<std::size_t, std::size_t> places;
  for (std::size_t i = 0; i < grid.size(); ++i) {
    if (grid.weight[i] == 0) continue;
    std::size_t levels = 0;
    for (const int f : model.all_factors.discrete)
      levels = levels * model.factors[f].levels + model.factors[f].level(grid.exposure(i)[f]);
    const auto [place, is_new] = places.try_emplace(by_levels ? levels : i, kinds.size());
    if (is_new) kinds.emplace_back();
    kinds[place->second].states.push_back(i);
    kinds[place->second].weight += grid.weight[i];
  }
  return kinds;
}

// In this order, each person stands for as many ranks as their weight, and has one of them at random. The
// factor's own distribution then has next to no sampling error.
void deal_ranks(const std::vector<std::size_t>& order, int factor, const Stream& stream,
                InitialPopulation& population) {
  double below = 0;
  for (const std::size_t person : order) {
    const double rank = below + stream.uniform(person) * population.weight[person];
    population.ranks[person * population.factors + factor] = std::min(rank, 1.0);
    below += population.weight[person];
  }
}

// The persons of a lone surveyed factor have their values already, in order.
void rank_in_order(const Subsample& subsample, InitialPopulation& population) {
  std::vector<std::size_t> order(population.size());
  std::iota(order.begin(), order.end(), 0);
  deal_ranks(order, 0, subsample.stream, population);
}

// Quantiles of a wider normal, weighted back. They reach the tails, where risks are highest, so that even a
// hundred persons have the rates of the whole distribution.
void spread_alone(const Shape& shape, const Subsample& subsample, InitialPopulation& population) {
  const auto count = static_cast<double>(population.size());
  const double place = (subsample.index + 0.5) / subsample.of;
  population.slicing = {static_cast<int>(population.size()), kWidening};
  std::iota(population.nodes.begin(), population.nodes.end(), 0);
  for (std::size_t i = 0; i < population.size(); ++i) {
    const double z = normal_quantile((static_cast<double>(i) + place) / count);
    const double score = std::clamp(kWidening * z, -Shape::kWidestScore, Shape::kWidestScore);
    population.weight[i] = normal_density(kWidening * z) / normal_density(z);
    population.exposures[i] = shape.value(score);
    population.ranks[i] = normal_probability(score);
  }
  const double total = std::accumulate(population.weight.begin(), population.weight.end(), 0.0);
  for (double& weight : population.weight) weight /= total;
}

// By person. The slices run up and down again along the even places, so that the last is next to the first.
std::vector<std::size_t> even_slices(const Stream& stream, std::size_t count, std::size_t dimension) {
  std::vector<std::size_t> slices = even_places(stream, count, dimension);
  for (std::size_t& place : slices) place = std::min(2 * place, 2 * (count - place) - 1);
  return slices;
}

std::vector<std::size_t> inverse(const std::vector<std::size_t>& permutation) {
  std::vector<std::size_t> result(permutation.size());
  for (std::size_t i = 0; i < result.size(); ++i) result[permutation[i]] = i;
  return result;
}

// Beside other factors, equally likely slices are dealt out at random: a Latin hypercube.
void spread_among(const Structure& model, const Stratum& input, const Subsample& subsample,
                  InitialPopulation& population) {
  draw_correlated(model, input, subsample.stream.child(model.factors.size()), population);
  const std::vector<int> correlated = correlated_factors(model);
  population.slicing = {static_cast<int>(population.size()), 1};
  const std::vector<double> means = normal_slices(population.slicing.count);
  std::vector<std::size_t> order(means.size());
  std::iota(order.begin(), order.end(), 0);
  for (const int f : model.all_factors.continuous) {
    if (std::count(correlated.begin(), correlated.end(), f) > 0) continue;
    const Shape& shape = input.exposure[f].shape;
    const Stream shuffle = subsample.stream.child(f);
    if (subsample.balanced) {
      order = even_slices(shuffle.child(1), order.size(), f);
    } else {
      for (std::size_t i = 0; i < order.size(); ++i)
        std::swap(order[i], order[i + shuffle.bits(i) % (order.size() - i)]);
    }
    if (shape.records)
      deal_ranks(subsample.balanced ? inverse(order) : order, f, shuffle.child(0), population);
    for (std::size_t i = 0; i < order.size(); ++i) {
      const std::size_t at = i * population.factors + f;
      if (shape.records) {
        population.exposures[at] = shape.at_rank(population.ranks[at]);
        continue;
      }
      population.nodes[at] = static_cast<int>(order[i]);
      population.ranks[at] = normal_probability(means[order[i]]);
      population.exposures[at] = shape.value(means[order[i]]);
    }
  }
}

void spread(const Structure& model, const Stratum& input, const Subsample& subsample,
            InitialPopulation& population) {
  if (model.factors.size() > 1) return spread_among(model, input, subsample, population);
  if (input.exposure[0].shape.records) return rank_in_order(subsample, population);
  spread_alone(input.exposure[0].shape, subsample, population);
}

// Splits each present disease's probability into cured and uncured.
std::vector<double> to_states(const Structure& model, const JointPrevalence& joint,
                              const std::vector<DiseaseParameters>& diseases, std::size_t members) {
  const std::size_t width = model.states();
  std::vector<double> states(members * width);
  for (std::size_t c = 0; c < joint.size(); ++c) {
    const Cluster& cluster = model.clusters[c];
    for (int s = 0; s < cluster.size(); ++s) {
      const DiseaseState& state = cluster.states[s];
      double share = 1;
      for (int member = 0; member < cluster.members(); ++member) {
        const double cured = diseases[cluster.diseases[member]].cured_share;
        if (holds(state.present, member)) share *= holds(state.cured, member) ? cured : 1 - cured;
      }
      for (std::size_t i = 0; i < members; ++i) {
        states[i * width + cluster.first_state + s] = share * joint[c].of(i)[state.present];
      }
    }
  }
  return states;
}

void give_diseases(const Model& model, InitialPopulation& population) {
  population.diseases = model.parameters[population.stratum].diseases;
  const JointPrevalence joint =
      joint_prevalence(model.inputs, population.stratum, population, Odds::kCalibrated, population.diseases);
  population.disease_states =
      to_states(model.inputs.structure, joint, population.diseases, population.size());
}

}  // namespace

int Slicing::slice_of(double score) const {
  return std::min(static_cast<int>(count * normal_probability(score / widening)), count - 1);
}

Interval Slicing::scores_of(int slice) const {
  const auto edge = [&](int i) {
    if (i == 0 || i == count) return i == 0 ? -kFarthestScore : kFarthestScore;
    return widening * normal_quantile(static_cast<double>(i) / count);
  };
  return {edge(slice), edge(slice + 1)};
}

InitialPopulation initial_population(const Model& model, int stratum, const Subsample& subsample) {
  const Structure& structure = model.inputs.structure;
  const Stratum& input = model.inputs.strata[stratum];
  const bool all_differ = !structure.all_factors.continuous.empty();
  const ExposureGrid grid = discrete_grid(structure, input);
  InitialPopulation population;
  population.stratum = stratum;
  population.factors = grid.factors;
  const std::vector<Kind> kinds = kinds_of_people(structure, grid, subsample.balanced);
  const Stream starts = subsample.stream.child(structure.factors.size() + 1);
  for (const Kind& kind : kinds) {
    const int persons = std::max(1, static_cast<int>(std::lround(kind.weight * subsample.persons)));
    const int members = all_differ ? persons : 1;
    const double start = starts.uniform(kind.states[0]);
    for (int member = 0; member < members; ++member) {
      const std::size_t i = kind.state_at((member + start) / members, grid);
      population.exposures.insert(population.exposures.end(), grid.exposure(i), grid.exposure(i + 1));
      population.weight.push_back(kind.weight / members);
      population.persons.push_back(persons / members);
    }
  }
  population.ranks.resize(population.exposures.size());
  population.nodes.assign(population.exposures.size(), -1);
  if (all_differ) spread(structure, input, subsample, population);
  give_diseases(model, population);
  return population;
}

InitialPopulation initial_population(const Model& model, int stratum,
                                     std::vector<std::vector<Point>> points) {
  const Structure& structure = model.inputs.structure;
  for (const int f : structure.all_factors.discrete)
    points[f] = factor_points(structure.factors[f], model.inputs.strata[stratum].exposure[f], 0);
  ExposureGrid grid(std::move(points));
  correlate(structure, grid);
  InitialPopulation population;
  population.stratum = stratum;
  population.factors = grid.factors;
  for (std::size_t i = 0; i < grid.size(); ++i) {
    if (grid.weight[i] == 0) continue;
    population.exposures.insert(population.exposures.end(), grid.exposure(i), grid.exposure(i + 1));
    population.weight.push_back(grid.weight[i]);
    for (std::size_t f = 0; f < grid.factors; ++f)
      population.nodes.push_back(structure.factors[f].continuous ? static_cast<int>(grid.place(i, f)) : -1);
  }
  population.persons.assign(population.size(), 1);
  population.ranks.resize(population.exposures.size());
  give_diseases(model, population);
  return population;
}

std::vector<double> disease_states_of(const Model& model, const InitialPopulation& population,
                                      const Sample& others) {
  std::vector<DiseaseParameters> diseases = population.diseases;
  const JointPrevalence joint =
      joint_prevalence(model.inputs, population.stratum, others, Odds::kGiven, diseases);
  return to_states(model.inputs.structure, joint, diseases, others.size());
}

}  // namespace hiasim
