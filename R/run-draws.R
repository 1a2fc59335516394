# How an uncertainty analysis draws and runs the main model; see utils-draws.R.

#' @export
model_inputs.hia_model <- function(model) open_object(model)$inputs

#' @export
model_scenarios.hia_model <- function(model, scenarios) named_scenarios(scenarios)

#' @export
rebuild_model.hia_model <- function(model, inputs, threads) {
  build_model(inputs, model$start_year, model$initial, threads, refilled_grid(model, inputs))
}

# Fills only what was drawn. The population weights every age band, so a draw of it gives NULL, for all to be filled.
refilled_grid <- function(model, inputs) {
  if (!identical(inputs$population, model$inputs$population)) {
    return(NULL)
  }
  grid <- model$grid
  fillers <- list(
    risk_factors = risk_factor_grid,
    diseases = disease_grid,
    relative_risks = function(risk, grid) rr_grid(risk, grid$risk_factors[[risk$from]], grid)
  )
  for (part in names(fillers)) {
    same <- Map(identical, inputs[[part]], model$inputs[[part]])
    drawn <- which(!as.logical(same))
    grid[[part]][drawn] <- lapply(inputs[[part]][drawn], fillers[[part]], grid)
  }
  grid
}

#' @export
rebuild_scenarios.hia_model <- function(model, scenarios, stated) follow_exposure(scenarios, stated, model)

#' @export
model_runner.hia_model <- function(model) hia_run

#' @export
run_defaults.hia_model <- function(model, given, needs) list(follow_up = needs$lifetime)

#' @export
settled_settings.hia_result <- function(result) {
  settled <- unclass(result)[c("years", "method", "n")]
  c(settled, list(precision = NULL))
}

# Gains are linear in the arrays, unless survival decides how many people join or the reference sets the rates.
#' @export
run_for_gains.hia_model <- function(model, scenarios, settings) {
  needs_counts <- is_grouped(model) || !is.null(model$grid$migration) || !is.null(fertility_rates(model))
  if (needs_counts || calibrates_yearly(model) || prod(cluster_sizes(model)) < fewest_shortcut_states) {
    return(NextMethod())
  }
  project_gains(model, scenarios, settings)
}

# The shortcut rounds differently from a whole run. That is only worth it where the projection is most of a draw's time.
fewest_shortcut_states <- 64

project_gains <- function(model, scenarios, settings) {
  settings$gains_only <- TRUE
  settings$detail <- NULL
  threads <- settings$threads
  cohorts <- run_cohorts(model, settings$years, settings$follow_up)
  policies <- lapply(scenarios, kernel_policy, model, cohorts)
  project_model(model, cohorts, settings, threads, scenarios, policies)
}

#' @export
input_key.hia_population <- function(owner, place, scenario) {
  new_input_key(if (place[1] == "data") "population" else place[1])
}

#' @export
input_key.hia_risk_factor <- function(owner, place, scenario) {
  new_input_key(paste(place[1], "of risk factor", owner$name))
}

#' @export
input_key.hia_rr <- function(owner, place, scenario) {
  new_input_key(paste("relative risk from", owner$from, "to", owner$to))
}

#' @export
input_key.hia_trend <- function(owner, place, scenario) {
  if (owner$on == "migration") {
    return(new_input_key("migration"))
  }
  rate <- sub("_", " ", owner$on)
  subject <- paste(c(rate, owner$disease, owner$risk_factor), collapse = " of ")
  new_input_key(paste("trend in", subject))
}
