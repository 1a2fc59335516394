test_that("less PM2.5 in Switzerland gains what WHO's AirQ+ finds", {
  people <- utils::read.csv(shared_path("studies", "airq_swiss", "population.csv"))
  expected <- utils::read.csv(shared_path("studies", "airq_swiss", "expected.csv"))

  # The table counts people at mid-year.
  tables <- with(people, data.frame(age, sex, size = population + deaths / 2, mortality = deaths / population))
  newborn <- tables$size[tables$age == 0]
  population <- hia_population(tables, data.frame(year = 2019, births = sum(newborn)), newborn[1] / newborn[2])
  ratio <- 1.118^((5 - 8.85) / 10)
  guideline <- hia_scenario("who", list(death = list(mortality = ratio)), ages = c(20, Inf), target = "age")
  result <- hia_run(hia_model(population, start_year = 2019), guideline, years = 100)

  gains <- subset(hia_impact(result, by = c("year", "sex")), measure == "life_years_gained")
  gained <- function(years, sexes = gains$sex) sum(gains$value[gains$year < 2019 + years & gains$sex %in% sexes])
  at_birth <- subset(hia_expectancy(result), age == 0 & year == 2019 & measure == "total")
  expectancy <- tapply(at_birth$value, at_birth[c("scenario", "sex")], sum)
  found <- c(
    stats::setNames(sapply(c(10, 20, 50, 100), gained), sprintf("life_years_gained_%dy", c(10, 20, 50, 100))),
    life_years_gained_10y_male = gained(10, "male"), life_years_gained_10y_female = gained(10, "female"),
    life_years_gained_100y_male = gained(100, "male"), life_years_gained_100y_female = gained(100, "female"),
    life_expectancy_gain = expectancy["who", ] - expectancy["reference", ],
    life_expectancy = expectancy["reference", ]
  )
  names(found) <- chartr(".", "_", names(found))
  expect_all_near(found[expected$outcome], expected$value, 1, expected$tolerance * expected$value)
})
