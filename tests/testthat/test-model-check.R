rising <- data.frame(
  age = 0:40, incidence = 0.001 * exp(0:40 / 12), excess_mortality = 0.02 + 0:40 / 400, remission = 0.05
)

model_of <- function(table) {
  population <- hia_population(data.frame(age = 0:40, sex = "F", size = 1000, mortality = 0.2))
  hia_model(population, diseases = hia_disease("d", table))
}

test_that("the implied prevalence solves DisMod's equation", {
  expect_equal(
    hia_reconcile(data.frame(age = 0:40, sex = "F", incidence = 0.02, excess_mortality = 0))$prevalence,
    -expm1(-0.02 * 0:40)
  )
  skip_if_not_installed("deSolve")
  slope <- function(t, p, r) list(r$incidence * (1 - p) - r$remission * p - r$excess_mortality * p * (1 - p))
  year <- function(p, age) deSolve::ode(p, 0:1, slope, rising[age, ], rtol = 1e-12, atol = 1e-14)[2, 2]
  expected <- unname(Reduce(year, 1:40, 0.01, accumulate = TRUE))
  expect_equal(hia_check(model_of(cbind(rising, prevalence = 0.01)))$implied, expected, tolerance = 1e-9)
})

test_that("the implied prevalence is what the projection gives a cohort, with fatal and cured cases", {
  model <- model_of(cbind(rising, prevalence = 0, fatal_fraction = 0.2, cured_fraction = 0.3))
  model <- hia_reconcile(model, "prevalence")
  counts <- hia_counts(hia_run(model, years = 30), by = c("year", "age"))
  cohort <- counts[counts$year == 2055 & counts$age == 30, ]
  projected <- cohort$value[cohort$measure == "prevalent"] / cohort$value[cohort$measure == "alive"]
  expect_equal(hia_check(model)$implied[31], projected, tolerance = 1e-6)
})

test_that("each quantity is recovered from the others", {
  complete <- hia_reconcile(cbind(rising, sex = "F"))
  for (rate in c("incidence", "excess_mortality", "remission")) {
    derived <- hia_reconcile(complete[names(complete) != rate], if (rate == "remission") rate)
    expect_equal(derived[[rate]][1:40], complete[[rate]][1:40], tolerance = 1e-6)
  }
})

test_that("an inconsistent disease is found, shown and mended", {
  table <- hia_reconcile(cbind(rising, sex = "F"))
  expect_lt(summary(hia_check(model_of(table)))$gap, 1e-12)
  table$incidence <- 2 * table$incidence
  check <- hia_check(model_of(table))
  expect_false(summary(check)$consistent)
  expect_output(print(check), "hia_reconcile")
  expect_equal(nrow(ggplot2::layer_data(plot(check), 2)), 82)
  expect_lt(summary(hia_check(hia_reconcile(model_of(table), "incidence")))$gap, 1e-9)
  expect_s3_class(hia_reconcile(hia_disease("d", table), "prevalence"), "hia_disease")
  expect_output(print(hia_check(hia_model(flat_population()))), "no diseases")
})

test_that("what cannot be reconciled is said", {
  falling <- data.frame(age = 0:3, sex = "M", prevalence = c(0.1, 0.2, 0.1, 0.3), excess_mortality = 0)
  expect_warning(derived <- hia_reconcile(falling), "at age 1 \\(male\\)", class = "hiasim_warning")
  expect_equal(derived$incidence[1:3], c(log(0.9 / 0.8), 0, log(0.8 / 0.7)))
  expect_refusal(hia_reconcile(falling[1:3]), "Only one can be derived")
  expect_refusal(hia_reconcile(disease_table()), "Say with `adjust`")
})

test_that("arguments that do not fit what is reconciled are refused", {
  table <- cbind(rising, prevalence = 0.01)
  model <- model_of(table)
  survival <- data.frame(age = 0:40, prevalence = 0.01, median_survival = 5)
  expect_refused(hia_reconcile(model, "incidence", model$inputs$population), "its own population")
  expect_refused(hia_reconcile(table, "incidence", diseases = "d"), "`x` is no model")
  expect_refused(hia_reconcile(survival), "has `median_survival`")
  expect_refused(hia_reconcile(rising[1, ]), "has one age")
  expect_refused(plot(hia_check(hia_model(flat_population()))), "nothing to plot")
})
