#include "project/histories.h"

#include <algorithm>
#include <numeric>

namespace hiasim {
namespace {

template <class Value>
void append_own(std::vector<Value>& values, std::size_t first, std::size_t count) {
  values.resize(values.size() + count);
  std::copy_n(values.data() + first, count, values.data() + values.size() - count);
}

}  // namespace

void Histories::add(const InitialPopulation& population, std::size_t member, std::uint32_t first_person) {
  const std::uint32_t count = population.persons[member];
  list_.push_back({population.weight[member], persons_.size(), count});
  persons_.resize(persons_.size() + count);
  std::iota(persons_.end() - count, persons_.end(), first_person);
  for (std::size_t at = member * factors_; at < (member + 1) * factors_; ++at) {
    exposures_.push_back(Exposure::of(population.exposures[at], population.ranks[at]));
    exposures_.back().node = population.nodes[at];
  }
  const double* states = &population.disease_states[member * states_];
  diseases_.insert(diseases_.end(), states, states + states_);
}

void Histories::add(const Exposure* exposure, double weight, const double* diseases) {
  list_.push_back({weight, 0, 0});
  exposures_.insert(exposures_.end(), exposure, exposure + factors_);
  diseases_.insert(diseases_.end(), diseases, diseases + states_);
}

void Histories::pool(const Histories& others, const FactorSet& factors) {
  clear();
  pool_of_.assign(factors.combinations, -1);
  for (std::size_t h = 0; h < others.size(); ++h) {
    std::size_t combination = 0;
    for (std::size_t f = 0; f < factors_; ++f)
      combination += factors.stride[f] * static_cast<int>(others.exposure(h)[f].actual);
    int& pool = pool_of_[combination];
    if (pool < 0) {
      pool = static_cast<int>(size());
      add(others.exposure(h), 0, others.diseases(h));
      std::fill_n(diseases(pool), states_, 0);
    }
    const double weight = others[h].weight;
    list_[pool].weight += weight;
    std::transform(diseases(pool), diseases(pool) + states_, others.diseases(h), diseases(pool),
                   [weight](double sum, double share) { return sum + weight * share; });
  }
  for (std::size_t pool = 0; pool < size(); ++pool) {
    for (std::size_t s = 0; s < states_; ++s) diseases(pool)[s] /= list_[pool].weight + 1e-300;
  }
}

void Histories::clear() {
  list_.clear();
  exposures_.clear();
  diseases_.clear();
  persons_.clear();
}

void Histories::append_copy(std::size_t h, const History& history) {
  list_.push_back(history);
  append_own(exposures_, h * factors_, factors_);
  append_own(diseases_, h * states_, states_);
}

void Histories::split(std::size_t h, std::size_t count) {
  History& rest = list_[h];
  const double each = rest.weight / static_cast<double>(rest.count);
  rest.count -= count;
  rest.weight = each * static_cast<double>(rest.count);
  append_copy(h, {each * static_cast<double>(count), rest.first + rest.count, count});
}

void Histories::share_out(int factor, const FindBranches& find) {
  std::vector<Branch> branches;
  for (std::size_t h = 0, before = size(); h < before; ++h) {
    const History original = list_[h];
    if (original.weight == 0) continue;
    find(exposure(h)[factor], branches);
    list_[h].weight *= branches[0].probability;
    exposure(h)[factor] = branches[0].exposure;
    for (std::size_t b = 1; b < branches.size(); ++b) {
      append_copy(h, {original.weight * branches[b].probability, persons_.size(), original.count});
      append_own(persons_, original.first, original.count);
      exposure(size() - 1)[factor] = branches[b].exposure;
    }
  }
}

void Histories::move(const Course& course) {
  for (int f = 0; f < static_cast<int>(factors_); ++f)
    share_out(f, [&](const Exposure& now, std::vector<Branch>& branches) { course.move(f, now, branches); });
}

void Histories::drop_weightless() {
  std::size_t kept = 0;
  for (std::size_t h = 0; h < size(); ++h) {
    if (list_[h].weight == 0) continue;
    if (kept < h) {
      list_[kept] = list_[h];
      std::copy_n(exposure(h), factors_, exposure(kept));
      std::copy_n(diseases(h), states_, diseases(kept));
    }
    ++kept;
  }
  list_.resize(kept);
  exposures_.resize(kept * factors_);
  diseases_.resize(kept * states_);
}

}  // namespace hiasim
