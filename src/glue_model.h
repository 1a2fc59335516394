// The main model between R's lists of arrays and the core's structs. Arrays run by age, then sex.
#pragma once

#include <cstddef>
#include <vector>

#include "estimate/estimate.h"
#include "glue.h"

namespace hiasim::glue {

inline bool has(const Rcpp::List& list, const char* name) {
  return list.containsElementNamed(name) && Rf_isNull(list[name]) == FALSE;
}

inline std::vector<double> numbers(const Rcpp::List& list, const char* name) {
  return has(list, name) ? Rcpp::as<std::vector<double>>(list[name]) : std::vector<double>();
}

// One stratum's entries of an array whose further dimensions follow age and sex.
inline std::vector<double> slice(const std::vector<double>& array, std::size_t stratum, std::size_t strata) {
  std::vector<double> values;
  values.reserve(array.size() / strata);
  for (std::size_t i = stratum; i < array.size(); i += strata) values.push_back(array[i]);
  return values;
}

// By stratum; empty where `spec` holds no prevalence, mean or records.
std::vector<Distribution> distributions(const Rcpp::List& spec, int strata);

// `spec` is from kernel_inputs(), and `parameters` from estimate_parameters().
Inputs inputs(const Rcpp::List& spec);
Model model(const Rcpp::List& spec, const Rcpp::List& parameters);

}  // namespace hiasim::glue
