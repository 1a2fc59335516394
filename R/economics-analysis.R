#' Cost-effectiveness
#'
#' `hia_economics()` values a run, or gathers the values of an uncertainty analysis. `hia_net_benefit()` compares the
#' scenarios at any threshold. [hia_valuation()] defines the costs, the health measures and the discounting.
#'
#' The scenarios are taken as alternatives, of which one is chosen; the reference is one of them. A scenario is
#' **dominated** if another gives at least its health for at most its cost, and is better in one of the two. It is
#' **extendedly dominated** if a mix of two others is: its ICER is above that of the next, more effective one. The rest
#' are **efficient**, and each has its ICER (added cost over health gained) against the efficient one before it. A
#' scenario with exactly the cost and health of an earlier one is **equal** to it.
#'
#' The net benefit is `threshold * health - cost`. With draws, costs and health are their means, so an ICER is a ratio
#' of means.
#'
#' A pathway run that kept its event histories has Monte Carlo standard errors, from each patient's own costs and
#' health. They take the patients as a random sample, as in [hia_impact()][hia_impact.pathway_result()].
#'
#' By population group, each group has its own costs and health. A total cost without a column `group` is shared by
#' population. [hia_equity()] asks instead who bears the opportunity cost.
#'
#' The acceptability curve is the `probability` of `hia_net_benefit()` over a range of thresholds. The acceptability
#' frontier is its rows that are `best`.
#'
#' @param x For `hia_economics()`, the result of [hia_run()], [popmod_run()] or [pathway_run()], or of
#'   [hia_uncertainty()] with a `valuation`. For the others, an object from `hia_economics()`.
#' @param object An object from `hia_economics()`.
#' @param valuation An object from [hia_valuation()]. An uncertainty analysis has its own, and its own `horizon`.
#' @param horizon A string: `"run"` for everyone during the years of the run, or `"lifetime"` for the remaining lives of
#'   those alive at its start. A short horizon leaves out the later part of the years that a scenario saves.
#' @param threshold A numeric vector: what a unit of health is worth. `NULL` takes the valuation's.
#' @param level A number between 0 and 1: the share of the draws inside an interval.
#' @param by `NULL` or `"group"`. For `as.data.frame()` of a run, any of `"item"`, `"year"` and `"group"`.
#' @param totals `TRUE` for each scenario's own totals, instead of the differences from the reference.
#' @param row.names,optional,... Not used.
#' @return `hia_economics()` returns an object of class `hia_economics`. For `plot()`, see [plot.hia_economics()].
#'
#'   `summary()` returns a data frame in order of health: `scenario`; `cost` and `health`, discounted and against the
#'   reference; `status`; the `comparator` and the `icer` against it, `NA` unless efficient and not the cheapest; and
#'   `icer_reference`, the ratio against the reference, `NA` unless cost and health have the same sign. A pathway
#'   run adds `cost_se` and `health_se`. With `totals`, it returns `scenario`, `measure` (`"cost"` or `"health"`) and
#'   `value`; for a pathway run also `se`, and with draws `lower` and `upper`.
#'
#'   `as.data.frame()` returns `scenario`, `cost` and `health` against the reference, by `draw` if there are draws.
#'   With `by`, it returns each scenario's own totals instead: `scenario`, `measure` (`"cost"` or `"health"`), the `by`
#'   columns, `undiscounted` and the discounted `value`. For DALYs, health is then the years of healthy life.
#'
#'   `hia_net_benefit()` returns a data frame of `threshold`, `scenario`, `net_benefit` and whether that is the `best`.
#'   With draws it adds `lower`, `upper` and the `probability` of being best, for which ties are shared.
#' @examples
#' example <- hia_example("smoking")
#' valuation <- hia_valuation(list(
#'   hia_cost(3000, per = "year", of = "copd"),
#'   hia_cost(4e9, per = "total", scenario = "tax"),
#'   hia_cost(10, per = "target", scenario = "quit support")
#' ))
#' result <- hia_run(example$model, example$scenarios, years = 10, follow_up = FALSE)
#' economics <- hia_economics(result, valuation)
#' economics
#' hia_net_benefit(economics, threshold = c(0, 20000))
#' as.data.frame(economics, by = "item")
#' @export
hia_economics <- function(x, valuation = NULL, horizon = "run") {
  check_required()
  if (inherits(x, "hia_uncertainty")) {
    if (!is.null(valuation) || !missing(horizon)) {
      abort("Draws keep only the values that they were made with. Give `valuation` and `horizon` to hia_uncertainty().")
    }
    return(economics_of_draws(x))
  }
  valuation <- check_object(valuation, "hia_valuation", "hia_valuation()")
  horizon <- check_choice(horizon, c("run", "lifetime"))
  valued <- valued_result(x, valuation, horizon, errors = TRUE)
  gains <- increments(valued)
  fields <- list(
    valuation = valuation,
    horizon = horizon,
    valued = valued,
    cost = t(gains$cost),
    health = t(gains$health),
    errors = attr(valued, "errors"),
    by_group = group_increments(valued),
    groups = attr(valued, "groups")
  )
  new_object(fields, "hia_economics")
}

# An uncertainty analysis has valued each of its draws, and knows where it keeps them. `cost` and `health` are matrices
# of draws by scenarios, against the reference; `totals` has the two of each scenario's own. With population groups,
# `by_group` has the two as arrays [draw, scenario, group], and `groups` is as in valued_groups().
economics_of_draws <- function(x) UseMethod("economics_of_draws")

#' @rdname hia_economics
#' @export
summary.hia_economics <- function(object, ..., by = NULL, totals = FALSE, level = 0.95) {
  check_no_dots(...)
  object <- open_object(object)
  ends <- interval_ends(level)
  if (!check_flag(totals)) return(by_economic_group(object, by, compared_scenarios))
  if (!is.null(by)) {
    abort("`totals` are for everyone. For a run's totals by group, use as.data.frame(x, by = \"group\").")
  }
  if (is.null(object$draws)) totals_of_run(object) else totals_of_draws(object, ends)
}

compared_scenarios <- function(x) {
  table <- icer_table(colMeans(x$cost), colMeans(x$health))
  if (!is.null(x$errors)) {
    table$cost_se <- errors_for(x, table$scenario, "cost")$se
    table$health_se <- errors_for(x, table$scenario, "health")$se
  }
  table
}

errors_for <- function(x, scenario, measure) {
  wanted <- paste(measure, scenario)
  rows <- match(wanted, paste(x$errors$measure, x$errors$scenario))
  x$errors[rows, ]
}

totals_of_run <- function(x) {
  totals <- summed_by(x$valued, c("scenario", "measure"))
  totals$undiscounted <- NULL
  if (!is.null(x$errors)) {
    totals$se <- errors_for(x, totals$scenario, totals$measure)$total_se
  }
  totals
}

totals_of_draws <- function(x, ends) {
  if (is.null(x$totals)) {
    abort("These draws are from an earlier release, which kept only differences. Run hia_uncertainty() again.")
  }
  blocks <- lapply(colnames(x$cost), function(scenario) {
    draws <- cbind(x$totals$cost[, scenario], x$totals$health[, scenario])
    limits <- column_quantiles(draws, ends)
    data.frame(
      scenario = scenario,
      measure = c("cost", "health"),
      value = colMeans(draws),
      lower = limits[1, ],
      upper = limits[2, ]
    )
  })
  bind_rows(blocks)
}

summed_by <- function(valued, keys) {
  id <- group_ids(valued, keys)
  sums <- rowsum(valued[c("undiscounted", "value")], id)
  data.frame(valued[unique(id), keys], sums, row.names = NULL)
}

#' @rdname hia_economics
#' @export
hia_net_benefit <- function(x, threshold = NULL, level = 0.95, by = NULL) {
  check_required()
  x <- check_object(x, "hia_economics", "hia_economics()")
  threshold <- threshold %||% x$valuation$threshold
  usable <- is.numeric(threshold) && all(is.finite(threshold) & threshold >= 0)
  if (!usable || length(threshold) == 0) {
    refuse_argument("threshold", "one or more numbers of at least 0", threshold)
  }
  ends <- interval_ends(level)
  by_economic_group(x, by, function(x) {
    blocks <- lapply(as.numeric(threshold), net_benefit_rows, x, ends)
    bind_rows(blocks)
  })
}

net_benefit_rows <- function(threshold, x, ends) {
  benefit <- unname(threshold * x$health - x$cost)
  means <- colMeans(benefit)
  rows <- list(
    threshold = rep(threshold, length(means)),
    scenario = colnames(x$cost),
    net_benefit = means,
    best = means == max(means)
  )
  if (is.null(x$draws)) return(rows)
  limits <- column_quantiles(benefit, ends)
  winner <- max.col(benefit, "first")
  highest <- benefit[cbind(seq_along(winner), winner)]
  wins <- benefit == highest
  rows$lower <- limits[1, ]
  rows$upper <- limits[2, ]
  rows$probability <- colMeans(wins / rowSums(wins))
  rows
}

#' @rdname hia_economics
#' @export
as.data.frame.hia_economics <- function(x, row.names = NULL, optional = FALSE, ..., # nolint: object_name_linter.
                                        by = NULL) {
  x <- open_object(x)
  by <- check_choice(by, c("item", "year", "group"), several = TRUE)
  if (length(by) == 0) return(gains_table(x))
  if ("group" %in% by) check_has_groups(x)
  if (!is.null(x$draws)) {
    abort(
      "Draws keep no costs by item or year. Call hia_economics() on a run for those. ",
      "For their gains by group, use summary(x, by = \"group\")."
    )
  }
  summed_by(x$valued, c("scenario", "measure", by))
}

gains_table <- function(x) {
  scenarios <- colnames(x$cost)
  columns <- list(
    draw = rep(x$draws, each = length(scenarios)),
    scenario = rep(scenarios, nrow(x$cost)),
    cost = c(t(x$cost)),
    health = c(t(x$health))
  )
  list2DF(Filter(length, columns))
}

#' @export
print.hia_economics <- function(x, ...) {
  x <- open_object(x)
  fields <- valuation_fields(x$valuation)
  fields$Horizon <- horizon_words(x$horizon)
  if (!is.null(x$draws)) {
    failed <- if (x$failed > 0) paste0("; ", format_count(x$failed), " more failed")
    fields$Draws <- paste0("the means of ", format_count(length(x$draws)), failed)
  }
  if (!is.null(x$errors)) {
    fields$`In brackets` <- "Monte Carlo standard errors"
  }
  print_fields("A cost-effectiveness analysis", fields)
  table <- summary(x)
  shown <- economics_cells(table, x$valuation$threshold)
  rows <- table$scenario[row(shown)]
  columns <- colnames(shown)[col(shown)]
  cat("\n")
  print_crossed(as.vector(shown), rows, columns)
  invisible(x)
}

economics_cells <- function(table, threshold) {
  with_error <- function(value, se) {
    text <- format_count(value)
    if (is.null(se)) text else paste0(text, " (", format_count(se), ")")
  }
  status <- sub("efficient", "cheapest", table$status)
  cbind(
    "added cost" = with_error(table$cost, table[["cost_se"]]),
    health = with_error(table$health, table[["health_se"]]),
    ICER = ifelse(is.na(table$icer), status, format_count(table$icer)),
    "net benefit" = if (!is.null(threshold)) format_count(threshold * table$health - table$cost)
  )
}
