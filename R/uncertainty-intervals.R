#' Intervals and draws
#'
#' Methods for the result of [hia_uncertainty()].
#'
#' @param x,object An object from [hia_uncertainty()].
#' @param level A number between 0 and 1: the share of the draws inside the interval.
#' @param by `NULL`, or any of `"year"` and `"group"`. Years have the measures of [hia_impact()] only.
#' @param cumulative `TRUE` to add up each draw's years so far.
#' @param totals `TRUE` for each scenario's own discounted cost and health, the reference included, instead of the
#'   differences. It needs a `valuation`.
#' @param row.names,optional,... Not used.
#' @return `summary()` returns a data frame with the columns `scenario`, those in `by`, `measure`, `disease`,
#'   `estimate` (at the stated inputs), the `mean`, `median` and `sd` of the draws, their quantiles `lower` and `upper`,
#'   and, unless by year, `se`: the Monte Carlo error of one simulation (`NA` where it is not
#'   known). `as.data.frame()` returns the draws: `draw`, `scenario`, those in `by`, `measure`, `disease` and
#'   `value`. Failed draws have no rows. For `plot()`, see [plot.hia_uncertainty()].
#' @examples
#' example <- hia_example("smoking")
#' uncertainty <- hia_uncertainty(example$model, example$scenarios[1], draws = 5, seed = 1, years = 3)
#' head(summary(uncertainty, level = 0.9, by = "year", cumulative = TRUE))
#' @name hia_intervals
NULL

#' @rdname hia_intervals
#' @export
summary.hia_uncertainty <- function(object, level = 0.95, by = NULL, cumulative = FALSE, ..., totals = FALSE) {
  check_no_dots(...)
  kept <- kept_draws(open_object(object), by, cumulative, totals)
  intervals <- data.frame(kept$keys, estimate = kept$estimate, draw_summary(kept$values, level))
  if (!"year" %in% by) {
    intervals$se <- kept$se
  }
  intervals
}

# `values` is a matrix of draws by outcomes.
draw_summary <- function(values, level) {
  ends <- interval_ends(level)
  quantiles <- column_quantiles(values, c(ends, 0.5))
  data.frame(
    mean = colMeans(values),
    median = quantiles[3, ],
    sd = apply(values, 2, stats::sd),
    lower = quantiles[1, ],
    upper = quantiles[2, ]
  )
}

#' @rdname hia_intervals
#' @export
as.data.frame.hia_uncertainty <- function(x, row.names = NULL, optional = FALSE, ..., # nolint: object_name_linter.
                                          by = NULL, cumulative = FALSE, totals = FALSE) {
  x <- open_object(x)
  kept <- kept_draws(x, by, cumulative, totals)
  draw <- rep(x$succeeded, each = nrow(kept$keys))
  keys <- lapply(kept$keys, rep, length(x$succeeded))
  value <- as.vector(t(kept$values))
  columns <- c(list(draw = draw), keys)
  columns$value <- value
  list2DF(columns)
}

# The `keys`, `estimate` and `se` of each outcome, and the `values` as a matrix of draws by outcomes.
kept_draws <- function(x, by = NULL, cumulative = FALSE, totals = FALSE) {
  by <- check_choice(by, c("year", "group"), several = TRUE)
  if (check_flag(cumulative) && !"year" %in% by) {
    abort("`cumulative` adds up years. Give by = \"year\" too.")
  }
  wanted <- wanted_outcomes(x$stated, by, check_flag(totals))
  stated <- x$stated[wanted, ]
  values <- rbind(stated$value, x$values[, wanted, drop = FALSE])
  if (cumulative) {
    values <- cumulated(values, stated)
  }
  keys <- data.frame(stated[c("scenario", by, "measure", "disease")], row.names = NULL)
  list(keys = keys, estimate = values[1, ], se = stated$se, values = values[-1, , drop = FALSE])
}

wanted_outcomes <- function(stated, by, totals) {
  in_view <- stated$view == if (totals) "total" else "gain"
  if (!any(in_view)) {
    abort("This analysis has no scenario's own totals. Run hia_uncertainty() with a `valuation`.")
  }
  of_years <- is.na(stated$year) != "year" %in% by
  of_groups <- is.na(stated$group) != "group" %in% by
  wanted <- in_view & of_years & of_groups
  if (!any(wanted)) {
    abort("This analysis has no such outcomes by ", listed(by), ". Leave out `by`.")
  }
  wanted
}

cumulated <- function(values, stated) {
  series <- group_ids(stated, c(outcome_keys, "group"))
  for (columns in split(seq_along(series), series)) {
    so_far <- outer(stated$year[columns], stated$year[columns], `<=`)
    values[, columns] <- values[, columns, drop = FALSE] %*% so_far
  }
  values
}

#' @export
print.hia_uncertainty <- function(x, ...) {
  x <- open_object(x)
  intervals <- summary(x)
  seed <- format(x$seed, scientific = FALSE)
  sampler <- if (x$sampled) ", and a sampler"
  fields <- list(
    Draws = paste0(format_count(x$draws), ", seed ", seed),
    Failed = troubled_draws(x, "failures"),
    Warnings = troubled_draws(x, "warnings"),
    Inputs = paste0(nrow(x$inputs), " with uncertainty in their tables", sampler),
    Horizon = horizon_words(x$horizon)
  )
  print_fields("An uncertainty analysis", fields)
  cat("\nAt the stated inputs (95% interval):\n")
  cells <- interval_words(intervals$estimate, intervals$lower, intervals$upper)
  print_crossed(cells, outcome_words(intervals), intervals$scenario)
  cat(noise_words(intervals, x$monte_carlo))
  invisible(x)
}

troubled_draws <- function(x, field) {
  count <- length(unique(x[[field]]$draw))
  if (count > 0) {
    paste0(format_count(count), " of the draws; see `$", field, "`")
  }
}

noise_words <- function(intervals, included) {
  noisy <- intervals[which(intervals$se > 0 & intervals$sd > 0), ]
  if (nrow(noisy) == 0) {
    return("")
  }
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
  words <- sub("_free_", "-free_", table$measure)
  words <- gsub("_", " ", words)
  words <- sub("\\b(qaly|daly|icer$)", "\\U\\1", words, perl = TRUE)
  ifelse(is.na(table$disease), words, paste0(words, ": ", table$disease))
}

# The rows of one measure, by default the net benefit or else the first, and of one disease where it has several.
select_outcome <- function(table, measure, disease) {
  measures <- unique(table$measure)
  measure <- measure %||% if ("net_benefit" %in% measures) "net_benefit" else measures[1]
  check_choice(measure, measures)
  table <- table[table$measure == measure, ]
  diseases <- unique(table$disease)
  if (is.null(disease) && length(diseases) == 1) {
    return(table)
  }
  if (anyNA(diseases)) {
    abort("The measure ", quoted(measure), " is not by disease. Leave out `disease`.")
  }
  check_choice(disease, diseases)
  table[table$disease == disease, ]
}
