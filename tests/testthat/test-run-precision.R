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

test_that("a precision also holds for the error that all cohorts share", {
  skewed <- hia_continuous("bmi", data.frame(mean = 0, sd = 1, skewness = 1), 0, "zero")
  steady <- hia_categorical("steady", data.frame(level = c("no", "yes"), prevalence = 0.5), "zero")
  risk <- hia_rr("bmi", "death", data.frame(rr = 1.5))
  model <- hia_model(alike_cohorts(), list(skewed, steady), relative_risks = risk)
  gain <- function(...) hia_impact(short_run(model, bmi_policy(list(scale = 0.8)), years = 2, ...))[1, ]
  truth <- gain(n = 8000)$value
  few <- gain(n = 32)
  expect_lt(few$se / truth, 0.01)
  expect_gt(abs(few$value / truth - 1), 0.05)
  expect_equal(gain(precision = 0.01)$value, truth, tolerance = 0.015)
  expect_equal(gain(precision = 0.01, n = 32)$value, truth, tolerance = 0.015)
})

test_that("a policy that few persons miss is found, and only an idle one gets a warning", {
  risk <- hia_rr("bmi", "death", data.frame(rr = 1.5))
  model <- hia_model(alike_cohorts(), list(standard_normal("bmi"), standard_normal("salt")), relative_risks = risk)
  gain <- function(cap, ...) hia_impact(short_run(model, bmi_policy(list(cap = cap)), years = 1, ...))$value[1]
  expect_warning(gain(2.1, n = 32), class = "hiasim_warning")
  expect_silent(found <- gain(2.1, precision = 0.02))
  expect_equal(found, gain(2.1, method = "exact"), tolerance = 0.04)
  expect_warning(expect_equal(gain(10, precision = 0.02), 0), class = "hiasim_warning")
})

test_that("a pilot on some cohorts sizes a run whose smallest size is large", {
  durations <- data.frame(duration = 0:39, prevalence = 1 / 40)
  shares <- data.frame(level = smoking_levels, prevalence = plain_shares)
  smoking <- hia_compound("smoking", shares, "former", durations, smoking_moves())
  risk <- hia_rr("smoking", "death", data.frame(level = smoking_levels, rr = plain_risks))
  people <- hia_population(toy_table(size = 1, mortality = 0.02, ages = 20:95))
  model <- hia_model(people, smoking, relative_risks = risk)
  gain <- function(...) short_run(model, hia_scenario("x", quitting()), years = 6, ...)
  result <- gain(method = "microsim", precision = 0.002)
  found <- hia_impact(result)[1, ]
  expect_all_near(found$se / found$value, 0.0015, 0.0005, 1)
  expect_equal(found$value, hia_impact(gain(method = "exact"))$value[1], tolerance = 0.006)
  expect_identical(result, gain(method = "microsim", n = result$n))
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
