# Each case has a family's columns, and its survival function from base R or flexsurv.
family_case <- function(family, survival, ...) list(columns = list(family = family, ...), survival = survival)

upper_tail <- function(p, ...) function(t) p(t, ..., lower.tail = FALSE)

base_families <- list(
  family_case("exponential", upper_tail(stats::pexp, 0.3), rate = 0.3),
  family_case("weibull", upper_tail(stats::pweibull, 0.7, 4), shape = 0.7, scale = 4),
  family_case("lognormal", upper_tail(stats::plnorm, 1, 0.8), meanlog = 1, sdlog = 0.8),
  family_case("gamma", upper_tail(stats::pgamma, 0.4, 0.1), shape = 0.4, rate = 0.1),
  family_case("gamma", upper_tail(stats::pgamma, 200, 50), shape = 200, rate = 50),
  family_case("loglogistic", function(t) 1 / (1 + (t / 3)^1.6), shape = 1.6, scale = 3),
  family_case("piecewise", function(t) exp(-0.1 * t - 0.3 * pmax(t - 2, 0)), time = c(0, 2), rate = c(0.1, 0.4))
)

flexsurv_families <- function() {
  gengamma <- function(q) {
    family_case("gengamma", upper_tail(flexsurv::pgengamma, 1, 0.7, q), mu = 1, sigma = 0.7, Q = q)
  }
  spline <- function(family, scale) {
    gamma <- c(-1.2, 1.3, 0.1, -0.06)
    knots <- c(-2, 0, 1, 2.5)
    survival <- upper_tail(flexsurv::psurvspline, gamma = gamma, knots = knots, scale = scale)
    family_case(family, survival, gamma = gamma, knot = knots)
  }
  c(
    list(
      family_case("gompertz", upper_tail(flexsurv::pgompertz, 0.2, 0.1), shape = 0.2, rate = 0.1),
      family_case("gompertz", upper_tail(flexsurv::pgompertz, -0.3, 0.4), shape = -0.3, rate = 0.4),
      family_case("weibullPH", upper_tail(flexsurv::pweibullPH, 1.4, 0.1), shape = 1.4, scale = 0.1),
      family_case("llogis", upper_tail(flexsurv::pllogis, 0.8, 3), shape = 0.8, scale = 3)
    ),
    lapply(c(-1.5, -0.005, 0, 0.005, 0.02, 0.6, 2.5), gengamma),
    Map(spline, c("spline", "spline_odds", "spline_normal"), c("hazard", "odds", "normal"))
  )
}

expect_family <- function(case, cure = NA) {
  survival <- function(t) max(cure, 0, na.rm = TRUE) + (1 - max(cure, 0, na.rm = TRUE)) * case$survival(t)
  model <- pathway_model(data.frame(from = "well", to = "dead", clock = "model", case$columns, cure = cure))
  times <- c(0.3, 1.5, 3.9, 4.2, 8, 15)
  slope <- (log(survival(times[1:4] - 1e-5)) - log(survival(times[1:4] + 1e-5))) / 2e-5
  expect_all_near(pathway_hazards(model, 60, times[1:4])$hazard[1:4], slope, 1e-4, scale = slope + 1e-4)
  # Late entry starts the clock above 0, and the treatment changes the hazard in mid-visit.
  n <- 20000
  patients <- pathway_cohort(n, time = c(0, 1))
  result <- pathway_run(model, patients, list(drug = halving(start = 2.5)), years = 20, seed = 1)
  events <- as.data.frame(result)
  stops <- split(events$stop, list(events$id > n, events$scenario))
  left <- function(stop) colSums(outer(stop, times, ">"))
  expect_shares(left(stops$FALSE.reference), survival(times), n)
  expect_shares(left(stops$TRUE.reference), survival(pmax(times, 1)) / survival(1), n)
  expect_shares(left(stops$FALSE.drug), sqrt(survival(times) * survival(pmin(times, 2.5))), n)
  # A patient's random number is the same in every family, so each time must be that number's exact quantile.
  unit <- as.data.frame(pathway_run(constant_pathway("well", "dead", 1), pathway_cohort(n), seed = 1))$stop
  ended <- stops$FALSE.reference < 20
  expect_all_near(survival(stops$FALSE.reference[ended]), exp(-unit[ended]), 1e-6, scale = 1)
}

test_that("simulated times follow base R's distributions, with and without a cured fraction", {
  for (case in base_families) expect_family(case)
  for (case in base_families[c(1, 3, 6, 7)]) expect_family(case, cure = 0.3)
})

test_that("simulated times follow flexsurv's distributions, and no family goes untested", {
  skip_if_not_installed("flexsurv")
  cases <- flexsurv_families()
  for (case in cases) expect_family(case)
  for (case in cases[c(2, 12)]) expect_family(case, cure = 0.3)
  tested <- vapply(c(cases, base_families), function(case) case$columns$family, "")
  expect_setequal(pathway_find_family(tested), names(pathway_families))
})

test_that("hazards stay right far out in the tail", {
  hazard <- function(time, ...) {
    pathway_hazards(pathway_model(data.frame(from = "a", to = "b", clock = "state", ...)), 60, time)$hazard[1]
  }
  ratio <- function(d, p, ...) exp(d(..., log = TRUE) - p(..., lower.tail = FALSE, log.p = TRUE))
  expect_equal(hazard(100, family = "lognormal", meanlog = 0, sdlog = 0.1), ratio(dlnorm, plnorm, 100, 0, 0.1))
  expect_equal(hazard(100, family = "gamma", shape = 3, rate = 20), ratio(dgamma, pgamma, 100, 3, 20))
})

test_that("the four clocks count from birth, the visit, the start of the run and the patient's entry", {
  # The patient enters at 50 in year 1, falls ill 2 years later, and dies when the clock reads `at`.
  death <- function(clock, at) {
    starts <- c(0, 2, 0, at)
    clocks <- rep(c("state", clock), each = 2)
    model <- pathway_model(data.frame(
      from = rep(c("well", "ill"), each = 2), to = rep(c("ill", "dead"), each = 2), family = "piecewise",
      clock = clocks,
      age = ifelse(clocks == "age", starts, NA), time = ifelse(clocks == "age", NA, starts), rate = c(0, 1e12)
    ))
    as.data.frame(pathway_run(model, pathway_cohort(1, time = 1), seed = 1))$stop[2]
  }
  expect_equal(mapply(death, pathway_clocks, c(60, 5, 5, 5)), c(age = 11, state = 8, model = 5, entry = 6))
})

test_that("parameters in months give the times of those in years", {
  stops <- function(...) {
    model <- pathway_model(data.frame(from = "well", to = "dead", ...))
    as.data.frame(pathway_run(model, pathway_cohort(50), seed = 1))$stop
  }
  expect_equal(
    stops(family = "gompertz", clock = "state", shape = 0.01, rate = 0.02, time_unit = "months"),
    stops(family = "gompertz", clock = "state", shape = 0.12, rate = 0.24)
  )
  expect_equal(
    stops(family = "piecewise", age = c(0, 55), rate = c(0.01, 0.03), time_unit = "months"),
    stops(family = "piecewise", age = c(0, 55), rate = c(0.12, 0.36))
  )
})

test_that("a cured fraction of 0 or 1 is the limit of those nearby", {
  lived <- function(cure) {
    edge <- data.frame(from = "well", to = "dead", family = "weibull", clock = "state", shape = 2, scale = 3)
    summary(pathway_run(pathway_model(cbind(edge, cure = cure)), pathway_cohort(100), years = 9, seed = 1))$life_years
  }
  expect_equal(c(lived(0), lived(1)), c(lived(1e-12), lived(1 - 1e-12)))
})
