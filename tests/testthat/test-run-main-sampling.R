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

test_that("beside another factor, a threshold's standard error covers its error", {
  risks <- list(death_risk("bmi", 1.5), death_risk("salt", 1.2))
  model <- hia_model(alike_cohorts(), list(standard_normal("bmi"), standard_normal("salt")), relative_risks = risks)
  scenario <- bmi_policy(list(shift = -1, above = 1.5))
  exact <- hia_impact(short_run(model, scenario, 1, method = "exact"))
  found <- errors_over_seeds(model, scenario, exact$value[exact$measure == "deaths_averted"], 100)
  expect_gte(mean(abs(found$error) < 2 * found$se), 0.85)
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
