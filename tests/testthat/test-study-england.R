# Life expectancy by deprivation in England, beside the results of the R package PHEindicatormethods.

england_file <- function(name) utils::read.csv(shared_path("studies", "england_deprivation", name))

england_run <- function(year, scenarios = list()) {
  people <- england_file("population.csv")
  people <- people[people$year == year, ]
  starts <- sort(unique(people$age_from))
  table <- data.frame(
    group = factor(people$quintile), sex = people$sex, age_from = people$age_from,
    age_to = c(starts[-1] - 1, NA)[match(people$age_from, starts)],
    size = people$population, mortality = people$deaths / people$population
  )
  model <- hia_model(hia_population(table, interpolation = "step"), start_year = year)
  hia_run(model, scenarios, years = 1, follow_up = FALSE)
}

england_policies <- function() {
  smoking <- england_file("smoking.csv")
  risk <- 1 + 0.83 * smoking$current
  levelled <- data.frame(group = smoking$quintile, age = "35+", ratio = risk[5] / risk)
  list(
    hia_scenario("poorest_10", list(death = list(mortality = 0.9)), groups = 1),
    hia_scenario("smoking_level", list(death = list(mortality = levelled)))
  )
}

# Named as the study names its outcomes.
england_outcomes <- function(result) {
  standard <- england_file("standard_population.csv")
  by_group <- function(table, what) {
    setNames(table$value, paste0(table$scenario, " ", what, "_", table$sex, "_q", table$group))
  }
  index <- function(what, ...) {
    table <- hia_inequality(result, ...)
    setNames(table$value, paste0(table$scenario, " ", sprintf(what, table$index), "_", table$sex))
  }
  life <- hia_expectancy(result, by = "group")
  life <- life[life$age == 0 & life$measure == "total", ]
  gains <- life
  gains$value <- life$value - life$value[life$scenario == "reference"]
  rates <- index("standardised_rate_%s", "mortality", standard = standard)
  c(
    by_group(life, "life_expectancy"), by_group(gains, "life_expectancy_gain"),
    1e5 * by_group(hia_rates(result, standard, c("sex", "group")), "standardised_rate"),
    index("%s"), index("%s_65", age = 65), index("%s_change", difference = TRUE),
    rates * ifelse(grepl("_sii_", names(rates)), 1e5, 1)
  )
}

test_that("life expectancy by deprivation and its indices match PHEindicatormethods", {
  expected <- england_file("expected.csv")
  earlier <- england_outcomes(england_run(2002, england_policies()))
  names(earlier) <- sub("^reference", "year_2002", names(earlier))
  found <- c(england_outcomes(expect_silent(england_run(2013, england_policies()))), earlier)
  for (row in split(expected, seq_len(nrow(expected)))) {
    name <- paste(row$scenario, row$outcome)
    expect_all_near(found[[name]], row$value, row$tolerance, label = name)
  }
})
