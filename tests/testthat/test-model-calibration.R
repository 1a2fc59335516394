ages <- 60:75

yearly <- function(model) do.call(hia_model, c(model$inputs, calibrate = "yearly"))

# Smoking falls fast, so that a reference that is estimated once drifts far from its tables.
quitting_model <- function(kind = "categorical", ...) {
  trends <- list(hia_trend("mortality", -0.02, until = 2029), hia_trend("incidence", 0.03, "a"))
  toy_model(kind, transitions = smoking_moves(quit = 0.4), trends = trends, ages = ages, sexes = "male", ...)
}

# The largest relative gaps between the reference's rates and the tables', times their trends.
rate_gaps <- function(model, ...) {
  result <- short_run(model, years = 8, ...)
  cells <- hia_counts(result, c("year", "age"), "deaths")[c("year", "age")]
  flow <- function(measure, disease = NULL) counted(result, measure, c("year", "age"), disease = disease)
  alive <- merge(cells, hia_counts(result, c("year", "age"), "alive"), sort = FALSE)$value
  row <- pmin(cells$age, max(ages)) - 59
  time <- cells$year - 2025
  mortality <- -log1p(-flow("deaths") / alive) / (model$grid$mortality[row] * 0.98^pmin(time, 4))
  incidence <- function(name) {
    at_risk <- flow("person_years") - flow("disease_years", name)
    flow("new_cases", name) / at_risk / model$grid$diseases[[name]]$incidence[row]
  }
  c(mortality = max(abs(mortality - 1)), incidence = max(abs(c(incidence("a") / 1.03^time, incidence("b")) - 1)))
}

for (kind in c("categorical", "compound", "lognormal")) {
  test_that(paste("the reference keeps the tables' rates times their trends, with a", kind, "factor"), {
    model <- quitting_model(kind, diseases = c(a = "mixed", b = "fatal"))
    expect_true(all(rate_gaps(model, n = 100) > 0.005))
    for (method in c("auto", "microsim")) {
      gaps <- rate_gaps(yearly(model), method = method, n = 100)
      expect_lt(gaps[["mortality"]], 5e-4)
      # The years at risk are a mean of the year's two ends here.
      expect_lt(gaps[["incidence"]], 2e-3)
    }
  })
}

test_that("a policy's gain is that of a proportional multistate life table", {
  ages <- 50:90
  mortality <- 0.004 * exp(0.09 * (ages - 50))
  incidence <- 0.003 * exp(0.04 * (ages - 50))
  model <- hia_model(
    hia_population(data.frame(age = ages, sex = "male", size = 1000 * (ages == 50), mortality), older = "constant"),
    diseases = hia_disease("chd", data.frame(age = ages, prevalence = 0.01, incidence, excess_mortality = 0.04)),
    trends = hia_trend("mortality", -0.01), calibrate = "yearly"
  )
  result <- short_run(model, hia_scenario("less", list(chd = list(incidence = 0.7))), years = 40)

  # In steps of a week: a disease table for each arm, and all-cause mortality that changes by their difference.
  step <- 1 / 52
  prevalence <- c(0.01, 0.01)
  alive <- c(1000, 1000)
  gained <- 0
  for (year in rep(1:40, each = 52)) {
    rate <- mortality[year] * 0.99^(year - 1) + 0.04 * (prevalence - prevalence[1])
    gained <- gained + step * diff(alive * exp(-rate * step / 2))
    alive <- alive * exp(-rate * step)
    prevalence <- prevalence + step * (1 - prevalence) * (incidence[year] * c(1, 0.7) - 0.04 * prevalence)
  }
  expect_all_near(hia_impact(result)$value[1], gained, 0.003)
})

test_that("scenarios use the reference's baselines, whatever else is run or kept", {
  model <- yearly(quitting_model())
  policies <- list(hia_scenario("fewer", fewer_smokers), hia_scenario("same", list(a = list(incidence = 1))))
  exact <- hia_impact(short_run(model, policies, method = "exact"))
  expect_gt(exact$value[1], 0)
  expect_true(all(exact$value[exact$scenario == "same"] == 0))
  simulated <- hia_impact(short_run(model, policies[1], method = "microsim"))
  expect_lt(abs(simulated$value[1] - exact$value[1]), 4 * simulated$se[1])
  for (method in c("exact", "microsim")) {
    counts <- function(...) hia_counts(short_run(model, policies[1], method = method, ...))
    expect_equal(counts(detail = "start_level", threads = 1), counts())
  }
})

test_that("a trend in a continuous factor leaves the reference's rates alone too", {
  inputs <- quitting_model("normal")$inputs
  inputs$trends <- c(inputs$trends, list(hia_trend("exposure", 1, risk_factor = "smoking")))
  expect_lt(rate_gaps(yearly(list(inputs = inputs)), n = 100)[["mortality"]], 5e-4)
})

test_that("a target that the diseases leave no room for is warned of, and a rival trend refused", {
  steep <- yearly(toy_model(trends = hia_trend("mortality", -0.5)))
  expect_warning(short_run(steep), "misses its mortality.*from 2028 on", class = "hiasim_warning")
  expect_warning(hia_run(steep, years = 2), "only cohort expectancies", class = "hiasim_warning")
  expect_output(print(steep), "in every year")
  expect_refused(yearly(toy_model(trends = hia_trend("other_mortality", -0.01))), "trend on \"mortality\"")
})
