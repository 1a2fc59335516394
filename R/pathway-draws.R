# How an uncertainty analysis draws and runs a pathway model; see utils-draws.R.
#
# A pathway table is keyed by row number, so its attribute `series` says which rows make one input.

#' @export
model_inputs.pathway_model <- function(model) {
  inputs <- pathway_check_model(model)$inputs
  for (name in c("hazards", "fixed")) {
    if (!is.null(inputs[[name]])) inputs[[name]] <- drawable_hazards(inputs[[name]])
  }
  if (!is.null(inputs$constraints)) inputs$constraints <- drawable_constraints(inputs$constraints)
  if (!is.null(inputs$coefficients)) attr(inputs$coefficients, "series") <- coefficient_series(inputs$coefficients)
  inputs
}

# A parameter that must be above 0 is drawn as a ratio is.
drawable_hazards <- function(table) {
  is_positive <- pathway_link_of(table$family, "shape") %in% "log"
  kinds <- list(shape = ifelse(is_positive, "ratio", "real"))
  structure(table, label = "The hazard", series = hazard_series(table), row_kinds = kinds)
}

drawable_constraints <- function(table) {
  to <- ifelse(is.na(table$to), "any state", table$to)
  series <- paste0(table$from, " to ", to, ", ", table$type)
  if (all(is_probability_row(table))) attr(table, "kinds")[["value"]] <- "proportion"
  structure(table, label = "The constraint", series = series)
}

is_probability_row <- function(constraints) constraints$type %in% c("distribution", "survival")

# Each category, each knot and each component of a mixture is an input of its own.
hazard_series <- function(table) {
  series <- paste0(table$from, " to ", table$to, ", ", table$family)
  knotted <- which(!is.na(table[["knot"]]))
  series[knotted] <- paste(series[knotted], "at", table[["knot"]][knotted])
  series <- category_series(table, series, paste(table$age, table$time))
  smooth <- table$family != "piecewise"
  for_both <- is.na(table$sex)
  number <- stats::ave(as.numeric(smooth), paste(series, table$sex), FUN = cumsum)
  # A sex's own components are numbered after those for both.
  shared <- stats::ave(as.numeric(for_both), series, FUN = sum)
  number <- number + shared * (smooth & !for_both)
  paste0(series, ifelse(number > 1, paste0(" ", number), ""))
}

category_series <- function(table, series, starts) {
  attr(table, "covariates") <- pathway_without_parts(attr(table, "covariates"))
  pathway_split_series(table, series, starts)
}

coefficient_series <- function(table) {
  level <- ifelse(is.na(table$level), "", paste0(" ", table$level))
  parameter <- ifelse(table$parameter == "hazard", "", paste(" on", table$parameter))
  paste0(table$from, " to ", table$to, ", ", table$covariate, level, parameter)
}

#' @export
model_scenarios.pathway_model <- function(model, scenarios) {
  map_treatments(pathway_check_scenarios(scenarios, model), function(treatment) {
    own <- function(table, what, series, starts) {
      label <- paste("The", what, "of", quoted(treatment$name))
      has_categories <- !is.null(attr(table, "covariates"))
      if (has_categories) series <- category_series(table, rep_len(series, nrow(table)), starts)
      structure(table, label = label, series = series)
    }
    effects <- treatment$inputs$effects
    uptake <- treatment$inputs$uptake
    treatment$inputs$effects <- own(effects, "effect", paste(effects$from, "to", effects$to), effects[["time"]])
    treatment$inputs$uptake <- own(uptake, "uptake", uptake[["state"]] %||% "every state", uptake$age)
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
  if (!"patients" %in% given) {
    abort("A pathway model needs `patients`. Give them by name.")
  }
  list(summary_only = !needs$histories)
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
  if (what == "effects") {
    return(new_input_key("effect of", owner$name, role = "effect"))
  }
  effects <- paste(owner$effects$from, owner$effects$to, owner$effects$hazard_ratio)
  role <- toString(c(what, sort(effects, method = "radix")))
  new_input_key(paste(what, "of"), owner$name, role)
}
