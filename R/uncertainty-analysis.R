# One analysis, and its evaluation with some inputs replaced. hia_uncertainty() and hia_sensitivity() share it.

# Checks everything, and runs the stated inputs once. `settings` are the arguments of the run, and `options` the other
# arguments of hia_uncertainty(), with what a checkpoint adds to them; see resumed_options(). What that run `warned` of
# is not reported again for the draws.
prepare_analysis <- function(model, scenarios, seed, settings, options) {
  parts <- analysis_parts(model, scenarios, options$valuation)
  model <- attr(parts, "owner")
  options["valuation"] <- parts["valuation"]
  check_analysis(parts, options)
  inputs <- analysis_inputs(parts, options)
  analysis <- list(
    model = model,
    parts = parts,
    columns = inputs$columns,
    streams = inputs$streams,
    blocks = inputs$blocks,
    seed = seed,
    given = names(settings),
    settings = run_settings(model, settings, seed, options),
    horizon = options$horizon,
    outcomes = options$outcomes,
    sampler = options$sampler,
    max_memory = memory_limit()
  )
  heard <- new.env()
  note <- function(warning) heard$warnings <- c(heard$warnings, conditionMessage(warning))
  analysis <- withCallingHandlers(keeping_generator(with_stated_run(analysis, options)), warning = note)
  analysis$warned <- heard$warnings
  analysis
}

# Adds the `stated` outcomes, and all else that the first run shows.
with_stated_run <- function(analysis, options) {
  collect_garbage()
  started <- seconds_now()
  result <- run_model(analysis$model, analysis$parts$scenarios, analysis$settings)
  settled <- settled_settings(result)
  analysis$settings[names(settled)] <- settled
  analysis$grouped <- !is.null(result_groups(result))
  analysis$inequality <- inequality_requests(options$inequality, result)
  if (!is.null(options$valuation)) {
    analysis$economics <- stated_economics(analysis, result)
  }
  analysis$stated <- stated_outcomes(analysis, result)
  analysis$stated_run <- result
  analysis$seconds <- seconds_now() - started
  analysis$bytes <- as.numeric(utils::object.size(result))
  analysis$monte_carlo <- draws_new_people(analysis, options$monte_carlo)
  only_valued <- all(column_parts(analysis$columns) == "valuation")
  if (only_valued && !analysis$monte_carlo) {
    analysis$result <- result
  }
  analysis
}

draws_new_people <- function(analysis, wanted) {
  if (simulates_events(analysis$model)) {
    return(wanted %||% TRUE)
  }
  has_error <- any(analysis$stated$se > 0, na.rm = TRUE)
  has_seed <- "seed" %in% names(analysis$settings)
  isTRUE(wanted) && has_error && has_seed
}

check_analysis <- function(parts, options) {
  check_choice(options$horizon, c("run", "lifetime"), name = "horizon")
  keys <- c("age", "sex", "level", "group", "exposure", "scenario")
  check_choice(options$independent, keys, several = TRUE, name = "independent")
  if (!is.null(options$monte_carlo)) {
    check_flag(options$monte_carlo, "monte_carlo")
  }
  for (name in c("outcomes", "sampler")) {
    given <- options[[name]]
    if (!is.null(given) && !is.function(given)) {
      refuse_argument(name, "a function or NULL", given)
    }
  }
  compared <- setdiff(names(parts$scenarios), "reference")
  if (length(compared) == 0 && is.null(options$outcomes)) {
    abort(
      "There is no scenario to compare with the reference. Give `scenarios`, or `outcomes` of the reference itself."
    )
  }
}

# The uncertain `columns`, their distinct `streams`, and the `blocks` of those that are correlated.
analysis_inputs <- function(parts, options) {
  columns <- uncertain_columns(parts, row_kinds = options$row_kinds %||% TRUE)
  varies_otherwise <- !is.null(options$sampler) || isTRUE(options$monte_carlo)
  if (length(columns) == 0 && !varies_otherwise) {
    abort(
      "Nothing in this analysis is uncertain. Give a table the columns `lower` and `upper`, or `se`; in a table with ",
      "several values, name them as in `incidence_lower`. See ?hia_uncertain_inputs."
    )
  }
  columns <- link_inputs(columns, parts, options$together, options$independent)
  inputs <- correlate_inputs(columns, parts, options$covariance)
  warn_of_lopsided(inputs$columns)
  warn_of_copied_uncertainty(inputs$columns, parts)
  inputs$streams <- unique(by_drawn_row(inputs$columns, "stream"))
  inputs
}

# Which of the parts each uncertain column is in.
column_parts <- function(columns) {
  first_steps <- vapply(columns, function(column) column$path[1], 0)
  c("model", "scenarios", "valuation")[first_steps]
}

# The user's `settings` for the model's runner, with the cheapest defaults that serve the analysis.
run_settings <- function(model, settings, seed, options) {
  arguments <- formals(model_runner(model))
  known <- setdiff(names(arguments), c("model", "scenarios"))
  given <- names(settings) %||% character(length(settings))
  do.call(check_no_dots, settings[!given %in% known])
  needs <- list(
    lifetime = options$horizon == "lifetime",
    histories = needs_histories(options$valuation)
  )
  threads <- if (planned_workers() > 0) 1 else 2
  own <- run_defaults(model, given, needs)
  defaults <- c(list(seed = seed, threads = threads), own, options$settled)
  wanted <- names(defaults) %in% setdiff(known, given)
  c(settings, defaults[wanted])
}

# The outcomes, in the order of `analysis$stated`, with the inputs at `quantiles` and the `supplied` parts in place.
evaluate_analysis <- function(analysis, quantiles, supplied = list()) {
  columns <- analysis$columns[!column_parts(analysis$columns) %in% names(supplied)]
  parts <- draw_parts(analysis$parts, columns, quantiles)
  unchanged <- !is.null(analysis$result) && all(names(supplied) == "valuation")
  result <- if (unchanged) analysis$result else run_parts(analysis, parts, supplied)
  table <- outcome_table(analysis, result, supplied$valuation %||% parts$valuation)
  aligned_values(table, analysis$stated)
}

run_parts <- function(analysis, parts, supplied) {
  model <- supplied[["model"]] %||% analysis$model
  if (!identical(parts$model, analysis$parts$model)) {
    model <- rebuild_model(model, parts$model, analysis$settings$threads %||% 1)
  }
  both_supplied <- !is.null(supplied$model) && !is.null(supplied$scenarios)
  written_for <- if (both_supplied) model else analysis$model
  scenarios <- rebuild_scenarios(model, supplied$scenarios %||% parts$scenarios, written_for)
  before <- options(hiasim.repeat_run = is.null(supplied$scenarios))
  on.exit(options(before))
  if (length(supplied) > 0 || !is.null(analysis$outcomes)) {
    return(run_model(model, scenarios, analysis$settings))
  }
  run_for_draw(model, scenarios, analysis$settings, outcome_reads(analysis))
}

outcome_reads <- function(analysis) {
  valuation <- analysis$parts$valuation
  items <- c(valuation$costs, valuation$utilities)
  list(
    totals = !is.null(valuation) || length(analysis$inequality) > 0,
    of = unlist(lapply(items, `[[`, "of"))
  )
}

# The outcomes with the `moved` streams at the quantile `p`. Inputs that are correlated with those go to their median
# given that, and all else is as stated.
evaluate_moved <- function(analysis, moved, p) {
  quantiles <- stats::setNames(rep(p, length(moved)), moved)
  for (block in analysis$blocks) {
    quantiles <- c(quantiles, following_quantiles(block, moved, p))
  }
  evaluate_analysis(analysis, function(streams) unname(quantiles[streams]))
}
