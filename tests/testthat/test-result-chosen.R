treated_under <- function(model, change, ..., others = list(), per = "treated") {
  scenario <- hia_scenario("x", c(list(bmi = change), others), success = 0.5, ...)
  result <- short_run(model, scenario, 4, n = 20)
  valuation <- hia_valuation(hia_cost(1, per, scenario = "x"), health = "life_years", discount_costs = 0)
  totals <- summary(hia_economics(result, valuation))
  totals$cost[totals$scenario == "x"]
}

harmless_weights <- function(distribution = data.frame(mean = 27, sd = 4), ...) {
  plain_model(hia_continuous("bmi", distribution, 22, ...), hia_rr("bmi", "death", data.frame(rr = 1)))
}

obese <- list(shift = -3, above = 30)

test_that("only those within a policy's thresholds are treated", {
  model <- harmless_weights()
  expect_equal(treated_under(model, obese), 0.5 * pnorm(-0.75))
  expect_equal(treated_under(model, obese, hold = TRUE), 0.5 * pnorm(-0.75))
  expect_equal(treated_under(model, list(shift = -3, above = 23, below = 31)), 0.5 * (pnorm(1) - pnorm(-1)))
  expect_equal(treated_under(model, obese, per = "target"), 1)
})

test_that("everyone reached is treated if any change is for all", {
  model <- harmless_weights()
  expect_equal(treated_under(model, list(shift = -3)), 0.5)
  expect_equal(treated_under(model, c(obese, trend = -0.1)), 0.5)
  expect_equal(treated_under(model, obese, others = list(death = list(mortality = 0.9))), 0.5)
})

test_that("the treated share follows each kind of distribution", {
  variance <- exp(0.25^2) - 1
  mean <- exp(2 + 0.25^2 / 2)
  skewed <- data.frame(mean = 20 + mean, sd = mean * sqrt(variance), skewness = (variance + 3) * sqrt(variance))
  expect_equal(treated_under(harmless_weights(skewed), obese), 0.5 * plnorm(10, 2, 0.25, lower.tail = FALSE))
  records <- data.frame(value = rep(c(25, 30, 35), c(50, 30, 20)))
  expect_equal(treated_under(harmless_weights(records), obese), 0.5 * 0.2)
  expect_equal(treated_under(harmless_weights(records), list(shift = 1, below = 30)), 0.5 * 0.5)
  expect_equal(treated_under(harmless_weights(data.frame(mean = 31, sd = 0)), obese), 0.5)
})

test_that("a held change also treats those who cross its threshold while it has an effect", {
  alive <- survival_at(rep(base_rate, 3))
  crossing <- diff(c(0, pnorm(30, 27 + 0:3, 4, lower.tail = FALSE)))
  for (model in list(harmless_weights(trend = 1), harmless_weights(drift = data.frame(drift = 1)))) {
    expect_equal(treated_under(model, obese), 0.5 * crossing[1])
    expect_equal(treated_under(model, obese, start = 2027), 0.5 * alive[3] * sum(crossing[1:3]))
    expect_equal(treated_under(model, obese, hold = TRUE), 0.5 * sum(alive * crossing))
    regained <- list(shift = data.frame(year = c(2025, 2027), shift = c(-3, 0)), above = 30)
    expect_equal(treated_under(model, regained), 0.5 * sum((alive * crossing)[1:2]))
  }
})
