# A draw may take all cohorts of an age through the year at once. That must give the arrays of an ordinary run.

swept <- function(model, scenarios, years = 6, follow_up = FALSE, threads = 1, ...) {
  settings <- list(years = years, method = "exact", n = 1, seed = 1, follow_up = follow_up, may_sweep = TRUE, ...)
  run_checked(model, named_scenarios(scenarios), settings, threads)
}

expect_sweeps <- function(model, scenarios, years = 6, follow_up = FALSE) {
  whole <- hia_run(model, scenarios, years, "exact", follow_up = follow_up)
  expected <- unlist(whole$arrays, use.names = FALSE)
  found <- swept(model, scenarios, years, follow_up)
  expect_all_near(unlist(found$arrays, use.names = FALSE), expected, 1e-12, pmax(expected, 1))
  # It rounds differently, which shows that it was taken.
  testthat::expect_false(identical(found$arrays, whole$arrays))
  testthat::expect_identical(swept(model, scenarios, years, follow_up, threads = 2)$arrays, found$arrays)
  gains <- swept(model, scenarios, years, follow_up, gains_only = TRUE)
  testthat::expect_equal(hia_impact(gains, "year"), hia_impact(whole, "year"), tolerance = 1e-10)
}

quit_policies <- list(
  hia_scenario("all", quitting()),
  hia_scenario("some", quitting(1), success = 0.5, ages = c(61, 62), sex = "female")
)

chronic <- function(count) stats::setNames(rep("chronic", count), letters[seq_len(count)])

test_that("a sweep holds for every kind of disease and cluster", {
  expect_sweeps(toy_model(diseases = chronic(7), links = list(c("a", "b"), c("b", "c"))), quit_policies)
  expect_sweeps(toy_model(diseases = chronic(6), links = Map(c, letters[1:4], letters[2:5])), quit_policies)
  mixed <- c(a = "mixed", b = "fatal", c = "cured", d = "remitting", e = "chronic")
  expect_sweeps(toy_model(diseases = mixed, links = list(c("a", "b"))), quit_policies)
  expect_sweeps(toy_model(diseases = c(a = "cured"), links = list(), pace = 12), quit_policies)
  expect_sweeps(toy_model(diseases = character(), links = list()), quit_policies)
})

test_that("a sweep holds for durations, several factors and whole lives", {
  model <- toy_model("compound", factors = list(drinking), risks = list(drinking_risk("a", 1.7)))
  sober <- list(drinking = list(move = data.frame(from = "heavy", to = "light", share = 0.5)))
  expect_sweeps(model, hia_scenario("both", c(quitting(), sober)), follow_up = TRUE)
})

test_that("a sweep holds for the newborn, and for diseases that arise late, in one sex or as events", {
  people <- hia_population(toy_table(size = 100, mortality = 0.1, ages = 0:9), data.frame(year = 2025, births = 90))
  arising <- function(name, from, of = c("male", "female")) {
    table <- toy_table(prevalence = 0.1, incidence = 0.05, excess_mortality = 0.1, ages = 0:9)
    table[table$age < from | !table$sex %in% of, c("prevalence", "incidence")] <- 0
    hia_disease(name, table)
  }
  falls <- hia_event("falls", data.frame(rate = 0.2, fatal_fraction = 0.01, disability_years = 0.5))
  diseases <- list(arising("a", 5), arising("b", 7), arising("c", 2, "female"), arising("d", 3))
  risks <- lapply(c("a", "c", "d"), function(to) hia_rr("smoking", to, data.frame(level = smoking_levels, rr = 1:3)))
  risks <- c(risks, list(hia_rr("a", "b", data.frame(rr = 2))))
  smoking <- hia_categorical("smoking", data.frame(level = smoking_levels, prevalence = plain_shares), smoking_moves())
  for (more in list(list(), list(arising("e", 0), falls))) {
    model <- hia_model(people, smoking, c(diseases, more), risks)
    expect_sweeps(model, hia_scenario("quit", quitting()), years = 12)
  }
})

test_that("a model without risk factors has its totals swept", {
  model <- hia_model(toy_population(), diseases = lapply(letters[1:3], toy_disease))
  expect_equal(swept(model, list())$arrays, short_run(model, years = 6)$arrays, tolerance = 1e-12)
})

test_that("what depends on the calendar is projected by cohort", {
  model <- toy_model()
  timed <- list(list(start = 2027), list(end = 2026), list(lag = 2), list(hold = TRUE), list(phase_in = 2))
  for (timing in timed) {
    scenario <- do.call(hia_scenario, c(list("quit", quitting()), timing))
    expect_identical(swept(model, scenario)$arrays, short_run(model, scenario, years = 6)$arrays)
  }
  trending <- toy_model(trends = list(hia_trend("other_mortality", -0.1)))
  expect_identical(swept(trending, quit_policies)$arrays, short_run(trending, quit_policies, years = 6)$arrays)
})
