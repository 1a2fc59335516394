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
