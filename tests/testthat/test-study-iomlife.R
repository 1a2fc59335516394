test_that("less PM2.5 in Australia, with and without a cessation lag, gains what IOMLIFET finds", {
  read <- function(name) utils::read.csv(shared_path("studies", "iomlife_lag", name))
  people <- subset(read("population.csv"), sex == "both")
  epa <- diff(c(0, read("lag.csv")$share_of_effect))
  expected <- read("expected.csv")

  # The study pools the sexes, so one stands in for both. Girls are half of the births.
  tables <- with(people, data.frame(age, sex = "female", size = population, mortality = deaths / population))
  population <- hia_population(tables, data.frame(year = 2011, births = 2 * tables$size[1]), sex_ratio = 1)
  pm <- hia_continuous("pm", data.frame(mean = 7, sd = 0), reference = 0, drift = "zero")
  risk <- hia_rr("pm", "death", data.frame(age = c("0-29", "30+"), rr = c(1, 1.06)), per = 10)
  model <- hia_model(population, list(pm), relative_risks = list(risk), start_year = 2011)
  gradual <- data.frame(year = 2011:2020, shift = -(1:10) / 10)
  scenarios <- list(
    hia_scenario("no_lag", list(pm = list(shift = -1)), hold = TRUE),
    hia_scenario("epa_lag", list(pm = list(shift = -1)), hold = TRUE, lag = epa),
    hia_scenario("gradual_epa_lag", list(pm = list(shift = gradual)), lag = epa)
  )
  impact <- hia_impact(hia_run(model, scenarios, years = 120, n = 2, seed = 1), by = c("year", "cohort"))

  outcome <- function(name, outcome) {
    years <- as.numeric(gsub("\\D", "", outcome))
    rows <- subset(impact, scenario == name & startsWith(outcome, measure) & year < 2011 + years)
    if (endsWith(outcome, "closed")) rows <- subset(rows, cohort >= 0)
    sum(rows$value / if (endsWith(outcome, "discounted")) 1.03^(rows$year - 2010) else 1)
  }
  found <- mapply(outcome, expected$scenario, expected$outcome)
  expect_all_near(found, expected$value, 1, expected$tolerance * expected$value)
})
