test_that("tables as people type them give the clean model", {
  clean <- data.frame(from = "well", to = "dead", sex = "female", family = "piecewise", age = c(0, 65), rate = 1:2 / 10)
  typed <- data.table::data.table(
    From = factor(" well"), To = "dead ", Gender = "Women", Family = "Piecewise", "Age group" = c("under 65", "65+"),
    Rate = c("0.1", "0.2")
  )
  before <- data.table::copy(typed)
  expect_identical(pathway_model(typed)$hazards, pathway_model(clean)$hazards)
  expect_identical(typed, before)
  run <- function(patients) as.data.frame(pathway_run(pathway_model(clean), patients, seed = 1))
  expect_identical(
    run(data.frame(Age = "50", Sex = FALSE, State = factor(rep("well ", 3)))), run(pathway_cohort(3, sex = "female"))
  )
})

test_that("any text can name a state, a treatment or a scenario", {
  names <- c("{well} ~ %s", "d\u00e9c\u00e8s \"x\"")
  scenarios <- stats::setNames(list(halving(names[2], from = names[1], to = names[2])), names[1])
  result <- pathway_run(constant_pathway(names[1], names[2], 1), pathway_cohort(5, names[1]), scenarios, seed = 1)
  expect_equal(pathway_deaths(result), data.frame(scenario = c("reference", names[1]), cause = names[2], deaths = 5))
  expect_equal(pathway_treated(result)$treatment, names[2])
})

test_that("uncertainty columns are kept, and objects rebuild from changed inputs", {
  model <- pathway_model(data.frame(from = "well", to = "dead", family = "exponential", rate = 0.1, rate_se = 0.01))
  expect_equal(model$inputs$hazards[[uncertainty_columns(model$inputs$hazards, "rate")]], 0.01)
  model$inputs$hazards$rate <- 0.3
  expect_equal(pathway_build_model(model$inputs)$hazards, constant_pathway("well", "dead", 0.3)$hazards)
  drug <- pathway_treatment("drug", 1, data.frame(from = "well", to = "dead", HR = 0.8, lower = 0.5, upper = 0.9))
  drug$inputs$effects$hazard_ratio <- drug$inputs$effects$lower
  expect_equal(as.data.frame(pathway_build_treatment(drug$inputs)), as.data.frame(halving()))
})

test_that("bad hazards are refused with their row", {
  model <- function(...) pathway_model(data.frame(from = "well", to = "dead", ...))
  expect_refused(model(family = "cauchy"), "unknown `family` \"cauchy\" in row 1")
  expect_refused(model(family = "exponential", rate = c(1, -1)), "row 2.*negative")
  expect_refused(model(family = "weibull", shape = 1, scale = 1), "no `clock`")
  expect_refused(model(family = "weibull", clock = "age", shape = 1), "no `scale`")
  expect_refused(model(family = "weibull", clock = "age", shape = 0, scale = 1), "0 or less")
  expect_refused(model(family = "exponential", rate = 1, shape = 2), "does not use")
  expect_refused(model(family = "exponential", rate = 1, age = c(0, 50)), "`age` missing or out of place")
  expect_refused(model(family = "piecewise", rate = 1, age = c("0-49", "60+")), "leaves out the ages")
  expect_refused(model(family = "piecewise", rate = 1, age = c("0-49", "40+")), "overlapping rows 1 and 2")
  expect_refused(model(family = "piecewise", rate = 1, time = 1), "after `time` 0")
  expect_refused(constant_pathway(c("well", "Ill"), c("ill", "dead"), 1), "differ only in case")
  expect_refused(constant_pathway("well", "dead", 1, deaths = "well"), "`deaths` must be")
})

test_that("bad patients are refused with their row", {
  run <- function(patients, model = looping_pathway(), ...) pathway_run(model, patients, ...)
  expect_refused(run(pathway_cohort(1, c("well", "sick"))), "unknown state \"sick\" as `state` in row 2")
  expect_refused(run(pathway_cohort(1, age = c(50, NA))), "no `age` in row 2")
  expect_refused(run(pathway_cohort(1, age = -1)), "negative")
  expect_refused(run(pathway_cohort(1, age = "50-59")), "not a number")
  expect_refused(run(pathway_cohort(1, sex = 1)), "numeric sex codes")
  expect_refused(run(pathway_cohort(1, sex = NA)), "no `sex`")
  expect_refused(run(pathway_cohort(1, time = 2025)), "calendar years")
  expect_refused(run(pathway_cohort(1.5)), "not whole")
  expect_refused(run(pathway_cohort(0)), "No patient enters")
  expect_refused(run(pathway_cohort(1, id = c(1, 1))), "repeated `id`")
  expect_message(run(pathway_cohort(1, weight = 80)), "not using the column \"weight\"")
  women <- pathway_model(data.frame(from = "well", to = "dead", sex = "f", family = "piecewise", age = 60, rate = 1))
  expect_refused(run(pathway_cohort(1), women, years = 1), "no hazards out of \"well\" for male")
  expect_refused(run(pathway_cohort(1, sex = "f"), women), "starts at age 60.*from age 50")
})

test_that("bad treatments and scenarios are refused", {
  run <- function(scenarios) pathway_run(constant_pathway("well", "dead", 1), pathway_cohort(1), scenarios)
  expect_refused(halving(uptake = data.frame(state = "well", uptake = 80)), "divide percentages")
  expect_refused(halving(uptake = data.frame(state = "well", sex = c("m", NA), uptake = 1)), "duplicate")
  expect_refused(halving(to = c("dead", "dead")), "duplicate")
  expect_refused(halving(start = 5, end = 5), "never be given")
  expect_warning(halving(uptake = data.frame(age = "0-74", uptake = 1)), "applies to everyone older")
  expect_refused(run(halving()), "different name")
  expect_refused(run(list(list(halving()))), "different name")
  expect_refused(run(list(a = list(halving(), halving()))), "twice")
  expect_refused(run(list(a = halving(to = "gone"))), "unknown state \"gone\"")
  expect_refused(run(list(a = halving(to = "well"))), "no such edge")
  expect_refused(run(list(a = halving(uptake = data.frame(state = "dead", uptake = 1)))), "acts only in a state")
  expect_refused(run(list(a = halving(uptake = data.frame(age = "65+", uptake = 1)))), "starts at age 65")
})

test_that("empty rows in a table of hazards are passed over", {
  hazards <- data.frame(from = c("well", NA), to = c("dead", ""), family = c("exponential", NA), rate = c(0.1, NA))
  expect_equal(pathway_model(hazards)$hazards, pathway_model(hazards[1, ])$hazards)
})

test_that("other faults in tables and arguments are refused with their cause", {
  edge <- data.frame(from = "well", to = "dead")
  model <- function(...) pathway_model(data.frame(edge, clock = "state", ...))
  spline <- function(...) model(family = "spline", ...)
  plain <- constant_pathway("well", "dead", 1)
  run <- function(patients = pathway_cohort(1), ..., on = plain) pathway_run(on, patients, list(...), 5, seed = 1)
  effect <- function(...) pathway_treatment("a", 1, data.frame(edge, ...))
  crossed <- model(family = "piecewise", time = 0, rate = 1, stage = c("I", NA), ward = c(NA, "a"))
  refusals <- alist(
    "must be a data frame" = pathway_model(list()),
    "has no rows" = pathway_model(edge[0, ]),
    "100 states" = constant_pathway(paste0("s", 1:101), "dead", 1),
    "unknown `time_unit`" = model(family = "exponential", rate = 1, time_unit = "hours"),
    "Gompertz `shape` beyond 3" = pathway_model(cbind(edge, family = "gompertz", clock = "age", shape = 9, rate = 1)),
    "no `clock`" = pathway_model(cbind(edge, family = "exponential", rate = 1, cured = 0.2)),
    "`sdlog` of 0 or less" = model(family = "lognormal", meanlog = 0, sdlog = 0),
    "`time` missing" = model(family = "piecewise", rate = 1),
    "needs `patients`" = hia_uncertainty(model(family = "exponential", rate = 1, se = 0.1), list(a = halving())),
    "`knot` missing" = spline(gamma = 1:2),
    "spline of 1 knot" = spline(gamma = 1, knot = 0),
    "survival rises" = spline(gamma = c(0, 1, 2), knot = 0:2),
    "differ in `cure`" = spline(gamma = 0:1, knot = 0:1, cure = c(0.1, NA)),
    "duplicate rows at 0" = run(pathway_cohort(1, stage = "I", ward = "a"), on = crossed),
    "an edge that `hazards` has not" = pathway_model(
      plain$hazards, coefficients = data.frame(from = "a", to = "b", covariate = "x", coefficient = 1)
    ),
    "`age` must be" = pathway_hazards(plain, -1),
    "No row of the hazard" = pathway_hazards(crossed, covariates = data.frame(stage = "II", ward = "b")),
    "`years` must be above 0" = pathway_run(plain, pathway_cohort(1), years = 0),
    "`case_weight` of 0" = run(pathway_cohort(1, case_weight = 0)),
    "2 billion" = run(pathway_cohort(c(2e9, 1))),
    "both an `id` and an `n`" = run(pathway_cohort(2, id = 1)),
    "`waning` must be" = halving(waning = c(5, 2)),
    "start after `time` 0" = run(a = effect(time = 1, ratio = 0.5)),
    "`state` must be" = pathway_patients(NULL, "ihd", 1),
    "not both" = pathway_patients(NULL, "ihd", "ill", years = 1, follow_up = TRUE)
  )
  for (i in seq_along(refusals)) expect_refused(eval(refusals[[i]]), names(refusals)[i])
  expect_warning(effect(ratio = 80), "percentages")
})
