#' Intervals and draws
#'
#' Methods for the result of [hia_uncertainty()].
#'
#' @param x,object An object from [hia_uncertainty()].
#' @param level A number between 0 and 1: the share of the draws inside the interval.
#' @param by `NULL` for totals, or `"year"`, which has the measures of [hia_impact()] only.
#' @param cumulative `TRUE` to add up each draw's years so far.
#' @param row.names,optional,... Not used.
#' @return `summary()` returns a data frame with the columns `scenario`, `year` if asked for, `measure`, `disease`,
#'   `estimate` (at the stated inputs), the `mean`, `median` and `sd` of the draws, their quantiles `lower` and `upper`,
#'   and, for totals, `se`: the Monte Carlo error of one simulation (`NA` where it is not
#'   known). `as.data.frame()` returns the draws: `draw`, `scenario`, `year` if asked for, `measure`, `disease` and
#'   `value`. Failed draws have no rows. For `plot()`, see [plot.hia_uncertainty()].
#' @examples
#' example <- hia_example("smoking")
#' uncertainty <- hia_uncertainty(example$model, example$scenarios[1], draws = 5, seed = 1, years = 3)
#' head(summary(uncertainty, level = 0.9, by = "year", cumulative = TRUE))
#' @name hia_intervals
NULL

#' @rdname hia_intervals
#' @export
summary.hia_uncertainty <- function(object, level = 0.95, by = NULL, cumulative = FALSE, ...) {
  check_no_dots(...)
  object <- open_object(object)
  kept <- kept_draws(object, by, cumulative)
  quantiles <- column_quantiles(kept$values, c(interval_ends(level), 0.5))
  intervals <- data.frame(
    kept$keys, estimate = kept$estimate, mean = colMeans(kept$values), median = quantiles[3, ],
    sd = apply(kept$values, 2, stats::sd), lower = quantiles[1, ], upper = quantiles[2, ]
  )
  if (length(by) == 0) intervals$se <- kept$se
  intervals
}

#' @rdname hia_intervals
#' @export
as.data.frame.hia_uncertainty <- function(x, row.names = NULL, optional = FALSE, ..., # nolint: object_name_linter.
                                          by = NULL, cumulative = FALSE) {
  x <- open_object(x)
  kept <- kept_draws(x, by, cumulative)
  list2DF(c(
    list(draw = rep(x$succeeded, each = nrow(kept$keys))), lapply(kept$keys, rep, length(x$succeeded)),
    list(value = as.vector(t(kept$values)))
  ))
}

# The `keys`, `estimate` and `se` of each outcome, and the `values` as a matrix of draws by outcomes.
kept_draws <- function(x, by = NULL, cumulative = FALSE) {
  x <- check_object(x, "hia_uncertainty", "hia_uncertainty()")
  yearly <- length(check_choice(by, "year", several = TRUE)) > 0
  if (check_flag(cumulative) && !yearly) abort("`cumulative` adds up years. Give by = \"year\" too.")
  wanted <- is.na(x$stated$year) != yearly
  if (!any(wanted)) abort("This analysis has no outcomes by year. Ask for its totals.")
  stated <- x$stated[wanted, ]
  values <- rbind(stated$value, x$values[, wanted, drop = FALSE])
  if (cumulative) {
    for (series in split(seq_len(nrow(stated)), group_ids(stated, outcome_keys))) {
      values[, series] <- values[, series, drop = FALSE] %*% outer(stated$year[series], stated$year[series], `<=`)
    }
  }
  keys <- data.frame(stated[c("scenario", if (yearly) "year", "measure", "disease")], row.names = NULL)
  list(keys = keys, estimate = values[1, ], se = stated$se, values = values[-1, , drop = FALSE])
}

#' @export
print.hia_uncertainty <- function(x, ...) {
  x <- open_object(x)
  intervals <- summary(x)
  of_draws <- function(troubles, field) {
    if (nrow(troubles) > 0) paste0(format_count(length(unique(troubles$draw))), " of the draws; see `$", field, "`")
  }
  print_fields("An uncertainty analysis", list(
    Draws = paste0(format_count(x$draws), ", seed ", format(x$seed, scientific = FALSE)),
    Failed = of_draws(x$failures, "failures"), Warnings = of_draws(x$warnings, "warnings"),
    Inputs = paste0(nrow(x$inputs), " with uncertainty in their tables", if (x$sampled) ", and a sampler"),
    Horizon = horizon_words(x$horizon)
  ))
  cat("\nAt the stated inputs (95% interval):\n")
  print_crossed(
    interval_words(intervals$estimate, intervals$lower, intervals$upper), outcome_words(intervals), intervals$scenario
  )
  cat(noise_words(intervals, x$monte_carlo))
  invisible(x)
}

noise_words <- function(intervals, included) {
  noisy <- intervals[which(intervals$se > 0 & intervals$sd > 0), ]
  if (nrow(noisy) == 0) return("")
  share <- max(noisy$se / (noisy$upper - noisy$lower))
  paste0(
    "\nThe simulation's own error is ", if (!included) "not ", "in the intervals. Its standard error is up to ",
    label_percent(signif(share, 2)), " of their width.\n"
  )
}

interval_words <- function(estimate, lower, upper) {
  paste0(format_count(estimate), " (", format_count(lower), " to ", format_count(upper), ")")
}

# As in "cases averted: ihd".
outcome_words <- function(table) {
  words <- sub("^(qaly|daly)", "\\U\\1", gsub("_", " ", sub("_free_", "-free_", table$measure)), perl = TRUE)
  paste0(words, ifelse(is.na(table$disease), "", paste0(": ", table$disease)))
}

# The rows of one measure, by default the net benefit or else the first, and of one disease where it has several.
select_outcome <- function(table, measure, disease) {
  measure <- measure %||% c(intersect("net_benefit", table$measure), table$measure)[1]
  table <- table[table$measure == check_choice(measure, unique(table$measure)), ]
  if (is.null(disease) && length(unique(table$disease)) == 1) return(table)
  if (all(is.na(table$disease))) abort("The measure ", quoted(measure), " is not by disease. Leave out `disease`.")
  table[table$disease %in% check_choice(disease, unique(table$disease)), ]
}
