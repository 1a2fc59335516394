skip_if_not_installed("survival")

Surv <- survival::Surv # nolint: object_name_linter.
strata <- survival::strata

trial <- withr::with_seed(1, local({
  n <- 400
  data <- data.frame(
    age = stats::runif(n, 40, 80), sex = sample(c("F", "M"), n, TRUE), bmi = stats::rnorm(n, 27, 4),
    stage = factor(sample(c("II", "I", "III"), n, TRUE), c("II", "I", "III")), smoker = stats::runif(n) < 0.4,
    grade = ordered(sample(3, n, TRUE)), ward = sample(c(2, 10), n, TRUE)
  )
  event <- with(data, stats::rweibull(n, 1.3, 4 * exp(-0.02 * (age - 60) - 0.4 * smoker - 0.3 * (stage == "III"))))
  censored <- stats::runif(n, 2, 12)
  transform(data, years = pmin(event, censored), status = as.numeric(event < censored))
}))

# The survival that `oracle(patients, times)` predicts at each patient's simulated time must be that patient's own
# random number, which a constant hazard of 1 reveals.
expect_predicts <- function(fit, oracle, ..., years = 8) {
  patients <- cbind(trial[1:25, 1:7], state = "ill")
  run <- function(model, years) as.data.frame(suppressMessages(pathway_run(model, patients, years = years, seed = 1)))
  unit <- run(constant_pathway("ill", "dead", 1), Inf)$stop
  events <- run(pathway_from_fits(list(fit), "ill", "dead", ...), years)
  ended <- which(!is.na(events$to))
  expect_gt(length(ended), 10)
  predicted <- vapply(ended, function(i) oracle(patients[i, ], events$stop[i]), 0)
  expect_all_near(predicted, exp(-unit[ended]), 1e-7, scale = 1)
}

test_that("survreg fits give their own predictions, whatever the distribution and formula", {
  expect_survreg <- function(formula, dist, ...) {
    fit <- survival::survreg(formula, trial, dist = dist, model = TRUE, ...)
    quantiles <- stats::predict(fit, type = "uquantile", p = c(0.5, 0.6))
    scales <- (quantiles[, 2] - quantiles[, 1]) / diff(log(survival::qsurvreg(c(0.5, 0.6), 0, 1, dist)))
    expect_predicts(fit, function(patient, time) {
      row <- as.integer(rownames(patient))
      1 - survival::psurvreg(time, fit$linear.predictors[row], scales[row], dist)
    })
  }
  for (dist in names(pathway_survreg_forms)) expect_survreg(Surv(years, status) ~ age + sex + stage, dist)
  expect_survreg(Surv(years, status) ~ 1, "weibull")
  expect_survreg(Surv(years, status) ~ age, "weibull", scale = 0.7)
  expect_survreg(Surv(years, status) ~ stage * log(bmi) + smoker * sex + grade + factor(ward), "weibull")
  expect_survreg(Surv(years, status) ~ splines::ns(age, 3) + poly(bmi, 2):smoker, "lognormal")
  expect_survreg(Surv(years, status) ~ I(age > 60) + scale(ward) + C(stage, contr.sum), "lognormal")
  expect_survreg(Surv(years, status) ~ 0 + stage + stage:age + cut(bmi, c(0, 25, 30, 99)), "loglogistic")
  expect_survreg(Surv(years, status) ~ age + strata(sex), "weibull")
  expect_survreg(Surv(years, status) ~ age + stage + strata(stage, ward), "weibull")
})

test_that("Cox fits give survfit()'s survival, joined up between event times", {
  expect_cox <- function(formula) {
    fit <- survival::coxph(formula, trial, model = TRUE)
    expect_predicts(fit, years = 6, function(patient, time) {
      curve <- if (length(fit$coefficients) > 0) survival::survfit(fit, patient) else survival::survfit(fit)
      events <- curve$n.event > 0
      exp(-stats::approx(c(0, curve$time[events]), c(0, curve$cumhaz[events]), time, rule = 2)$y)
    })
  }
  expect_cox(Surv(years, status) ~ 1)
  expect_cox(Surv(years, status) ~ age + sex + stage * smoker + splines::ns(bmi, 2))
  expect_cox(Surv(years, status) ~ age + strata(sex, grade))
  expect_cox(Surv(years, status) ~ relevel(stage, "I") + strata(ward) + strata(grade))
  model <- pathway_from_fits(survival::coxph(Surv(years, status) ~ age, trial), "ill", "dead")
  expect_warning(pathway_run(model, pathway_cohort(5, "ill"), seed = 1), "held constant from there")
})

test_that("flexsurv fits give their own predictions, with covariates on any parameter", {
  skip_if_not_installed("flexsurv")
  expect_flexsurv <- function(fit) {
    expect_predicts(fit, function(patient, time) summary(fit, patient, t = time, ci = FALSE)[[1]]$est)
  }
  for (dist in c("exp", "weibull", "weibullPH", "gompertz", "lnorm", "llogis", "gamma", "gengamma")) {
    expect_flexsurv(flexsurv::flexsurvreg(Surv(years, status) ~ I(age / 10) + sex + smoker, data = trial, dist = dist))
  }
  formula <- Surv(years, status) ~ grade * sex + shape(stage)
  expect_flexsurv(flexsurv::flexsurvreg(formula, data = trial, dist = "weibull"))
  expect_flexsurv(flexsurv::flexsurvreg(
    Surv(years, status) ~ factor(ward), anc = list(sigma = ~ log(bmi) + stage), data = trial, dist = "gengamma",
    inits = c(1, 1, 0.5), fixedpars = 3
  ))
  for (scale in c("hazard", "odds", "normal")) {
    expect_flexsurv(flexsurv::flexsurvspline(Surv(years, status) ~ stage + gamma1(sex), trial, k = 2, scale = scale))
  }
})

test_that("times in days give results in years, and the model is small and plain", {
  in_days <- survival::survreg(Surv(years * 365.25, status) ~ stage + splines::ns(bmi, 2), trial)
  expect_warning(pathway_from_fits(in_days, "ill", "dead"), "`time_unit`")
  model <- pathway_from_fits(in_days, "ill", "dead", time_unit = "days")
  in_years <- pathway_from_fits(stats::update(in_days, Surv(years, status) ~ .), "ill", "dead")
  hazards <- function(model) pathway_hazards(model, covariates = trial[1:2, c("stage", "bmi")])
  expect_equal(hazards(model), hazards(in_years), tolerance = 1e-6)
  expect_identical(unserialize(serialize(model, NULL)), model)
  expect_lt(length(serialize(model, NULL)), 15000)
  expect_equal(coef(model)$coefficient, unname(stats::coef(in_days)[-1]))
})

test_that("draws follow the fit's covariance", {
  # With age far from 0, independent draws of the intercept and slope would make this interval ten times as wide.
  spread <- function(fit) {
    rate <- function(result) {
      cumulative <- -log(subset(pathway_survival(result), curve == "fitted")$survival[101])
      data.frame(scenario = "reference", measure = "log", value = log(cumulative))
    }
    analysis <- hia_uncertainty(
      pathway_from_fits(fit, "ill", "dead"), draws = 100, seed = 1, outcomes = rate,
      patients = pathway_cohort(20, "ill", age = 70), years = 2, summary_only = FALSE
    )
    stats::sd(subset(as.data.frame(analysis), measure == "log")$value)
  }
  fit <- survival::survreg(Surv(years, status) ~ age, trial, dist = "exponential")
  error <- stats::predict(fit, data.frame(age = 70), "lp", se.fit = TRUE)$se.fit[[1]]
  expect_equal(spread(fit) / error, 1, tolerance = 0.2)
})

test_that("a Cox model's draws have the error of its curve where the events are", {
  fit <- survival::coxph(Surv(years, status) ~ age + smoker, trial)
  model <- pathway_from_fits(fit, "ill", "dead")
  patient <- data.frame(age = 80, smoker = TRUE)
  log_hazard <- function(shift) {
    model$inputs$fits[[1]]$estimates$estimate <- model$inputs$fits[[1]]$estimates$estimate + shift
    log(pathway_hazards(pathway_build_model(model$inputs), 81, 1, patient["smoker"])$hazard[1])
  }
  gradient <- apply(diag(3), 1, log_hazard) - log_hazard(0)
  error <- sqrt(gradient %*% attr(model$inputs$fits[[1]]$estimates, "covariance") %*% gradient)
  curve <- summary(survival::survfit(fit, patient), times = 5)
  expect_equal(drop(error) / (curve$std.err / curve$surv / curve$cumhaz), 1, tolerance = 0.1)
})

test_that("a joint fit of all edges equals a fit for each", {
  skip_if_not_installed("flexsurv")
  bosms <- flexsurv::bosms3
  hazards <- function(fits) pathway_hazards(pathway_from_fits(fits, c("a", "a", "b"), c("b", "c", "c")), 60, 1:3)
  each <- function(fit) lapply(1:3, function(i) fit(bosms[bosms$trans == i, ]))
  apart <- hazards(each(function(data) survival::survreg(Surv(years, status) ~ 1, data)))
  joint <- flexsurv::flexsurvreg(Surv(years, status) ~ trans + shape(trans), data = bosms, dist = "weibull")
  expect_equal(hazards(joint), apart, tolerance = 1e-3)
  expect_equal(hazards(survival::survreg(Surv(years, status) ~ trans + strata(trans), bosms)), apart, tolerance = 1e-6)
  forward <- survival::coxph(Surv(Tstart, Tstop, status) ~ strata(trans), bosms)
  expect_equal(hazards(forward), hazards(each(function(data) survival::coxph(Surv(Tstart, Tstop, status) ~ 1, data))))
  expect_equal(unique(pathway_from_fits(forward, c("a", "a", "b"), c("b", "c", "c"))$hazards$clock), "entry")
})

test_that("the survival curves are those of the fit, the data and the histories", {
  fit <- survival::survreg(Surv(years, status) ~ smoker, trial)
  patients <- pathway_cohort(c(600, 200), "ill", smoker = c(FALSE, TRUE), case_weight = 1:2)
  drug <- list(drug = halving(from = "ill"))
  result <- pathway_run(pathway_from_fits(fit, "ill", "dead"), patients, drug, years = 9, seed = 1)
  curves <- split(pathway_survival(result), ~curve)
  weibull <- function(lp) stats::pweibull(curves$fitted$time, 1 / fit$scale, exp(lp), lower.tail = FALSE)
  expect_equal(curves$fitted$survival, 0.6 * weibull(stats::coef(fit)[1]) + 0.4 * weibull(sum(stats::coef(fit))))
  observed <- survival::survfit(Surv(years, status) ~ 1, trial)
  expect_equal(curves$`Kaplan-Meier`$survival, summary(observed, times = curves$`Kaplan-Meier`$time)$surv)
  events <- subset(as.data.frame(result), scenario == "drug")
  simulated <- subset(curves$simulated, scenario == "drug")
  expected <- survival::survfit(Surv(stop, !is.na(to)) ~ 1, events, weights = case_weight)
  expect_equal(simulated$survival, summary(expected, times = simulated$time)$surv)
  expect_equal(pathway_survival(result, observed = Surv(trial$years, trial$status)), pathway_survival(result))
  given <- subset(pathway_survival(result, observed = observed), curve == "Kaplan-Meier")
  expect_equal(given$survival, c(1, observed$surv))
  expect_refused(pathway_survival(result, observed = trial), "`observed` must be")
})

test_that("fits that cannot be simulated are refused with the reason", {
  from <- function(fit, ...) pathway_from_fits(fit, "ill", "dead", ...)
  timed <- function(formula) stats::update(Surv(years, status) ~ 1, formula)
  weibull <- function(formula, data = trial, ...) survival::survreg(timed(formula), data, ...)
  cox <- function(formula, data = trial) survival::coxph(timed(formula), data, model = TRUE)
  run <- function(formula, ...) pathway_run(from(weibull(formula)), pathway_cohort(1, "ill", ...), seed = 1)
  plain <- weibull(~1)
  lost <- local({
    gone <- trial
    fit <- survival::coxph(Surv(years, status) ~ age, gone)
    rm(gone)
    fit
  })
  named <- trial
  named$basis <- cbind(a = trial$age, b = trial$bmi)
  refusals <- alist(
    "a list of fits" = from(trial),
    "must be a fit from" = from(list(stats::lm(age ~ 1, trial))),
    "one for each fit" = pathway_from_fits(list(plain, plain), c("a", "b", "c"), "dead"),
    "two fits" = from(list(plain, plain)),
    "no factor \"trans\"" = pathway_from_fits(plain, c("a", "b"), "dead"),
    "must have the distribution" = from(weibull(~1, dist = "gaussian")),
    "penalised" = from(weibull(~ survival::pspline(age))),
    "penalised" = from(cox(~ survival::pspline(age))),
    "offset" = from(cox(~ offset(age / 100))),
    "depends on the data" = from(weibull(~ I(age - mean(age)))),
    "which patients are male" = from(weibull(~sex, transform(trial, sex = 1 + (sex == "F")))),
    "which patients are male" = from(weibull(~ I(sex == "F"))),
    "cannot be traced" = from(weibull(~basis, named)),
    "not plain columns" = from(cox(~ strata(age > 60))),
    "need for themselves" = from(cox(~ strata(rate), transform(trial, rate = ward))),
    "without events" = from(cox(~ strata(ward), transform(trial, ward = status))),
    "needs its data" = from(lost),
    "no interaction with strata" = from(cox(~ age * strata(ward))),
    "not converged" = from(replace(plain, "var", list(plain$var * NA))),
    "which the fit has not" = run(~stage, stage = "IV"),
    "cannot give the model's" = run(~ log(bmi), bmi = "high"),
    "no usable" = run(~ log(bmi), bmi = -1)
  )
  for (i in seq_along(refusals)) expect_refused(eval(refusals[[i]]), names(refusals)[i])
  skip_if_not_installed("flexsurv")
  other <- flexsurv::flexsurvreg(Surv(years, status) ~ 1, data = trial, dist = "gengamma.orig")
  expect_refused(from(other), "has the distribution \"gengamma.orig\"")
  spline <- flexsurv::flexsurvspline(Surv(years, status) ~ 1, trial)
  expect_refused(from(replace(spline, "data", list(NULL))), "lost its data")
  spline$aux$timescale <- "identity"
  expect_refused(from(spline), "plain time")
})
