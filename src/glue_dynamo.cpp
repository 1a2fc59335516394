// DYNAMO-HIA's files: the values of a plain XML table, as R's lists.
#include <Rcpp/Lightest>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "files/plain_xml.h"

namespace {

using hiasim::files::Element;

// All elements of one name.
struct Field {
  std::vector<int> rows;
  std::vector<double> numbers;
  std::vector<std::string> under_root;
  bool is_leaf = true;
};

// As as.numeric() reads it.
double number_in(std::string_view text) {
  const double number =
      hiasim::files::is_decimal(text) ? R_strtod(std::string(text).c_str(), nullptr) : NA_REAL;
  return std::isfinite(number) ? number : NA_REAL;
}

}  // namespace

// NULL unless the XML is plain. Else the name of its `root`, and its `fields`: for each name of an element,
// the `rows` (parents) that hold it, its `numbers`, the texts of those `under_root`, and whether each
// `is_leaf`.
// [[Rcpp::export(rng = false)]]
SEXP dynamo_plain_kernel(const std::string& xml) {
  const auto elements = hiasim::files::read_plain_xml(xml);
  if (!elements) return R_NilValue;
  std::map<std::string_view, Field> by_name;
  for (const Element& element : *elements) {
    Field& field = by_name[element.name];
    field.rows.push_back(element.parent);
    field.numbers.push_back(number_in(element.text));
    field.is_leaf = field.is_leaf && element.is_leaf;
    if (element.parent == 0 && element.is_leaf) field.under_root.emplace_back(element.text);
  }
  constexpr std::size_t kMostNames = 100;
  if (by_name.size() > kMostNames) return R_NilValue;
  Rcpp::List fields;
  for (const auto& [name, field] : by_name) {
    fields.push_back(
        Rcpp::List::create(Rcpp::Named("rows") = field.rows, Rcpp::Named("numbers") = field.numbers,
                           Rcpp::Named("under_root") = field.under_root,
                           Rcpp::Named("is_leaf") = field.is_leaf),
        std::string(name));
  }
  return Rcpp::List::create(Rcpp::Named("root") = std::string(elements->front().name),
                            Rcpp::Named("fields") = fields);
}
