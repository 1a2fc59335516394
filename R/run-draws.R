# How an uncertainty analysis draws and runs the main model; see utils-draws.R.

#' @export
model_inputs.hia_model <- function(model) open_object(model)$inputs

#' @export
model_scenarios.hia_model <- function(model, scenarios) named_scenarios(scenarios)

#' @export
rebuild_model.hia_model <- function(model, inputs, threads) {
  fit_model(inputs, names(model$groups), model$start_year, model$initial, threads)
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
  settled$persons <- result[["persons"]]
  c(settled, list(precision = NULL))
}

#' @export
run_for_draw.hia_model <- function(model, scenarios, settings, reads) {
  member <- group_members(model)[[1]]
  sizes <- cluster_sizes(member)
  is_large <- prod(sizes) >= fewest_shortcut_states
  settings$may_sweep <- is_large && sweep_pays(sizes, settings)
  settings$gains_only <- is_large && !reads$totals && has_linear_gains(member)
  settings$by_level <- !all(reads$of %in% names(model$grid$diseases))
  settings$detail <- NULL
  run_checked(model, scenarios, settings, check_threads(settings$threads))
}

# A sweep makes an age's tables for each scenario anew. That pays if they are small, and enough cohorts share them.
sweep_pays <- function(cluster_sizes, settings) {
  max(cluster_sizes) <= 32 && (settings$years >= 10 || settings$follow_up)
}

# Gains are linear in the arrays, unless survival decides how many people join or the reference sets the rates.
has_linear_gains <- function(model) {
  has_joiners <- !is.null(model$grid$migration) || !is.null(model$inputs$population$fertility)
  !has_joiners && !calibrates_yearly(model)
}

# Projecting the gains alone, or all cohorts of an age at once, rounds differently from the stated run. That is only
# worth it where the projection is most of a draw's time.
fewest_shortcut_states <- 64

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
