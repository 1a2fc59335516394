# 1,000 women aged 60, none ill, among whom nobody dies: those still well are 1000 exp(-cumulative incidence).
onset_model <- function(age = 60, mortality = 0, ...) {
  people <- hia_population(data.frame(age = age, sex = "female", size = 1000, mortality = mortality))
  ihd <- utils::modifyList(data.frame(prevalence = 0, incidence = 0.1, case_fatality = 0), list(...))
  suppressWarnings(popmod_model(people, list(ihd = ihd)))
}

# The multiplier that the cohort met in each year.
multipliers_met <- function(..., years = 8) {
  result <- popmod_run(onset_model(), popmod_scenario("s", ...), years, follow_up = FALSE)
  counts <- hia_counts(result, c("year", "state"), "alive")
  well <- counts$value[counts$scenario == "s" & counts$state == "S"]
  -diff(log(well)) / 0.1
}

on_incidence <- function(multiplier) list(ihd = list(incidence = multiplier))

test_that("values by year are interpolated, with nothing before the first and the last carried on", {
  fading <- on_incidence(data.frame(year = c(2030, 2026), ratio = c(0.9, 0.5)))
  expect_equal(multipliers_met(fading), c(1, 0.5, 0.6, 0.7, 0.8, 0.9, 0.9, 0.9))
  expect_equal(multipliers_met(fading, start = 2027, end = 2030), c(1, 1, 0.6, 0.7, 0.8, 0.9, 1, 1))
  rollout <- data.frame(year = c(2027, 2029), success = c(0.2, 1))
  expect_equal(multipliers_met(on_incidence(0.5), success = rollout), c(1, 1, 0.9, 0.7, 0.5, 0.5, 0.5, 0.5))
  expect_equal(multipliers_met(fading, rollout), 1 - c(0, 0, 0.2 * 0.4, 0.6 * 0.3, 0.2, 0.1, 0.1, 0.1))
  begun <- on_incidence(data.frame(year = c(2023, 2027), ratio = c(1, 0.6)))
  expect_equal(multipliers_met(begun, years = 4), c(0.8, 0.7, 0.6, 0.6))
  by_age <- data.frame(year = rep(c(2025, 2029), each = 2), age = c("0-61", "62+"), ratio = c(0.8, 0.2, 0.4, 0.6))
  expect_equal(multipliers_met(on_incidence(by_age), years = 5), c(0.8, 0.7, 0.4, 0.5, 0.6))
})

test_that("two ways to say one policy give the same result", {
  model <- popmod_interacting()
  counts <- function(...) hia_counts(popmod_run(model, popmod_scenario("s", ...), 6, follow_up = FALSE))
  expect_equal(
    counts(list(a = list(fatality = data.frame(year = 2027, ratio = 0.7))), success = 0.5),
    counts(list(a = list(case_fatality = 0.7)), coverage = 0.5, start = 2027)
  )
  expect_equal(
    counts(list(a = list(incidence = data.frame(sex = "female", ratio = 0.7))), sex = "female"),
    counts(list(a = list(incidence = data.frame(sex = c("male", "female"), ratio = c(1, 0.7)))))
  )
  every_cause <- list(a = list(fatality = 0.9), b = list(fatality = 0.9), background = list(mortality = 0.9))
  expect_equal(counts(list(death = list(mortality = 0.9))), counts(every_cause))
})

test_that("a scenario that restates the model gains exactly nothing, without a warning", {
  ones <- data.frame(year = rep(c(2026, 2029), each = 2), age = c("0-4", "5+"), ratio = 1)
  scenarios <- list(
    popmod_scenario("ones", list(a = list(incidence = ones, disability_weight = 1), death = list(mortality = 1)), 0.3),
    popmod_scenario("nobody", list(b = list(remission = 2)), success = 0)
  )
  expect_no_warning(result <- popmod_run(popmod_interacting(), scenarios, 6))
  expect_identical(unique(hia_impact(result, horizon = "lifetime")$value), 0)
})

test_that("cohorts meet a table's rows for ages above the population's oldest", {
  later <- data.frame(age = c("0-62", "63+"), ratio = c(1, 0.5))
  expect_equal(multipliers_met(on_incidence(later), years = 5), c(1, 1, 1, 0.5, 0.5))
})

test_that("a scenario or a change that reaches nobody is named in a warning", {
  warns <- function(pattern, ...) expect_warning(multipliers_met(...), pattern, class = "hiasim_warning")
  half <- on_incidence(0.5)
  warns("from 2052", half, start = 2052)
  warns("aged 110-120", half, ages = c(110, 120))
  warns("aged 60-62", half, ages = c(60, 62), start = 2028)
  warns("aged 80\\+", half, ages = c(80, Inf))
  warns("for male", half, sex = "male")
  warns("coverage, which starts in the year 2040", half, data.frame(year = 2040, coverage = 1))
  warns("`incidence` of \"ihd\", which starts in the year 2040", on_incidence(data.frame(year = 2040, ratio = 0.5)))
  warns("`incidence` of \"ihd\" reaches nobody", on_incidence(data.frame(age = c("0-49", "50+"), ratio = c(0.5, 1))))
})

test_that("at a prevalence of 0 or 1 the conditional hazards are those of a prevalence close by", {
  people <- hia_population(data.frame(age = 100, sex = "female", size = 1000, mortality = 0.5))
  hazards <- function(prevalence, overlap) {
    disease <- function(prevalence) data.frame(prevalence, incidence = 0.1, case_fatality = 0.1)
    ratios <- list(a = list(incidence = 2, case_fatality = 3))
    popmod_hazards(popmod_model(people, list(a = disease(prevalence), b = disease(0.2)), overlap, ratios))$hazard
  }
  for (overlap in list(list(multiplier = 3), list(c_given_x = 0.5), list(rr_x_given_c = 4), list(rr_c_given_x = 2))) {
    expect_all_near(hazards(0, overlap), hazards(1e-9, overlap), 1e-6)
  }
  expect_all_near(hazards(1, list(rr_c_given_x = 2)), hazards(1 - 1e-7, list(rr_c_given_x = 2)), 1e-5)
})

test_that("deaths from a cause cannot give the fatality of cases that the prevalence leaves out", {
  people <- hia_population(data.frame(age = 98:100, sex = "female", size = 1000, mortality = 0.5))
  new <- data.frame(prevalence = 0, incidence = 0.1, cause_mortality = 0)
  expect_warning(popmod_model(people, list(a = new)), "not to die of it", class = "hiasim_warning")
})

test_that("a disease's table takes the main model's word for case fatality, and nothing that PopMod lacks", {
  excess <- onset_model(case_fatality = NULL, excess_mortality = 0.3)
  expect_equal(popmod_hazards(excess), popmod_hazards(onset_model(case_fatality = 0.3)))
  expect_refused(onset_model(excess_mortality = 0.3), "the same in PopMod")
  expect_refused(onset_model(fatal_fraction = 0.3), "`fatal_fraction`, which PopMod has no place for")
})

test_that("scenarios that cannot be meant are refused", {
  expect_refused(popmod_scenario("s", list(), coverage = 0.5, success = 0.5), "two names")
  expect_refused(popmod_scenario("s", list(), success = 50), "`success` must be")
  expect_refused(popmod_scenario("s", list(a = list(fatality = 0.5, case_fatality = 0.5))), "twice")
  expect_refused(popmod_scenario("s", on_incidence(data.frame(state = "C", ratio = 0.5))), "state")
  expect_refused(popmod_scenario("s", on_incidence(data.frame(group = "poor", ratio = 0.5))), "group")
  expect_refused(plot(popmod_scenario("s", list())), "nothing to plot")
  expect_refused(plot(popmod_run(onset_model(), years = 1), "impact"), "no scenario")
})

test_that("a scenario by year is printed and drawn by year", {
  scenario <- popmod_scenario("s", on_incidence(data.frame(year = c(2026, 2028), ratio = c(0.5, 0.9))), end = 2029)
  expect_output(print(scenario), "calendar year: 2026 and 2028")
  expect_equal(as.data.frame(scenario)$year, c(2026, 2028))
  line <- ggplot2::layer_data(plot(scenario))
  expect_equal(line$y[line$x %in% 2025:2030], c(1, 0.5, 0.7, 0.9, 0.9, 1))
})

test_that("a table that stops early is named, and groups are refused", {
  people <- data.frame(age = 40:95, sex = "female", size = 1000, mortality = 0.002 * 1.09^(0:55))
  ihd <- data.frame(age = 40:64, prevalence = 0.01, incidence = 0.01, case_fatality = 0.01)
  expect_condition(popmod_model(hia_population(people), list(ihd = ihd)), "ends at age 64")
  grouped <- hia_disease("ihd", data.frame(group = c("a", "b"), prevalence = 0, incidence = 0.1, excess_mortality = 0))
  expect_refused(popmod_model(hia_population(people), grouped), "PopMod has no groups")
})

test_that("an open population is refused", {
  people <- data.frame(age = 40:95, sex = "female", size = 1000, mortality = 0.002 * 1.09^(0:55))
  open <- hia_population(people, entrants = data.frame(year = 2025, sex = "female", entrants = 1000))
  ihd <- data.frame(prevalence = 0, incidence = 0.01, case_fatality = 0)
  expect_refused(popmod_model(open, list(ihd = ihd)), "neither fertility rates nor `entrants`")
})
