# One analysis, and its evaluation with some inputs replaced. hia_uncertainty() and hia_sensitivity() share it.

# Checks everything, and runs the stated inputs once. `options` holds valuation, horizon, outcomes, together,
# independent and sampler; `settings` the arguments of the run.
prepare_analysis <- function(model, scenarios, seed, settings, options) {
  force(seed)
  parts <- analysis_parts(model, scenarios, options$valuation)
  check_analysis(parts, options)
  columns <- uncertain_columns(parts)
  if (length(columns) == 0 && is.null(options$sampler)) {
    abort(
      "Nothing in this analysis is uncertain. Give a table the columns `lower` and `upper`, or `se`; in a table with ",
      "several values, name them as in `incidence_lower`. See ?hia_uncertain_inputs."
    )
  }
  warn_of_lopsided(columns)
  warn_of_copied_uncertainty(columns, parts)
  analysis <- c(options[c("horizon", "outcomes", "sampler")], list(
    model = model, parts = parts, columns = link_inputs(columns, parts, options$together, options$independent),
    seed = seed, settings = run_settings(model_runner(model), settings, seed, options),
    max_memory = memory_limit()
  ))
  started <- proc.time()[["elapsed"]]
  result <- run_analysis(analysis, model, parts$scenarios)
  # Every draw uses the engine that "auto" chose here.
  if (inherits(result, "hia_result")) analysis$settings$method <- result$method
  analysis$stated <- keeping_generator(stated_outcomes(analysis, result))
  analysis$seconds <- proc.time()[["elapsed"]] - started
  only_valued <- all(vapply(columns, function(column) names(parts)[column$path[1]] == "valuation", NA))
  if (only_valued) analysis$result <- result
  analysis
}

check_analysis <- function(parts, options) {
  check_choice(options$horizon, c("run", "lifetime"), name = "horizon")
  check_choice(options$independent, c("age", "sex", "level"), several = TRUE, name = "independent")
  for (name in c("outcomes", "sampler")) {
    given <- options[[name]]
    if (!is.null(given) && !is.function(given)) refuse_argument(name, "a function or NULL", given)
  }
  if (all(names(parts$scenarios) == "reference") && is.null(options$outcomes)) {
    abort(
      "There is no scenario to compare with the reference. Give `scenarios`, or `outcomes` of the reference itself."
    )
  }
}

warn_of_lopsided <- function(columns) {
  lopsided <- unique(unlist(lapply(columns, `[[`, "lopsided")))
  if (length(lopsided) == 0) return(invisible())
  warn(
    "Some values of ", quoted(lopsided), " lie far from the middle of their limits. The draws follow the limits, and ",
    "so do not centre on those values. Check the limits, or give `se`."
  )
}

# The user's `settings` for the function `run`, with the cheapest defaults that serve the analysis.
run_settings <- function(run, settings, seed, options) {
  known <- setdiff(names(formals(run)), c("model", "scenarios"))
  given <- names(settings) %||% character(length(settings))
  do.call(check_no_dots, settings[!given %in% known])
  if ("patients" %in% setdiff(known, given)) abort("A pathway model needs `patients`. Give them by name.")
  defaults <- list(
    seed = seed, threads = if (planned_workers() > 0) 1 else 2, follow_up = options$horizon == "lifetime",
    summary_only = !any(vapply(c(options$valuation$costs, options$valuation$utilities), varies_by_age, NA))
  )
  c(settings, defaults[setdiff(intersect(names(defaults), known), given)])
}

run_analysis <- function(analysis, model, scenarios) {
  do.call(model_runner(model), c(list(model = model, scenarios = scenarios), analysis$settings))
}

outcome_keys <- c("scenario", "measure", "disease")

# A row for each number that a draw keeps, with `year` NA for totals. `value` is at the stated inputs.
stated_outcomes <- function(analysis, result) {
  stated <- outcome_table(analysis, result, analysis$parts$valuation)
  twice <- anyDuplicated(outcome_ids(stated))
  if (twice) {
    abort(
      "`outcomes` gives the measure ", quoted(stated$measure[twice]), " twice for one scenario and disease, or under ",
      "a name that is taken. Give each number a `measure` of its own."
    )
  }
  impact <- hia_impact(result, horizon = analysis$horizon)
  stated$se <- impact$se[match(outcome_ids(stated), outcome_ids(impact))]
  stated
}

outcome_ids <- function(table, year = table[["year"]] %||% rep(NA, nrow(table))) {
  paste(table$scenario, table$measure, table$disease, year, sep = "\n")
}

outcome_table <- function(analysis, result, valuation) {
  yearly <- hia_impact(result, by = "year", horizon = analysis$horizon)
  id <- group_ids(yearly, outcome_keys)
  totals <- c(lapply(unclass(yearly)[outcome_keys], `[`, unique(id)), list(value = as.vector(rowsum(yearly$value, id))))
  blocks <- list(
    totals, if (!is.null(valuation)) economic_outcomes(result, valuation, analysis$horizon),
    if (!is.null(analysis$outcomes)) own_outcomes(analysis$outcomes, result), yearly
  )
  bind_rows(lapply(Filter(Negate(is.null), blocks), function(block) {
    missing <- rep(NA, length(block$value))
    list(
      scenario = as.character(block$scenario), year = as.integer(block[["year"]] %||% missing),
      measure = as.character(block$measure), disease = as.character(block[["disease"]] %||% missing),
      value = block$value
    )
  }))
}

own_outcomes <- function(outcomes, result) {
  table <- tryCatch(outcomes(result), error = function(e) abort("`outcomes` stopped: ", conditionMessage(e)))
  if (!is.data.frame(table) || !all(c("scenario", "measure", "value") %in% names(table)) || !is.numeric(table$value)) {
    abort("`outcomes` must return a data frame with the columns `scenario`, `measure` and a numeric `value`.")
  }
  unclass(table)[intersect(c(outcome_keys, "value"), names(table))]
}

# The outcomes, in the order of `analysis$stated`, with the inputs at `quantiles` and the `supplied` parts in place.
evaluate_analysis <- function(analysis, quantiles, supplied = list()) {
  stated <- analysis$parts
  columns <- Filter(function(column) !names(stated)[column$path[1]] %in% names(supplied), analysis$columns)
  parts <- draw_parts(stated, columns, quantiles)
  model <- supplied[["model"]] %||% analysis$model
  if (!identical(parts$model, stated$model)) {
    model <- rebuild_model(model, parts$model, analysis$settings$threads %||% 1)
  }
  written_for <- if (all(c("model", "scenarios") %in% names(supplied))) model else analysis$model
  scenarios <- rebuild_scenarios(model, supplied$scenarios %||% parts$scenarios, written_for)
  unchanged <- !is.null(analysis$result) && all(names(supplied) == "valuation")
  result <- if (unchanged) analysis$result else run_analysis(analysis, model, scenarios)
  aligned_values(outcome_table(analysis, result, supplied$valuation %||% parts$valuation), analysis$stated)
}

aligned_values <- function(table, stated) {
  keys <- c(outcome_keys, "year")
  same_rows <- identical(unclass(table)[keys], unclass(stated)[keys])
  values <- if (same_rows) table$value else table$value[match(outcome_ids(stated), outcome_ids(table))]
  # A pathway's years end with its last death, which differs from draw to draw.
  values[which(stated$year > max(table$year, -Inf, na.rm = TRUE))] <- 0
  lost <- which(!is.finite(values))[1]
  if (is.na(lost)) return(values)
  abort(
    "There is no finite value of ", quoted(stated$measure[lost]), " for scenario ", quoted(stated$scenario[lost]),
    ". Every draw must have the scenarios, diseases and years of the stated analysis."
  )
}

# Evaluates `code`, and returns its `values` or the reason for its `failure`, with its `warnings`. Only the package's
# own refusals count as failures: anything else is a fault that no other draw would cure.
attempt_run <- function(code) {
  heard <- new.env()
  outcome <- withCallingHandlers(
    tryCatch(list(values = code), hiasim_error = function(e) list(failure = conditionMessage(e))),
    warning = function(w) {
      heard$warnings <- union(heard$warnings, conditionMessage(w))
      invokeRestart("muffleWarning")
    },
    hiasim_message = function(m) invokeRestart("muffleMessage")
  )
  c(outcome, list(warnings = heard$warnings))
}

# From a list of attempts: the matrix of `values`, with a row for each that `succeeded`, and the tables of troubles.
collect_attempts <- function(attempts, width) {
  texts <- function(field) {
    found <- lapply(attempts, `[[`, field)
    data.frame(draw = rep(seq_along(found), lengths(found)), reason = as.character(unlist(found)))
  }
  values <- lapply(attempts, `[[`, "values")
  list(
    succeeded = which(lengths(values) > 0), values = matrix(as.numeric(unlist(values)), ncol = width, byrow = TRUE),
    failures = texts("failure"), warnings = texts("warnings")
  )
}

# The commonest kinds of reason, each with its count and one example. Kinds differ in more than their ages and numbers.
reason_words <- function(troubles, most = 3) {
  kind <- gsub("(?i)\\b(ages?|to|and|more|male|female)\\b|[0-9]e[-+]|[^[:alpha:]]", "", troubles$reason, perl = TRUE)
  counts <- tapply(troubles$draw, in_order(kind), function(draws) length(unique(draws)))
  shown <- utils::head(order(-counts), most)
  lines <- paste0("\n* ", format_count(counts[shown]), " like: ", troubles$reason[match(names(counts)[shown], kind)])
  paste0(paste(lines, collapse = ""), if (length(counts) > most) "\n* and others.")
}

# `runs` is what they are called, as in "draws".
report_troubles <- function(collected, total, runs, consequence) {
  failed <- nrow(collected$failures)
  if (failed == total) abort("All ", format_count(total), " ", runs, " failed:", reason_words(collected$failures))
  of_all <- paste(" of", format_count(total), runs)
  if (failed > 0) {
    warn(format_count(failed), of_all, " failed. ", consequence, " See `$failures`.", reason_words(collected$failures))
  }
  warned <- length(unique(collected$warnings$draw))
  if (warned > 0) {
    warn(format_count(warned), of_all, " gave warnings. See `$warnings`.", reason_words(collected$warnings))
  }
}
