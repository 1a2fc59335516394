# Single years of age from age bands, keeping each band's total or population-weighted mean.

# `filled` holds each band's value at each of its ages. `rows` is from grid_rows(), with the values.
fill_bands <- function(filled, rows, grid, kind, interpolation) {
  if (interpolation == "step" && kind != "count") {
    return(filled)
  }
  on_grid <- rows$from <= max(grid$ages) & rows$to >= grid$ages[1]
  banded <- unique(rows$series[rows$to > rows$from])
  fields <- rows[c("from", "to", "reach", "value")]
  for (series in intersect(banded, rows$series[on_grid])) {
    at <- which(rows$series == series & on_grid)
    at <- at[order(rows$from[at])]
    bands <- lapply(fields, `[`, at)
    sex <- (series - 1) %% length(grid$sexes) + 1
    size <- if (kind != "count") grid[["size"]][, sex]
    filled[, series] <- fill_series(filled[, series], bands, grid$ages, size, kind, interpolation)
  }
  filled
}

# `size` weights the ages; NULL makes them count equally.
fill_series <- function(series, bands, ages, size, kind, interpolation) {
  # Nobody is older than the grid's oldest age, but a band may start below its youngest.
  last <- pmin.int(bands$to, max(ages))
  width <- last - bands$from + 1
  age <- sequence(width, bands$from)
  count <- length(age)
  index <- pmax.int(age - ages[1] + 1, 1)
  weight <- size[index] %||% rep(1, count)
  means <- if (kind == "count") bands$value / width else bands$value
  values <- if (interpolation == "step") {
    rep.int(means, width)
  } else {
    smooth_bands(means, width, weight, kind)
  }
  on_grid <- age >= ages[1]
  series[index[on_grid]] <- values[on_grid]
  if (kind != "count" && max(bands$reach) == Inf) {
    carried <- ages > max(age) & !is.na(series)
    series[carried] <- values[count]
  }
  series
}

# The scale on which a kind of value is interpolated, so that it cannot leave its range. On that scale the
# curve strays no more than `slack` from the bands' values, so that wild neighbours cause no spikes.
smoothing_link <- function(range) {
  if (range[1] == -Inf) {
    list(to = identity, from = identity, slack = Inf)
  } else if (range[2] == Inf) {
    list(to = log, from = exp, slack = 3)
  } else {
    list(
      to = function(x) log(x / (range[2] - x)),
      from = function(z) range[2] / (1 + exp(-z)),
      slack = 3
    )
  }
}

# Consecutive bands of `width` ages each. A band at an end of the range is constant, and parts the others into runs.
smooth_bands <- function(means, width, weight, kind) {
  range <- value_kinds[[kind]]
  link <- smoothing_link(range)
  values <- rep.int(means, width)
  inside <- means > range[1] & means < range[2]
  runs <- (cumsum(!inside) + 1) * inside
  for (run in setdiff(runs, 0)) {
    bands <- runs == run
    flat <- all(means[bands] == means[bands][1])
    if (!flat && any(width[bands] != 1)) {
      at <- rep.int(bands, width)
      values[at] <- smooth_run(means[bands], width[bands], weight[at], link)
    }
  }
  values
}

# A monotone cubic through one knot in each band, at its centre of population. The knots move until the bands' means
# are right; a last shift within each band removes what error is left.
smooth_run <- function(means, width, weight, link) {
  band <- rep.int(seq_along(width), width)
  age <- seq_along(band)
  share <- matrix(0, length(width), length(age))
  share[cbind(band, age)] <- weight + 1e-200
  share <- share / rowSums(share)
  curve <- monotone_cubic(drop(share %*% age), age)
  target <- link$to(means)
  miss <- function(z) {
    reached <- drop(share %*% link$from(z))
    error <- target - link$to(reached)
    error[!is.finite(error)] <- 0
    error
  }
  within_slack <- function(z, low, high) pmin.int(pmax.int(z, low - link$slack), high + link$slack)
  ends <- range(target)
  knots <- target
  for (step in 1:12) {
    z <- within_slack(curve(knots), ends[1], ends[2])
    error <- miss(z)
    if (max(abs(error)) < 1e-3) break
    knots <- within_slack(knots + error, target, target)
  }
  for (step in 1:1000) {
    z <- z + error[band]
    error <- miss(z)
    if (max(abs(error)) < 1e-13) break
  }
  link$from(z)
}

# A function of the values at the knots `x` that gives the curve at `at`; it is straight beyond the outer knots. The
# slopes are those of Fritsch and Butland (1984), doi:10.1137/0905021. Unlike stats::splinefun(), it sets the basis up
# once for all the values tried.
monotone_cubic <- function(x, at) {
  n <- length(x)
  h <- x[-1] - x[-n]
  i <- findInterval(at, x, all.inside = TRUE)
  reach <- (at - x[i]) / h[i]
  t <- pmin(pmax(reach, 0), 1)
  rise <- t^2 * (3 - 2 * t) + reach - t
  left <- h[i] * t * (1 - t)^2
  right <- h[i] * t^2 * (t - 1)
  mix <- (1 + h[-1] / (h[-1] + h[-(n - 1)])) / 3
  function(y) {
    secant <- (y[-1] - y[-n]) / h
    before <- secant[-(n - 1)]
    after <- secant[-1]
    inner <- before * after / (mix * after + (1 - mix) * before)
    inner[before * after <= 0] <- 0
    slope <- c(secant[1], inner, secant[n - 1])
    y[i] + rise * (y[i + 1] - y[i]) + left * slope[i] + right * slope[i + 1]
  }
}
