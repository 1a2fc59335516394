named_matrix <- function(values, names) matrix(values, length(names), dimnames = list(names, names))

two_inputs <- c("relative risk from smoking to ihd", "disease ihd: prevalence")

# The drawn values of the uncertain columns, a row for each draw, without running the model.
drawn_values <- function(model, covariance, draws = 1500) {
  parts <- analysis_parts(model, list(), NULL)
  inputs <- analysis_inputs(parts, list(covariance = covariance))
  t(sapply(seq_len(draws), function(draw) {
    p <- stream_quantiles(1, draw, inputs$streams, inputs$blocks)
    unlist(lapply(inputs$columns, function(column) {
      input_families[[column$family]]$quantile(p[match(column$stream, inputs$streams)], column$parameters)
    }))
  }))
}

test_that("a covariance matrix gives a multivariate normal on the regression's scale", {
  model <- small_model(disease = small_disease(prevalence = 0.2, prevalence_se = 0.01))
  covariance <- named_matrix(c(0.04, -0.03, -0.03, 0.09), two_inputs)
  values <- drawn_values(model, covariance)
  linked <- cbind(log(values[, 2]), stats::qlogis(values[, 1]))
  expect_equal(stats::cov(linked), unname(covariance), tolerance = 0.1)
  expect_equal(colMeans(linked), c(log(3), stats::qlogis(0.2)), tolerance = 0.02)
  expect_equal(drawn_values(model, covariance[2:1, 2:1], 3), values[1:3, ])

  values <- drawn_values(model, stats::cov2cor(covariance))
  expect_equal(stats::sd(values[, 1]), 0.01, tolerance = 0.06)
  expect_equal(stats::cor(values[, 1], log(values[, 2])), -0.5, tolerance = 0.12)
})

test_that("a matrix may name the levels of an input", {
  smoking <- hia_categorical("smoking", data.frame(level = c("a", "b", "c"), prevalence = c(0.5, 0.2, 0.3)), "zero")
  risk <- hia_rr("smoking", "ihd", data.frame(level = c("b", "c"), rr = c(1.5, 3), se = 0.1))
  model <- hia_model(small_people(), smoking, small_disease(), risk)
  covariance <- named_matrix(c(0.02, 0.01, 0.01, 0.03), paste0(two_inputs[1], c(": b", ": c")))
  expect_equal(stats::cov(log(drawn_values(model, covariance))), unname(covariance), tolerance = 0.1)
})

test_that("a table's own covariance matrix correlates its rows", {
  covariance <- matrix(c(4, -1.8, -1.8, 1), 2)
  estimates <- structure(
    data.frame(row = 1:2, estimate = c(1, 2), se = c(2, 1)),
    kinds = c(row = "whole", estimate = "real"), series = c("a", "b"), covariance = covariance
  )
  model <- small_model(data.frame(rr = 3))
  model$inputs$estimates <- estimates
  expect_equal(stats::cov(drawn_values(model, NULL)), covariance, tolerance = 0.1)
})

test_that("in a one-way analysis, correlated inputs follow the one that is moved", {
  model <- small_model(disease = small_disease(incidence_se = 0.01))
  names <- c(two_inputs[1], "disease ihd: incidence")
  covariance <- named_matrix(c(0.04, -0.01, -0.01, 0.01), names)
  swings <- measure_of(summary(hia_sensitivity(model, smoking_at(0), years = 1, covariance = covariance)))
  z <- stats::qnorm(0.975)
  expected <- ban_averts(3 * exp(0.2 * z), incidence = 0.1 * exp(-0.5 * 0.1 * z))
  expect_equal(swings$high[swings$input == names[1]], expected)
})

test_that("a matrix that cannot be used is refused", {
  model <- small_model(disease = small_disease(prevalence = 0, prevalence_se = 0.01))
  with_matrix <- function(covariance) small_analysis(1, model, covariance = covariance)
  unit <- named_matrix(c(1, 0, 0, 1), two_inputs)
  expect_refused(with_matrix(1), "`covariance` must be")
  expect_refused(with_matrix(diag(2)), "names of inputs")
  expect_refused(with_matrix(named_matrix(c(1, 0, 0.5, 1), two_inputs)), "symmetric")
  expect_refused(with_matrix(named_matrix(1, "other")), "relative risk from smoking to ihd")
  expect_refused(with_matrix(0 * unit), "variance of 0")
  expect_refused(with_matrix(named_matrix(c(1, 2, 2, 1), two_inputs)), "positive semi-definite")
  expect_refused(with_matrix(list(unit, unit)), "twice")
  expect_refused(with_matrix(0.1 * unit), "end of its range")
})
