test_that("births are split by sex, and the last year carries on", {
  grid <- list(
    ages = 0:9, sexes = c("male", "female"), sex_ratio = 1.5, births = data.frame(year = 2019:2021, births = 1:3 * 100)
  )
  expect_equal(newborns(grid, 2020, 3), cbind(c(120, 180, 180), c(80, 120, 120)))
  expect_equal(newborns(replace(grid, "sexes", "female"), 2030, 1), cbind(120))
  expect_equal(newborns(replace(grid, "births", list(NULL)), 2020, 3), matrix(0, 3, 2))
  expect_error(newborns(grid, 2018, 3), "starts in 2019", class = "hiasim_error")
  expect_error(newborns(replace(grid, "ages", list(20:29)), 2020, 3), "starts at age 20", class = "hiasim_error")
})

adults <- toy_table(size = 1000 * tilt, mortality = 0.1, ages = 20:24)

test_that("entrants join an adult population at its youngest age, in their year", {
  youngest <- function(entrants) {
    result <- short_run(hia_model(hia_population(adults, entrants = entrants)))
    subset(hia_counts(result, c("sex", "year", "age"), "alive"), age == 20)$value
  }
  expect_equal(youngest("steady"), rep(c(1000, 870), each = 5))
  by_year <- data.frame(year = rep(c(2026, 2028), each = 2), sex = c("male", "female"), entrants = c(10, 20, 30, 20))
  expect_equal(youngest(by_year), c(1000, 10, 20, 30, 30, 870, 20, 20, 20, 20))
})

test_that("entrants are reached by a policy, and stay out of the lifetimes of those alive at the start", {
  gain <- function(entrants, horizon) {
    model <- hia_model(hia_population(adults, entrants = entrants))
    result <- hia_run(model, hia_scenario("safer", list(death = list(mortality = 0.5))), years = 2)
    hia_impact(result, horizon = horizon)$value[1]
  }
  expect_equal(gain("steady", "lifetime"), gain(NULL, "lifetime"))
  first_year <- function(rate) -expm1(-rate) / rate
  expect_equal(gain("steady", "run") - gain(NULL, "run"), 1870 * (first_year(0.05) - first_year(0.1)))
})

families <- toy_table(size = 100 * tilt, mortality = 0.05 * tilt, ages = 0:5)
fertility <- data.frame(year = rep(c(2025, 2029), each = 2), age = 2:3, fertility = c(0.2, 0.4, 0.6, 0.4))

test_that("births from fertility rates follow a Leslie projection, with migrant mothers", {
  migrants <- data.frame(age = 1, sex = c("male", "female"), migrants = c(0, 30))
  model <- hia_model(hia_population(families, fertility, sex_ratio = 1.5), trends = hia_migration(migrants))
  result <- short_run(model, hia_scenario("safer", list(death = list(mortality = 0.5))), years = 8)
  women <- families$size[7:10]
  rate <- families$mortality[7:10]
  births <- numeric(8)
  for (year in 1:8) {
    births[year] <- sum(women * -expm1(-rate) / rate * c(0, 0, min(0.1 + 0.1 * year, 0.6), 0.4))
    women <- c(0.4 * births[year], women[1:3] * exp(-rate[1:3]) + c(0, 30, 0))
  }
  newborn <- subset(hia_counts(result, c("year", "age"), "alive"), age == 0 & year > 2025)
  expect_equal(newborn$value, rep(births, 2))
})

test_that("newcomers that cannot be followed are refused", {
  people <- function(...) hia_model(hia_population(families, ...))
  bad <- list(
    "Keep one" = quote(people(fertility, entrants = "steady")),
    "\"steady\" or a data frame" = quote(people(entrants = 100)),
    "no column `age`" = quote(people(data.frame(fertility = 0.1))),
    "women alone" = quote(people(data.frame(age = 2, sex = "male", fertility = 0.1))),
    "divide a rate per 1,000" = quote(people(data.frame(age = 2, fertility = 95))),
    "women of all ages from 0 to 50" = quote(people(data.frame(age = "15-49", fertility = 0.05))),
    "starts in 2029" = quote(people(fertility[3:4, ])),
    "starts in 2030" = quote(short_run(people(entrants = toy_table(year = 2030, entrants = 1, ages = 0)[-1]))),
    "PopMod takes neither" = quote(popmod_model(hia_population(families, entrants = "steady"), list()))
  )
  for (pattern in names(bad)) expect_refused(eval(bad[[pattern]]), pattern)
})
