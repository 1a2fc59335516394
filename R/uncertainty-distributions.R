# Two-parameter distributions for uncertain values, fitted to 95% limits or to a standard error. Parameters are a
# matrix with a row for each value.

kind_families <- c(
  ratio = "lognormal", proportion = "beta", rate = "gamma", count = "gamma", nonnegative = "gamma", real = "normal"
)

# link     maps the range to the real line
# normal   the parameters under which the link is (about) normal with mean m and standard deviation s
# exact    whether that is exact
# from_se  the parameters for a value x and its standard error
input_families <- list(
  normal = list(
    quantile = function(p, par) stats::qnorm(p, par[, 1], par[, 2]), range = c(-Inf, Inf), link = identity,
    normal = function(m, s) cbind(m, s), exact = TRUE, from_se = function(x, se) cbind(x, se)
  ),
  lognormal = list(
    quantile = function(p, par) stats::qlnorm(p, par[, 1], par[, 2]), range = c(0, Inf), link = log,
    normal = function(m, s) cbind(m, s), exact = TRUE, from_se = function(x, se) cbind(log(x), se / x)
  ),
  gamma = list(
    quantile = function(p, par) stats::qgamma(p, par[, 1]) / par[, 2], range = c(0, Inf), link = log,
    normal = function(m, s) cbind(1, exp(-m)) / s^2, exact = FALSE, from_se = function(x, se) cbind(x^2, x) / se^2
  ),
  beta = list(
    quantile = function(p, par) stats::qbeta(p, par[, 1], par[, 2]), range = c(0, 1),
    link = function(x) stats::qlogis(x),
    normal = function(m, s) cbind(1 + exp(m), 1 + exp(-m)) / s^2, exact = FALSE,
    from_se = function(x, se) cbind(x, 1 - x) * (x * (1 - x) / se^2 - 1)
  ),
  # Only a covariance matrix leads to this one, so it is never fitted.
  logitnormal = list(
    quantile = function(p, par) stats::plogis(stats::qnorm(p, par[, 1], par[, 2])),
    link = function(x) stats::qlogis(x)
  )
)

# Limits go before a standard error. A row of the result is NA where no distribution fits.
fit_distribution <- function(family, value, lower, upper, se) {
  # No distribution has its mean at the end of its range, so there the standard error is read as limits.
  at_end <- is.na(lower) & value %in% family$range
  lower[at_end] <- pmax(value - stats::qnorm(0.975) * se, family$range[1])[at_end]
  upper[at_end] <- pmin(value + stats::qnorm(0.975) * se, family$range[2])[at_end]
  parameters <- unname(family$from_se(value, se))
  limited <- !is.na(lower)
  if (any(limited)) {
    parameters[limited, ] <- fit_quantiles(
      family, stated_quantiles(family, value[limited], lower[limited], upper[limited])
    )
  }
  parameters[!is.finite(rowSums(parameters)) | !parameters[, 2] > 0, ] <- NA
  parameters
}

# The probabilities `p` and the values `x` to match, each with two columns. A limit at the end of the range is no
# quantile, so the value takes its place as the median.
stated_quantiles <- function(family, value, lower, upper) {
  p <- matrix(c(0.025, 0.975), length(value), 2, byrow = TRUE)
  x <- cbind(lower, upper)
  at_end <- cbind(lower == family$range[1], upper == family$range[2])
  whole_range <- at_end[, 1] & at_end[, 2]
  x[whole_range, ] <- p[whole_range, ]
  at_end[whole_range, ] <- FALSE
  median <- pmin(pmax(value, lower + 0.1 * (upper - lower)), upper - 0.1 * (upper - lower))
  x[at_end] <- cbind(median, median)[at_end]
  p[at_end] <- 0.5
  list(p = p, x = x)
}

# Newton's method on the logarithms of the parameters, for all rows at once.
fit_quantiles <- function(family, stated) {
  z <- stats::qnorm(stated$p)
  y <- family$link(stated$x)
  s <- (y[, 2] - y[, 1]) / (z[, 2] - z[, 1])
  start <- family$normal(y[, 1] - s * z[, 1], s)
  if (family$exact) return(start)
  miss <- function(theta) {
    at <- function(side) suppressWarnings(family$quantile(stated$p[, side], exp(theta)))
    family$link(cbind(at(1), at(2))) - y
  }
  theta <- pmax(log(start), -1)
  for (iteration in 1:60) {
    error <- miss(theta)
    fits <- rowSums(abs(error)) < 1e-8 * s + 1e-12
    if (all(fits, na.rm = TRUE)) break
    a <- (miss(theta + rep(c(1e-6, 0), each = length(s))) - error) / 1e-6
    # The second direction scales both parameters, which changes the width and leaves the centre.
    b <- (miss(theta + 1e-4) - error) / 1e-4
    step <- cbind(b[, 2] * error[, 1] - b[, 1] * error[, 2], a[, 1] * error[, 2] - a[, 2] * error[, 1]) /
      (a[, 1] * b[, 2] - a[, 2] * b[, 1])
    step <- cbind(rowSums(step), step[, 2])
    theta <- theta - (!fits) * step / pmax(1, 2 * abs(step[, 1]), 2 * abs(step[, 2]))
  }
  theta[!fits %in% TRUE, ] <- NA
  exp(theta)
}
