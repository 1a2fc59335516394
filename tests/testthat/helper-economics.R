item_totals <- function(economics, scenario = "reference") {
  items <- as.data.frame(economics, by = "item")
  stats::setNames(items$value, items$item)[items$scenario == scenario]
}

# The reference's discounted health under a valuation.
health_of <- function(result, ..., scenario = "reference") {
  totals <- item_totals(hia_economics(result, hia_valuation(...)), scenario)
  totals[[length(totals)]]
}
