# Prices a result's ledger.

# A data frame of scenario, measure ("cost" or "health"), item, year, and the value as it is and `discounted`.
valued_result <- function(result, valuation, horizon) {
  ledger <- result_ledger(result, horizon == "lifetime")
  check_valuation_fits(valuation, ledger)
  time <- seq_len(ledger$years) - 1L
  prices <- lapply(valuation$costs, item_values, ledger, absent = 0)
  utilities <- lapply(valuation$utilities, item_values, ledger, absent = 1)
  bind_rows(lapply(ledger$scenarios, function(scenario) {
    costs <- Map(function(cost, prices) yearly_cost(cost, prices, ledger, scenario), valuation$costs, prices)
    values <- unlist(c(costs, list(yearly_health(valuation, utilities, ledger, scenario))), use.names = FALSE)
    each <- function(cost, health) rep(c(rep_len(cost, length(costs)), health), each = ledger$years)
    list(
      scenario = rep(scenario, length(values)), measure = each("cost", "health"),
      item = each(as.character(names(costs)), valuation$health),
      year = rep_len(ledger$start_year + time, length(values)),
      undiscounted = values, value = values / (1 + each(valuation$discount_costs, valuation$discount_health))^time
    )
  }))
}

oldest_valued_age <- 200

# An array [age from 0, sex, year of the run], or with one layer if the item holds in all years.
item_values <- function(item, ledger, absent) {
  table <- item$data
  grid <- list(ages = 0:oldest_valued_age, sexes = ledger$sexes)
  years <- unique(table[["year"]])
  given <- fill_table(table, value_columns(table), grid, list(year = years %||% 0), absent = absent, below = absent)
  if (is.null(years)) return(given)
  layer <- match(ledger$start_year + seq_len(ledger$years) - 1, years, nomatch = length(years) + 1)
  array(c(given, rep(absent, prod(dim(given)[1:2]))), dim(given) + c(0, 0, 1))[, , layer, drop = FALSE]
}

# The sum by year of `counts` times the `values` of an item.
yearly_sum <- function(counts, values, years) {
  layer <- pmin(counts$time, dim(values)[3] - 1)
  at <- pmin(counts$age, oldest_valued_age) + 1 + nrow(values) * (counts$sex - 1 + ncol(values) * layer)
  sums <- rowsum(c(counts$amount * values[at], numeric(years)), c(counts$time, seq_len(years) - 1))
  sums[seq_len(years)]
}

yearly_cost <- function(cost, prices, ledger, scenario) {
  if (!scenario %in% (cost$scenario %||% scenario)) return(numeric(ledger$years))
  if (cost$per == "total") return(c(prices[1, 1, ], numeric(ledger$years))[seq_len(ledger$years)])
  yearly_sum(ledger$count(scenario, cost$per, cost$of, varies_by_age(cost)), prices, ledger$years)
}

# Signed so that more is better. Years of healthy life gained are DALYs averted.
yearly_health <- function(valuation, utilities, ledger, scenario) {
  items <- valuation$utilities
  everyone <- vapply(items, function(item) is.null(item$of), NA)
  background <- Reduce(`*`, utilities[everyone], array(1, c(oldest_valued_age + 1, length(ledger$sexes), 1)))
  years <- function(per, of, weights, by) {
    yearly_sum(ledger$count(scenario, per, of, any(vapply(by, varies_by_age, NA))), weights, ledger$years)
  }
  health <- years("year", NULL, background, items[everyone])
  if (weighs_by_disability(valuation)) return(health - years("disabled_year", NULL, background, NULL))
  for (i in which(!everyone)) {
    health <- health - years("year", items[[i]]$of, background * (1 - utilities[[i]]), c(items[i], items[everyone]))
  }
  health
}

weighs_by_disability <- function(valuation) valuation$health != "life_years" && length(valuation$utilities) == 0

check_valuation_fits <- function(valuation, ledger) {
  for (item in c(valuation$costs, valuation$utilities)) {
    check_item_fits(item, ledger)
    check_item_years(item, ledger)
  }
  if (weighs_by_disability(valuation) && !"disabled_year" %in% names(ledger$per)) {
    abort(
      "A pathway model has no disability weights. ",
      "Use health = \"life_years\", or \"qaly\" with the states' `utilities`."
    )
  }
  if ("disabled_year" %in% names(ledger$per)) warn_of_negative_utility(valuation$utilities, ledger$per$event)
}

warn_of_negative_utility <- function(utilities, diseases) {
  own <- Filter(function(item) any(item$of %in% diseases), utilities)
  loss <- vapply(own, function(item) 1 - min(item$data$utility), 0)
  worst <- utils::head(order(-loss), 2)
  if (sum(loss[worst]) <= 1) return(invisible())
  warn(
    "Losses of utility add up, so a year with ", quoted(vapply(own[worst], `[[`, "", "of")), " can count as less ",
    "than none. Check them, or leave out `utilities` to use the model's disability weights, which multiply."
  )
}

check_item_fits <- function(item, ledger) {
  refuse <- function(...) table_abort(item$data, ...)
  per <- item[["per"]] %||% "year"
  units <- c(setdiff(names(ledger$per), "disabled_year"), "total")
  if (!per %in% units) {
    refuse(" has per = ", quoted(per), ", which this kind of model does not count. Use ", quoted(units, "or"), ".")
  }
  if (!all(item$of %in% ledger$per[[per]])) {
    refuse(
      " is of ", quoted(item$of), ", whose ", per, "s the model does not count. Use ",
      quoted(ledger$per[[per]], "or", 30), "."
    )
  }
  unknown <- setdiff(item$scenario, ledger$scenarios)
  if (length(unknown) > 0) {
    refuse(
      " is for the scenario ", quoted(unknown), ", which was not run. Leave it out, or use ",
      quoted(ledger$scenarios, "or"), "."
    )
  }
}

check_item_years <- function(item, ledger) {
  years <- item$data[["year"]]
  if (is.null(years)) return(invisible())
  span <- ledger$start_year + c(0, ledger$years - 1)
  if (min(years) < span[1] || min(years) > span[2]) {
    table_abort(
      item$data, " starts in the year ", min(years), ", outside the run's ", span[1], " to ", span[2],
      ". Correct its `year`."
    )
  }
  if (item$per == "total" && max(years) > span[2]) {
    warn(attr(item$data, "label"), " goes on after ", span[2], ", where the run ends. Those years are not counted.")
  }
}

# The added `cost` and the `health` gained against the reference, which comes first, each named by scenario.
increments <- function(valued) {
  scenario <- in_order(valued$scenario)
  lapply(c(cost = "cost", health = "health"), function(measure) {
    value <- valued$value * (valued$measure == measure)
    gain <- vapply(split(value - value[scenario == "reference"], scenario), sum, 0)
    # A rounding error must not decide what dominates.
    gain * (abs(gain) > 1e-13 * sum(abs(value[scenario == "reference"])))
  })
}

# Rows like those of hia_impact(), for an uncertainty analysis.
economic_outcomes <- function(result, valuation, horizon) {
  gains <- lapply(increments(valued_result(result, valuation, horizon)), `[`, -1)
  names(gains) <- c("added_cost", health_measures[valuation$health, "measure"])
  if (!is.null(valuation$threshold)) gains$net_benefit <- valuation$threshold * gains[[2]] - gains[[1]]
  list(
    scenario = rep(names(gains[[1]]), length(gains)), measure = rep(names(gains), lengths(gains)),
    value = unlist(gains, use.names = FALSE)
  )
}
