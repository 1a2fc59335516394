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
    quantile = function(p, par) stats::qnorm(p, par[, 1], par[, 2]),
    range = c(-Inf, Inf),
    link = identity,
    normal = function(m, s) cbind(m, s),
    exact = TRUE,
    from_se = function(x, se) cbind(x, se)
  ),
  lognormal = list(
    quantile = function(p, par) stats::qlnorm(p, par[, 1], par[, 2]),
    range = c(0, Inf),
    link = log,
    normal = function(m, s) cbind(m, s),
    exact = TRUE,
    from_se = function(x, se) cbind(log(x), se / x)
  ),
  gamma = list(
    quantile = function(p, par) stats::qgamma(p, par[, 1]) / par[, 2],
    range = c(0, Inf),
    link = log,
    normal = function(m, s) cbind(1, exp(-m)) / s^2,
    exact = FALSE,
    from_se = function(x, se) cbind(x^2, x) / se^2
  ),
  beta = list(
    quantile = function(p, par) stats::qbeta(p, par[, 1], par[, 2]),
    range = c(0, 1),
    link = function(x) stats::qlogis(x),
    normal = function(m, s) cbind(1 + exp(m), 1 + exp(-m)) / s^2,
    exact = FALSE,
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
  margin <- stats::qnorm(0.975) * se
  lower[at_end] <- pmax(value - margin, family$range[1])[at_end]
  upper[at_end] <- pmin(value + margin, family$range[2])[at_end]
  parameters <- unname(family$from_se(value, se))
  limited <- !is.na(lower)
  if (any(limited)) {
    stated <- stated_quantiles(family, value[limited], lower[limited], upper[limited])
    parameters[limited, ] <- fit_quantiles(family, stated)
  }
  usable <- is.finite(rowSums(parameters)) & parameters[, 2] > 0
  parameters[!usable, ] <- NA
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
  margin <- 0.1 * (upper - lower)
  median <- pmin(pmax(value, lower + margin), upper - margin)
  x[at_end] <- cbind(median, median)[at_end]
  p[at_end] <- 0.5
  list(p = p, x = x)
}

# Newton's method on the logarithms of the parameters, for all rows at once.
fit_quantiles <- function(family, stated) {
  z <- stats::qnorm(stated$p)
  wanted <- family$link(stated$x)
  spread <- (wanted[, 2] - wanted[, 1]) / (z[, 2] - z[, 1])
  centre <- wanted[, 1] - spread * z[, 1]
  start <- family$normal(centre, spread)
  if (family$exact) {
    return(start)
  }
  miss <- function(theta) {
    parameters <- exp(theta)
    lower <- suppressWarnings(family$quantile(stated$p[, 1], parameters))
    upper <- suppressWarnings(family$quantile(stated$p[, 2], parameters))
    family$link(cbind(lower, upper)) - wanted
  }
  theta <- pmax(log(start), -1)
  for (iteration in 1:60) {
    error <- miss(theta)
    fits <- rowSums(abs(error)) < 1e-8 * spread + 1e-12
    if (all(fits, na.rm = TRUE)) break
    theta <- theta - (!fits) * newton_step(miss, theta, error)
  }
  theta[!fits %in% TRUE, ] <- NA
  exp(theta)
}

# A step of at most a half in either parameter, from slopes in two directions. The `first` changes one parameter. The
# second scales `both`, which changes the width and leaves the centre.
newton_step <- function(miss, theta, error) {
  nudge <- rep(c(1e-6, 0), each = nrow(theta))
  first <- (miss(theta + nudge) - error) / 1e-6
  both <- (miss(theta + 1e-4) - error) / 1e-4
  determinant <- first[, 1] * both[, 2] - first[, 2] * both[, 1]
  along_first <- (both[, 2] * error[, 1] - both[, 1] * error[, 2]) / determinant
  along_both <- (first[, 1] * error[, 2] - first[, 2] * error[, 1]) / determinant
  step <- cbind(along_first + along_both, along_both)
  size <- abs(step)
  step / pmax(1, 2 * size[, 1], 2 * size[, 2])
}
