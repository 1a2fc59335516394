unused_people <- function(...) data.frame(age = c("0-49", "50+"), sex = "female", size = 100, mortality = 0.02, ...)
unused_shift <- function(...) number_or_table(data.frame(shift = -1, ...), "The shift", c(shift = "real"))

test_that("a column that limits whom or when a change is for is refused by name", {
  limits <- list(
    year = 2040, level = "obese", Category = "obese", quintile = 1, diabetes = "yes", pregnant = TRUE,
    geslacht = "vrouw", success = 0.5, above = 30, `Age at start` = 40
  )
  for (name in names(limits)) {
    error <- expect_refused(do.call(unused_shift, c(limits[name], check.names = FALSE)), name)
    expect_equal(error$column, name)
  }
})

test_that("an age, sex or level is refused where the table takes none", {
  births <- function(...) hia_population(unused_people(), data.frame(year = 2025, births = 10, ...))
  expect_refused(births(sex = "male"), "column \"sex\"")
  expect_refused(births(age = "20-24"), "column \"age\"")
  expect_silent(births(sex = "both", age = "all"))
  expect_refused(hia_disease("d", disease_table(level = c("never", "current"))), "column \"level\"")
  expect_warning(hia_disease("d", disease_table(level = "current")), "column \"level\"")
})

test_that("a column that may change the meaning is warned of", {
  doubts <- list(year = 2019:2020, town = c("a", "b"), unit = "thousands", migrants = 5, diabetes = "no")
  for (name in names(doubts)) {
    expect_warning(hia_population(do.call(unused_people, doubts[name])), name, class = "hiasim_warning")
  }
  expect_warning(unused_shift(region = "north"), "column \"region\"", class = "hiasim_warning")
  expect_warning(unused_shift(sd = 2), "column \"sd\"", class = "hiasim_warning")
})

test_that("harmless columns are welcome", {
  plain <- hia_population(unused_people())
  noted <- unused_people(
    year = 2019, country = "NL", source = c("a", "b"), Notes = c("", "revised"), unit = "persons", age_id = 1:2,
    sex_id = 2, level = NA, X = 1:2
  )
  expect_identical(expect_silent(hia_population(noted)), plain)
  expect_silent(unused_shift(source = "trial", country = "NL", unit = "kg/m2", level = "all"))
  counted <- unused_people(deaths = 1:2, exposure = c(50, 100), state = "Ohio")
  expect_no_warning(expect_message(hia_population(counted), "not using"))
  expect_no_warning(expect_message(hia_disease("d", disease_table(duration = 1:20)), "not using"))
  expect_silent(hia_compound("smoking", smoking_shares(), "former", cbind(toy_durations, level = "former")))
})

test_that("a column may repeat an argument, but not contradict it", {
  risk <- function(per) check_table(data.frame(rr = 2, per = 5), "The risk", c(rr = "ratio"), stated = list(per = per))
  expect_silent(risk(5))
  expect_refused(risk(1), "column \"per\" .*`per` is 1")
})

test_that("a column named after a risk factor or disease is refused once the model is known", {
  shift <- suppressMessages(unused_shift(alcohol = "heavy"))
  grid <- list(ages = 0:1, sexes = "male", risk_factors = list(alcohol = list()))
  expect_refused(fill_change(shift, grid, none = 0), "column \"alcohol\"")
})

test_that("duplicate rows are traced to the column that tells them apart", {
  table <- rbind(unused_people(area = "north", deaths = 1:2), unused_people(area = "south", deaths = 3:4))
  table$year <- 2019
  error <- expect_refused(hia_population(table), "differ by \"area\" \\(\"north\" and \"south\"\\),")
  expect_equal(error[c("column", "age", "sex")], list(column = "area", age = 0, sex = "female"))
})
