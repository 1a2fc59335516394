# Without diseases, a cohort's survival shows its death rate in each year.
mortality_ratios <- function(...) {
  people <- hia_population(toy_table(size = 1, mortality = 0.1, ages = 60:62, sexes = "male"))
  result <- short_run(hia_model(people, trends = hia_trend("mortality", ...)), years = 6)
  alive <- counted(result, "alive", c("cohort", "year"))[1:7]
  -diff(log(alive)) / 0.1
}

test_that("a trend stops in the year that it is given", {
  expect_equal(mortality_ratios(-0.1, until = 2027), 0.9^c(0, 1, 2, 2, 2, 2))
  halving <- data.frame(year = 2030, ratio = 0.5)
  expect_equal(mortality_ratios(halving, until = 2028), c(1, 0.9, 0.8, 0.7, 0.7, 0.7))
  expect_equal(mortality_ratios(halving, until = 2090), c(1, 0.9, 0.8, 0.7, 0.6, 0.5))
})

test_that("a yearly change may differ by year", {
  slowing <- data.frame(year = c(2025, 2027), change = c(-0.3, -0.1))
  expect_equal(mortality_ratios(slowing), cumprod(c(1, 0.7, 0.8, 0.9, 0.9, 0.9)))
  expect_equal(mortality_ratios(slowing, until = 2027), cumprod(c(1, 0.7, 0.8, 1, 1, 1)))
  expect_refused(mortality_ratios(slowing[2, ]), "Add rows for 2025")
})

test_that("a projection's rates count against those of the starting year, by age", {
  projection <- expand.grid(year = c(2023, 2027), age = c("60-61", "62+"))
  projection$mortality <- c(0.3, 0.1, 0.5, 0.3)
  expect_equal(mortality_ratios(projection), c(1, 0.75, 0.75, 0.75, 0.75, 0.75))
  names(projection)[3] <- "rate"
  projection$rate[4] <- 0.5
  expect_equal(mortality_ratios(projection), c(1, 0.75, 1, 1, 1, 1))
})

test_that("a trend in all-cause mortality acts on the diseases' deaths too", {
  deaths <- function(...) counted(short_run(toy_model(pace = 1e-4, trends = list(...)), years = 2), "deaths", "year")
  expect_all_near(deaths(hia_trend("mortality", -0.3)) / deaths(), c(1, 0.7), 1e-4)
})

test_that("trends that cannot be followed are refused", {
  falling <- data.frame(year = c(2025, 2030), rate = c(0, 0.1))
  bad <- list(
    "belongs to no disease" = quote(hia_trend("mortality", -0.01, "a")),
    "`disease` must be one non-empty string" = quote(hia_trend("incidence", -0.01)),
    "2% less each year is -0.02" = quote(hia_trend("mortality", -2)),
    "no column `age`" = quote(hia_migration(data.frame(migrants = 1))),
    "holds mortality twice" = quote(rep(list(hia_trend("mortality", -0.01)), 2)),
    "unknown disease" = quote(hia_trend("incidence", -0.01, "c")),
    "but it has none" = quote(hia_trend("remission", -0.01, "a")),
    "stops in 2025" = quote(hia_trend("mortality", -0.01, until = 2025)),
    "`ratio` of 1 in 2025" = quote(hia_trend("mortality", data.frame(year = 2025, ratio = 0.9))),
    "Add the rates of 2025" = quote(hia_trend("mortality", falling[2, ])),
    "rises from a `rate` of 0" = quote(hia_trend("mortality", falling))
  )
  for (pattern in names(bad)) expect_refused(toy_model(trends = eval(bad[[pattern]])), pattern)
})
