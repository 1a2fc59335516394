# Follows cohorts through the years, in the core.

# The same cohorts for each sex.
cohort_table <- function(grid, age, year, years, size = 1) {
  sex <- rep(seq_along(grid$sexes), each = length(age))
  columns <- list(sex = sex, age = age, year = year, years = as.integer(years), size = size)
  list2DF(lapply(columns, rep_len, length(sex)))
}

# One number for all cohorts, or one for each. `x` is a result, or the settings of a run.
cohort_persons <- function(x) x[["persons"]] %||% x$n

factors_of_run <- function(model) group_members(model)[[1]]$grid$risk_factors

# Whether to spread exposures and their changes evenly over persons with the same levels. That costs little only where a
# continuous factor has each person followed apart. Only runs with `persons` do it: a seed keeps its results at an `n`.
gains_from_balance <- function(model) {
  continuous <- vapply(factors_of_run(model), is_continuous, NA)
  any(continuous) && !all(continuous)
}

# `policies` are the `scenarios` as the core reads them.
project_model <- function(model, cohorts, settings, threads, scenarios = list(), policies = list()) {
  grid <- model$grid
  plan <- plan_run(model, policies, cohorts, settings, threads)
  settings$method <- plan$method
  gains_only <- isTRUE(settings$gains_only)
  by_level <- !isFALSE(settings$by_level) && !gains_only
  projection <- list(
    dynamics = lapply(names(grid$risk_factors), reference_rules, model),
    trends = kernel_trends(model),
    targets = calibration_targets(model),
    policies = policies,
    cohorts = cbind(cohorts$sex - 1L, cohorts$age, cohorts$year, cohorts$years),
    exact = plan$method == "exact",
    tabulated = plan$tabulated,
    gains_only = gains_only,
    may_sweep = isTRUE(settings$may_sweep),
    names = array_names(list(model = model, detail = settings$detail), by_level, gains_only),
    persons = rep_len(cohort_persons(settings), nrow(cohorts)),
    balanced = plan$method == "microsim" && !is.null(settings[["persons"]]) && gains_from_balance(model),
    seed = settings$seed,
    start_level = "start_level" %in% settings$detail,
    combinations = "combinations" %in% settings$detail,
    pairs = "pairs" %in% settings$detail
  )
  remitting <- unlist(lapply(policies, `[[`, "remitting"))
  inputs <- kernel_inputs(with_yearly_rates(model), remitting)
  progress <- progress_reporter("Projecting")
  arrays <- project_cohorts(inputs, model$parameters, projection, threads, progress)
  names(arrays) <- c("reference", names(scenarios))
  fields <- list(model = model, scenarios = scenarios, cohorts = cohorts, arrays = arrays)
  new_object(c(fields, settings), "hia_result")
}
