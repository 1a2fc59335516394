#' Plot a model
#'
#' Its causal diagram, or its inputs beside the parameters that [hia_parameters()] gives. A baseline refers to someone
#' whose relative risks are all 1.
#'
#' | `type` | Shows |
#' |---|---|
#' | `"diagram"` | An arrow for each relative risk |
#' | `"risks"` | Each relative risk of a continuous factor, over the distribution of its exposure |
#' | `"prevalence"`, `"incidence"` | The input and the baseline, by disease; incidence with acutely fatal cases |
#' | `"excess_mortality"` | The input and the part of it that the disease itself causes |
#' | `"mortality"` | Total mortality and that from other causes, by level |
#' | `"disability"` | Total disability and that without the diseases, by level |
#' | `"transitions"` | The net transitions and net drift that follow from the exposure by age |
#'
#' With more than six levels or durations, only the lowest and highest value at each age are drawn.
#'
#' @param x An object from [hia_model()].
#' @param type A string from the table.
#' @param diseases A character vector, for the types that are by disease; `NULL` for all.
#' @param ... Not used.
#' @return A ggplot object.
#' @examples
#' model <- hia_example("smoking")$model
#' plot(model)
#' plot(model, "incidence", diseases = "lung_cancer")
#' @export
plot.hia_model <- function(x, type = "diagram", diseases = NULL, ...) {
  check_no_dots(...)
  x <- check_object(x, "hia_model", "hia_model()", groups = identical(type, "diagram"))
  check_choice(type, c("diagram", "risks", names(estimate_units)))
  by_disease <- type %in% c("prevalence", "incidence", "excess_mortality")
  if (!by_disease && !is.null(diseases)) {
    refuse_option(type, "diseases")
  }
  if (type == "diagram") {
    return(plot_causes(x))
  }
  if (type == "risks") {
    return(plot_risks(x))
  }
  curves <- switch(type,
    mortality = background_estimates(x, "mortality", "other_mortality", "other causes"),
    disability = background_estimates(x, "disability", "baseline_disability", "without the diseases"),
    transitions = transition_estimates(x),
    disease_estimates(x, type, chosen_diseases(x$grid, diseases))
  )
  log <- type == "mortality" && all(curves$value > 0)
  measure <- chartr("_", " ", type)
  title <- if (type == "transitions") "net transitions" else paste0(measure, ": input and estimate")
  unit <- paste0(estimate_units[[type]], if (log) " (log scale)")
  lines <- if (type == "transitions") {
    plot_lines(curves, "age", "sex")
  } else {
    plot_lines(curves, "age", "series", dashed = "sex", log = log)
  }
  lines +
    ggplot2::labs(title = capitalised(title), y = unit)
}

estimate_units <- c(
  prevalence = "Proportion", incidence = "Per person-year", excess_mortality = "Per person-year",
  mortality = "Per person-year", disability = "Proportion", transitions = "Probability or change per year"
)

# A row for each relative risk, those from the population's groups included.
causal_edges <- function(model) {
  ends <- function(end) vapply(model$inputs$relative_risks, `[[`, "", end)
  data.frame(from = ends("from"), to = ends("to"), row.names = NULL)
}

plot_causes <- function(model) {
  edges <- causal_edges(model)
  factors <- names(model$grid$risk_factors)
  diseases <- names(model$grid$diseases)
  by_kind <- list(
    "risk factor" = c(factors, setdiff(edges$from, c(factors, diseases))),
    disease = diseases,
    outcome = intersect(outcome_names, edges$to)
  )
  name <- unlist(by_kind, use.names = FALSE)
  if (length(name) == 0) {
    abort("The model has no risk factor or disease to draw. Try plot(x, \"mortality\").")
  }
  kind <- rep(names(by_kind), lengths(by_kind))
  plot_graph(data.frame(name, kind), edges) +
    ggplot2::labs(title = "Relative risks in the model")
}

# `values` runs over the grid's ages and sexes, then over whichever of `panel` and `series` has several.
estimate_curves <- function(grid, values, panel, series) {
  keys <- grid_table(grid, list(panel = panel, series = series))
  data.frame(keys, value = as.vector(values))
}

disease_estimates <- function(model, type, diseases) {
  grid <- model$grid
  check_has_diseases(grid)
  parameter <- function(name) hia_parameters(model, name)$value
  input <- unlist(lapply(grid$diseases, `[[`, type), use.names = FALSE)
  values <- switch(type,
    prevalence = {
      odds <- parameter("baseline_odds")
      list(input = input, baseline = odds / (1 + odds))
    },
    incidence = {
      events <- parameter("baseline_incidence") + parameter("baseline_fatal_incidence")
      list(input = input, baseline = events)
    },
    excess_mortality = list(
      input = parameter("excess_mortality"),
      attributable = parameter("attributable_mortality")
    )
  )
  series <- names(values)
  values <- unlist(values, use.names = FALSE)
  curves <- estimate_curves(grid, values, names(grid$diseases), series)
  curves[curves$panel %in% (diseases %||% curves$panel), ]
}

background_estimates <- function(model, input, parameter, label) {
  grid <- model$grid
  if (is.null(grid[[input]])) {
    abort("The population has no column `", input, "` to plot. Choose another `type`.")
  }
  estimates <- hia_parameters(model, parameter)
  values <- matrix(estimates$value, length(grid$size))
  levels <- unique(estimates$level)
  if (length(levels) > 6) {
    values <- t(apply(values, 1, range))
    levels <- c("lowest", "highest")
  }
  labels <- paste0(label, ": ", levels)
  labels[is.na(levels)] <- label
  estimate_curves(grid, c(grid[[input]], values), "", c("input", labels))
}

transition_estimates <- function(model) {
  grid <- model$grid
  moves <- hia_parameters(model, c("net_transition", "net_drift"))
  moves <- moves[is.na(moves$to) | moves$level != moves$to, ]
  if (nrow(moves) == 0) {
    abort("No risk factor changes with age, so there is nothing to plot. Choose another `type`.")
  }
  move <- paste(moves$level, "to", moves$to)
  move[is.na(moves$to)] <- "drift"
  panel <- paste0(moves$risk_factor, ": ", move)
  curves <- estimate_curves(grid, 0, unique(panel), "estimate")
  places <- paste(curves$age, curves$sex, curves$panel)
  estimated <- paste(moves$age, moves$sex, panel)
  curves$value[match(estimated, places)] <- moves$value
  curves
}
