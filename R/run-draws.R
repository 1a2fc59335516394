# How an uncertainty analysis draws and runs the main model; see utils-generics.R.

#' @export
model_inputs.hia_model <- function(model) check_object(model, "hia_model", "hia_model()")$inputs

#' @export
model_scenarios.hia_model <- function(model, scenarios) named_scenarios(scenarios)

#' @export
rebuild_model.hia_model <- function(model, inputs, threads) {
  build_model(inputs, model$start_year, model$initial, threads, refilled_grid(model, inputs))
}

# Fills only what was drawn. The population weights every age band, so a draw of it gives NULL, for all to be filled.
refilled_grid <- function(model, inputs) {
  if (!identical(inputs$population, model$inputs$population)) return(NULL)
  grid <- model$grid
  fillers <- list(
    risk_factors = risk_factor_grid, diseases = disease_grid,
    relative_risks = function(risk, grid) rr_grid(risk, grid$risk_factors[[risk$from]], grid)
  )
  for (part in names(fillers)) {
    drawn <- which(!as.logical(Map(identical, inputs[[part]], model$inputs[[part]])))
    grid[[part]][drawn] <- lapply(inputs[[part]][drawn], fillers[[part]], grid)
  }
  grid
}

#' @export
rebuild_scenarios.hia_model <- function(model, scenarios, stated) follow_exposure(scenarios, stated$grid, model$grid)

#' @export
model_runner.hia_model <- function(model) hia_run
