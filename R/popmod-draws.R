# How an uncertainty analysis draws and runs PopMod; see utils-generics.R.

#' @export
model_inputs.popmod_model <- function(model) check_object(model, "popmod_model", "popmod_model()")$inputs

#' @export
model_scenarios.popmod_model <- function(model, scenarios) {
  lapply(named_scenarios(scenarios, "popmod_scenario"), function(scenario) {
    label <- function(table, what) structure(table, label = paste("The", what, "in scenario", quoted(scenario$name)))
    scenario$coverage <- label(scenario$coverage, "coverage")
    for (target in names(scenario$changes)) {
      tables <- scenario$changes[[target]]
      scenario$changes[[target]] <- Map(label, tables, paste(names(tables), "of", quoted(target), recycle0 = TRUE))
    }
    scenario
  })
}

#' @export
rebuild_model.popmod_model <- function(model, inputs, threads) popmod_build(inputs, model$start_year)

#' @export
rebuild_scenarios.popmod_model <- function(model, scenarios, stated) scenarios

#' @export
model_runner.popmod_model <- function(model) popmod_run
