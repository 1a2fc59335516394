gompertz <- data.frame(age = 0:100, sex = "female")
gompertz$mortality <- 3e-5 * exp(0.095 * gompertz$age) + 0.05 * (gompertz$age == 0)
gompertz$size <- 1e5 * exp(gompertz$mortality / 2 - cumsum(gompertz$mortality))

gompertz_run <- function(birthdays, scenarios = list()) {
  people <- hia_population(gompertz, data.frame(year = 2025, births = 2.05e5))
  short_run(hia_model(people, birthdays = birthdays), scenarios, years = 3)
}

test_that("those aged a live half the year at the rate of the next age", {
  rate <- (gompertz$mortality + gompertz$mortality[c(2:101, 101)]) / 2
  deaths <- counted(gompertz_run("spread"), "deaths")[1:101]
  expect_all_near(deaths, gompertz$size * (1 - exp(-rate)), 1e-9)
})

test_that("a steady population's deaths are its size times its death rates, infants included", {
  expected <- sum(gompertz$size * gompertz$mortality)
  expect_lt(counted(gompertz_run("january"), "deaths", "year")[1], 0.96 * expected)
  spread <- gompertz_run("spread")
  # The table has nobody above 100, so it is steady up to that age only.
  deaths <- subset(hia_counts(spread, c("year", "age"), "deaths"), year == 2026 & age <= 100)$value
  expect_all_near(sum(deaths), expected, 0.005)
  infants <- deaths[1]
  expect_equal(infants, 1e5 * (1 - exp(-gompertz$mortality[1] - gompertz$mortality[2] / 2)))
})

test_that("period expectancies stay those at exact ages", {
  expectancy <- function(birthdays) subset(hia_expectancy(gompertz_run(birthdays)), measure == "total")$value
  expect_all_near(expectancy("spread"), expectancy("january"), 1e-9)
})

test_that("a disease's rates are averaged too, and its prevalence is not", {
  inputs <- toy_model(diseases = c(a = "mixed"), links = list())$inputs
  given <- as.data.frame(inputs$diseases[[1]])
  older <- c(2, 3, 3, 5, 6, 6)
  halfway <- function(x) (x + x[older]) / 2
  by_hand <- transform(
    given,
    incidence = halfway(incidence), excess_mortality = halfway(excess_mortality), remission = halfway(remission),
    fatal_fraction = halfway(incidence * fatal_fraction) / halfway(incidence),
    cured_fraction = halfway(incidence * cured_fraction) / halfway(incidence)
  )
  people <- transform(as.data.frame(inputs$population), mortality = halfway(mortality))
  same <- hia_model(hia_population(people), inputs$risk_factors, hia_disease("a", by_hand), inputs$relative_risks)
  spread <- do.call(hia_model, c(inputs, birthdays = "spread"))
  expect_equal(hia_counts(short_run(spread)), hia_counts(short_run(same)))
  expect_output(print(spread), "spread over the year")
  expect_refused(do.call(hia_model, c(inputs, birthdays = "july")), "`birthdays` must be one of")
})
