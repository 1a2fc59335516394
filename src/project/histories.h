// Simulated persons, grouped by exposure history. Persons who have shared a history so far share all their
// probabilities, so those are kept and updated once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "population/initial.h"
#include "project/course.h"

namespace hiasim {

struct History {
  double weight;      // the share of the cohort that has this history and is alive
  std::size_t first;  // its persons, in Histories::persons
  std::size_t count;
};

class Histories {
 public:
  explicit Histories(const Structure& model) : factors_(model.factors.size()), states_(model.states()) {}

  std::size_t size() const { return list_.size(); }
  History& operator[](std::size_t h) { return list_[h]; }
  const History& operator[](std::size_t h) const { return list_[h]; }
  Exposure* exposure(std::size_t h) { return exposures_.data() + h * factors_; }  // by factor
  const Exposure* exposure(std::size_t h) const { return exposures_.data() + h * factors_; }
  double* diseases(std::size_t h) { return &diseases_[h * states_]; }  // by state; each cluster sums to 1
  const double* diseases(std::size_t h) const { return &diseases_[h * states_]; }
  std::uint32_t* persons(std::size_t h) { return &persons_[list_[h].first]; }

  // A member of the initial population, whose persons are numbered from `first_person`.
  void add(const InitialPopulation& population, std::size_t member, std::uint32_t first_person);

  // People who are only counted, and have no persons.
  void add(const Exposure* exposure, double weight, const double* diseases);

  // The people of `others`, with all who have the same combination of discrete exposures as one history.
  void pool(const Histories& others, const FactorSet& factors);

  void clear();

  // Makes the last `count` persons of a history a history of their own, which comes last.
  void split(std::size_t h, std::size_t count);

  // Copies each history to the branches that `find` gives for its exposure to one factor, with their shares
  // of its weight and all its persons. The originals keep their places, as the first branch.
  using FindBranches = std::function<void(const Exposure&, std::vector<Branch>&)>;
  void share_out(int factor, const FindBranches& find);

  // The policy's one-off change. Everyone who might move is copied once for each destination, and the copies
  // share the weight. The originals keep their places, as those who stay.
  void move(const Course& course);

  void drop_weightless();

 private:
  void append_copy(std::size_t h, const History& history);

  std::size_t factors_;
  std::size_t states_;
  std::vector<History> list_;
  std::vector<Exposure> exposures_;
  std::vector<double> diseases_;
  std::vector<int> pool_of_;            // by combination, in pool()
  std::vector<std::uint32_t> persons_;  // a person's number picks their random draws, in every scenario
};

}  // namespace hiasim
