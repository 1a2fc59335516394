immortals <- hia_population(toy_table(size = 100, mortality = 0, ages = 20:22, sexes = "male"))
starting <- data.frame(from = c("no", "yes"), to = c("yes", "no"), probability = c(0.2, 0))
habit <- hia_categorical("habit", data.frame(level = c("no", "yes"), prevalence = 1:0), starting)
weight <- hia_continuous("weight", data.frame(mean = 70, sd = 10), reference = 70)
falling_uptake <- function(...) {
  hia_trend("transitions", data.frame(from = "no", to = "yes", change = -0.5), risk_factor = "habit", ...)
}

test_that("a trend in transitions holds in the reference, and under a policy's ratio or table", {
  model <- hia_model(immortals, habit, trends = falling_uptake(until = 2027))
  policies <- list(
    hia_scenario("half", list(habit = list(transition_ratio = data.frame(from = "no", to = "yes", ratio = 0.5)))),
    hia_scenario("same", list(habit = list(transitions = starting)))
  )
  never <- subset(hia_counts(short_run(model, policies), c("year", "level"), "alive"), level == "no")$value
  left <- function(uptake) 300 * cumprod(c(1, 1 - uptake * c(1, 0.5, 0.25, 0.25)))
  expect_equal(never, c(left(0.2), left(0.1), left(0.2)))

  by_year <- data.frame(from = "no", to = "yes", year = 2026:2027, ratio = c(0.5, 0.25))
  same <- hia_model(immortals, habit, trends = hia_trend("transitions", by_year, risk_factor = "habit"))
  expect_equal(counted(short_run(same), "alive", "level"), counted(short_run(model), "alive", "level"))
})

test_that("a trend in exposure adds up, by year, until it stops", {
  means <- function(...) {
    model <- hia_model(immortals, weight, trends = hia_trend("exposure", ..., risk_factor = "weight"))
    counted(short_run(model, n = 100), "mean_value", c("year", "level"))
  }
  expect_equal(means(2, until = 2027), c(70, 72, 74, 74, 74))
  expect_equal(means(data.frame(year = c(2025, 2027), change = c(0, 2))), c(70, 70, 71, 73, 75))
})

test_that("a trend that does not fit its risk factor is refused", {
  still <- hia_categorical("habit", habit$prevalence, "zero")
  fixed <- hia_continuous("weight", weight$distribution, 70, drift = "zero")
  heavier <- hia_trend("exposure", 1, risk_factor = "weight")
  expect_refused(hia_model(immortals, weight, trends = falling_uptake()), "risk factor with levels")
  expect_refused(hia_model(immortals, still, trends = falling_uptake()), "it has none")
  expect_refused(hia_model(immortals, fixed, trends = heavier), "drift = \"net\"")
  expect_refused(hia_trend("mortality", -0.01, risk_factor = "weight"), "belongs to no risk factor")
})
