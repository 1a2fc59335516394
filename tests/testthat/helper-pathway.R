constant_pathway <- function(from, to, rate, ...) {
  pathway_model(data.frame(from = from, to = to, family = "exponential", rate = rate), ...)
}

pathway_cohort <- function(n, state = "well", age = 50, sex = "male", ...) {
  data.frame(age = age, sex = sex, state = state, n = n, ...)
}

looping_pathway <- function() {
  constant_pathway(
    c("well", "well", "ill", "ill", "ill"), c("ill", "other", "well", "other", "fatal"), c(0.3, 0.02, 0.5, 0.03, 0.2)
  )
}

halving <- function(name = "drug", uptake = 1, from = "well", to = "dead", ...) {
  pathway_treatment(name, uptake, data.frame(from = from, to = to, hazard_ratio = 0.5), ...)
}

# Within 4.5 standard errors, which chance alone passes once in 150,000 comparisons.
expect_shares <- function(counts, expected, n) {
  testthat::expect_length(counts, length(expected))
  testthat::expect_lt(max(abs(counts / n - expected) / sqrt(pmax(expected * (1 - expected), 1 / n) / n)), 4.5)
}

# The oracle: each exit is a list of its hazard and cumulative hazard, as functions of age on entry and time since.
weibull_exit <- function(shape, scale, on_age = FALSE) {
  total <- function(t) -stats::pweibull(t, shape, scale, lower.tail = FALSE, log.p = TRUE)
  list(
    hazard = function(age, t) {
      exp(stats::dweibull(on_age * age + t, shape, scale, log = TRUE) + total(on_age * age + t))
    },
    total = function(age, t) total(on_age * age + t) - total(on_age * age)
  )
}

gompertz_exit <- function(shape, rate, on_age = TRUE) {
  list(
    hazard = function(age, t) rate * exp(shape * (on_age * age + t)),
    total = function(age, t) rate / shape * (exp(shape * (on_age * age + t)) - exp(shape * on_age * age))
  )
}

mixed_exit <- function(a, b) {
  list(
    hazard = function(age, t) a$hazard(age, t) + b$hazard(age, t),
    total = function(age, t) a$total(age, t) + b$total(age, t)
  )
}

staying <- function(exits, age, t) exp(-Reduce(`+`, lapply(exits, function(exit) exit$total(age, t))))

leaving_to <- function(exits, to, age, period) {
  density <- function(t) exits[[to]]$hazard(age, t) * staying(exits, age, t)
  stats::integrate(density, 0, period, rel.tol = 1e-9, subdivisions = 1000)$value
}

constraints_from <- function(exits, age, period = 1) {
  table <- expand.grid(from = "well", to = names(exits), age = age, period = period, stringsAsFactors = FALSE)
  table$value <- mapply(
    leaving_to, to = table$to, age = table$age, period = table$period, MoreArgs = list(exits = exits)
  )
  table
}
