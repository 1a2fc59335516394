// One year of disease and death for a joint distribution over the states of all clusters.
//
// The year's transition is the Kronecker product of the clusters' small matrices, so they are applied one at
// a time. In a joint vector the first cluster's state runs fastest, padded to whole packs.
#pragma once

#include <cstddef>
#include <vector>

#include "project/engine.h"

namespace hiasim {

class JointYear {
 public:
  explicit JointYear(const Run& run);

  std::size_t packs() const { return width_ * outer_[0]; }

  // Adds people whose clusters are independent.
  void add_product(const double* states, double weight, Pack* joint);

  // Takes `joint` through the year, and returns its Columns.
  const Pack* live(Pack* joint, const Year& year, const Exposure* exposure);

 private:
  double& column(int k) { return doubles(row_.data())[k]; }
  const YearTable& table_for(const Year& year, const Exposure* exposure);
  Pack weigh(const Pack* joint);
  void count_stocks(const Pack* joint, int stratum, double ability);
  void count_pairs(const Pack* joint);
  void count_flows(const Pack* joint, const YearTable& table);
  void advance(Pack* joint, const YearTable& table);

  const Run& run_;
  const Structure& model_;
  Columns columns_;
  YearSolver solver_;
  YearTable own_table_;             // for rates that the shared tables do not cover
  std::size_t width_;               // the packs that the first cluster takes
  std::vector<std::size_t> outer_;  // by cluster: the combinations of states of those after it
  std::vector<double> exposure_;    // by factor within felt view
  std::vector<Pack> row_;
  std::vector<Pack> flows_;
  std::vector<Pack> spare_;               // a second joint vector
  std::vector<Pack> stock_factors_;       // by state
  std::vector<const Pack*> factors_;      // by cluster: the input of weigh()
  std::vector<Pack> margins_;             // by state: its output
  std::vector<std::vector<Pack>> after_;  // by cluster: the product of the factors of those after it
  std::vector<Pack> folded_;
};

}  // namespace hiasim
