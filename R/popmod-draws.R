# How an uncertainty analysis draws and runs PopMod; see utils-draws.R.

#' @export
model_inputs.popmod_model <- function(model) open_object(model)$inputs

#' @export
model_scenarios.popmod_model <- function(model, scenarios) named_scenarios(scenarios, "popmod_scenario")

#' @export
rebuild_model.popmod_model <- function(model, inputs, threads) popmod_build(inputs, model$start_year)

#' @export
model_runner.popmod_model <- function(model) popmod_run

#' @export
run_defaults.popmod_model <- function(model, given, needs) list(follow_up = needs$lifetime)

# As in "disease ihd", or "ratios$ihd$incidence$with".
#' @export
input_key.popmod_model <- function(owner, place, scenario) {
  if (place[1] != "diseases") {
    return(new_input_key(paste(place, collapse = "$")))
  }
  table <- owner$inputs$diseases[[place[2]]]
  new_input_key(paste("disease", attr(table, "disease") %||% place[2]))
}
