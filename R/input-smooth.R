# Single years of age from age bands, keeping each band's total or population-weighted mean.

# `filled` holds each band's value at each of its ages. `rows` is from grid_rows(), with the values.
fill_bands <- function(filled, rows, grid, kind, interpolation) {
  if (interpolation == "step" && kind != "count") return(filled)
  ages <- grid$ages
  oldest <- ages[length(ages)]
  for (series in unique(rows$series[rows$to > rows$from])) {
    at <- which(rows$series == series & rows$from <= oldest & rows$to >= ages[1])
    if (length(at) == 0) next
    at <- at[order(rows$from[at])]
    # Nobody is older than the grid's oldest age, but a band may start below its youngest.
    width <- pmin(rows$to[at], oldest) - rows$from[at] + 1
    age <- sequence(width, rows$from[at])
    index <- pmax(age - ages[1] + 1, 1)
    sex <- (series - 1) %% length(grid$sexes) + 1
    weight <- if (kind == "count" || is.null(grid[["size"]])) rep(1, length(age)) else grid$size[index, sex]
    means <- if (kind == "count") rows$value[at] / width else rows$value[at]
    values <- if (interpolation == "step") rep.int(means, width) else smooth_bands(means, width, weight, kind)
    filled[index[age >= ages[1]], series] <- values[age >= ages[1]]
    if (kind != "count" && is.infinite(rows$reach[at[length(at)]])) {
      carried <- ages > age[length(age)] & !is.na(filled[, series])
      filled[carried, series] <- values[length(values)]
    }
  }
  filled
}

# The scale on which a kind of value is interpolated, so that it cannot leave its range.
smoothing_link <- function(range) {
  if (is.infinite(range[1])) return(list(to = identity, from = identity))
  if (is.infinite(range[2])) return(list(to = log, from = exp))
  list(to = function(x) log(x / (range[2] - x)), from = function(z) range[2] / (1 + exp(-z)))
}

# Consecutive bands of `width` ages each. A band at an end of the range is constant, and parts the others into runs.
smooth_bands <- function(means, width, weight, kind) {
  range <- value_kinds[[kind]]
  values <- rep.int(means, width)
  inside <- means > range[1] & means < range[2]
  run <- cumsum(!inside) * inside + inside
  for (r in setdiff(run, 0)) {
    bands <- run == r
    if (all(means[bands] == means[bands][1]) || all(width[bands] == 1)) next
    at <- rep.int(bands, width)
    values[at] <- smooth_run(means[bands], width[bands], weight[at], smoothing_link(range))
  }
  values
}

# A monotone cubic through one knot in each band, at its centre of population. The knots move until the bands' means
# are right; a last shift within each band removes what error is left.
smooth_run <- function(means, width, weight, link) {
  band <- rep.int(seq_along(width), width)
  share <- matrix(0, length(width), length(band))
  share[cbind(band, seq_along(band))] <- weight + 1e-12 * max(weight) + 1e-300
  share <- share / rowSums(share)
  curve <- monotone_cubic(drop(share %*% seq_along(band)), seq_along(band))
  target <- link$to(means)
  miss <- function(z) {
    error <- target - link$to(drop(share %*% link$from(z)))
    replace(error, !is.finite(error), 0)
  }
  knots <- target
  for (step in 1:12) {
    z <- curve(knots)
    error <- miss(z)
    if (max(abs(error)) < 1e-3) break
    knots <- knots + error
  }
  for (step in 1:200) {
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
