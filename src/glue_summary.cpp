// Two loops of every summary, which in R would each copy their arrays several times.
#include <algorithm>

#include "glue.h"

namespace {

bool within(const Rcpp::IntegerVector& numbers, int most) {
  return std::all_of(numbers.begin(), numbers.end(), [&](int one) { return one >= 1 && one <= most; });
}

}  // namespace

// Some neighbouring stretches of two arrays, each of `cells` numbers, from the `first` (counted from 0). At
// the `places` in each (from 1), the way from `reference` to `own` as far as `reach` goes. With `as_gain`,
// that way alone.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector mixed_cells(const Rcpp::NumericVector& reference, const Rcpp::NumericVector& own,
                                int cells, int first, int stretches, const Rcpp::IntegerVector& places,
                                const Rcpp::NumericVector& reach, bool as_gain) {
  const R_xlen_t count = places.size();
  const bool fit =
      static_cast<R_xlen_t>(first + stretches) * cells <= reference.size() && own.size() == reference.size();
  if (!fit || reach.size() != count || !within(places, cells))
    Rcpp::stop("The result's arrays do not fit its cohorts.");
  Rcpp::NumericVector mixed = Rcpp::no_init(count * stretches);
  const double* share = reach.begin();
  const int* place = places.begin();
  for (R_xlen_t stretch = 0; stretch < stretches; ++stretch) {
    const double* from = reference.begin() + (first + stretch) * cells;
    const double* to = own.begin() + (first + stretch) * cells;
    double* values = mixed.begin() + stretch * count;
    for (R_xlen_t i = 0; i < count; ++i) {
      const int cell = place[i] - 1;
      values[i] = (as_gain ? 0 : from[cell]) + share[i] * (to[cell] - from[cell]);
    }
  }
  return mixed;
}

// Adds each of the `rows` of `values`, times its `weight`, to the row of the result that `bin` gives. Both
// count from 1, and the weights repeat down the rows of `values`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix weighted_sums(const Rcpp::NumericMatrix& values, const Rcpp::NumericVector& weight,
                                  const Rcpp::IntegerVector& rows, const Rcpp::IntegerVector& bin, int bins) {
  if (rows.size() != bin.size() || weight.size() == 0 || !within(rows, values.nrow()) || !within(bin, bins))
    Rcpp::stop("The bins do not fit the rows.");
  const R_xlen_t height = values.nrow();
  const R_xlen_t columns = values.ncol();
  const int weights = static_cast<int>(weight.size());
  Rcpp::NumericMatrix sums(bins, values.ncol());
  const int* next_bin = bin.begin();
  for (const int row : rows) {
    const double own = weight.begin()[row <= weights ? row - 1 : (row - 1) % weights];
    const double* from = values.begin() + row - 1;
    double* to = sums.begin() + *next_bin++ - 1;
    for (R_xlen_t k = 0; k < columns; ++k) to[k * bins] += from[k * height] * own;
  }
  return sums;
}
