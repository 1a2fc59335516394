# The relative risk of a continuous factor. Its logarithm is a curve that is straight between knots, and this is the
# one place in R that says so.
#
# A curve has `knots`, `log_rr` [stratum, knot], and by stratum its `slope_below` the first knot and `slope_above` the
# last. A stratum is an age within a sex.

# `risk` is filled, as in a model's grid. `reference` is that of its factor.
risk_curve <- function(risk, reference) {
  range <- risk$range %||% c(-Inf, Inf)
  points <- risk$exposure
  log_rr <- log(risk$rr)
  if (is.null(points)) {
    origin <- clamp(reference, range)
    curve <- line_through(origin, as.vector(log_rr))
  } else {
    curve <- curve_through(points, log_rr)
    range <- clamp(range, range(points))
  }
  if (is.null(risk$range)) curve else flatten_outside(curve, range)
}

line_through <- function(origin, slope) {
  list(
    knots = origin,
    log_rr = matrix(0, length(slope)),
    slope_below = slope,
    slope_above = slope
  )
}

curve_through <- function(points, log_rr) {
  log_rr <- matrix(log_rr, ncol = length(points))
  flat <- numeric(nrow(log_rr))
  list(
    knots = points,
    log_rr = log_rr,
    slope_below = flat,
    slope_above = flat
  )
}

clamp <- function(x, range) pmin(pmax(x, range[1]), range[2])

flatten_outside <- function(curve, range) {
  knots <- c(curve$knots, range[is.finite(range)])
  within <- clamp(knots, range)
  knots <- sort(unique(within))
  list(
    knots = knots,
    log_rr = log_risk_at(curve, knots),
    slope_below = curve$slope_below * is.infinite(range[1]),
    slope_above = curve$slope_above * is.infinite(range[2])
  )
}

# [stratum, exposure].
log_risk_at <- function(curve, exposure) {
  within <- clamp(exposure, range(curve$knots))
  below <- outer(curve$slope_below, pmin(exposure - within, 0))
  above <- outer(curve$slope_above, pmax(exposure - within, 0))
  between_knots(curve$knots, curve$log_rr, within) + below + above
}

# Interpolates each row of `values` [row, knot], and is flat beyond the knots.
between_knots <- function(knots, values, x) {
  if (length(knots) == 1) {
    return(values[, rep(1, length(x)), drop = FALSE])
  }
  x <- clamp(x, range(knots))
  left <- findInterval(x, knots, all.inside = TRUE)
  share <- (x - knots[left]) / diff(knots)[left]
  share <- rep(share, each = nrow(values))
  (1 - share) * values[, left, drop = FALSE] + share * values[, left + 1, drop = FALSE]
}

is_curve_table <- function(table) "exposure" %in% names(table)

# Whether a filled risk is anything but one straight line.
bends <- function(risk) !is.null(risk$range %||% risk$exposure)

curve_points <- function(table) sort(unique(table$exposure))

# `rr` as [age, sex, point], and -1 at the points that an age and sex does not have.
given_points <- function(table, grid, ...) {
  attr(table, "interpolation") <- "step"
  keys <- list(exposure = curve_points(table))
  fill_table(table, "rr", grid, keys, absent = -1, below = 1, ...)
}

check_curve <- function(table, per, range) {
  if ("begin" %in% names(table)) {
    table_abort(table, " has `exposure` beside `begin`. Give `rr` for a curve.")
  }
  if (per != 1) {
    table_abort(table, " is a curve, which gives the risk at each `exposure`. Leave out `per`.")
  }
  grid <- own_grid(table)
  rr <- given_points(table, grid)
  points <- rowSums(rr >= 0, dims = 2)
  lone <- points == 1 & rowSums(rr == 1, dims = 2) == 0
  if (any(lone)) {
    table_abort(
      table, " has only one `exposure` ", grid_place(lone, grid), ". A curve needs two or more: add the one at which ",
      "the risk is 1. For a risk per so many units, leave out the column and give `per`.",
      column = "exposure"
    )
  }
  if (attr(table, "interpolation") == "smooth" && any(rr < 0)) {
    table_abort(table, " has other points at some ages or sexes, so it cannot be smoothed over age. Use \"step\".")
  }
  covered <- clamp(range(table$exposure), range %||% c(-Inf, Inf))
  if (!is.null(range) && covered[1] == covered[2]) {
    table_abort(table, " has a `range` that lies beside its points, so the risk would never change. Correct either.")
  }
}

check_risk_range <- function(range) {
  if (is.null(range)) {
    return(NULL)
  }
  fits <- is.numeric(range) && length(range) == 2 && isTRUE(range[1] < range[2])
  if (!fits) {
    refuse_argument("range", "a lowest and a highest exposure, as in c(5, 50) or c(21, Inf)", range)
  }
  if (any(is.finite(range))) as.numeric(range)
}

# [age, sex, point], with every age and sex at the points of all. `adjust` is applied to the risks that were given.
fill_curve <- function(table, grid, adjust = identity, ...) {
  points <- curve_points(table)
  rr <- if (attr(table, "interpolation") == "step") {
    given_points(table, grid, ...)
  } else {
    fill_table(table, "rr", grid, list(exposure = points), below = 1, ...)
  }
  given <- matrix(rr >= 0, ncol = length(points))
  by_stratum <- matrix(adjust(rr), ncol = length(points))
  for (stratum in which(rowSums(!given) > 0)) {
    own <- given[stratum, ]
    log_rr <- log(by_stratum[stratum, own])
    everywhere <- between_knots(points[own], t(log_rr), points)
    by_stratum[stratum, ] <- exp(everywhere)
  }
  array(by_stratum, dim(rr))
}

# A row for each age, sex and point.
curve_by_age <- function(table, grid) {
  points <- curve_points(table)
  rr <- fill_curve(table, grid)
  rows <- grid_table(grid, list(exposure = points))
  rows$rr <- as.vector(rr)
  rows
}
