#' Costs, utilities and discounting
#'
#' `hia_cost()` and `hia_utility()` each describe one item. `hia_valuation()` gathers them with the discount rates, for
#' [hia_economics()], [hia_uncertainty()] and [hia_sensitivity()]. It serves all three models.
#'
#' @section What a cost is paid for:
#' | `per` | `of` | Paid for |
#' |---|---|---|
#' | `"year"` | `NULL` | Each year lived: background costs |
#' | `"year"` | a disease | Each year lived with it, cured or not |
#' | `"year"` | a state | Each year in a level such as `"smoking: current"`, or in a PopMod or pathway state |
#' | `"year"` | a treatment | Each year on a pathway treatment |
#' | `"event"` | a disease | Each new case, acutely fatal ones included |
#' | `"event"` | a state or treatment | Each entry into a pathway state, the first included, or start of a treatment |
#' | `"death"` | | Each death |
#' | `"target"` | | Each person in the scenario's target group, once, when it reaches them; each pathway patient |
#' | `"target_year"` | | Each year that they live while it is in force; in PopMod, times its coverage |
#' | `"total"` | | The scenario as a whole: once in the first year, or in each `year` of the table |
#'
#' The last three are the costs of an intervention, and need a `scenario`. The target group is paid for whatever the
#' scenario's `success`. Costs add up: someone with two diseases has the costs of both, and the background costs.
#' PopMod has no `"target"`, and pathways no `"target_year"`. The main model's years with a disease or with disability
#' are means of each year's two ends; see [hia_impact()].
#'
#' A table's items are zero, or a utility 1, below its youngest age, and its oldest age's value holds for everyone
#' older. With a column `year`, a cost is paid in those calendar years only; a pathway's years count from 0. Pathway
#' items by age need the event histories, and cannot be of a treatment or in a scenario with prevention.
#'
#' @section Health:
#' * `"qaly"`: quality-adjusted life years. A year lived counts as `b * (1 - sum(1 - u))`, where `b` is the background
#'   utility at that age and the sum is over the `u` of the person's diseases or state. Either is 1 if not given.
#'   Without any `utilities`, a year counts as 1 minus the model's disability.
#' * `"daly"`: disability-adjusted life years averted. These are the years of life no longer lost, plus the fall in
#'   years lived with disability by the model's own weights. Years of life come from the projection itself, within the
#'   horizon, as in WHO-CHOICE; there is no standard life table and no age weighting.
#' * `"life_years"`: years lived, unweighted.
#'
#' A pathway model has no disability, so it needs `utilities`. With 1 minus the disability weights, its QALYs gained
#' are DALYs averted.
#'
#' @section Discounting:
#' All that happens in year `t` of the run, counted from 0, is divided by `(1 + rate)^t`. The first year is not
#' discounted. Costs are in constant prices.
#'
#' @param cost,utility A number, or a data frame (see [hia_tables]) with the column `cost` or `utility`, and optionally
#'   `age`, `sex`, and `lower` and `upper` or `se`; a cost also `year`. A negative cost is a saving or revenue. A
#'   utility runs from 0 to 1.
#' @param per A string: `"year"`, `"event"`, `"death"`, `"target"`, `"target_year"` or `"total"`.
#' @param of A string: the disease, state or treatment. `NULL` for everyone.
#' @param scenario A character vector: the scenarios that have this cost. `NULL` for all, with the reference.
#' @param name A string for the item in results, or `NULL` to make one up.
#' @param costs,utilities Lists of objects from `hia_cost()` and `hia_utility()`.
#' @param health A string: `"qaly"`, `"daly"` or `"life_years"`.
#' @param discount_costs,discount_health Numbers from 0 to 0.5: the yearly rates, such as 0.03 for 3%.
#' @param threshold `NULL`, or a number: what a unit of health is worth, which adds the net benefit to the results.
#' @param currency `NULL`, or a string for the axes of plots.
#' @return An object of class `hia_cost`, `hia_utility` or `hia_valuation`. A valuation's `as.data.frame()` and
#'   `summary()` give a row for each item, with its range, which `plot()` draws.
#' @examples
#' # Illustrative figures
#' hia_valuation(
#'   costs = list(
#'     hia_cost(data.frame(cost = 2400, se = 300), per = "year", of = "ihd"),
#'     hia_cost(9000, per = "event", of = "ihd"),
#'     hia_cost(data.frame(age = c("0-64", "65+"), cost = c(2000, 7000)), per = "year"),
#'     hia_cost(data.frame(year = 2025:2029, cost = 5e6), per = "total", scenario = "tax")
#'   ),
#'   utilities = list(hia_utility(0.85, of = "ihd")),
#'   discount_costs = 0.03, discount_health = 0.015, threshold = 50000, currency = "EUR"
#' )
#' @export
hia_valuation <- function(costs = list(), utilities = list(), health = "qaly", discount_costs = 0.03,
                          discount_health = 0.03, threshold = NULL, currency = NULL) {
  fields <- list(
    costs = named_items(costs, "hia_cost", "costs"), utilities = named_items(utilities, "hia_utility", "utilities"),
    health = check_choice(health, rownames(health_measures)),
    discount_costs = check_number(discount_costs, 0, 0.5), discount_health = check_number(discount_health, 0, 0.5),
    threshold = if (!is.null(threshold)) check_number(threshold, 0),
    currency = if (!is.null(currency)) check_string(currency)
  )
  if (health != "qaly" && length(fields$utilities) > 0) {
    abort("`utilities` weigh QALYs, and `health` is ", quoted(health), ". Leave them out, or use health = \"qaly\".")
  }
  new_object(fields, "hia_valuation")
}

health_measures <- data.frame(
  measure = c("qalys_gained", "dalys_averted", "discounted_life_years_gained"),
  words = c("QALYs gained", "DALYs averted", "life years gained"), unit = c("QALY", "DALY averted", "life year"),
  row.names = c("qaly", "daly", "life_years")
)

named_items <- function(items, class, argument) {
  items <- check_objects(items, class, paste0(class, "()"), argument)
  names(items) <- vapply(items, `[[`, "", "name")
  twice <- names(items)[duplicated(names(items))]
  if (length(twice) == 0) return(items)
  advice <- if (class == "hia_cost") "Keep one, or give each a `name`." else "Keep one."
  abort("`", argument, "` has ", quoted(twice[1]), " twice. ", advice)
}

#' @rdname hia_valuation
#' @export
hia_cost <- function(cost, per = "year", of = NULL, scenario = NULL, name = NULL) {
  check_required()
  check_choice(per, c("year", "event", "death", intervention_units))
  check_cost_scope(per, of, scenario)
  name <- name %||% paste(c(
    of %||% if (per == "year" && is.null(scenario)) "background", if (per == "total") "in total" else paste("per", per),
    if (!is.null(scenario)) paste("for", listed(scenario))
  ), collapse = " ")
  label <- paste("The cost", quoted(check_string(name)))
  table <- item_table(cost, label, c(cost = "real"), c(year = "whole"), if (per != "total") c("age", "sex"))
  lowest <- min(table$cost, table[["lower"]], na.rm = TRUE)
  if (lowest >= 0) attr(table, "kinds")[["cost"]] <- "nonnegative"
  new_input(list(name = enc2utf8(name), per = per, of = of, scenario = scenario, data = table), "hia_cost")
}

check_cost_scope <- function(per, of, scenario) {
  refuse <- function(...) abort("A cost with per = ", quoted(per), ...)
  if (!is.null(of)) check_string(of)
  if (per == "event" && is.null(of)) refuse(" needs `of`: the disease, state or treatment.")
  if (!per %in% c("year", "event") && !is.null(of)) refuse(" takes no `of`. Leave it out.")
  if (per %in% intervention_units && is.null(scenario)) refuse(" is that of an intervention. Give its `scenario`.")
  named <- all(is.character(scenario), length(scenario) > 0, !anyNA(scenario))
  if (!is.null(scenario) && !named) refuse_argument("scenario", "the names of scenarios", scenario)
}

#' @rdname hia_valuation
#' @export
hia_utility <- function(utility, of = NULL) {
  check_required()
  name <- if (is.null(of)) "background" else enc2utf8(check_string(of))
  table <- item_table(utility, paste("The utility", quoted(name)), c(utility = "proportion"))
  new_input(list(name = name, of = of, data = table), "hia_utility")
}

item_table <- function(x, label, column, ...) {
  table <- number_or_table(x, label, column, ...)
  warn_of_early_end(label, max(row_spans(table)$to))
  table
}

varies_by_age <- function(item) any(row_spans(item$data)$from > 0)

#' @export
as.data.frame.hia_valuation <- function(x, ...) {
  x <- open_object(x)
  items <- unname(c(x$costs, x$utilities))
  range_of <- function(end) vapply(items, function(item) end(item$data[[value_columns(item$data)]]), 0)
  data.frame(
    type = rep(c("cost", "utility"), c(length(x$costs), length(x$utilities))), item = vapply(items, `[[`, "", "name"),
    min = range_of(min), max = range_of(max)
  )
}

#' @export
summary.hia_valuation <- function(object, ...) as.data.frame(object)

#' @export
print.hia_valuation <- function(x, ...) {
  x <- open_object(x)
  print_fields("A valuation", c(
    list(Costs = listed(names(x$costs)), Utilities = if (length(x$utilities) > 0) listed(names(x$utilities))),
    valuation_fields(x)
  ))
  invisible(x)
}

valuation_fields <- function(valuation) {
  weights <- if (weighs_by_disability(valuation)) ", by the model's disability"
  rates <- vapply(valuation[c("discount_costs", "discount_health")], label_percent, "")
  list(
    Health = paste0(health_measures[valuation$health, "words"], weights),
    Discounting = paste("costs", rates[[1]], "and health", rates[[2]], "a year"),
    Threshold = if (!is.null(valuation$threshold)) paste(format_count(valuation$threshold), threshold_unit(valuation))
  )
}

threshold_unit <- function(valuation) {
  paste(c(valuation$currency, "per", health_measures[valuation$health, "unit"]), collapse = " ")
}
