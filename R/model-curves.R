# Where other-cause mortality and baseline disability may bend, along a continuous factor.

# The exposures at which the core estimates them. Straight risks need only one, the reference. Otherwise they are the
# knots of the risk on `outcome`, with more between those and over the values that people have. NULL if the factor has
# no such risk. `risks` are all those from the factor.
hazard_knots <- function(factor, risks, outcome) {
  own <- if (is_continuous(factor)) Find(function(risk) risk$to == outcome, risks)
  if (is.null(own)) {
    return(NULL)
  }
  bent <- vapply(risks, bends, NA)
  if (!any(bent)) {
    return(factor$reference)
  }
  knots <- risk_curve(own, factor$reference)$knots
  usual <- range(exposure_span(factor), factor$reference)
  along_curve <- seq(min(knots), max(knots), length.out = 25)
  along_people <- seq(usual[1], usual[2], length.out = 49)
  exposures <- c(knots, factor$reference, along_curve, along_people)
  sort(unique(exposures))
}

# The lowest and highest value that hardly anyone passes, at any age.
exposure_span <- function(factor) {
  if (is_surveyed(factor)) {
    return(range(factor$record_values))
  }
  lowest <- factor$mean - 4 * factor$sd
  highest <- factor$mean + (4 + 3 * factor$skewness) * factor$sd
  range(lowest, highest)
}

# What each relative risk leads "from", or "to".
risk_ends <- function(grid, end) vapply(grid$relative_risks, `[[`, "", end)

risks_from <- function(grid, name) grid$relative_risks[risk_ends(grid, "from") == name]

# The estimated curve of each continuous factor that acts on `outcome`, by name, as in input-curve.R. The core keeps
# `slope_above` in one matrix, and in another the `slope_below` and values of each curve that is no straight line.
hazard_curves <- function(model, parameter, outcome) {
  factors <- model$grid$risk_factors
  knots <- Map(function(factor, name) {
    hazard_knots(factor, risks_from(model$grid, name), outcome)
  }, factors, names(factors))
  knots <- Filter(length, knots)
  slopes <- model$parameters[[paste0(parameter, "_slope")]]
  values <- model$parameters[[paste0(parameter, "_curve")]]
  counts <- lengths(knots)
  widths <- ifelse(counts > 1, counts + 1, 0)
  owner <- rep(seq_along(knots), widths)
  Map(function(knots, i) {
    line <- cbind(slopes[, i], 0)
    own <- if (length(knots) > 1) values[, owner == i, drop = FALSE] else line
    list(
      knots = knots,
      log_rr = own[, -1, drop = FALSE],
      slope_below = own[, 1],
      slope_above = slopes[, i]
    )
  }, knots, seq_along(knots))
}
