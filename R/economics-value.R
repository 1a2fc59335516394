# Prices a result's ledger.

# A data frame of scenario, measure ("cost" or "health"), item, year, and the value `undiscounted` and as it counts.
# With `errors`, its attribute of that name holds monte_carlo_errors(), if the model simulates persons; for
# groups, see valued_groups().
valued_result <- function(result, valuation, horizon, errors = FALSE) {
  ledger <- result_ledger(result, horizon == "lifetime")
  check_groups(valuation, names(ledger$groups))
  value <- if (is.null(ledger$groups)) valued_ledger else valued_groups
  value(ledger, valuation, errors)
}

valued_ledger <- function(ledger, valuation, errors = FALSE) {
  check_valuation_fits(valuation, ledger)
  valuation$costs <- lapply(valuation$costs, fill_item, ledger, none = 0)
  valuation$utilities <- lapply(valuation$utilities, fill_item, ledger, none = 1)
  persons <- errors && !is.null(ledger$weights)
  arms <- lapply(ledger$scenarios, valued_scenario, ledger, valuation, persons)
  names(arms) <- ledger$scenarios
  valued <- bind_rows(lapply(arms, `[[`, "by_year"))
  if (persons) {
    by_person <- lapply(arms, `[[`, "by_person")
    attr(valued, "errors") <- monte_carlo_errors(by_person, ledger$weights, valuation$threshold)
  }
  valued
}

valued_scenario <- function(scenario, ledger, valuation, persons) {
  sum_item <- function(value_rows, items, measure) {
    discount <- discount_of(valuation, measure)
    asked <- items_detail(items, ledger)
    asked[c("disability", "jointly")] <- FALSE
    asked$force <- discount_force(discount)
    summed_item(value_rows, asked, discount, ledger, persons)
  }
  costs <- lapply(valuation$costs, function(cost) {
    price <- function(asked) priced_rows(cost, scenario, ledger, asked)
    sum_item(price, list(cost), "cost")
  })
  weigh <- function(asked) weighed_rows(valuation, scenario, ledger, asked)
  health <- sum_item(weigh, valuation$utilities, "health")

  items <- c(costs, list(health))
  labels <- c(names(costs), valuation$health)
  measures <- c(rep("cost", length(costs)), "health")
  column <- function(name) unlist(lapply(items, `[[`, name), use.names = FALSE)
  years <- ledger$start_year + seq_len(ledger$years) - 1L
  by_year <- list(
    scenario = rep(scenario, length(items) * ledger$years),
    measure = rep(measures, each = ledger$years),
    item = rep(labels, each = ledger$years),
    year = rep(years, length(items)),
    undiscounted = column("undiscounted"),
    value = column("value")
  )
  if (!persons) return(list(by_year = by_year))
  by_person <- lapply(list(cost = costs, health = list(health)), persons_values, scenario, ledger)
  list(by_year = by_year, by_person = by_person)
}

# One item's sums. `value_rows(asked)` gives a ledger's rows with their `value`.
summed_item <- function(value_rows, asked, discount, ledger, persons) {
  rows <- value_rows(asked)
  plain <- rows
  if (asked$force > 0 && !has_times(rows)) {
    plain <- value_rows(replace(asked, "force", 0))
  }
  sums <- list(
    undiscounted = sum_by_year(plain$value, plain, ledger$years, no_discount),
    value = sum_by_year(rows$value, rows, ledger$years, discount)
  )
  if (persons && has_times(rows)) {
    sums$by_person <- sum_by_person(rows$value, rows, length(ledger$weights), discount)
  }
  if (persons && length(rows[["cell"]]) > 0) {
    rows$value <- rows$value * discount_factor(rows$time, discount)
    sums$cells <- rows[c("cell", "amount", "value")]
  }
  sums
}

# Each person's value over all `items`. Their cells are shared out together, as that takes a pass through all lives.
persons_values <- function(items, scenario, ledger) {
  field <- function(name) Filter(length, lapply(items, `[[`, name))
  values <- field("by_person")
  cells <- field("cells")
  if (length(cells) > 0) {
    values <- c(values, list(ledger$share_out(scenario, bind_rows(cells))))
  }
  Reduce(`+`, values) %||% 0
}

has_times <- function(rows) !is.null(rows[["stop"]])

priced_rows <- function(cost, scenario, ledger, asked) {
  if (!scenario %in% (cost$scenario %||% scenario)) {
    return(list(time = 0, value = 0))
  }
  rows <- switch(cost$per,
    total = total_rows(cost, ledger),
    year = ledger$lived(scenario, cost$of, asked),
    ledger$counted(scenario, cost$per, cost$of, asked)
  )
  amount <- if (cost$per == "year" && !is.null(cost$of)) rows$with[[1]] else rows$amount
  rows$value <- amount * item_values(cost, rows, amount, scenario, ledger)
  rows
}

total_rows <- function(cost, ledger) {
  time <- if (is.null(cost$data[["year"]])) 0 else seq_len(ledger$years) - 1
  list(time = time, age = 0, sex = 1, amount = rep(1, length(time)))
}

# The years lived, weighed. More is better, so years of healthy life gained are DALYs averted.
weighed_rows <- function(valuation, scenario, ledger, asked) {
  is_background <- vapply(valuation$utilities, is_for_everyone, NA)
  own <- valuation$utilities[!is_background]
  of <- vapply(own, `[[`, "", "of", USE.NAMES = FALSE)
  asked$disability <- weighs_by_disability(valuation)
  asked$jointly <- valuation$combine == "multiply"
  rows <- ledger$lived(scenario, of, asked)
  years <- rows$amount
  share <- function(part) replace(part / years, years == 0, 0)
  utility <- function(item, amount) item_values(item, rows, amount, scenario, ledger)

  loss <- function(item, part) {
    share(part) * (1 - utility(item, part))
  }
  general <- Find(is_for_everyone, valuation$utilities)
  background <- if (is.null(general)) 1 else utility(general, years)
  losses <- Map(loss, own, rows$with)
  weight <- switch(valuation$combine,
    add = background * (1 - add_up(losses)),
    subtract = background - add_up(losses),
    multiply = background * multiplied_utility(losses, of, ledger$exclusive)
  )
  able <- if (asked$disability) years - rows$disabled else years
  rows$value <- able * weight
  rows
}

add_up <- function(vectors) Reduce(`+`, vectors, 0)

# Nobody is in two levels of one factor, so the losses in those add up first.
multiplied_utility <- function(losses, of, exclusive) {
  is_level <- of %in% names(exclusive)
  of[is_level] <- exclusive[of[is_level]]
  utility <- 1
  for (together in split(losses, of)) {
    utility <- utility * (1 - add_up(together))
  }
  utility
}

# The added `cost` and the `health` gained against the reference, which comes first, each named by scenario.
increments <- function(valued) {
  scenario <- in_order(valued$scenario)
  gains_in <- function(measure) {
    value <- valued$value * (valued$measure == measure)
    reference <- value[scenario == "reference"]
    by_scenario <- split(value - reference, scenario)
    gain <- vapply(by_scenario, sum, 0)
    # A rounding error must not decide what dominates.
    noise <- 1e-13 * sum(abs(reference))
    gain * (abs(gain) > noise)
  }
  list(cost = gains_in("cost"), health = gains_in("health"))
}

# A data frame of scenario, measure, `se` against the reference and `total_se` of the scenario's own total.
# `arms` has each scenario's `cost` and `health` by person.
monte_carlo_errors <- function(arms, weights, threshold) {
  arms <- lapply(arms, function(arm) {
    arm$net_benefit <- if (!is.null(threshold)) threshold * arm$health - arm$cost
    arm
  })
  error_of_total <- total_error_for(weights)
  blocks <- lapply(names(arms), function(scenario) {
    arm <- arms[[scenario]]
    differences <- if (scenario == "reference") lapply(arm, function(values) 0) else Map(`-`, arm, arms$reference)
    list(
      scenario = rep(scenario, length(arm)),
      measure = names(arm),
      se = vapply(differences, error_of_total, 0),
      total_se = vapply(arm, error_of_total, 0)
    )
  })
  bind_rows(blocks)
}

# With y a person's weighted value and m the mean per unit of weight w, the variance is that of sum(y - m w).
total_error_for <- function(weights) {
  n <- sum(weights > 0)
  people <- sum(weights)
  function(values) {
    if (n == 1) return(NA_real_)
    if (identical(values, 0)) return(0)
    residuals <- values - sum(values) / people * weights
    squares <- drop(crossprod(residuals))
    sqrt(squares * n / (n - 1))
  }
}
