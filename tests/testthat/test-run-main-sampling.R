# The microsimulation's persons, where few of them stand for a continuous factor.

# The error of the first measure's gain, and its standard error, relative to `truth`: a row for each seed.
errors_over_seeds <- function(model, scenario, truth, n, seeds = 1:40, years = 1) {
  gain <- function(seed) {
    impact <- hia_impact(short_run(model, scenario, years, seed, n = n, threads = 1))
    impact[impact$measure == "deaths_averted", c("value", "se")]
  }
  gains <- do.call(rbind, lapply(seeds, gain))
  data.frame(error = gains$value / truth - 1, se = gains$se / truth)
}

death_risk <- function(from, rr) hia_rr(from, "death", data.frame(rr))

test_that("a threshold is met within a person's slice", {
  model <- hia_model(alike_cohorts(), standard_normal("bmi"), relative_risks = death_risk("bmi", 1.5))
  dying <- function(z) -expm1(-estimated(model, "other_mortality")[1] * 1.5^z)
  for (threshold in c(-0.3, 0.77, 1.5, 2.05, 2.6)) {
    truth <- over_scores(function(z) (dying(z) - dying(z - 1)) * (z > threshold), threshold)
    found <- errors_over_seeds(model, bmi_policy(list(shift = -1, above = threshold)), truth, 100, seeds = 1)
    expect_lt(abs(found$error), min(0.015, found$se))
  }
})

test_that("a threshold that people drift past is met in every year", {
  model <- rising_weights(0.3)
  for (policy in list(list(hold = TRUE), list(start = 2028))) {
    scenario <- do.call(bmi_policy, c(list(list(shift = -3, above = 34)), policy))
    exact <- lives_gained(short_run(model, scenario, 6, method = "exact"))
    expect_all_near(lives_gained(short_run(model, scenario, 6, n = 100)), exact, 0.005, max(exact))
  }
})

test_that("beside another factor, a threshold's standard error covers its error, also in the last slice", {
  risks <- list(death_risk("bmi", 1.5), death_risk("salt", 1.2))
  factors <- list(standard_normal("bmi", cutoffs = 2.6), standard_normal("salt"))
  model <- hia_model(alike_cohorts(), factors, relative_risks = risks)
  baseline <- estimated(model, "other_mortality")[1]
  dying <- Vectorize(function(bmi) over_scores(function(salt) -expm1(-baseline * 1.5^bmi * 1.2^salt)))
  for (threshold in c(1.5, 2.6)) {
    scenario <- bmi_policy(list(shift = -1, above = threshold))
    truth <- over_scores(function(z) (dying(z) - dying(z - 1)) * (z > threshold), threshold)
    found <- errors_over_seeds(model, scenario, truth, 100)
    expect_gte(mean(abs(found$error) < 2 * found$se), 0.85)
  }
  # No simulated person is above 2.6, and yet the classes add up.
  result <- short_run(model, scenario, n = 100)
  classes <- hia_counts(result, c("year", "level"), "alive")
  classes <- classes[classes$scenario == "x" & classes$risk_factor == "bmi", ]
  expect_gte(min(classes$value), 0)
  expect_equal(as.vector(rowsum(classes$value, classes$year)), counted(result, "alive", "year", "x"))
})

test_that("the gains above and below a threshold add up to those of everyone", {
  model <- plain_weights()
  gain <- function(...) lives_gained(short_run(model, bmi_policy(list(shift = -2, ...)), n = 20))
  for (threshold in c(28, 37)) expect_equal(gain(above = threshold) + gain(below = threshold), gain())
})

test_that("a correlation is not understated by few persons", {
  model <- hia_model(
    alike_cohorts(), list(standard_normal("bmi"), standard_normal("salt")),
    relative_risks = list(death_risk("bmi", 1.5), death_risk("salt", 2)),
    correlation = data.frame(first = "bmi", second = "salt", correlation = 0.5)
  )
  dying <- function(spread) {
    over_scores(function(z) -expm1(-estimated(model, "other_mortality")[1] * exp(spread * z)))
  }
  truth <- dying(sqrt(log(1.5)^2 + log(2)^2 + log(1.5) * log(2))) - dying(log(2))
  found <- errors_over_seeds(model, bmi_policy(list(scale = 0)), truth, 32)
  expect_lt(abs(mean(found$error)), 3 * stats::sd(found$error) / sqrt(nrow(found)))
  expect_gte(mean(abs(found$error) < 2 * found$se), 0.85)
})
