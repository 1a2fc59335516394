# The death rate is constant within each five-year band, and the population is far younger than any standard.
band_rates <- 2e-4 * exp(0.38 * 0:18)
stepped_people <- data.frame(age = 0:100, sex = "male", size = 1e4 * 0.96^(0:100))
stepped_people$mortality <- band_rates[pmin(stepped_people$age %/% 5, 18) + 1]
stepped_run <- hia_run(hia_model(hia_population(stepped_people)), years = 1)
esp <- c(50, 55, 55, 55, 60, 60, 65, 70, 70, 70, 70, 65, 60, 55, 50, 40, 25, 15, 10) / 1000

# Years lived come from the trapezoid rule, whose relative error is about rate^2 / 12.
expect_rate <- function(rates, expected) expect_all_near(rates$value, expected, max(band_rates)^2 / 12)

test_that("a standardised rate is the standard's mean of the bands' rates", {
  expect_equal(sum(standard_populations$esp2013), 1e5)
  expect_equal(sum(standard_populations$who), 100.035)
  rates <- hia_rates(stepped_run)
  expect_named(rates, c("scenario", "year", "sex", "measure", "disease", "value"))
  expect_rate(rates, sum(esp * band_rates))
  expect_rate(hia_rates(stepped_run, "who"), weighted.mean(band_rates[c(1:19, 19, 19)], standard_populations$who))
  expect_rate(hia_rates(stepped_run, ages = c(32, 44)), weighted.mean(band_rates[7:9], c(0.6, 1, 1) * esp[7:9]))
})

test_that("a standard may be a table of bands, or of their first ages", {
  starts <- data.frame(age_from = 5 * 0:18, weight = esp)
  expect_equal(hia_rates(stepped_run, starts[19:1, ]), hia_rates(stepped_run))
  bands <- data.frame(age = c("40-44", "45-49"), population = c(1, 3))
  expect_rate(hia_rates(stepped_run, bands), sum(band_rates[9:10] * c(0.25, 0.75)))
})

test_that("bands older than anyone take the oldest rate", {
  short <- hia_run(hia_model(hia_population(stepped_people[1:95, ])), years = 1)
  expect_rate(hia_rates(short, "who"), weighted.mean(band_rates[c(1:19, 19, 19)], standard_populations$who))
})

test_that("incidence and prevalence are standardised, and groups are pooled as people", {
  table <- data.frame(group = toy_groups, prevalence = c(0.3, 0.2, 0.1), incidence = 0.02, excess_mortality = 0)
  result <- hia_run(flat_group_model(diseases = hia_disease("a", table)), years = 1)
  expect_equal(hia_rates(result, by = "group", measures = "prevalence")$value, c(0.3, 0.2, 0.1))
  expect_equal(hia_rates(result, measures = "prevalence")$value, (150 + 300 + 100) / 3000)
  expect_all_near(hia_rates(result, measures = "incidence")$value, 0.02, 0.12^2 / 6)
})

test_that("birthdays spread over the year leave the standardised rate alone", {
  smooth <- hia_population(transform(stepped_people, mortality = 1e-4 * exp(0.085 * age)))
  january <- hia_run(hia_model(smooth), years = 1)
  spread <- hia_run(hia_model(smooth, birthdays = "spread"), years = 1)
  for (ages in list(NULL, c(0, 74), c(65, 74), c(70, 70))) {
    expect_all_near(hia_rates(spread, ages = ages)$value, hia_rates(january, ages = ages)$value, 0.005)
  }
})

test_that("years without the youngest ages are left out, and bad standards refused", {
  later <- hia_run(stepped_run$model, years = 3)
  expect_message(expect_equal(hia_rates(later)$year, 2025), "Nobody is 0 years old in 2026-2027")
  expect_equal(expect_silent(hia_rates(later, ages = c(30, Inf)))$year, 2025:2027)
  expect_refused(hia_rates(later, "esp1976"), "`standard` must be")
  expect_refused(hia_rates(later, data.frame(weight = 1)), "no column `age`")
  expect_refused(hia_rates(later, data.frame(age = "0-19", weight = 1), ages = c(30, 40)), "nobody of these ages")
  expect_refused(hia_rates(stepped_run, ages = c(103, 104)), "Nobody in this run is 103")
})
