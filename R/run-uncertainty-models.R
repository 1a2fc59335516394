# All that an uncertainty analysis needs to know of a kind of model, besides hia_impact() on its results.

# The model's checked inputs: a list, nested at will, with checked tables in it. Tables are told apart by their labels.
model_inputs <- function(model) UseMethod("model_inputs")

# The scenarios, checked and named, with their tables labelled likewise.
model_scenarios <- function(model, scenarios) UseMethod("model_scenarios")

# The model estimated again from drawn `inputs`.
rebuild_model <- function(model, inputs, threads) UseMethod("rebuild_model")

# Drawn scenarios, which were written for the model `stated`, made ready to run on `model`.
rebuild_scenarios <- function(model, scenarios, stated) UseMethod("rebuild_scenarios")

# The function that runs the model.
model_runner <- function(model) UseMethod("model_runner")

#' @export
model_inputs.default <- function(model) {
  refuse_argument("model", "made by hia_model(), popmod_model(), pathway_model() or pathway_fit()", model)
}

# The main model ----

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

# PopMod ----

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

# Pathways ----

# A pathway table is keyed by row number, so its attribute `series` says which rows make one input.

#' @export
model_inputs.pathway_model <- function(model) {
  inputs <- pathway_check_model(model)$inputs
  for (name in intersect(c("hazards", "fixed"), names(Filter(length, inputs)))) {
    inputs[[name]] <- structure(inputs[[name]], label = "The hazard", series = hazard_series(inputs[[name]]))
  }
  constraints <- inputs$constraints
  if (!is.null(constraints)) {
    to <- ifelse(is.na(constraints$to), "any state", constraints$to)
    series <- paste0(constraints$from, " to ", to, ", ", constraints$type)
    if (all(is_probability_row(constraints))) attr(constraints, "kinds")[["value"]] <- "proportion"
    inputs$constraints <- structure(constraints, label = "The constraint", series = series)
  }
  inputs
}

is_probability_row <- function(constraints) constraints$type %in% c("distribution", "survival")

# Each component of a mixture is an input of its own.
hazard_series <- function(table) {
  series <- paste0(table$from, " to ", table$to, ", ", table$family)
  smooth <- table$family != "piecewise"
  number <- stats::ave(as.numeric(smooth), paste(series, table$sex), FUN = cumsum)
  shared <- series %in% series[is.na(table$sex)] & !is.na(table$sex) & smooth
  number <- number + shared * stats::ave(as.numeric(is.na(table$sex)), series, FUN = sum)
  paste0(series, ifelse(number > 1, paste0(" ", number), ""))
}

#' @export
model_scenarios.pathway_model <- function(model, scenarios) {
  map_treatments(pathway_check_scenarios(scenarios, model), function(treatment) {
    own <- function(table, what, series) {
      structure(table, label = paste("The", what, "of", quoted(treatment$name)), series = series)
    }
    inputs <- treatment$inputs
    treatment$inputs$effects <- own(inputs$effects, "effect", paste(inputs$effects$from, "to", inputs$effects$to))
    treatment$inputs$uptake <- own(inputs$uptake, "uptake", inputs$uptake[["state"]] %||% "every state")
    treatment
  })
}

map_treatments <- function(scenarios, f) {
  lapply(scenarios, lapply, function(x) if (is_pathway_prevention(x)) x else f(x))
}

#' @export
rebuild_model.pathway_model <- function(model, inputs, threads) {
  for (table in Filter(length, inputs[c("hazards", "fixed")])) {
    flat <- table$family == "weibull" & (table[["shape"]] %||% 1) <= 0
    pathway_refuse_rows(table, flat, "has a Weibull `shape` of 0 or less", "Give it narrower limits.")
  }
  constraints <- inputs$constraints
  if (!is.null(constraints)) {
    above <- is_probability_row(constraints) & constraints$value > 1
    pathway_refuse_rows(constraints, above, "has a probability above 1", "Give it narrower limits.")
    pathway_check_exit_totals(constraints)
  }
  pathway_build_model(inputs, threads)
}

#' @export
rebuild_scenarios.pathway_model <- function(model, scenarios, stated) {
  map_treatments(scenarios, function(treatment) pathway_build_treatment(treatment$inputs))
}

#' @export
model_runner.pathway_model <- function(model) pathway_run
