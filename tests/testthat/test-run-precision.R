# People change level at random, so the microsimulation has an error, and the exact engine the answer.
restless_model <- function(rr = data.frame(rr = 3)) {
  moves <- data.frame(from = c("no", "yes"), to = c("yes", "no"), probability = 0.3)
  smoking <- hia_categorical("smoking", data.frame(level = c("no", "yes"), prevalence = c(0.7, 0.3)), moves)
  risk <- hia_rr("smoking", "ihd", data.frame(level = "yes", rr))
  hia_model(small_people(0.2), smoking, small_disease(prevalence = 0.1, excess_mortality = 0.3), risk)
}

restless_run <- function(..., scenario = smoking_at(0)) hia_run(restless_model(), scenario, years = 4, seed = 1, ...)

test_that("a precision chooses the number of persons that reaches it", {
  exact <- hia_impact(restless_run(method = "exact", precision = 0.01))$value[1]
  results <- lapply(c(0.02, 0.001), function(wanted) restless_run(method = "microsim", precision = wanted))
  gain <- hia_impact(results[[2]])[1, ]
  expect_lte(gain$se / gain$value, 0.001)
  expect_equal(gain$value, exact, tolerance = 0.005)
  expect_lt(results[[1]]$n, results[[2]]$n)
  expect_identical(results[[2]], restless_run(method = "microsim", n = results[[2]]$n))
  expect_equal(restless_run(method = "microsim", n = 500, precision = 0.5)$n, 500)
})

test_that("a precision that is out of reach gets a warning, and one that is none an error", {
  expect_warning(result <- restless_run(method = "microsim", precision = 1e-9), "over 10 million")
  expect_lt(result$n, 10000)
  expect_refused(restless_run(precision = 2), "`precision`")
})

test_that("all draws have the persons that the stated run needed, also after a checkpoint", {
  model <- restless_model(data.frame(rr = 3, se = 0.3))
  draws <- function(...) hia_uncertainty(model, smoking_at(0), seed = 1, years = 4, method = "microsim", ...)
  n <- restless_run(method = "microsim", precision = 0.005)$n
  folder <- withr::local_tempdir()
  draws(2, precision = 0.005, checkpoint = folder)
  expect_message(resumed <- draws(3, precision = 0.005, checkpoint = folder), "2 of 3")
  expect_identical(resumed$values, draws(3, n = n)$values)
})
