# A fifth have a disease that nobody gets, loses or dies of, so every result has a closed form.
steady_result <- function(changes, ...) {
  population <- hia_population(data.frame(age = 50:104, sex = "female", size = 100, mortality = 0.2))
  disease <- data.frame(prevalence = 0.2, incidence = 0, case_fatality = 0, disability_weight = 0.5)
  popmod_run(popmod_model(population, list(a = disease)), popmod_scenario("s", changes, end = 2026), years = 3, ...)
}

test_that("expectancies match their closed forms", {
  result <- steady_result(list(a = list(disability_weight = 0.5)))
  survival <- exp(-0.2)
  at_50 <- function(type, scenario) {
    table <- hia_expectancy(result, type)
    expect_named(table, c("scenario", "year", "sex", "age", "measure", "disease", "value"))
    table <- table[table$scenario == scenario & table$year == 2025 & table$age == 50, ]
    stats::setNames(table$value, table$measure)
  }
  shares <- c(total = 1, with_disease = 0.2, with_any_disease = 0.2, with_disability = 0.1, healthy = 0.9)
  period <- sum(survival^(0:53)) * (1 + survival) / 2 + survival^54 / 0.2
  cohort <- sum(survival^(0:55)) - 0.5
  expect_equal(at_50("period", "reference"), period * shares, tolerance = 1e-12)
  expect_equal(at_50("cohort", "reference"), cohort * shares, tolerance = 1e-12)
  expect_equal(at_50("period", "s")[["healthy"]], 0.95 * period, tolerance = 1e-12)
  expect_equal(at_50("cohort", "s")[["healthy"]], 0.9 * cohort + 0.05 * (0.5 + survival), tolerance = 1e-12)
  table <- hia_expectancy(result)
  expect_equal(range(table$age[table$year == 2027]), c(52, 104))
})

test_that("a lower disability weight gains healthy years and nothing else, while it lasts", {
  result <- steady_result(list(a = list(disability_weight = 0.5)))
  impact <- hia_impact(result, by = "year")
  expect_named(impact, c("scenario", "year", "measure", "disease", "value", "se"))
  healthy <- impact$measure %in% c("healthy_life_years_gained", "disability_free_years_gained")
  expect_equal(impact$value[healthy], rep(0.05 * 5500 * (1 - exp(-0.2)) / 0.2 * c(1, exp(-0.2), 0), 2))
  expect_true(all(impact$value[!healthy] == 0))
  worst <- popmod_counts(steady_result(list(a = list(disability_weight = 5))), "year", "disabled")
  expect_equal(worst$value[worst$year == 2025], 5500 * c(0.1, 0.2))
})

test_that("impacts are differences of the life table, and add up over `by`", {
  scenario <- popmod_scenario("s", list(a = list(incidence = 0.5)))
  result <- popmod_run(popmod_interacting(), scenario, years = 6)
  table <- as.data.frame(result)
  gain <- function(x) sum(x[table$scenario == "s"] - x[table$scenario == "reference"])
  impact <- hia_impact(result)
  value <- function(measure, from = impact) from$value[from$measure == measure]
  expect_equal(value("life_years_gained"), gain(table$person_years))
  expect_equal(value("disease_free_years_gained"), gain(table$person_years * (table$state == "S")))
  expect_equal(value("deaths_averted"), -gain(table$deaths))
  cases <- popmod_counts(result, NULL, "new_cases")
  expect_equal(value("cases_averted"), cases$value[1:2] - cases$value[3:4])

  fine <- hia_impact(result, by = c("state", "age", "sex", "year"))
  expect_equal(as.vector(rowsum(fine$value, paste(fine$measure, fine$disease), reorder = FALSE)), impact$value)
  cell <- function(x) x$state == "X" & x$age == 4 & x$sex == "female" & x$year == 2027
  expect_equal(value("life_years_gained", fine[cell(fine), ]), gain(table$person_years * cell(table)))

  lifetime <- hia_impact(result, by = "cohort", horizon = "lifetime")
  long <- hia_impact(popmod_run(result$model, scenario, years = 106), by = "cohort")
  expect_equal(lifetime, long[long$cohort >= 0 & long$measure != "deaths_averted", ], ignore_attr = TRUE)
})

test_that("counts agree with each other, and flows end a year before stocks", {
  result <- popmod_run(popmod_interacting(), years = 3)
  counts <- popmod_counts(result, c("year", "state"))
  total <- function(measure, state = popmod_states) {
    sum(counts$value[counts$measure %in% measure & counts$state %in% state])
  }
  expect_equal(total(c("cause_deaths", "background_deaths")), total("deaths"))
  expect_equal(total(c("healthy_years", "disabled_years")), total("person_years"))
  expect_equal(total("prevalent"), total("any_disease") + total("alive", "XC"))
  expect_equal(total("disease_years"), total("any_disease_years") + total("person_years", "XC"))
  expect_equal(c(total("new_cases", "XC"), total("cause_deaths", "S")), c(0, 0))
  expect_equal(max(counts$year[counts$measure == "alive"]), 2028)
  expect_equal(max(counts$year[counts$measure == "deaths"]), 2027)
  expect_equal(dim(hia_impact(result, by = "sex")), c(0, 6))
})

test_that("accessors refuse what they cannot give", {
  result <- steady_result(list(), follow_up = FALSE)
  expect_error(hia_expectancy(result, "cohort"), "follow_up = TRUE", class = "hiasim_error")
  expect_error(hia_impact(result, horizon = "lifetime"), "follow_up = TRUE", class = "hiasim_error")
  expect_error(hia_impact(result, bye = "sex"), "Unknown argument", class = "hiasim_error")
  expect_error(popmod_counts(result, "level"), "`by`", class = "hiasim_error")
  expect_equal(as.data.frame(result), as.data.frame(steady_result(list())))
})

test_that("models, scenarios and results print, summarise and plot", {
  model <- popmod_interacting()
  scenario <- popmod_scenario("{less}", list(a = list(incidence = 0.5)), ages = c(2, Inf), end = 2026)
  result <- popmod_run(model, scenario, years = 4)
  expect_output(print(model), "a (X) and b (C)", fixed = TRUE)
  expect_output(print(scenario), "aged 2+, from the start to 2026", fixed = TRUE)
  expect_output(print(result), "{less}", fixed = TRUE)
  expect_equal(sum(summary(model)$persons), sum(popmod_random_inputs(1)$people$size))
  expect_equal(summary(scenario), data.frame(target = "a", quantity = "incidence", lowest = 0.5, highest = 0.5))
  gained <- summary(result)$healthy_life_years_gained[2]
  expect_equal(gained, hia_impact(result)$value[2])
  expect_equal(max(subset(plot(result, "impact")$data, panel == "Healthy life years")$value), gained)

  one <- steady_result(list(background = list(mortality = 0.5)))
  for (object in list(model, scenario, result, one, one$model)) {
    expect_gt(nrow(ggplot2::layer_data(plot(object), 1)), 0)
  }
  expect_error(plot(popmod_run(model, years = 1), "impact"), "no scenario", class = "hiasim_error")
})
