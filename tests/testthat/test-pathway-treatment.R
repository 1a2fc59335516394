test_that("a waning effect gives its closed form, on either clock", {
  n <- 1e5
  stepwise <- data.frame(from = "well", to = "dead", time = c(2, 0), hazard_ratio = c(0.9, 0.5))
  scenarios <- list(
    linear = halving(waning = c(1, 3)), abrupt = halving(waning = 2),
    model = halving(waning = c(1, 3), clock = "model"), steps = pathway_treatment("drug", 1, stepwise)
  )
  result <- pathway_run(constant_pathway("well", "dead", 0.3), pathway_cohort(n, time = 1), scenarios, 5, seed = 1)
  # The hazard ratio's integral over the first two and four years in the run.
  exposure <- c(2, 4, 1.125, 3, 1, 3, 1.5, 3.5, 1, 2.8)
  alive <- subset(hia_counts(result, "year", "alive"), year %in% c(3, 5))
  expect_shares(alive$value, exp(-0.3 * exposure), n)
  expect_equal(pathway_treated(result)$person_years, pathway_life_years(result)$life_years[-1])
  expect_output(print(scenarios$model), "waning at 1 to 3 years of the run")
})

test_that("the main model's words work as arguments and as columns", {
  edge <- data.frame(from = "well", to = "dead")
  own <- pathway_treatment("a", data.frame(uptake = 0.4, se = 0.1), cbind(edge, hazard_ratio = 0.5, se = 0.2))
  effects <- cbind(edge, Ratio = 0.5, ratio_se = 0.2)
  expect_equal(pathway_treatment("a", success = data.frame(success = 0.4, se = 0.1), effects = effects), own)
  expect_equal(pathway_treatment("a", effects, success = 0.4)[2:4], own[2:4])
  expect_refused(pathway_treatment("a", 1, effects, success = 1), "not both")
  expect_refused(pathway_treatment("a", 1, cbind(effects, hazard_ratio = 1)), "mean the same")
  expect_refused(pathway_treatment("a", success = 2, effects = effects), "`success` must be")
  expect_refused(pathway_treatment("a", effects = effects), "`uptake` is missing")
})

test_that("a treatment that changes nothing gains exactly nothing", {
  chd <- pathway_example(500)
  effects <- data.frame(from = "CA", to = "AMI", hazard_ratio = 1)
  scenarios <- list(
    placebo = pathway_treatment("placebo", 0.7, effects, duration = 2, start = 0.5, waning = c(1, 2)),
    refused = pathway_treatment("refused", 0, transform(effects, hazard_ratio = 0.5))
  )
  result <- expect_silent(pathway_run(chd$model, chd$patients, scenarios, seed = 1))
  expect_true(all(hia_impact(result)[c("value", "se")] == 0))
})

test_that("what reaches nobody, or is assumed, is announced", {
  model <- constant_pathway(c("well", "ill"), "dead", 0.1)
  run <- function(treatment, ...) pathway_run(model, pathway_cohort(5, ...), list(a = treatment), 10, seed = 1)
  between <- function(ages) halving(uptake = data.frame(age = c(0, ages), uptake = c(0, 1, 0)))
  expect_warning(run(halving(start = 12)), "starts in year 12")
  expect_warning(run(halving(end = 2), time = 3), "before any patient enters")
  expect_warning(run(halving(from = "ill")), "acts on nobody")
  expect_warning(run(between(c(20, 50))), "acts on nobody")
  expect_warning(run(between(c(60, 70))), "acts on nobody")
  expect_warning(run(pathway_treatment("a", 1, data.frame(from = "well", to = "dead", sex = "f", ratio = 2))), "nobody")
  expect_silent(run(between(c(45, 55))))
  short <- pathway_model(data.frame(from = "well", to = "dead", family = "piecewise", age = 0:64, rate = 0.1))
  expect_warning(pathway_run(short, pathway_cohort(5), seed = 1), "ends at age 64")
  expect_silent(pathway_run(short, pathway_cohort(5), years = 15, seed = 1))
  expect_warning(constant_pathway("ill", c("cured", "dead"), 1), "\"cured\" has no exit")
})

test_that("the courses of treatment add up to the tallies", {
  drugs <- list(halving(uptake = 0.6, from = "ill", to = "fatal", duration = 1), halving("other", to = "ill"))
  result <- pathway_run(looping_pathway(), pathway_cohort(200), list(both = drugs), seed = 1)
  courses <- pathway_with_courses(result)$outcomes$both$courses
  expect_equal(as.vector(rowsum(courses$stop - courses$start, courses$treatment)), pathway_treated(result)$person_years)
})
