gompertz_rate <- function(age) 3e-5 * exp(0.095 * age)

gompertz_people <- function(ages = 0:100) {
  data.frame(age = ages, sex = "female", size = 1e4 * exp(-(ages / 85)^5), mortality = gompertz_rate(ages))
}

# Sizes and death rates of the same people, in the bands that start at `starts`.
in_bands <- function(people, starts, end = Inf) {
  band <- cut(people$age, c(starts, end), right = FALSE)
  size <- tapply(people$size, band, sum)
  deaths <- tapply(people$size * people$mortality, band, sum)
  data.frame(age = levels(band), sex = "female", size = as.vector(size), mortality = as.vector(deaths / size))
}

expectancy_at <- function(population, at) {
  result <- hia_run(hia_model(population, start_year = 2025), years = 1)
  table <- hia_expectancy(result)
  table$value[table$age == at & table$measure == "total"][1]
}

test_that("sizes and mortality keep their own bands", {
  people <- gompertz_people()
  sizes <- in_bands(people, seq(0, 80, 10))[c("age", "sex", "size")]
  rates <- in_bands(people, c(0, 1, seq(5, 95, 5)))[c("age", "sex", "mortality")]
  population <- expect_silent(hia_population(size = sizes, mortality = rates))
  years <- as.data.frame(population, single_years = TRUE)
  by_size <- in_bands(years, seq(0, 80, 10))
  by_rate <- in_bands(years, c(0, 1, seq(5, 95, 5)))
  expect_equal(by_size$size, sizes$size)
  expect_equal(by_rate$mortality, rates$mortality, tolerance = 1e-6)
  expect_equal(expectancy_at(population, 0), expectancy_at(hia_population(people), 0), tolerance = 1e-3)
  expect_equal(as.data.frame(population, table = "mortality")$mortality, rates$mortality)
  expect_output(print(population), "mortality: mortality; ages 0[+] in bands")
  expect_s3_class(plot(population, table = "mortality"), "ggplot")
})

test_that("two tables with the same bands give what one does", {
  table <- in_bands(gompertz_people(), seq(0, 85, 5))
  apart <- hia_population(size = table[-4], mortality = table[-3])
  expect_identical(population_grid(apart), population_grid(hia_population(table)))
})

test_that("a population that stops early keeps its last rate, with a warning and two other choices", {
  people <- gompertz_people()
  working <- people[people$age <= 64, ]
  right <- expectancy_at(hia_population(people), 40)
  expect_warning(cut_short <- hia_population(working), "ends at age 64.*gompertz", class = "hiasim_warning")
  constant <- expect_silent(hia_population(working, older = "constant"))
  expect_identical(population_grid(constant), population_grid(cut_short))
  rising <- expect_silent(hia_population(working, older = "gompertz"))
  apart <- expect_silent(hia_population(size = working[-4], mortality = people[-3]))
  for (population in list(rising, apart)) {
    grid <- population_grid(population)
    expect_equal(as.vector(grid$mortality), people$mortality)
    expect_equal(as.vector(grid$size), c(working$size, numeric(36)))
    expect_equal(expectancy_at(population, 40), right, tolerance = 1e-3)
    cohort <- hia_expectancy(hia_run(hia_model(population), years = 1), type = "cohort")
    expect_equal(cohort$value[cohort$age == 40 & cohort$measure == "total"], right, tolerance = 2e-3)
    model <- popmod_model(population, list(a = data.frame(prevalence = 0, incidence = 0, case_fatality = 0)))
    popmod <- hia_expectancy(popmod_run(model, years = 1))
    expect_equal(popmod$value[popmod$age == 40 & popmod$measure == "total"], right, tolerance = 1e-3)
  }
})

test_that("a band of mortality that reaches past the sizes is weighted by their survivors", {
  people <- gompertz_people()
  rates <- in_bands(people, seq(0, 90, 10))[-3]
  grid <- population_grid(hia_population(size = people[people$age <= 64, -4], mortality = rates))
  # The band 60-69 would be a quarter too high if those of 60 to 64 had to make up its mean.
  expect_all_near(grid$mortality[61:70], people$mortality[61:70], 0.05)
})

test_that("what no real population has gives one warning", {
  people <- gompertz_people()
  bands <- in_bands(people, seq(0, 90, 5))
  scaled <- function(table, by) transform(table, mortality = mortality * by)
  five_year_risk <- transform(bands, mortality = 1 - exp(-5 * mortality))
  odd <- list(
    "life expectancy of 3[0-9]{2}" = scaled(people, 0.01),
    "life expectancy of 2[0-9]" = transform(people, mortality = mortality + 0.04),
    "per 1,000" = scaled(people[1:76, ], 1000),
    "probabilities" = five_year_risk,
    "probabilities" = transform(people, mortality = ifelse(age == 100, 1, 1 - exp(-mortality))),
    "ends at age 89, without an open band" = bands[-19, ]
  )
  for (i in seq_along(odd)) {
    said <- capture_warnings(hia_population(odd[[i]]))
    expect_length(said, 1)
    expect_match(said, names(odd)[i])
  }
  expect_warning(hia_population(size = bands[-19, -4], mortality = people[-3]), "size table ends at age 89")
  expect_warning(hia_population(size = people[-4], mortality = people[1:85, -3]), "mortality table ends at age 84")
})

test_that("ordinary and plainly made-up populations give no warning", {
  for (ages in list(0:95, 0:110, 40:90, 85:100, 60:69)) expect_silent(hia_population(gompertz_people(ages)))
  expect_silent(hia_population(in_bands(gompertz_people(), c(0, 15, 65))))
  expect_silent(flat_population(20:60))
})

test_that("each group is filled and judged on its own", {
  people <- gompertz_people()
  poor <- transform(people, size = size / 2, mortality = 1.5 * mortality)
  both <- rbind(cbind(poor, group = "poor"), cbind(people, group = "rich"))
  population <- expect_silent(hia_population(size = both[-4], mortality = both[-3]))
  years <- as.data.frame(population, single_years = TRUE)
  expect_equal(years[names(both)], both)
  expect_output(print(population), format_count(sum(both$size)))
  national <- hia_population(size = both[-4], mortality = people[-3])
  expect_equal(as.data.frame(national, single_years = TRUE)$mortality, rep(people$mortality, 2))
  expect_length(unique(ggplot2::layer_data(plot(national, table = "mortality"))$colour), 2)
  expect_refusal(hia_population(size = both[-4], mortality = both[1:101, -3]), "no rows for group \"rich\"")
  expect_refusal(hia_population(size = people[-4], mortality = both[-3]), "population has no groups")
  births <- data.frame(group = c("poor", "poor", "rich"), year = c(2025, 2027, 2026), births = 1)
  expect_refusal(hia_population(both, births), "group \"poor\".*missing the year 2026")
  both$mortality[1:101] <- both$mortality[1:101] / 100
  expect_warning(hia_population(both), "group \"poor\".*life expectancy")
})

test_that("bad populations are refused", {
  people <- gompertz_people()
  expect_refusal(hia_population(), "`data` is missing")
  expect_refusal(hia_population(people, mortality = people), "not both")
  expect_refusal(hia_population(size = people[-4]), "mortality table must be a data frame")
  expect_refusal(hia_population(size = people[-4], mortality = people[-1:-5, -3]), "missing age 0-4")
  expect_refusal(hia_population(size = people[-4], mortality = transform(people[-3], sex = "male")), "sex female")
  expect_refusal(hia_population(people[1, -1]), "no column `age`")
  expect_refusal(hia_population(transform(people, size = 0)), "zero in every row")
  expect_refusal(hia_population(people[1:18, ], older = "gompertz"), "reaches age 45")
  expect_refusal(hia_population(people, births = data.frame(year = c(1, 3), births = 1)), "missing the year 2")
})
