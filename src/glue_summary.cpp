// Two loops of every summary, which in R would each copy their arrays several times.
#include <algorithm>

#include "glue.h"

// Some neighbouring columns of two arrays with `rows` rows, from the `first` (counted from 0): the way from
// `reference` to `own` as far as `reach` goes, which repeats down the rows. With `as_gain`, that way alone.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix mixed_columns(const Rcpp::NumericVector& reference, const Rcpp::NumericVector& own,
                                  int rows, int first, int columns, const Rcpp::NumericVector& reach,
                                  bool as_gain) {
  const R_xlen_t start = static_cast<R_xlen_t>(first) * rows;
  const R_xlen_t count = static_cast<R_xlen_t>(columns) * rows;
  const R_xlen_t cells = reach.size();
  if (start + count > reference.size() || own.size() != reference.size() || cells == 0 || rows % cells != 0)
    Rcpp::stop("The result's arrays do not fit its cohorts.");
  Rcpp::NumericMatrix mixed = Rcpp::no_init(rows, columns);
  const double* share = reach.begin();
  for (R_xlen_t done = 0; done < count; done += cells) {
    const double* from = reference.begin() + start + done;
    const double* to = own.begin() + start + done;
    double* values = mixed.begin() + done;
    for (R_xlen_t i = 0; i < cells; ++i) values[i] = (as_gain ? 0 : from[i]) + share[i] * (to[i] - from[i]);
  }
  return mixed;
}

// Adds each of the `rows` of `values`, times its `weight`, to the row of the result that `bin` gives. Both
// count from 1, and the weights repeat down the rows of `values`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix weighted_sums(const Rcpp::NumericMatrix& values, const Rcpp::NumericVector& weight,
                                  const Rcpp::IntegerVector& rows, const Rcpp::IntegerVector& bin, int bins) {
  const auto within = [](const Rcpp::IntegerVector& numbers, int most) {
    return std::all_of(numbers.begin(), numbers.end(), [&](int one) { return one >= 1 && one <= most; });
  };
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
