bands <- c("0-1", "2-4", "5+")

banded_shares <- data.frame(
  age = rep(bands, each = 3), level = smoking_levels,
  prevalence = c(1, 0, 0, 0.5, 0.1, 0.4, 0.4, 0.5, 0.1)
)

banded_values <- data.frame(age = bands, mean = c(18, 25, 28), sd = c(2, 4, 5))

restating_gains <- function(factor, risk, change) {
  model <- hia_model(toy_population(ages = 0:8), list(factor), list(), list(risk))
  changes <- list(smoking = change)
  scenarios <- list(
    hia_scenario("once", changes),
    hia_scenario("held", changes, hold = TRUE, start = 2026, end = 2027, lag = c(0.5, 0.5)),
    hia_scenario("by age", changes, ages = c(3, 6), target = "age")
  )
  result <- testthat::expect_silent(short_run(model, scenarios, n = 20))
  unique(hia_impact(result, "year")$value)
}

test_that("a policy that restates the model's levels gains nothing, however those were interpolated", {
  risk <- toy_risk("death", 2, ages = 0:8)
  by_year <- rbind(cbind(banded_shares, year = 2025), cbind(banded_shares, year = 2028))
  for (interpolation in c("step", "smooth")) {
    for (transitions in list("net", smoking_moves())) {
      factor <- hia_categorical("smoking", banded_shares, transitions, interpolation)
      expect_identical(restating_gains(factor, risk, list(prevalence = banded_shares[9:1, ])), 0)
      expect_identical(restating_gains(factor, risk, list(prevalence = by_year, transitions = transitions)), 0)
    }
  }
  same <- data.frame(from = "current", to = "former", ratio = 1)
  expect_identical(restating_gains(factor, risk, list(transition_ratio = same)), 0)
})

test_that("what a policy leaves out of a continuous factor stays as in the model", {
  risk <- toy_risk("death", 2, "normal", ages = 0:8)
  for (interpolation in c("step", "smooth")) {
    skewed <- cbind(banded_values, skewness = c(0.2, 1, 0.5))
    factor <- hia_continuous("smoking", skewed, 22, trend = 0.1, interpolation = interpolation)
    expect_identical(restating_gains(factor, risk, list(distribution = banded_values, drift = "net")), 0)
    expect_identical(restating_gains(factor, risk, list(distribution = skewed, trend = 0.1, scale = 1, shift = 0)), 0)
  }
  expect_gt(length(restating_gains(factor, risk, list(trend = 0))), 1)
  expect_gt(length(restating_gains(factor, risk, list(distribution = cbind(banded_values, skewness = 0)))), 1)
})

test_that("tables that stand in for the model's are interpolated between years", {
  ends <- data.frame(year = rep(c(2026, 2028), each = 3), level = smoking_levels)
  ends$prevalence <- c(0.5, 0.3, 0.2, 0.5, 0.5, 0)
  path <- quitting(c(1 / 3, 1), year = c(2026, 2028))
  expect_same_gains(plain_smokers(), list(changes = list(smoking = list(prevalence = ends))), list(changes = path))
  quits <- rbind(cbind(smoking_moves(0.3), year = 2026), cbind(smoking_moves(0.6), year = 2028))
  ratios <- data.frame(from = "current", to = "former", year = c(2026, 2028), ratio = c(2, 4))
  expect_same_gains(
    plain_smokers(smoking_moves()), list(changes = list(smoking = list(transitions = quits)), start = 2025),
    list(changes = list(smoking = list(transition_ratio = ratios)))
  )
  on_bmi <- function(...) list(changes = list(bmi = list(...)), start = 2025)
  means <- data.frame(year = c(2026, 2028), mean = c(26, 24), sd = 4)
  shifts <- data.frame(year = c(2026, 2028), shift = c(-1, -3))
  expect_same_gains(plain_weights(), on_bmi(distribution = means), on_bmi(shift = shifts), n = 20)
  from_2026 <- function(...) list(changes = list(bmi = list(...)), start = 2026)
  drifts <- data.frame(year = 2026, drift = -1)
  expect_same_gains(plain_weights(), on_bmi(drift = drifts), from_2026(drift = drifts["drift"]), n = 20)
  trends <- data.frame(year = 2026, trend = -1)
  expect_same_gains(plain_weights("net"), on_bmi(trend = trends), from_2026(trend = -1), n = 20)
})

test_that("a change that has no meaning is refused with the reason", {
  flows <- function(...) list(smoking = list(move = data.frame(...)))
  shares <- rbind(cbind(banded_shares, year = 2025), cbind(banded_shares, year = 2030)[-4, ])
  kept <- list(smoking = c(fewer_smokers$smoking, transitions = "keep_prevalence"))
  bad <- list(
    "level to itself" = list(flows(from = "never", to = "never", share = 0.1)),
    "leave \"current\" add up to 1.2" = list(flows(from = "current", to = c("never", "former"), share = 0.6)),
    "divide percentages" = list(flows(from = "current", to = "former", share = 10)),
    "`above`, but no change" = list(list(bmi = list(above = 30, drift = "zero"))),
    "\"keep_prevalence\", \"zero\" or a data frame" = list(list(smoking = list(transitions = "none"))),
    "keep its prevalence up twice" = list(kept, hold = TRUE),
    "2030" = list(list(smoking = list(prevalence = shares))),
    "\"level\"" = list(list(bmi = list(shift = data.frame(level = "obese", shift = -3)))),
    "add up to 2.1.*cumulative" = list(lag = c(0.3, 0.8, 1)),
    "a share of 0 or more" = list(lag = c(1.5, -0.5)),
    "`lag` must be a whole number" = list(lag = 0.5),
    "`hold`" = list(hold = "yes"),
    "\"cohort\" or \"age\"" = list(target = "ages")
  )
  for (message in names(bad)) expect_refused(do.call(hia_scenario, c("x", bad[[message]])), message)
  unfit <- list(
    "`floor` that is above its `cap`" = list(bmi = list(floor = 30, cap = 20)),
    "nobody lies between" = list(bmi = list(shift = 1, above = 30, below = 20)),
    "by \"move\", which it cannot have" = list(bmi = quitting()$smoking),
    "by \"incidence\", which it cannot have. Use \"mortality\"" = list(death = list(incidence = 0.5))
  )
  for (message in names(unfit)) expect_refused(short_run(plain_weights(), hia_scenario("x", unfit[[message]])), message)
})

test_that("every kind of change can be uncertain, and a restated table follows the model's draws", {
  with_error <- function(...) data.frame(..., se = 0.02)
  changes <- list(
    move = list(smoking = list(move = with_error(from = "current", to = "former", share = 0.3, year = c(2025, 2030)))),
    ratio = list(smoking = list(transition_ratio = with_error(from = "current", to = "former", ratio = 2))),
    death = list(death = list(mortality = with_error(ratio = 0.9))),
    cap = list(bmi = list(cap = with_error(cap = 28))),
    above = list(bmi = list(scale = 0.9, above = with_error(above = 28)))
  )
  gains <- function(model, scenario) {
    draws <- as.data.frame(hia_uncertainty(model, scenario, draws = 4, seed = 1, years = 3, n = 2000))
    draws$value[draws$measure == "life_years_gained"]
  }
  for (change in changes) {
    model <- if (is.null(change$bmi)) plain_smokers(smoking_moves()) else plain_weights()
    drawn <- gains(model, hia_scenario("x", change))
    expect_true(all(drawn > 0) && !anyDuplicated(drawn))
  }
  uncertain <- cbind(banded_shares, se = replace(rep(NA, 9), c(6, 9), 0.02))
  factor <- hia_categorical("smoking", uncertain, "zero", "step")
  model <- hia_model(toy_population(ages = 0:8), list(factor), list(), list(toy_risk("death", 2, ages = 0:8)))
  by_year <- rbind(cbind(banded_shares, year = 2025), cbind(banded_shares, year = 2028))
  expect_all_near(gains(model, hia_scenario("x", list(smoking = list(prevalence = by_year)))), 0, 1e-9, 1)
})

test_that("a policy's table cannot follow a sampler's model of other ages", {
  sampler <- function(draw) list(model = toy_model(ages = 60:63))
  scenario <- hia_scenario("x", fewer_smokers)
  expect_refused(
    suppressWarnings(hia_uncertainty(toy_model(), scenario, draws = 2, seed = 1, years = 1, sampler = sampler)),
    "changes the ages, levels or form"
  )
})
