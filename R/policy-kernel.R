# A scenario as the core's `Policy`.

kernel_policy <- function(scenario, model) {
  grid <- model$grid
  changes <- scenario_grid(scenario, grid)
  check_scenario_scope(scenario, model)
  diseases <- intersect(names(changes), names(grid$diseases))
  rates <- lapply(diseases, function(name) {
    # A fixed order, in which remission is multiplied before it is added to.
    change <- changes[[name]][intersect(changeable_rates, names(changes[[name]]))]
    Map(kernel_rate_change, names(change), name, change, list(grid))
  })
  factors <- lapply(names(grid$risk_factors), function(name) kernel_change(changes[[name]], name, grid))
  moves <- any(unlist(lapply(scenario$changes, names)) %in% c("prevalence", "distribution", "shift"))
  period <- policy_period(scenario, model)
  after <- if (scenario$one_year) "return" else scenario$after %||% if (moves) "return" else "keep"
  list(
    factors = factors, rates = c(list(), unlist(rates, recursive = FALSE)),
    start = period$start - model$start_year, stop = min(period$end, 1e5) + 1 - model$start_year,
    phase_in = scenario$phase_in, lag = scenario$lag, revert = is.finite(period$end) && after == "return",
    remitting = Filter(function(name) !is.null(changes[[name]]$added_remission), diseases)
  )
}

# The policy's first and last calendar year.
policy_period <- function(scenario, model) {
  start <- scenario$start %||% model$start_year
  list(start = start, end = if (scenario$one_year) start else scenario$end %||% Inf)
}

# A trend alone replaces the model's own, on top of its net drift.
kernel_change <- function(change, name, grid) {
  if (!is.null(change$trend)) change$drift <- change$drift %||% grid$risk_factors[[name]]$drift
  keep <- identical(change$transitions, "keep_prevalence")
  dynamics <- if (!keep && !is.null(change$transitions %||% change$drift)) kernel_dynamics(change, name, grid)
  c(kernel_distribution(change), list(shift = change$shift, dynamics = dynamics, keep_prevalence = keep))
}

check_scenario_scope <- function(scenario, model) {
  refuse <- function(...) abort("Scenario ", quoted(scenario$name), ...)
  early <- c(start = scenario$start, end = scenario$end) < model$start_year
  if (any(early)) {
    refuse(" has its `", names(which(early))[1], "` before the model's `start_year`, ", model$start_year, ".")
  }
  if (!all(scenario$sex %in% model$grid$sexes)) {
    refuse(" is for sex ", scenario$sex, ", which the population does not have.")
  }
}
