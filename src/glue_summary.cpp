// The loops of every summary, which in R would each copy their arrays several times.
#include <algorithm>

#include "glue.h"

namespace {

bool within(const Rcpp::IntegerVector& numbers, int most) {
  return std::all_of(numbers.begin(), numbers.end(), [&](int one) { return one >= 1 && one <= most; });
}

// Some neighbouring stretches of two arrays, each of `cells` numbers, from the `first` (counted from 0). At
// the `places` in each (from 1), the way from `reference` to `own` as far as `reach` goes. With `as_gain`,
// that way alone.
class Mixture {
 public:
  explicit Mixture(const Rcpp::List& spec)
      : reference_(spec["reference"]),
        own_(spec["own"]),
        places_(spec["places"]),
        reach_(spec["reach"]),
        cells_(Rcpp::as<int>(spec["cells"])),
        first_(spec["first"]),
        stretches_(spec["stretches"]),
        of_reference_(Rcpp::as<bool>(spec["as_gain"]) ? 0 : 1) {
    const bool fit = (first_ + stretches_) * cells_ <= reference_.size() && own_.size() == reference_.size();
    if (!fit || reach_.size() != places_.size() || !within(places_, static_cast<int>(cells_)))
      Rcpp::stop("The result's arrays do not fit its cohorts.");
  }

  int count() const { return static_cast<int>(places_.size()); }
  int stretches() const { return stretches_; }

  // A function of the place's number, from 0.
  auto stretch(int number) const {
    const R_xlen_t start = (first_ + number) * cells_;
    return [from = reference_.begin() + start, to = own_.begin() + start, place = places_.begin(),
            share = reach_.begin(), of_reference = of_reference_](int i) {
      const int cell = place[i] - 1;
      return of_reference * from[cell] + share[i] * (to[cell] - from[cell]);
    };
  }

 private:
  Rcpp::NumericVector reference_;
  Rcpp::NumericVector own_;
  Rcpp::IntegerVector places_;
  Rcpp::NumericVector reach_;
  R_xlen_t cells_;
  int first_;
  int stretches_;
  double of_reference_;
};

void check_bins(const Rcpp::IntegerVector& rows, int height, const Rcpp::IntegerVector& bin, int bins) {
  if (rows.size() != bin.size() || !within(rows, height) || !within(bin, bins))
    Rcpp::stop("The bins do not fit the rows.");
}

}  // namespace

// `spec` is from stored_mixture().
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector mixed_cells(const Rcpp::List& spec) {
  const Mixture mixture(spec);
  const int count = mixture.count();
  Rcpp::NumericVector mixed = Rcpp::no_init(static_cast<R_xlen_t>(count) * mixture.stretches());
  double* values = mixed.begin();
  for (int stretch = 0; stretch < mixture.stretches(); ++stretch) {
    const auto value = mixture.stretch(stretch);
    for (int i = 0; i < count; ++i) *values++ = value(i);
  }
  return mixed;
}

// As weighted_sums() of mixed_cells(), with a column for each stretch, but with a `weight` for each of the
// `rows`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix mixed_sums(const Rcpp::List& spec, const Rcpp::NumericVector& weight,
                               const Rcpp::IntegerVector& rows, const Rcpp::IntegerVector& bin, int bins) {
  const Mixture mixture(spec);
  check_bins(rows, weight.size() == rows.size() ? mixture.count() : 0, bin, bins);
  Rcpp::NumericMatrix sums(bins, mixture.stretches());
  for (int stretch = 0; stretch < mixture.stretches(); ++stretch) {
    const auto value = mixture.stretch(stretch);
    double* column = sums.begin() + static_cast<R_xlen_t>(stretch) * bins;
    const int* next_bin = bin.begin();
    const double* next_weight = weight.begin();
    for (const int row : rows) column[*next_bin++ - 1] += value(row - 1) * *next_weight++;
  }
  return sums;
}

// Adds each of the `rows` of `values`, times its `weight`, to the row of the result that `bin` gives. Both
// count from 1, and the weights repeat down the rows of `values`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix weighted_sums(const Rcpp::NumericMatrix& values, const Rcpp::NumericVector& weight,
                                  const Rcpp::IntegerVector& rows, const Rcpp::IntegerVector& bin, int bins) {
  check_bins(rows, weight.size() > 0 ? values.nrow() : 0, bin, bins);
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
