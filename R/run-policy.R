# A scenario as the core's `Policy`.

kernel_policy <- function(scenario, model) {
  grid <- model$grid
  changes <- scenario_grid(scenario, grid)
  check_scenario_scope(scenario, model)
  diseases <- intersect(names(changes), names(grid$diseases))
  rates <- lapply(diseases, function(name) {
    Map(kernel_rate_change, names(changes[[name]]), name, changes[[name]], list(grid))
  })
  factors <- lapply(names(grid$risk_factors), function(name) kernel_change(changes[[name]], name, grid))
  moves <- any(unlist(lapply(scenario$changes, names)) %in% c("prevalence", "distribution", "shift"))
  start <- scenario$start %||% model$start_year
  end <- if (scenario$one_year) start else scenario$end
  after <- if (scenario$one_year) "return" else scenario$after %||% if (moves) "return" else "keep"
  list(
    factors = factors, rates = c(list(), unlist(rates, recursive = FALSE)),
    start = start - model$start_year, stop = (end %||% 1e5) + 1 - model$start_year, phase_in = scenario$phase_in,
    lag = scenario$lag, revert = !is.null(end) && after == "return",
    remitting = Filter(function(name) !is.null(changes[[name]]$added_remission), diseases)
  )
}

# A trend alone replaces the model's own, on top of its net drift.
kernel_change <- function(change, name, grid) {
  if (!is.null(change$trend)) change$drift <- change$drift %||% grid$risk_factors[[name]]$drift
  dynamics <- if (!is.null(change$transitions %||% change$drift)) kernel_dynamics(change, name, grid)
  c(kernel_distribution(change), list(shift = change$shift, dynamics = dynamics))
}

check_scenario_scope <- function(scenario, model) {
  refuse <- function(...) abort("Scenario ", quoted(scenario$name), ...)
  early <- c(start = scenario$start, end = scenario$end) < model$start_year
  if (any(early)) refuse(" has its `", names(which(early))[1], "` before the model's `start_year`, ", model$start_year, ".")
  if (!all(scenario$sex %in% model$grid$sexes)) refuse(" is for sex ", scenario$sex, ", which the population does not have.")
}
