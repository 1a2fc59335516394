test_that("an attributable excess mortality is used as it is, and the total is kept", {
  inputs <- toy_model(pace = 1e-5)$inputs
  given <- as.data.frame(inputs$diseases[[1]])
  own_mortality <- function(model) subset(hia_parameters(model, "attributable_mortality"), disease == "a")$value
  expect_true(all(own_mortality(do.call(hia_model, inputs)) < 0.9 * given$excess_mortality))

  inputs$diseases[[1]] <- hia_disease("a", given, attributable = TRUE)
  model <- do.call(hia_model, inputs)
  expect_equal(own_mortality(model), given$excess_mortality)
  expect_equal(own_mortality(hia_reconcile(model, "prevalence")), given$excess_mortality)
  result <- short_run(model, years = 1)
  expect_all_near(counted(result, "deaths") / counted(result, "person_years"), as.vector(model$grid$mortality), 1e-5)
})

test_that("a prevalence of 1 gives the limit of those just below it", {
  gain <- function(prevalence) {
    disease <- hia_disease("a", data.frame(prevalence, incidence = 0.02, excess_mortality = 0.03))
    risks <- list(toy_risk("a", 2), toy_risk("death", 1.6))
    model <- hia_model(toy_population(), toy_factor(), disease, risks)
    hia_impact(short_run(model, hia_scenario("care", list(a = list(fatality = 0.5)))))$value[1]
  }
  expect_all_near(gain(1), gain(1 - 1e-6), 1e-4)
})
