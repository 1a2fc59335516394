#include "project/output.h"

#include <algorithm>
#include <iterator>

namespace hiasim {
namespace {

double sum_of_columns(const double* sums, const std::vector<int>& columns) {
  double sum = 0;
  for (const int column : columns) sum += sums[column];
  return sum;
}

}  // namespace

Writer::Writer(const Structure& model, const Detail& detail, std::size_t cells, bool differences)
    : cells_(cells),
      differences_(differences),
      slots_(slot_count(model, detail)),
      first_factor_slots_(model.factors.empty() ? 1 : model.factors[0].levels) {
  const Columns columns(model, detail);
  for (int k = 0; k < columns.states; ++k) sources_.push_back({k});
  add_states_with(&DiseaseState::present, model);
  add_states_with(&DiseaseState::cured, model);
  for (int k = columns.pairs; k < columns.count; ++k) sources_.push_back({k});
  for (int k = columns.states; detail.combinations && k < columns.pairs; ++k) sources_.push_back({k});
}

void Writer::add_states_with(DiseaseSet DiseaseState::*form, const Structure& model) {
  const int first = Columns(model, {}).states;
  std::vector<std::vector<int>> by_disease(model.diseases);
  for (const Cluster& cluster : model.clusters) {
    for (int s = 0; s < cluster.size(); ++s) {
      for (int j = 0; j < cluster.members(); ++j) {
        if (holds(cluster.states[s].*form, j))
          by_disease[cluster.diseases[j]].push_back(first + cluster.first_state + s);
      }
    }
  }
  std::copy_if(by_disease.begin(), by_disease.end(), std::back_inserter(sources_),
               [](const std::vector<int>& states) { return !states.empty(); });
}

void Writer::write(const std::vector<Tally>& halves, double scale, std::size_t first_cell, int years,
                   const Output& output) const {
  const bool by_level = output.by_level != nullptr;
  const int slots = by_level ? slots_ : first_factor_slots_;
  const bool halved = halves.size() > 1;
  for (std::size_t measure = 0; measure < measures(); ++measure) {
    // Counts that are differences can come out a rounding error below zero.
    const bool is_signed = differences_ || measure == Columns::kExposureSum;
    const double least = is_signed ? -HUGE_VAL : 0;
    const auto value = [&](const Tally& half, int t, int slot) {
      const double* sums = half.sums(t, slot);
      return std::max(scale * sum_of_columns(sums, sources_[measure]), least);
    };
    const std::size_t first = measure * cells_ + first_cell;
    std::fill_n(output.total + first, years, 0);
    if (output.noise != nullptr) std::fill_n(output.noise + first, years, 0);
    for (int slot = 0; slot < slots; ++slot) {
      const std::size_t first_of_slot = (measure * slots_ + slot) * cells_ + first_cell;
      for (int t = 0; t < years; ++t) {
        const double one = value(halves[0], t, slot);
        const double other = halved ? value(halves[1], t, slot) : 0;
        if (by_level) output.by_level[first_of_slot + t] = one + other;
        if (slot >= first_factor_slots_) continue;
        output.total[first + t] += one + other;
        if (output.noise != nullptr) output.noise[first + t] += one - other;
      }
    }
  }
}

}  // namespace hiasim
