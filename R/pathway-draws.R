# How an uncertainty analysis draws and runs a pathway model; see utils-draws.R.
#
# A pathway table is keyed by row number, so its attribute `series` says which rows make one input.

#' @export
model_inputs.pathway_model <- function(model) {
  inputs <- pathway_check_model(model)$inputs
  for (name in intersect(c("hazards", "fixed"), names(Filter(length, inputs)))) {
    table <- inputs[[name]]
    kinds <- list(shape = ifelse(table$family == "weibull", "ratio", "real"))
    inputs[[name]] <- structure(table, label = "The hazard", series = hazard_series(table), row_kinds = kinds)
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

#' @export
run_defaults.pathway_model <- function(model, given, needs) {
  if (!"patients" %in% given) abort("A pathway model needs `patients`. Give them by name.")
  list(summary_only = !needs$by_age)
}

#' @export
simulates_events.pathway_model <- function(model) TRUE

#' @export
input_key.pathway_model <- function(owner, place, scenario) {
  stem <- switch(place[1],
    hazards = , fixed = "hazard",
    constraints = "constraint",
    fits = paste("fit", place[2]),
    paste(place, collapse = " ")
  )
  new_input_key(stem)
}

# A treatment is the same in every scenario that has it. Under another name, its uptake is the same only if its effects
# are.
#' @export
input_key.pathway_treatment <- function(owner, place, scenario) {
  what <- place[length(place)]
  if (what == "effects") return(new_input_key("effect of", owner$name, role = "effect"))
  effects <- paste(owner$effects$from, owner$effects$to, owner$effects$hazard_ratio)
  role <- toString(c(what, sort(effects, method = "radix")))
  new_input_key(paste(what, "of"), owner$name, role)
}
