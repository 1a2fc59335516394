test_that("occupancy and person-years under constant hazards match the matrix exponential", {
  skip_if_not_installed("Matrix")
  model <- looping_pathway()
  rates <- matrix(0, 4, 4, dimnames = list(model$states, model$states))
  rates[as.matrix(model$hazards[c("from", "to")])] <- model$hazards$rate
  diag(rates) <- -rowSums(rates)
  n <- 1e5
  result <- pathway_run(model, pathway_cohort(n), years = 12, seed = 1, summary_only = TRUE)
  expected <- vapply(0:12, function(t) as.matrix(Matrix::expm(rates * t))[1, ], numeric(4))
  expect_shares(pathway_occupancy(result)$persons, as.vector(expected), n)
  expect_equal(pathway_occupancy(result, "age")$persons[1:52], pathway_occupancy(result)$persons)

  lifetime <- pathway_run(model, pathway_cohort(n), seed = 1, summary_only = TRUE)
  expect_equal(
    pathway_occupancy(lifetime, NULL)$person_years[1:2] / n, unname(solve(-rates[1:2, 1:2])[1, ]),
    tolerance = 0.01
  )
})

test_that("cumulative incidence under mixtures of every family and clock matches numerical integration", {
  model <- pathway_model(data.frame(
    from = "well", to = c("a", "a", "b", "b", "c", "c", "c", "c"),
    family = c("weibull", "gompertz", "weibull", "gompertz", rep("piecewise", 4)),
    clock = c("state", "age", "age", "state", "age", "age", "state", "state"),
    shape = c(0.5, 0.09, 6, -2, NA, NA, NA, NA), scale = c(80, NA, 75, NA, NA, NA, NA, NA),
    rate = c(NA, 5e-5, NA, 0.2, 0.01, 0.06, 0.03, 0), age = c(NA, NA, NA, NA, "0-64", "65+", NA, NA),
    time = c(rep(NA, 6), 0, 2)
  ))
  exits <- list(
    a = mixed_exit(weibull_exit(0.5, 80), gompertz_exit(0.09, 5e-5)),
    b = mixed_exit(weibull_exit(6, 75, on_age = TRUE), gompertz_exit(-2, 0.2, on_age = FALSE)),
    c = list(
      hazard = function(age, t) 0.01 + 0.05 * (age + t >= 65) + 0.03 * (t < 2),
      total = function(age, t) 0.01 * t + 0.05 * pmax(age + t - 65, 0) + 0.03 * pmin(t, 2)
    )
  )
  n <- 1e5
  at <- expand.grid(to = names(exits), t = c(0.1, 1, 5, 10, 25), stringsAsFactors = FALSE)
  expected <- mapply(leaving_to, to = at$to, period = at$t, MoreArgs = list(exits = exits, age = 60.5))
  # A treatment with next to no effect cuts each visit in three, which tests cumulative hazards against inverses.
  effect <- data.frame(from = "well", to = "a", hazard_ratio = 1 + 1e-14)
  placebo <- pathway_treatment("placebo", 1, effect, 6, start = 3.7)
  result <- pathway_run(model, pathway_cohort(n, age = 60.5, time = 3), list(placebo = placebo), seed = 2)
  arms <- split(as.data.frame(result), ~scenario)
  expect_shares(
    mapply(function(to, t) sum(arms$reference$to == to & arms$reference$stop <= 3 + t), at$to, at$t), expected, n
  )
  expect_equal(arms$placebo$stop, arms$reference$stop, tolerance = 1e-10)
})

test_that("the state clock restarts on each visit, and each sex has its own hazards", {
  model <- pathway_model(data.frame(
    from = "well", to = "well", sex = c("M", "Women"), family = "weibull", clock = "state", shape = 3, scale = 1:2
  ))
  stays <- pathway_stays(
    pathway_run(model, pathway_cohort(500, sex = c("male", "female")), years = 100, seed = 1), "sex"
  )
  expect_equal(stays$censored, c(500, 500))
  for (p in c(25, 75)) expect_equal(stays[[paste0("q", p)]], stats::qweibull(p / 100, 3, 1:2), tolerance = 0.01)
})

test_that("uptake, the expected-hazard shortcut and timed treatments give their closed forms", {
  n <- 1e5
  by_age <- data.frame(age = c("0-49", "50+"), sex = "male", uptake = c(0, 0.4))
  scenarios <- list(
    some = halving(uptake = by_age), two = list(halving(), halving("other")), short = halving(duration = 1.5),
    window = halving(start = 1, end = 2), late = halving(start = 3, duration = 0.25),
    women = halving(uptake = data.frame(sex = "f", uptake = 1))
  )
  alive <- function(...) {
    result <- pathway_run(constant_pathway("well", "dead", 0.4), pathway_cohort(n), ..., years = 4, seed = 3)
    n - pathway_deaths(result)$deaths
  }
  expected <- c(exp(-1.6), 0.4 * exp(-0.8) + 0.6 * exp(-1.6), exp(-c(0.4, 1.3, 1.4, 1.55, 1.6)))
  expect_warning(found <- alive(scenarios), "acts on nobody")
  expect_shares(found, expected, n)
  expect_shares(alive(scenarios["some"], uptake = "expected")[2], exp(-1.6 * 0.8), n)
})

test_that("results depend neither on threads nor on other scenarios, and seeds behave", {
  chd <- pathway_example(40000)
  run <- function(scenarios, ...) pathway_run(chd$model, chd$patients, chd$scenarios[scenarios], ...)
  one <- run(c("aspirin", "statins"), seed = 1, threads = 1)
  expect_identical(one, run(c("aspirin", "statins"), seed = 1, threads = 2))
  expect_identical(one$outcomes$statins, run("statins", seed = 1)$outcomes$statins)
  expect_identical(
    hia_impact(one, "year"), hia_impact(run(c("aspirin", "statins"), seed = 1, summary_only = TRUE), "year")
  )

  small <- function(...) pathway_run(looping_pathway(), pathway_cohort(10), ...)
  expect_identical(withr::with_seed(1, small()), withr::with_seed(1, small()))
  withr::local_seed(1)
  before <- .Random.seed
  expect_false(identical(small(seed = 1)$outcomes, small(seed = 2)$outcomes))
  expect_identical(.Random.seed, before)
})

test_that("scenarios share random numbers, and the reference can have treatments", {
  scenarios <- list(same = halving(uptake = 0.3), reference = halving(uptake = 0.3), more = halving(uptake = 0.6))
  result <- pathway_run(constant_pathway("well", "dead", 0.4), pathway_cohort(2000), scenarios, seed = 1)
  impact <- hia_impact(result, "age")
  expect_true(all(impact[impact$scenario == "same", c("value", "se")] == 0))
  stops <- with(as.data.frame(result), split(stop, scenario))
  expect_setequal(round(stops$more / stops$reference, 9), 1:2)
})

test_that("histories are whole paths with late entry, censoring, names and entry in a death state", {
  patients <- data.frame(
    id = c("a", "b", "c", "d"), age = 50, sex = "f", state = c("well", "ill", "fatal", "well"), time = c(0, 2.5, 1, 9)
  )
  model <- constant_pathway(c("well", "ill", "ill"), c("ill", "well", "fatal"), c(2, 2, 0))
  expect_message(result <- pathway_run(model, patients, years = 9, seed = 1), "Leaving out the 1 patient")
  events <- as.data.frame(result)
  expect_named(events, c("scenario", "id", "from", "to", "start", "stop"))
  expect_equal(events$start[!duplicated(events$id)], c(0, 2.5, 1))
  a <- events[events$id == "a", ]
  expect_equal(a$to, c(a$from[-1], NA))
  expect_equal(a$stop, c(a$start[-1], 9))
  expect_equal(unlist(events[events$id == "c", c("from", "to")], use.names = FALSE), c("fatal", "fatal"))
  expect_equal(
    summary(result)[c("patients", "life_years", "deaths")], data.frame(patients = 3, life_years = 15.5, deaths = 1)
  )
})

test_that("summary-only results do not grow, and histories that would not fit are refused", {
  run <- function(n, ...) pathway_run(looping_pathway(), pathway_cohort(n), seed = 1, ...)
  expect_equal(utils::object.size(run(10, summary_only = TRUE)), utils::object.size(run(5e4, summary_only = TRUE)))
  expect_refused(as.data.frame(run(10, summary_only = TRUE)), "summary_only = FALSE")
  expect_refused(run(1e9), "summary_only = TRUE")
})

test_that("a run that could never end is refused", {
  run <- function(model, ...) pathway_run(model, pathway_cohort(5), ..., seed = 1)
  loop <- constant_pathway(c("well", "ill"), c("ill", "well"), 1)
  expect_refused(run(loop), "could never end")
  expect_equal(summary(run(loop, years = 3))$life_years, 15)
  expect_refused(run(constant_pathway("well", "dead", 0)), "could never end")
  expect_refused(run(constant_pathway("well", c("dead", "cured"), 1, deaths = "dead")), "\"cured\" and never die")
  edge <- data.frame(from = "well", to = "dead", clock = "age")
  expect_refused(run(pathway_model(data.frame(edge, family = "gompertz", shape = -0.01, rate = 1))), "never end")
  expect_refused(run(pathway_model(data.frame(edge, family = "piecewise", age = c(0, 90), rate = 1:0))), "never end")
  cure <- function(...) list(cure = pathway_treatment("cure", 0.1, data.frame(edge[1:2], hazard_ratio = 0), ...))
  expect_refused(run(constant_pathway("well", "dead", 1), cure()), "scenario \"cure\"")
  expect_equal(summary(run(constant_pathway("well", "dead", 1), cure(duration = 5)))$deaths, c(5, 5))
  expect_refused(run(constant_pathway("well", c("well", "dead"), c(1e6, 1e-6))), "100,000 visits")
})
