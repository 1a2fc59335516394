#' One-way sensitivity
#'
#' Moves each uncertain input in turn to the two ends of its interval, with all others at their stated values, to show
#' which one matters most. The inputs and their distributions are those of [hia_uncertain_inputs()]. The runs go to the
#' workers of `future::plan()`, and all use the same random numbers. There is a warning if a simulation's own error may
#' be all of a scenario's effect, or if the levels of an input cancel; see [hia_uncertainty()].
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
                            together = NULL, level = 0.95, seed = NULL, independent = NULL) {
  check_required()
  ends <- interval_ends(level)
  options <- list(
    valuation = valuation, horizon = horizon, outcomes = outcomes, together = together, independent = independent,
    sampler = NULL, monte_carlo = FALSE, inequality = list()
  )
  analysis <- prepare_analysis(model, scenarios, resolve_seed(seed), list(...), options)
  varied <- unlist(lapply(analysis$columns, varied_names))
  inputs <- varied[match(analysis$streams, by_drawn_row(analysis$columns, "stream"))]
  runs <- data.frame(input = rep(inputs, each = 2), end = c("low", "high"))
  analysis$runs <- data.frame(stream = rep(analysis$streams, each = 2), p = ends)
  batches <- split_batches(seq_len(nrow(runs)), NULL, analysis$seconds)
  attempts <- keeping_generator(run_batches(batches, run_one_way, analysis, "Varying"))
  collected <- collect_attempts(attempts, nrow(analysis$stated))
  report_troubles(collected, nrow(runs), "runs", "Their outcomes are NA.")
  totals <- is_total(analysis$stated)
  rows <- match(seq_len(nrow(runs)), collected$succeeded)
  values <- collected$values[rows, totals, drop = FALSE]
  doubt_swings(analysis, values, ends)
  troubles <- lapply(collected[c("failures", "warnings")], function(table) {
    data.frame(runs[table$draw, ], reason = table$reason, row.names = NULL)
  })
  swings <- swing_table(analysis$stated[totals, ], inputs, values)
  described <- list(level = level, seed = analysis$seed, valuation = analysis$parts$valuation, swings = swings)
  new_object(c(described, troubles), "hia_sensitivity")
}

run_one_way <- function(run, analysis) evaluate_moved(analysis, analysis$runs$stream[run], analysis$runs$p[run])

doubt_swings <- function(analysis, values, ends) {
  swings <- values[c(FALSE, TRUE), , drop = FALSE] - values[c(TRUE, FALSE), , drop = FALSE]
  deviations <- swings / diff(stats::qnorm(ends))
  warn_of_level_contrasts(analysis, sqrt(colSums(deviations^2, na.rm = TRUE)))
  stated <- analysis$stated[is_total(analysis$stated), ]
  leading <- is_headline(stated)
  if (!any(leading)) return(invisible())
  ranges <- apply(values[, leading, drop = FALSE], 2, range, na.rm = TRUE)
  warn_of_noise(stated[leading, ], ranges[1, ], ranges[2, ], "Simulate more people.")
}

# `values` has two rows for each input, and a column for each row of `stated`.
swing_table <- function(stated, inputs, values) {
  outcome <- rep(seq_len(nrow(stated)), each = length(inputs))
  swings <- data.frame(
    stated[outcome, outcome_keys], input = inputs, estimate = stated$value[outcome],
    low = as.vector(values[c(TRUE, FALSE), ]), high = as.vector(values[c(FALSE, TRUE), ]), row.names = NULL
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
  if (is.null(measure) && is.null(threshold)) return(object$swings)
  economic <- c("net_benefit", "icer")
  measure <- check_choice(measure %||% "net_benefit", union(object$swings$measure, economic), name = "measure")
  if (!is.null(threshold) && measure != "net_benefit") {
    abort("`threshold` sets the net benefit, and the measure is ", quoted(measure), ". Leave it out.")
  }
  kept <- object$swings[object$swings$measure == measure, ]
  if (nrow(kept) > 0 && is.null(threshold)) return(data.frame(kept, row.names = NULL))
  economic_swings(object, measure, threshold)
}

#' @export
print.hia_sensitivity <- function(x, ...) {
  x <- open_object(x)
  swings <- x$swings
  print_fields("A one-way sensitivity analysis", list(
    Inputs = paste0(length(unique(swings$input)), ", each at the ends of its ", label_percent(x$level), " interval"),
    Failed = if (nrow(x$failures) > 0) paste(nrow(x$failures), "of the runs; see `$failures`")
  ))
  swings <- select_outcome(swings, NULL, NULL)
  for (own in split(swings, in_order(swings$scenario))) print_swings(utils::head(own, 10))
  invisible(x)
}

print_swings <- function(swings) {
  outcome <- outcome_words(swings)[1]
  cat("\n", swings$scenario[1], ", ", outcome, ": ", format_count(swings$estimate[1]), "\n", sep = "")
  values <- format_count(c(swings$low, swings$high))
  ends <- rep(c("low", "high"), each = nrow(swings))
  print_crossed(values, rep(swings$input, 2), ends)
}
