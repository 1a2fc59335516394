# The exact engine with continuous factors, against the microsimulation.

expect_engines_agree <- function(model, scenarios, n = 20000, ...) {
  exact <- short_run(model, scenarios, method = "exact", ...)
  simulated <- short_run(model, scenarios, method = "microsim", n = n, ...)
  gains <- hia_impact(exact)
  expected <- hia_impact(simulated)
  size <- stats::ave(abs(expected$value), expected$scenario, FUN = max)
  expect_true(all(gains$se == 0))
  expect_all_near(gains$value, expected$value, 1, 5 * expected$se + 2e-3 * size)
  by <- c("year", if (length(exact$detail) > 0) "start_level" else "level")
  people <- lapply(list(exact, simulated), function(result) hia_counts(result, by, "alive")$value)
  expect_all_near(people[[1]], people[[2]], 4e-3, max(people[[2]]))
}

named_policies <- function(...) {
  policies <- list(...)
  with_name <- function(policy, i) do.call(hia_scenario, c(list(paste(i), list(smoking = policy[[1]])), policy[-1]))
  Map(with_name, policies, seq_along(policies))
}

# These need one track of exposure.
one_track <- named_policies(
  list(list(shift = -3, above = 30)),
  list(list(scale = 0.9, floor = 20, cap = 29), start = 2026, phase_in = 2),
  list(list(shift = -3, above = 30), hold = TRUE, lag = c(0.5, 0.5), end = 2027),
  list(list(shift = 2, below = 24), hold = TRUE, end = 2026, after = "keep"),
  list(list(cap = 27), hold = TRUE, target = "age", ages = c(61, 62), success = 0.5),
  list(list(trend = -0.5))
)

test_that("the engines agree where the drift is random", {
  expect_engines_agree(toy_model("lognormal"), one_track)
  shifts <- named_policies(list(list(shift = -2), lag = 2), list(list(trend = -1), end = 2026, after = "return"))
  expect_engines_agree(toy_model("normal"), shifts)
  expect_engines_agree(toy_model("normal"), one_track[1:2], detail = "start_level")
})

test_that("the engines agree where a policy puts everyone below a lognormal distribution", {
  skewed <- toy_table(mean = 25, sd = 3 + (age - 60) / 4, skewness = c(0.3, 1, 2)[1 + age %% 3], ages = 60:68)
  model <- hia_model(
    toy_population(ages = 60:68), hia_continuous("smoking", skewed, 24, cutoffs = 25),
    relative_risks = toy_risk("death", 2, "normal", ages = 60:68)
  )
  expect_engines_agree(model, named_policies(list(list(cap = 10))), n = 4000, years = 8)
})

test_that("the engines agree beside a discrete factor, and for the newborn", {
  model <- toy_model(
    "normal", factors = list(drinking), risks = list(drinking_risk("a", 2)),
    births = data.frame(year = 2025, births = 900), ages = 0:2
  )
  sober <- list(move = data.frame(from = "heavy", to = "light", share = 0.5))
  changes <- list(smoking = list(shift = -3, above = 28), drinking = sober, a = list(incidence = 0.9))
  expect_engines_agree(model, list(hia_scenario("once", changes), hia_scenario("held", changes, hold = TRUE)))
})

test_that("the engines agree under trends, yearly calibration and correlation", {
  trends <- list(hia_trend("mortality", -0.02), hia_trend("exposure", 0.3, risk_factor = "smoking"))
  inputs <- toy_model("normal", factors = list(drinking), risks = list(drinking_risk("a", 2)))$inputs
  model <- hia_model(
    inputs$population, inputs$risk_factors, inputs$diseases, inputs$relative_risks, trends = trends,
    calibrate = "yearly", correlation = data.frame(first = "smoking", second = "drinking", correlation = 0.5)
  )
  expect_engines_agree(model, one_track[c(1, 3)])
})

test_that("the engines agree for survey records", {
  values <- c(0, 3, 20, 26, 35, 0, 5, 22, 31, 40)
  records <- data.frame(age = rep(c("60", "61+"), each = 5), value = values, weight = c(4, 1, 2, 2, 1, 2, 2, 1, 3, 2))
  records$weight <- records$weight / 10
  inputs <- toy_model("normal", factors = list(drinking), risks = list(drinking_risk("a", 2)))$inputs
  model <- hia_model(
    inputs$population, list(hia_continuous("smoking", records, 24, cutoffs = 25), drinking), inputs$diseases,
    inputs$relative_risks, correlation = data.frame(first = "smoking", second = "drinking", correlation = 0.6)
  )
  other <- list(distribution = data.frame(value = c(0, 10, 20), weight = c(0.3, 0.3, 0.4)))
  policies <- named_policies(list(other), list(other, hold = TRUE), list(list(scale = 0.5, above = 21), lag = 1))
  expect_engines_agree(model, policies)
})

test_that("a policy that changes nothing gains nothing, whatever else is run", {
  model <- toy_model("lognormal")
  idle <- hia_scenario("idle", list(smoking = list(shift = 0)))
  run <- function(...) suppressWarnings(short_run(model, ..., method = "exact"))
  together <- run(c(list(idle), one_track[1:2]))
  expect_identical(together$arrays[["1"]], run(one_track[1], seed = 2, threads = 1)$arrays[["1"]])
  expect_identical(together$arrays$idle, together$arrays$reference)
})

test_that("draws and groups have the gains of whole runs", {
  risk <- function(rr, ...) hia_rr("bmi", "death", data.frame(rr, ...))
  bmi <- hia_continuous("bmi", data.frame(mean = 27, sd = 4), 22, "zero")
  policy <- bmi_policy(list(shift = -3, above = 30))
  gain <- function(model) hia_impact(short_run(model, policy, method = "exact"))$value[1]
  uncertain <- plain_model(bmi, risk(1.06, lower = 1.03, upper = 1.06^2 / 1.03))
  ends <- as.data.frame(hia_sensitivity(uncertain, policy, years = 4, method = "exact"))
  expect_equal(ends$low[ends$measure == "life_years_gained"], gain(plain_model(bmi, risk(1.03))), tolerance = 1e-6)
  people <- hia_population(data.frame(group = c("p", "q"), age = 60, sex = "male", size = 1, mortality = base_rate))
  expect_equal(gain(hia_model(people, bmi, relative_risks = risk(1.06))), 2 * gain(plain_weights()))
})
