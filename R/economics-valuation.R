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
#' | `"target"` | | Each person in the target group, once, whatever the `success`; each pathway patient |
#' | `"treated"` | | Each person whom the scenario reaches, once |
#' | `"treated"` | a treatment | Each pathway patient who ever starts it; without `of`, any of the scenario's |
#' | `"target_year"` | | Each year that the target group lives while it is in force; in PopMod, times its coverage |
#' | `"total"` | | The scenario as a whole: once in the run's first year, or in each `year` of the table |
#'
#' `"target"`, `"target_year"` and `"total"` need a `scenario`. Costs add up: someone with two diseases has
#' the costs of both, and the background costs. In PopMod, the share of a cohort that has been treated is the highest
#' coverage that it has had. Pathways have no `"target_year"`. The main model's years with a disease or with disability
#' are means of each year's two ends; see [hia_impact()].
#'
#' A policy with `above` or `below` treats only those whom they choose; see [hia_scenario()]. Migrants who join a cohort
#' after a policy has reached it share in the effect, but are not paid for per `"target"` or `"treated"`.
#'
#' @section What a value can go by:
#' A table can have any of these columns together.
#'
#' | Column | Models | Meaning |
#' |---|---|---|
#' | `age`, `sex` | all | Below the youngest age a cost is 0 and a utility 1. The oldest age holds for everyone older |
#' | `year` | all | A cost is paid in these calendar years only. A pathway's years count from 0 |
#' | `scenario` | all | A value for each scenario, `"reference"` included |
#' | `group` | main | A value for each population group |
#' | `state` | PopMod, pathways | A value for each living state. An event counts in the state that it leaves |
#' | `time` | pathways | The years in the present state from which the row holds, starting at 0 |
#' | any other | pathways | A covariate: a value for each category of the patients' column of that name |
#'
#' Someone whom no row fits is an error. For a value that holds while on a treatment, give the treatment as `of`.
#' A pathway's values by age, state, time or covariate need its event histories. In the other two models, the age on
#' 1 January holds for the whole year.
#'
#' @section Health:
#' * `"qaly"`: quality-adjusted life years. Without any `utilities`, a year counts as 1 minus the model's disability.
#' * `"daly"`: disability-adjusted life years averted. These are the years of life no longer lost, plus the fall in
#'   years lived with disability by the model's own weights. Years of life come from the projection itself, within the
#'   horizon, as in WHO-CHOICE; there is no standard life table and no age weighting.
#' * `"life_years"`: years lived, unweighted.
#'
#' With `utilities`, let `b` be the background utility and `u` those of a person's diseases, state and treatments. Any
#' that is not given is 1. A year then counts as:
#'
#' | `combine` | |
#' |---|---|
#' | `"add"` | `b * (1 - sum(1 - u))`: the losses add up, as shares of the background |
#' | `"subtract"` | `b - sum(1 - u)`: the losses add up, as decrements |
#' | `"multiply"` | `b * prod(u)` |
#'
#' To multiply, the main model takes diseases and risk factors to be independent within an age, sex and year.
#'
#' Utilities replace the model's disability weights, so a disease without a utility does not lower the quality of life.
#' With `disability = TRUE`, a year is also multiplied by 1 minus the disability that the model has from all causes
#' without a utility of their own. That includes the population's other disability, which a background utility from a
#' survey may reflect already.
#'
#' A pathway model has no disability, so it needs `utilities`. With 1 minus the disability weights, its QALYs gained
#' are DALYs averted. A warning names any state without a utility that follows one with a utility for good.
#'
#' @section Discounting:
#' With `"yearly"`, all that happens in year `t` of the run, counted from 0, is divided by `(1 + rate)^t`. The first
#' year is not discounted. Costs are in constant prices.
#'
#' With `"continuous"`, what happens at time `t` is multiplied by `exp(-rate * t)`. Give `log(1 + rate)` to agree with
#' `"yearly"` on each 1 January. Pathways and PopMod integrate this exactly; a pathway needs its event histories for
#' it. The main model takes each count to change at a constant rate within a year. A total cost falls at the start of
#' its year.
#'
#' @param cost,utility A number, or a data frame (see [hia_tables]) with the column `cost` or `utility`, any of the
#'   columns above, and optionally `lower` and `upper` or `se`. A negative cost is a saving or revenue. A utility runs
#'   from 0 to 1.
#' @param per A string: `"year"`, `"event"`, `"death"`, `"target"`, `"treated"`, `"target_year"` or `"total"`.
#' @param of A string: the disease, state or treatment. `NULL` for everyone.
#' @param scenario A character vector: the scenarios that have this cost. `NULL` for all, with the reference; per
#'   `"treated"`, for all that treat anyone.
#' @param name A string for the item in results, or `NULL` to make one up.
#' @param costs,utilities Lists of objects from `hia_cost()` and `hia_utility()`.
#' @param health A string: `"qaly"`, `"daly"` or `"life_years"`.
#' @param discount_costs,discount_health Numbers from 0 to 0.5: the yearly rates, such as 0.03 for 3%.
#' @param threshold `NULL`, or a number: what a unit of health is worth, which adds the net benefit to the results.
#' @param currency `NULL`, or a string for the axes of plots.
#' @param discounting A string: `"yearly"` or `"continuous"`.
#' @param combine A string: `"add"`, `"subtract"` or `"multiply"`.
#' @param disability `TRUE` or `FALSE`: whether causes without a utility keep their disability weights. `NULL` is
#'   `FALSE`, with a warning that names any such causes.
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
#'
#' # For a pathway: the first three months after a stroke are the worst
#' hia_valuation(
#'   hia_cost(data.frame(time = c(0, 0.25), cost = c(60000, 4000)), of = "stroke"),
#'   list(
#'     hia_utility(data.frame(age = c("0-74", "75+"), utility = c(0.85, 0.75))),
#'     hia_utility(data.frame(time = c(0, 0.25), utility = c(0.4, 0.7)), of = "stroke"),
#'     hia_utility(0.98, of = "warfarin")
#'   ),
#'   discounting = "continuous", combine = "multiply"
#' )
#' @export
hia_valuation <- function(costs = list(), utilities = list(), health = "qaly", discount_costs = 0.03,
                          discount_health = 0.03, threshold = NULL, currency = NULL, discounting = "yearly",
                          combine = "add", disability = NULL) {
  fields <- list(
    costs = named_items(costs, "hia_cost", "costs"),
    utilities = named_items(utilities, "hia_utility", "utilities"),
    health = check_choice(health, rownames(health_measures)),
    discount_costs = check_number(discount_costs, 0, 0.5),
    discount_health = check_number(discount_health, 0, 0.5),
    threshold = if (!is.null(threshold)) check_number(threshold, 0),
    currency = if (!is.null(currency)) check_string(currency),
    discounting = check_choice(discounting, c("yearly", "continuous")),
    combine = check_choice(combine, c("add", "subtract", "multiply")),
    disability = if (is.null(disability)) NA else check_flag(disability)
  )
  has_utilities <- length(fields$utilities) > 0
  if (has_utilities && health != "qaly") {
    abort("`utilities` weigh QALYs, and `health` is ", quoted(health), ". Leave them out, or use health = \"qaly\".")
  }
  if (!has_utilities && identical(disability, health == "life_years")) {
    abort(
      "`disability` says whether the model's weights count beside `utilities`, and there are none. ",
      "Leave it out: health = \"life_years\" has no weights, and the others have the model's."
    )
  }
  new_object(fields, "hia_valuation")
}

#' @export
from_format_1.hia_valuation <- function(x) {
  x[c("discounting", "combine", "disability")] <- list("yearly", "add", NA)
  x
}

health_measures <- data.frame(
  measure = c("qalys_gained", "dalys_averted", "discounted_life_years_gained"),
  words = c("QALYs gained", "DALYs averted", "life years gained"),
  unit = c("QALY", "DALY averted", "life year"),
  row.names = c("qaly", "daly", "life_years")
)

named_items <- function(items, class, argument) {
  items <- check_objects(items, class, paste0(class, "()"), argument)
  labels <- vapply(items, `[[`, "", "name", USE.NAMES = FALSE)
  twice <- labels[duplicated(labels)]
  if (length(twice) > 0) {
    advice <- if (class == "hia_cost") "Keep one, or give each a `name`." else "Keep one."
    abort("`", argument, "` has ", quoted(twice[1]), " twice. ", advice)
  }
  stats::setNames(items, labels)
}

#' @rdname hia_valuation
#' @export
hia_cost <- function(cost, per = "year", of = NULL, scenario = NULL, name = NULL) {
  check_required()
  per <- check_choice(per, c("year", "event", "death", target_units, "total"))
  if (!is.null(of)) of <- check_string(of)
  check_cost_scope(per, of)
  check_cost_scenario(per, scenario)
  name <- name %||% cost_name(per, of, scenario)
  name <- check_string(name)
  label <- paste("The cost", quoted(name))
  table <- item_table(cost, label, c(cost = "real"), per, of)
  lowest <- min(table$cost, table[["lower"]], na.rm = TRUE)
  if (lowest >= 0) {
    attr(table, "kinds")[["cost"]] <- "nonnegative"
  }
  fields <- list(name = enc2utf8(name), per = per, of = of, scenario = scenario, data = table)
  new_input(fields, "hia_cost")
}

cost_name <- function(per, of, scenario) {
  subject <- of %||% if (per == "year" && is.null(scenario)) "background"
  unit <- if (per == "total") "in total" else paste("per", per)
  scope <- if (!is.null(scenario)) paste("for", listed(scenario))
  paste(c(subject, unit, scope), collapse = " ")
}

check_cost_scope <- function(per, of) {
  if (per == "event" && is.null(of)) {
    abort("A cost with per = \"event\" needs `of`: the disease, state or treatment.")
  }
  if (!per %in% c("year", "event", "treated") && !is.null(of)) {
    abort("A cost with per = ", quoted(per), " takes no `of`. Leave it out.")
  }
}

check_cost_scenario <- function(per, scenario) {
  if (is.null(scenario)) {
    if (per %in% c("target", "target_year", "total")) {
      abort("A cost with per = ", quoted(per), " is that of an intervention. Give its `scenario`.")
    }
  } else if (!is.character(scenario) || length(scenario) == 0 || anyNA(scenario)) {
    refuse_argument("scenario", "the names of scenarios", scenario)
  }
}

#' @rdname hia_valuation
#' @export
hia_utility <- function(utility, of = NULL) {
  check_required()
  if (!is.null(of)) of <- check_string(of)
  name <- enc2utf8(of %||% "background")
  label <- paste("The utility", quoted(name))
  table <- item_table(utility, label, c(utility = "proportion"), "year", of)
  fields <- list(name = name, of = of, data = table)
  new_input(fields, "hia_utility")
}

valuation_items <- function(valuation) {
  unname(c(valuation$costs, valuation$utilities))
}

is_for_everyone <- function(item) is.null(item$of)

weighs_by_disability <- function(valuation) {
  if (length(valuation$utilities) > 0) isTRUE(valuation$disability) else valuation$health != "life_years"
}

#' @export
as.data.frame.hia_valuation <- function(x, ...) {
  x <- open_object(x)
  items <- valuation_items(x)
  values <- lapply(items, function(item) item$data[[value_columns(item$data)]])
  counts <- lengths(x[c("costs", "utilities")])
  data.frame(
    type = rep(c("cost", "utility"), counts),
    item = vapply(items, `[[`, "", "name"),
    min = vapply(values, min, 0),
    max = vapply(values, max, 0)
  )
}

#' @export
summary.hia_valuation <- function(object, ...) {
  object <- open_object(object)
  as.data.frame(object)
}

#' @export
print.hia_valuation <- function(x, ...) {
  x <- open_object(x)
  utilities <- names(x$utilities)
  items <- list(
    Costs = listed(names(x$costs)),
    Utilities = if (length(utilities) > 0) listed(utilities)
  )
  print_fields("A valuation", c(items, valuation_fields(x)))
  invisible(x)
}

valuation_fields <- function(valuation) {
  combined <- c(add = "", subtract = ", with losses of utility subtracted", multiply = ", with utilities multiplied")
  weights <- if (length(valuation$utilities) > 0) "also " else ""
  weights <- if (weighs_by_disability(valuation)) paste0(", ", weights, "by the model's disability")
  costs <- label_percent(valuation$discount_costs)
  health <- label_percent(valuation$discount_health)
  manner <- if (valuation$discounting == "continuous") ", continuously"
  threshold <- valuation$threshold
  list(
    Health = paste0(health_measures[valuation$health, "words"], combined[[valuation$combine]], weights),
    Discounting = paste0("costs ", costs, " and health ", health, " a year", manner),
    Threshold = if (!is.null(threshold)) threshold_words(threshold, valuation)
  )
}

threshold_words <- function(threshold, valuation) {
  paste(format_count(threshold), threshold_unit(valuation))
}

threshold_unit <- function(valuation) {
  words <- c(valuation$currency, "per", health_measures[valuation$health, "unit"])
  paste(words, collapse = " ")
}
