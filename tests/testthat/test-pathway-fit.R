expect_recovered <- function(model, exits, age, time = 0, sex = "male") {
  found <- pathway_hazards(model, age, time)
  found <- found[found$sex == sex, ]
  truth <- mapply(function(to, age, t) exits[[to]]$hazard(age - t, t), found$to, found$age, found$time)
  testthat::expect_lt(max(abs(found$hazard / truth - 1)), 0.02)
}

test_that("competing hazards are recovered within 2%, each sex apart", {
  men <- list(a = gompertz_exit(0.09, 2e-4), b = weibull_exit(3, 45, on_age = TRUE), c = gompertz_exit(-0.02, 2))
  women <- list(a = gompertz_exit(0.1, 4e-5), b = weibull_exit(5, 70, on_age = TRUE), c = gompertz_exit(0.01, 0.1))
  ages <- seq(40, 80, 10)
  constraints <- rbind(cbind(constraints_from(men, ages), sex = "m"), cbind(constraints_from(women, ages), sex = "f"))
  edges <- data.frame(from = "well", to = names(men), family = c("gompertz", "weibull", "gompertz"))
  model <- expect_silent(pathway_fit(edges, constraints, seed = 1))
  expect_recovered(model, men, 40:80)
  expect_recovered(model, women, 40:80, sex = "female")
  expect_equal(nrow(as.data.frame(model)), 6)
  expect_equal(pathway_constraints(model)$fitted, constraints$value, tolerance = 1e-5)
  expect_identical(model, pathway_fit(edges, constraints, seed = 1, threads = 1))
  expect_identical(pathway_build_model(model$inputs), model)
  expect_equal(pathway_model(as.data.frame(model))$hazards, model$hazards)
  expect_silent(ggplot2::ggplot_build(plot(model, "fit")))
})

test_that("the number of components is chosen, or given", {
  exits <- list(a = mixed_exit(gompertz_exit(-0.05, 0.3), gompertz_exit(0.1, 2e-5)), b = gompertz_exit(0.04, 0.002))
  constraints <- constraints_from(exits, seq(30, 90, 10))
  edges <- data.frame(from = "well", to = c("a", "b"))
  chosen <- pathway_fit(edges, constraints, seed = 1)
  expect_equal(as.data.frame(chosen)$to, c("a", "a", "b"))
  expect_recovered(chosen, exits, 30:90)
  expect_recovered(pathway_fit(cbind(edges, components = 2:1), constraints, seed = 2), exits, 30:90)
  expect_warning(pathway_fit(cbind(edges, components = 1), constraints, seed = 1), "fit is poor.*\"well\" to \"a\"")
})

test_that("a bathtub on the state clock is recovered, though its hazard is infinite on entry", {
  exits <- list(a = mixed_exit(weibull_exit(0.4, 30), weibull_exit(3, 12)), b = weibull_exit(0.7, 10))
  constraints <- constraints_from(exits, 60, c(0.02, 0.1, 0.5, 1, 3, 6, 10, 15))
  model <- pathway_fit(data.frame(from = "well", to = c("a", "b"), clock = "state"), constraints, seed = 1)
  expect_recovered(model, exits, 70, c(0.02, 0.3, 2, 8, 14))
})

test_that("density, hazard and survival constraints fit beside a fixed hazard", {
  exits <- list(a = gompertz_exit(0.05, 0.004), b = gompertz_exit(0.09, 1e-4))
  constraints <- data.frame(
    from = "well", to = c("a", "a", "a", NA, "a", ""), age = c("50", "60", "70", "55", "40-49", "80"),
    type = c("density", "hazard", "Hazard", "survival", "survival", "distribution"), period = c(3, NA, 10, 5, 2, NA),
    value = c(
      exits$a$hazard(50, 3) * staying(exits, 50, 3), exits$a$hazard(60, 0), exits$a$total(70, 10) / 10,
      staying(exits, 55, 5), staying(exits["a"], 45, 2), 1 - staying(exits, 80, 1)
    )
  )
  fixed <- data.frame(from = "well", to = "b", family = "gompertz", clock = "age", shape = 0.09, rate = 1e-4)
  model <- pathway_fit(data.frame(from = "well", to = "a"), constraints, seed = 1, fixed = fixed)
  expect_equal(as.data.frame(model)$rate, c(0.004, 1e-4), tolerance = 1e-5)
  expect_lt(max(abs(pathway_constraints(model)$error)), 1e-6)

  women <- pathway_fit(data.frame(from = "well", to = "a"), cbind(constraints, sex = "f"), seed = 1, fixed = fixed)
  expect_refused(pathway_run(women, pathway_cohort(1)), "no hazards out of \"well\" for male")
})

test_that("conflicting figures settle where the weighted Jensen-Shannon divergence is least", {
  constraints <- data.frame(from = "well", to = "dead", age = 60, value = c(0.1, 0.4, 0.9), weight = c(3, 1, 0))
  entropy <- function(p) -p * log(p) - (1 - p) * log(1 - p)
  criterion <- function(q) {
    with(constraints, sum(weight * (entropy((value + q) / 2) - (entropy(value) + entropy(q)) / 2)))
  }
  best <- stats::optimize(criterion, c(0.1, 0.4), tol = 1e-10)
  edges <- data.frame(from = "well", to = "dead", family = "exponential")
  fit <- pathway_constraints(pathway_fit(edges, constraints, seed = 1, tolerance = Inf))
  expect_equal(c(fit$fitted[1], sum(fit$divergence)), c(best$minimum, best$objective), tolerance = 1e-4)
})

test_that("piecewise, single, zero and exhaustive figures fit", {
  edges <- data.frame(from = "well", to = "dead")
  steps <- data.frame(edges, age = c(50, 60, 70), period = 10, value = -expm1(-10 * c(0.01, 0.05, 0.02)))
  model <- pathway_fit(cbind(edges, family = "piecewise"), steps, seed = 1)
  expect_equal(pathway_hazards(model, c(20, 65, 99))$hazard[1:3], c(0.01, 0.05, 0.02), tolerance = 1e-5)
  expect_equal(as.data.frame(pathway_fit(edges, steps[1, ], seed = 1))$rate, 0.01, tolerance = 1e-6)
  expect_warning(pathway_fit(cbind(edges, family = "weibull"), steps[1, ], seed = 1), "more parameters")
  acute <- data.frame(from = "well", to = c("a", "b", "c"), age = 60, period = 0.01, value = c(0.3, 0.7, 0))
  fit <- pathway_constraints(expect_silent(pathway_fit(acute[1:2], acute, seed = 1)))
  expect_equal(fit$fitted, acute$value, tolerance = 1e-4)
})

test_that("the example's hazards are those fitted to its constraints", {
  chd <- pathway_example()
  model <- expect_silent(pathway_fit(chd$edges, chd$constraints, seed = 1, fixed = chd$background))
  expect_length(chd$model$states, 10)
  expect_equal(pathway_hazards(model), pathway_hazards(chd$model), tolerance = 1e-3)
})

test_that("impossible or misplaced constraints are refused", {
  edges <- data.frame(from = "well", to = c("a", "b"))
  fit <- function(...) {
    pathway_fit(edges, do.call(data.frame, utils::modifyList(c(edges, age = 60, value = 0.1), list(...))))
  }
  expect_refused(fit(value = c(0.6, 0.5)), "out of \"well\" at age 60, add up to 1.1")
  expect_refused(fit(value = c(0.6, 0.5), period = c(0.1, 1)), "add up to 1.1")
  expect_refused(fit(value = 12), "percentages")
  expect_refused(fit(to = c("a", "z")), "unknown state \"z\"")
  expect_refused(fit(to = "a"), "no row from \"well\" to \"b\"")
  expect_refused(fit(from = "a"), "not in `edges`")
  expect_refused(fit(age = "85+"), "band without an end")
  expect_refused(fit(type = "odds"), "unknown `type`")
  expect_refused(fit(period = 0), "`period` of 0")
  expect_refused(fit(weight = -1), "negative")
  expect_refused(pathway_constraints(looping_pathway()), "no constraints")
})

test_that("exit probabilities that pass 1 by rounding are scaled down to it", {
  edges <- data.frame(from = "acute", to = c("a", "b", "c"))
  given <- c(0.334, 0.334, 0.333)
  model <- expect_silent(pathway_fit(edges, data.frame(edges, age = 60, period = 0.1, value = given), seed = 1))
  expect_equal(pathway_constraints(model)$fitted, given / 1.001, tolerance = 1e-4)
})

test_that("fixed hazards may be of any family, on the clocks that constraints know", {
  edge <- data.frame(from = "well", to = "a")
  fixed <- data.frame(from = "well", to = "b", family = "loglogistic", clock = "state", shape = 1, scale = 2)
  constraint <- data.frame(from = "well", to = NA, age = 60, type = "survival", value = 0.5)
  model <- pathway_fit(edge, constraint, seed = 1, fixed = fixed)
  expect_equal(model$hazards$rate[1], -log(0.5 * 1.5), tolerance = 1e-5)
  expect_refused(pathway_fit(edge, constraint, fixed = transform(fixed, clock = "model")), "another `clock`")
})

test_that("edges and constraints that cannot be fitted are refused", {
  edge <- list(from = "well", to = "a")
  fit <- function(..., given = list(value = 0.1)) {
    pathway_fit(data.frame(edge, ...), data.frame(edge, age = 60, given), seed = 1)
  }
  expect_refused(fit(components = 6), "not 1 to 5")
  expect_refused(fit(components = 2, family = "exponential"), "flat family")
  expect_refused(fit(family = c("weibull", "weibull")), "repeats an edge")
  expect_refused(fit(given = list(value = 0.1, period = 365)), "above 200")
  expect_refused(fit(family = "weibull", clock = "state", given = list(value = 1, type = "hazard")), "0 or infinite")
})
