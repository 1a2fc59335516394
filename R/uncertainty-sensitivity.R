#' One-way sensitivity
#'
#' Moves each uncertain input in turn to the two ends of its interval, with all others at their stated values, to show
#' which one matters most. The inputs and their distributions are those of [hia_uncertain_inputs()]. The runs go to the
#' workers of `future::plan()`, and all use the same random numbers. There is a warning if a simulation's own error may
#' be all of a scenario's effect, or if the levels of an input cancel; see [hia_uncertainty()].
#'
#' Inputs that are correlated, such as a fit's intercept and slope, follow the one that is moved: each goes to its
#' median given that one. Moved alone, an intercept would reach values that the fit rules out.
#'
#' @inheritParams hia_uncertainty
#' @param level A number between 0 and 1: the interval's share of each input's distribution. At 0.95, an input with
#'   `lower` and `upper` goes to exactly those.
#' @param seed A whole number for a simulation, or `NULL` to draw one from R's generator.
#' @param independent `NULL`, or a character vector as in [hia_uncertainty()]: the parts of an input that are moved one
#'   at a time.
#' @param object An object from `hia_sensitivity()`.
#' @param measure `NULL` for all outcomes, or a string for one. With a `valuation` it may be `"net_benefit"` or
#'   `"icer"`, the added cost over the health gained. An ICER is negative where a scenario saves money and gains health,
#'   and `NA` at an end where its health gain has the other sign.
#' @param threshold `NULL` for the valuation's, or a number: what a unit of health is worth in the net benefit.
#' @return An object of class `hia_sensitivity`. `as.data.frame()` and `summary()` give a data frame with the columns
#'   `scenario`, `measure`, `disease`, `input`, `estimate` (the outcome at the stated values), `low` and `high` (the
#'   outcome with the input at its lower and upper end) and `swing` (the distance between them), largest swing first.
#'   An end at which the inputs are impossible gives `NA` and a warning, and its reason is in `$failures`. `plot()`
#'   draws a tornado; see [plot.hia_sensitivity()].
#' @examples
#' example <- hia_example("smoking")
#' inputs <- hia_uncertain_inputs(example$model)$input
#' groups <- split(inputs, ifelse(grepl("from smoking", inputs), "smoking", "diabetes"))
#' hia_sensitivity(example$model, example$scenarios[1], years = 3, together = groups)
#' @export
hia_sensitivity <- function(model, scenarios = list(), ..., valuation = NULL, horizon = "run", outcomes = NULL,
                            together = NULL, level = 0.95, seed = NULL, independent = NULL, covariance = NULL) {
  check_required()
  ends <- interval_ends(level)
  seed <- resolve_seed(seed)
  options <- list(
    valuation = valuation,
    horizon = horizon,
    outcomes = outcomes,
    together = together,
    independent = independent,
    covariance = covariance,
    sampler = NULL,
    monte_carlo = FALSE,
    inequality = list()
  )
  analysis <- prepare_analysis(model, scenarios, seed, list(...), options)
  analysis$stated_run <- NULL
  runs <- one_way_runs(analysis, ends)
  analysis$runs <- runs
  tasks <- seq_along(runs$input)
  attempts <- keeping_generator(run_batches(tasks, run_one_way, analysis, "Varying"))
  collected <- collect_attempts(attempts, nrow(analysis$stated))
  report_troubles(collected, length(tasks), "runs", "Their outcomes are NA.")
  totals <- is_total(analysis$stated)
  values <- collected$values[match(tasks, collected$succeeded), totals, drop = FALSE]
  low <- values[runs$end == "low", , drop = FALSE]
  high <- values[runs$end == "high", , drop = FALSE]
  doubt_swings(analysis, low, high, ends)
  fields <- list(
    level = level,
    seed = seed,
    valuation = analysis$parts$valuation,
    swings = swing_table(analysis$stated[totals, ], runs$input[runs$end == "low"], low, high),
    failures = troubled_runs(collected$failures, runs),
    warnings = troubled_runs(collected$warnings, runs)
  )
  new_object(fields, "hia_sensitivity")
}

# A row for each end of each input.
one_way_runs <- function(analysis, ends) {
  varied <- unlist(lapply(analysis$columns, varied_names))
  streams <- by_drawn_row(analysis$columns, "stream")
  rows <- rep(match(analysis$streams, streams), each = 2)
  data.frame(
    input = varied[rows],
    end = c("low", "high"),
    stream = streams[rows],
    p = ends
  )
}

run_one_way <- function(run, analysis) evaluate_moved(analysis, analysis$runs$stream[run], analysis$runs$p[run])

troubled_runs <- function(troubles, runs) {
  data.frame(runs[troubles$draw, c("input", "end")], reason = troubles$reason, row.names = NULL)
}

# `low` and `high` are matrices of inputs by outcomes.
doubt_swings <- function(analysis, low, high, ends) {
  deviations <- (high - low) / diff(stats::qnorm(ends))
  variances <- colSums(deviations^2, na.rm = TRUE)
  warn_of_level_contrasts(analysis, sqrt(variances))
  stated <- analysis$stated[is_total(analysis$stated), ]
  ranges <- apply(rbind(low, high), 2, range, na.rm = TRUE)
  headline <- is_headline(stated)
  warn_of_noise(stated[headline, ], ranges[1, headline], ranges[2, headline], "Simulate more people.")
}

swing_table <- function(stated, inputs, low, high) {
  outcome <- as.vector(col(low))
  swings <- data.frame(
    stated[outcome, outcome_keys],
    input = inputs,
    estimate = stated$value[outcome],
    low = as.vector(low),
    high = as.vector(high),
    row.names = NULL
  )
  by_swing(swings, outcome)
}

# Adds each row's `swing`, and sorts by it within each `outcome`. An input that cannot reach an end comes first, so that
# it is not overlooked.
by_swing <- function(swings, outcome) {
  swings$swing <- abs(swings$high - swings$low)
  rows <- order(outcome, -swings$swing, na.last = FALSE)
  data.frame(swings[rows, ], row.names = NULL)
}

#' @export
as.data.frame.hia_sensitivity <- function(x, ...) open_object(x)$swings

#' @rdname hia_sensitivity
#' @export
summary.hia_sensitivity <- function(object, measure = NULL, threshold = NULL, ...) {
  check_no_dots(...)
  object <- open_object(object)
  if (is.null(measure) && is.null(threshold)) {
    return(object$swings)
  }
  economic <- c("net_benefit", "icer")
  measure <- check_choice(measure %||% "net_benefit", union(object$swings$measure, economic), name = "measure")
  if (!is.null(threshold) && measure != "net_benefit") {
    abort("`threshold` sets the net benefit, and the measure is ", quoted(measure), ". Leave it out.")
  }
  kept <- object$swings[object$swings$measure == measure, ]
  if (nrow(kept) > 0 && is.null(threshold)) {
    return(data.frame(kept, row.names = NULL))
  }
  economic_swings(object, measure, threshold)
}

#' @export
print.hia_sensitivity <- function(x, ...) {
  x <- open_object(x)
  inputs <- length(unique(x$swings$input))
  failed <- nrow(x$failures)
  fields <- list(
    Inputs = paste0(inputs, ", each at the ends of its ", label_percent(x$level), " interval"),
    Failed = if (failed > 0) paste(failed, "of the runs; see `$failures`")
  )
  print_fields("A one-way sensitivity analysis", fields)
  swings <- select_outcome(x$swings, NULL, NULL)
  for (own in split(swings, in_order(swings$scenario))) {
    print_swings(utils::head(own, 10))
  }
  invisible(x)
}

print_swings <- function(swings) {
  outcome <- outcome_words(swings)[1]
  cat("\n", swings$scenario[1], ", ", outcome, ": ", format_count(swings$estimate[1]), "\n", sep = "")
  values <- format_count(c(swings$low, swings$high))
  ends <- rep(c("low", "high"), each = nrow(swings))
  print_crossed(values, rep(swings$input, 2), ends)
}
