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
#' of means. A simulation's Monte Carlo error is not shown.
#'
#' @param x For `hia_economics()`, the result of [hia_run()], [popmod_run()] or [pathway_run()], or of
#'   [hia_uncertainty()] with a `valuation`. For the others, an object from `hia_economics()`.
#' @param object An object from `hia_economics()`.
#' @param valuation An object from [hia_valuation()]. An uncertainty analysis has its own, and its own `horizon`.
#' @param horizon A string: `"run"` for everyone during the years of the run, or `"lifetime"` for the remaining lives of
#'   those alive at its start. A short horizon leaves out the later part of the years that a scenario saves.
#' @param threshold A numeric vector: what a unit of health is worth. `NULL` takes the valuation's.
#' @param level A number between 0 and 1: the share of the draws inside an interval.
#' @param by `NULL`, or for a run any of `"item"` and `"year"`.
#' @param row.names,optional,... Not used.
#' @return `hia_economics()` returns an object of class `hia_economics`. For `plot()`, see [plot.hia_economics()].
#'
#'   `summary()` returns a data frame in order of health: `scenario`; `cost` and `health`, discounted and against the
#'   reference; `status`; the `comparator` and the `icer` against it, `NA` unless efficient and not the cheapest; and
#'   `icer_reference`, the ratio against the reference, `NA` unless cost and health have the same sign.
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
  valued <- valued_result(x, valuation, check_choice(horizon, c("run", "lifetime")))
  new_object(
    c(list(valuation = valuation, horizon = horizon, valued = valued), lapply(increments(valued), t)), "hia_economics"
  )
}

#' @rdname hia_economics
#' @export
summary.hia_economics <- function(object, ...) {
  check_no_dots(...)
  object <- check_object(object, "hia_economics", "hia_economics()")
  icer_table(colMeans(object$cost), colMeans(object$health))
}

# `cost` and `health` are named by scenario, and against the reference.
icer_table <- function(cost, health) {
  table <- data.frame(scenario = names(cost), cost = unname(cost), health = unname(health), status = "efficient")
  table <- table[order(health, cost), ]
  cost <- table$cost
  health <- table$health
  no_better <- outer(cost, cost, `>=`) & outer(health, health, `<=`)
  beaten <- no_better & !t(no_better)
  table$status[c(FALSE, diff(cost) == 0 & diff(health) == 0)] <- "equal"
  table$status[rowSums(beaten) > 0] <- "dominated"
  repeat {
    frontier <- which(table$status == "efficient")
    icers <- diff(cost[frontier]) / diff(health[frontier])
    steeper <- which(diff(icers) < 0)
    if (length(steeper) == 0) break
    table$status[frontier[steeper + 1]] <- "extendedly dominated"
  }
  step <- match(seq_along(cost), frontier[-1])
  data.frame(
    table, comparator = table$scenario[frontier[step]], icer = icers[step],
    icer_reference = ifelse(cost * health > 0, cost / health, NA_real_), row.names = NULL
  )
}

#' @rdname hia_economics
#' @export
hia_net_benefit <- function(x, threshold = NULL, level = 0.95) {
  check_required()
  x <- check_object(x, "hia_economics", "hia_economics()")
  threshold <- threshold %||% x$valuation$threshold
  if (!is.numeric(threshold) || length(threshold) == 0 || !all(is.finite(threshold) & threshold >= 0)) {
    refuse_argument("threshold", "one or more numbers of at least 0", threshold)
  }
  ends <- interval_ends(level)
  bind_rows(lapply(as.numeric(threshold), function(worth) {
    benefit <- worth * x$health - x$cost
    means <- unname(colMeans(benefit))
    rows <- list(
      threshold = rep(worth, length(means)), scenario = colnames(benefit), net_benefit = means,
      best = means == max(means)
    )
    if (is.null(x$draws)) return(rows)
    limits <- unname(column_quantiles(benefit, ends))
    wins <- benefit == benefit[cbind(seq_len(nrow(benefit)), max.col(benefit, "first"))]
    c(rows, list(lower = limits[1, ], upper = limits[2, ], probability = unname(colMeans(wins / rowSums(wins)))))
  }))
}

#' @rdname hia_economics
#' @export
as.data.frame.hia_economics <- function(x, row.names = NULL, optional = FALSE, ..., # nolint: object_name_linter.
                                        by = NULL) {
  x <- check_object(x, "hia_economics", "hia_economics()")
  by <- check_choice(by, c("item", "year"), several = TRUE)
  if (length(by) == 0) {
    return(list2DF(c(if (!is.null(x$draws)) list(draw = rep(x$draws, each = ncol(x$cost))), list(
      scenario = rep(colnames(x$cost), nrow(x$cost)), cost = as.vector(t(x$cost)), health = as.vector(t(x$health))
    ))))
  }
  if (!is.null(x$draws)) abort("Draws keep no costs by item or year. Call hia_economics() on a run for those.")
  keys <- c("scenario", "measure", by)
  id <- group_ids(x$valued, keys)
  data.frame(x$valued[unique(id), keys], rowsum(x$valued[c("undiscounted", "value")], id), row.names = NULL)
}

#' @export
print.hia_economics <- function(x, ...) {
  x <- open_object(x)
  failed <- if (isTRUE(x$failed > 0)) paste0("; ", format_count(x$failed), " more failed")
  print_fields("A cost-effectiveness analysis", c(valuation_fields(x$valuation), list(
    Horizon = horizon_words(x$horizon),
    Draws = if (!is.null(x$draws)) paste0("the means of ", format_count(length(x$draws)), failed)
  )))
  table <- summary(x)
  shown <- cbind(
    "added cost" = format_count(table$cost), health = format_count(table$health),
    ICER = ifelse(is.na(table$icer), sub("efficient", "cheapest", table$status), format_count(table$icer))
  )
  if (!is.null(x$valuation$threshold)) {
    shown <- cbind(shown, "net benefit" = format_count(x$valuation$threshold * table$health - table$cost))
  }
  cat("\n")
  print_crossed(as.vector(shown), table$scenario[row(shown)], colnames(shown)[col(shown)])
  invisible(x)
}

# An uncertainty analysis has valued each of its draws, and knows where it keeps them.
economics_of_draws <- function(x) UseMethod("economics_of_draws")
