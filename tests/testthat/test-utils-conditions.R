failure <- function(code) tryCatch(code, hiasim_error = identity)

test_that("an error carries the call that the user made", {
  no_rows <- data.frame()
  expect_identical(conditionCall(failure(hia_population(no_rows))), quote(hia_population(no_rows)))
  # An argument is evaluated within the outer call, but is the user's own.
  expect_identical(conditionCall(failure(hia_model(hia_population(no_rows)))), quote(hia_population(no_rows)))
  # Here the fault is found within Map().
  changes <- list(bmi = list(lift = 1))
  expect_identical(conditionCall(failure(hia_scenario("a", changes))), quote(hia_scenario("a", changes)))
})

test_that("a method's error names the generic, and do.call() puts no table in a call", {
  result <- short_run(toy_model())
  expect_identical(conditionCall(failure(hia_impact(result, by = "colour"))), quote(hia_impact(result, by = "colour")))
  expect_null(conditionCall(failure(do.call(hia_population, list(data.frame())))))
})

test_that("an error about an argument names it in a field", {
  expect_identical(failure(hia_run(toy_model(), years = 0))$argument, "years")
})
