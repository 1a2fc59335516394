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

test_that("an object keeps the warnings and notes that were given while it was made", {
  make <- function() {
    warn("Too high.")
    inform("Not using a column.")
    warn("Too high.")
    list(value = 1)
  }
  expect_message(expect_warning(expect_warning(made <- keeping_warnings(make()), "Too high"), "Too high"), "Not using")
  expect_identical(made$warned, c(hiasim_warning = "Too high.", hiasim_message = "Not using a column."))
  expect_identical(keeping_warnings(list(value = 1)), list(value = 1))
})

test_that("a run keeps its warnings, and a retargeted one those that still hold", {
  unreached <- smoking_at(0.1, ages = c(0, 0), start = 2026)
  expect_warning(result <- hia_run(small_model(), unreached, years = 2), "reaches nobody")
  expect_match(result$warned, "reaches nobody")
  expect_null(hia_retarget(result, "ban", ages = NULL)$warned)
  expect_match(hia_retarget(result, "ban", ages = NULL, name = "all")$warned, "reaches nobody")
})
