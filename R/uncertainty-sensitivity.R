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
    sampler = NULL, monte_carlo = FALSE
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
  swings$swing <- abs(swings$high - swings$low)
  # An input that cannot reach an end comes first, so that it is not overlooked.
  data.frame(swings[order(outcome, -swings$swing, na.last = FALSE), ], row.names = NULL)
}

#' @export
as.data.frame.hia_sensitivity <- function(x, ...) check_object(x, "hia_sensitivity", "hia_sensitivity()")$swings

#' @export
summary.hia_sensitivity <- function(object, ...) as.data.frame(object)

#' @export
print.hia_sensitivity <- function(x, ...) {
  swings <- as.data.frame(x)
  print_fields("A one-way sensitivity analysis", list(
    Inputs = paste0(length(unique(swings$input)), ", each at the ends of its ", label_percent(x$level), " interval"),
    Failed = if (nrow(x$failures) > 0) paste(nrow(x$failures), "of the runs; see `$failures`")
  ))
  swings <- select_outcome(swings, NULL, NULL)
  for (own in split(swings, in_order(swings$scenario))) {
    cat("\n", own$scenario[1], ", ", outcome_words(own)[1], ": ", format_count(own$estimate[1]), "\n", sep = "")
    own <- utils::head(own, 10)
    print_crossed(format_count(c(own$low, own$high)), rep(own$input, 2), rep(c("low", "high"), each = nrow(own)))
  }
  invisible(x)
}
