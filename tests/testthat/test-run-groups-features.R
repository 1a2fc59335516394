# Each feature is written for one group. Here every table of it differs by group, and the middle group must come out
# as it does alone. `own` gives a table from a function of the group's number.

expect_as_alone <- function(study_of, ..., tolerance = 1e-12) {
  gains <- function(own) {
    study <- suppressMessages(study_of(own))
    result <- hia_run(study$model, study$scenario, years = 3, seed = 1, ...)
    if (is_grouped(result)) hia_group(result, "middle") else result
  }
  grouped <- gains(by_toy_group)
  alone <- gains(function(table_of) table_of(2))
  expect_equal(hia_parameters(grouped$model), hia_parameters(alone$model))
  expect_equal(hia_impact(grouped)$value, hia_impact(alone)$value, tolerance = tolerance)
  expect_gt(abs(hia_impact(alone)$value[1]), 0)
}

own_population <- function(own) hia_population(own(toy_group_tables$people))

test_that("durations, transitions, trends, migration and a policy by year work in groups", {
  expect_as_alone(function(own) {
    smoking <- hia_compound(
      "smoking", own(toy_group_tables$smoking), "former",
      own(function(i) data.frame(duration = 0:i, prevalence = 1 / (i + 1))), own(function(i) smoking_moves(0.1 * i))
    )
    trends <- list(
      hia_trend("mortality", own(function(i) data.frame(change = -0.01 * i))),
      hia_migration(own(function(i) toy_table(migrants = 10 * i)))
    )
    risk <- hia_rr("smoking", "a", own(function(i) data.frame(level = c("former", "current"), rr = c(1.2, 1 + i))))
    moves <- own(function(i) data.frame(year = 2025 + c(0, i), from = "current", to = "former", share = 1:2 * i / 9))
    list(
      model = hia_model(
        own_population(own), smoking, hia_disease("a", own(toy_group_tables$a)), risk,
        initial = "history", trends = trends, birthdays = "spread"
      ),
      scenario = hia_scenario("p", list(smoking = list(move = moves)), lag = c(0.5, 0.5), ages = 61:62, target = "age")
    )
  })
})

test_that("curves and correlations work in groups", {
  expect_as_alone(function(own) {
    factors <- list(hia_continuous("bmi", own(toy_group_tables$bmi), 22), drinking)
    risks <- list(
      hia_rr("bmi", "death", own(function(i) data.frame(exposure = c(18, 20 + i, 40), rr = c(1.2, 1, 1 + i)))),
      drinking_risk("death", 2)
    )
    correlation <- own(function(i) data.frame(first = "bmi", second = "drinking", correlation = 0.2 * i))
    list(
      model = hia_model(own_population(own), factors, NULL, risks, correlation = correlation),
      scenario = hia_scenario("p", list(bmi = list(shift = own(function(i) data.frame(shift = -i)))))
    )
  }, n = 2000, tolerance = 0.02)
})

test_that("national tables are shared out under every initial population", {
  for (initial in initial_methods) {
    result <- short_run(national_toy_model(list(toy_gradient()), initial = initial), years = 1)
    at_start <- counted(result, "prevalent", c("year", "sex", "age"), disease = "a")[1:6]
    expect_equal(at_start, counted(result, "alive")[1:6] * toy_disease("a")$data$prevalence)
  }
})

test_that("yearly calibration, short events and entrants work in groups", {
  expect_as_alone(function(own) {
    entrants <- own(function(i) data.frame(year = 2025, sex = c("male", "female"), entrants = 400 * i))
    injury <- hia_event("injury", own(function(i) data.frame(incidence = 0.1 / i, fatal_fraction = 0.1)))
    list(
      model = hia_model(
        hia_population(own(toy_group_tables$people), entrants = entrants),
        hia_categorical("smoking", own(toy_group_tables$smoking)), injury, toy_risk("injury", 2),
        calibrate = "yearly"
      ),
      scenario = hia_scenario("p", fewer_smokers)
    )
  })
})

test_that("survey records work in groups", {
  expect_as_alone(function(own) {
    records <- own(function(i) data.frame(value = pmax(i * (1:200 - 40) / 10, 0), weight = 1:2))
    walking <- hia_continuous("walking", records, reference = 0)
    risk <- hia_rr("walking", "death", data.frame(rr = 0.9), per = 10)
    list(
      model = hia_model(own_population(own), walking, NULL, risk),
      scenario = hia_scenario("p", list(walking = list(scale = 1.5)))
    )
  }, n = 2000, tolerance = 0.02)
})
