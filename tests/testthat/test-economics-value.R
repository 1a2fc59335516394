# Two independent diseases that nobody gets, loses or dies of, in 1,000 people who all live through the year.
two_diseases <- list(
  a = data.frame(prevalence = 0.5, incidence = 0, excess_mortality = 0, disability_weight = 0.2),
  b = data.frame(prevalence = 0.2, incidence = 0, excess_mortality = 0, disability_weight = 0.5)
)

still_runs <- function() {
  main <- hia_model(small_people(), diseases = unname(Map(hia_disease, names(two_diseases), two_diseases)))
  list(main = hia_run(main, years = 1), popmod = popmod_run(popmod_model(small_people(), two_diseases), years = 1))
}

test_that("utilities add up, are subtracted or multiply", {
  utilities <- list(hia_utility(0.9), hia_utility(0.7, "a"), hia_utility(0.6, "b"))
  for (result in still_runs()) {
    health <- function(combine) health_of(result, utilities = utilities, combine = combine)
    expect_equal(health("add"), 900 * (1 - 0.15 - 0.08))
    expect_equal(health("subtract"), 900 - 150 - 80)
    expect_equal(health("multiply"), 900 * 0.85 * 0.92)
  }
})

test_that("multiplied utilities follow PopMod's overlap, and nobody is in two levels of a factor", {
  overlapping <- popmod_run(popmod_model(small_people(), two_diseases, list(x_given_c = 1)), years = 1)
  utilities <- list(hia_utility(0.7, "a"), hia_utility(0.6, "b"))
  expect_equal(health_of(overlapping, utilities = utilities, combine = "multiply"), 500 + 300 * 0.7 + 200 * 0.42)
  levels <- list(hia_utility(0.9, "smoking: no"), hia_utility(0.5, "smoking: yes"))
  expect_equal(health_of(hia_run(small_model(), years = 1), utilities = levels, combine = "multiply"), 630 + 150)
})

test_that("disability weights that utilities would switch off are named, or kept on request", {
  for (result in still_runs()) {
    health <- function(...) health_of(result, ...)
    expect_warning(found <- health(utilities = hia_utility(0.9)), "\"a\" and \"b\"", class = "hiasim_warning")
    expect_equal(found, 900)
    expect_warning(health(utilities = hia_utility(0.7, "a")), "none for \"b\"", class = "hiasim_warning")
    expect_no_warning(expect_equal(health(utilities = hia_utility(0.9), disability = FALSE), 900))
    expect_equal(health(utilities = hia_utility(0.9), disability = TRUE), 900 * 0.9 * 0.9)
    expect_equal(health(utilities = hia_utility(0.7, "a"), disability = TRUE), 1000 * 0.85 * 0.9)
    expect_equal(health(utilities = hia_utility(0.8, "a"), disability = TRUE), health())
  }
  by_state <- list(hia_utility(0.7, "X"), hia_utility(0.3, "XC"))
  popmod <- still_runs()$popmod
  expect_warning(health_of(popmod, utilities = by_state), "none for \"b\"")
  expect_equal(health_of(popmod, utilities = by_state, disability = TRUE), 400 + 400 * 0.7 + 100 * 0.5 + 100 * 0.3)
})

test_that("continuous discounting is the integral in the main model", {
  result <- hia_run(hia_model(small_people(0.4)), years = 4)
  costs <- list(hia_cost(1, "death"), hia_cost(data.frame(year = 2027, cost = 1), "total", scenario = "reference"))
  valuation <- hia_valuation(costs, discount_costs = 0.1, discount_health = 0.05, discounting = "continuous")
  economics <- hia_economics(result, valuation)
  years <- function(rate) 1000 * -expm1(-4 * (0.4 + rate)) / (0.4 + rate)
  expect_equal(unname(item_totals(economics)), c(0.4 * years(0.1), exp(-0.2), years(0.05)))
  expect_equal(as.data.frame(economics, by = "item")$undiscounted, c(0.4 * years(0), 1, years(0)))
})

test_that("the main model's continuous costs of a disease are close to PopMod's exact ones", {
  ihd <- data.frame(prevalence = 0.1, incidence = 0.1, excess_mortality = 0.1, disability_weight = 0.2)
  main <- hia_run(hia_model(small_people(0.1), diseases = hia_disease("ihd", ihd)), years = 5)
  popmod <- popmod_run(popmod_model(small_people(0.1), list(ihd = ihd)), years = 5)
  costs <- list(hia_cost(1, of = "ihd"), hia_cost(1, "event", "ihd"), hia_cost(1, "death"))
  kept <- function(result) {
    items <- as.data.frame(hia_economics(result, hia_valuation(costs, discounting = "continuous")), by = "item")
    items$value / items$undiscounted
  }
  expect_all_near(kept(main), kept(popmod), 3e-4)
})

test_that("continuous discounting is the integral in PopMod, newborns and fast remission included", {
  people <- hia_population(
    data.frame(age = 0, sex = "female", size = 1000, mortality = 0.2), data.frame(year = 2025, births = 1000),
    sex_ratio = 1
  )
  flu <- data.frame(prevalence = 0, incidence = 2, remission = 10, case_fatality = 0)
  result <- popmod_run(suppressWarnings(popmod_model(people, list(flu = flu))), years = 2, follow_up = FALSE)
  costs <- list(hia_cost(1, of = "flu"), hia_cost(1, "event", "flu"), hia_cost(1, "death"))
  valuation <- hia_valuation(costs, discount_costs = 0.1, discount_health = 0.05, discounting = "continuous")
  # 1,000 are there for two years and 500 for the second. The share ill after t years is (1 - exp(-12 t)) / 6.
  years <- function(rate, extra = 0) {
    decay <- 0.2 + rate + extra
    (1000 * -expm1(-2 * decay) + 500 * exp(-rate) * -expm1(-decay)) / decay
  }
  ill <- (years(0.1) - years(0.1, 12)) / 6
  expected <- c(ill, 2 * (years(0.1) - ill), 0.2 * years(0.1), years(0.05))
  expect_all_near(item_totals(hia_economics(result, valuation)), expected, 1e-10)
})

test_that("each person reached is paid for once", {
  valuation <- hia_valuation(hia_cost(1, "treated"), discount_costs = 0.1)
  paid <- function(result) hia_economics(result, valuation)$cost[[2]]
  expect_equal(paid(steady_run(success = 0.3)), 300)
  expect_equal(paid(steady_run(success = 0.3, start = 2026, phase_in = 2)), 150 / 1.1 + 150 / 1.21)

  people <- hia_population(data.frame(age = 98:100, sex = "female", size = c(100, 200, 400), mortality = 0))
  model <- popmod_model(people, list(a = data.frame(prevalence = 0, incidence = 0.1, case_fatality = 0)))
  run <- function(...) popmod_run(model, popmod_scenario("s", list(a = list(incidence = 0.5)), ...), 3)
  expect_equal(paid(run(0.5, ages = c(100, Inf))), 200 + 100 / 1.1 + 50 / 1.21)
  expect_equal(paid(run(data.frame(year = 2025:2027, coverage = c(0.5, 0.2, 0.6)))), 350 + 70 / 1.21)
  valuation <- hia_valuation(hia_cost(1, "target", scenario = "s"), discount_costs = 0.1)
  expect_equal(paid(run(0.5, ages = c(100, Inf))), 400 + 200 / 1.1 + 100 / 1.21)
})

test_that("a value can go by scenario, and in PopMod by state", {
  by_scenario <- hia_cost(data.frame(scenario = c("stop", "reference"), cost = c(3, 1), source = c("x", "y")))
  expect_equal(hia_economics(steady_run(), hia_valuation(by_scenario, discount_costs = 0))$cost[[2]], 6000)
  by_state <- hia_utility(data.frame(state = c("XC", "S", "X", "C"), utility = c(0.1, 1, 0.5, 0.7)))
  expect_no_warning(expect_equal(health_of(still_runs()$popmod, utilities = by_state), 10 + 400 + 200 + 70))
})

test_that("each scenario's own totals are given", {
  economics <- hia_economics(steady_run(), hia_valuation(hia_cost(2), discount_costs = 0, discount_health = 0))
  expect_equal(summary(economics, totals = TRUE)$value, c(6000, 3000 - 0.2 * 2343.75, 6000, 2700))
})

test_that("short events are paid for, and their disability is kept beside a utility on request", {
  falls <- hia_event("falls", data.frame(rate = 0.2, disability_years = 0.5))
  result <- hia_run(hia_model(small_people(), diseases = falls), years = 2)
  valuation <- hia_valuation(hia_cost(1, "event", "falls"), discount_costs = 0.1, discounting = "continuous")
  expect_equal(item_totals(hia_economics(result, valuation))[[1]], 200 * -expm1(-0.2) / 0.1)
  expect_warning(health_of(result, utilities = hia_utility(0.8)), "\"falls\"", class = "hiasim_warning")
  expect_equal(health_of(result, utilities = hia_utility(0.8), disability = TRUE, discount_health = 0), 0.8 * 1800)
})
