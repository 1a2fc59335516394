dying <- function(...) data.frame(from = "well", to = "dead", family = "exponential", ...)

by_diabetes <- dying(diabetes = c("no", "yes"), rate = c(0.1, 0.3))

# Under one constant hazard, a patient's time is their own random number over their rate.
implied_rates <- function(model, patients, scenarios = list()) {
  unit <- as.data.frame(pathway_run(constant_pathway("well", "dead", 1), pathway_cohort(nrow(patients)), seed = 1))$stop
  events <- as.data.frame(pathway_run(model, patients, scenarios, seed = 1))
  unit / utils::tail(events$stop, nrow(patients))
}

test_that("each patient gets the rows of their categories, however those are typed", {
  model <- pathway_model(dying(expand.grid(diabetes = c(FALSE, TRUE), race = 1:2), rate = 1:4 / 10, source = "a"))
  patients <- pathway_cohort(1, Diabetes = c(TRUE, FALSE, TRUE), race = factor(c(2, 2, 1), 3:1), sex = c("m", "f", "f"))
  expect_equal(expect_silent(implied_rates(model, patients)), c(0.4, 0.3, 0.2))
  expect_equal(pathway_hazards(model, 60)$hazard, rep(1:4 / 10, 2))
  expect_equal(pathway_model(as.data.frame(model))$hazards, model$hazards)
})

test_that("a row without a category adds to everyone's, and bands go by category", {
  model <- pathway_model(dying(diabetes = c(NA, "yes"), rate = c(0.1, 0.3)))
  result <- pathway_run(model, pathway_cohort(4e4, diabetes = c("no", "yes")), seed = 1)
  expect_all_near(pathway_life_years(result, "diabetes")$life_years / 4e4, c(10, 2.5), 0.02)
  banded <- pathway_model(data.frame(
    from = "well", to = "dead", family = "piecewise", stage = rep(c("I", "II"), each = 2),
    age = c("0-59", "60+", "0-69", "70+"), rate = 1:4, events = 5:8
  ))
  expect_equal(pathway_hazards(banded, 65, covariates = data.frame(stage = c("I", "II")))$hazard, c(2, 3, 2, 3))
})

test_that("coefficients multiply the hazard, or shift a parameter", {
  coefficients <- data.frame(
    from = "well", to = "dead", covariate = c("bmi", "age", "smoker", "sex"), level = c(NA, NA, "yes", "F"),
    centre = c(25, 60, NA, NA), coefficient = c(0.05, 0.08, 0.7, -0.3)
  )
  model <- pathway_model(by_diabetes, coefficients = coefficients)
  patients <- pathway_cohort(
    1, age = c(50, 70), sex = c("male", "female"), bmi = c(22L, 31L), smoker = c("yes", "no"), diabetes = c("no", "yes")
  )
  expect_equal(implied_rates(model, patients), c(0.1 * exp(-0.15 - 0.8 + 0.7), 0.3 * exp(0.3 + 0.8 - 0.3)))
  again <- pathway_model(as.data.frame(model), coefficients = coef(model))
  expect_equal(implied_rates(again, patients), implied_rates(model, patients))
  expect_output(print(model), "Covariates: diabetes, bmi, age, smoker and sex")

  edge <- data.frame(from = "well", to = "dead")
  curve <- function(...) data.frame(edge, family = "lognormal", clock = "state", ...)
  shifts <- data.frame(edge, covariate = "z", parameter = c("meanlog", "sdlog", "cure"), coefficient = c(1, 2, 3) / 10)
  shifted <- pathway_model(curve(meanlog = 1, sdlog = 1, cure = 0.5), coefficients = shifts)
  expect_equal(
    pathway_hazards(shifted, covariates = data.frame(z = 2))$hazard,
    pathway_hazards(pathway_model(curve(meanlog = 1.2, sdlog = exp(0.4), cure = stats::plogis(0.6))))$hazard
  )
})

test_that("a treatment's uptake and effects go by category", {
  effects <- data.frame(from = "well", to = "dead", diabetes = c("no", "yes"), hazard_ratio = c(0.8, 0.5))
  drug <- pathway_treatment("drug", data.frame(insured = "yes", uptake = 1), effects)
  patients <- pathway_cohort(1, diabetes = c("no", "yes", "yes"), insured = c("yes", "yes", "no"))
  expect_equal(implied_rates(pathway_model(by_diabetes), patients, list(drug = drug)), c(0.08, 0.15, 0.3))
  both <- pathway_treatment("drug", data.frame(diabetes = c("no", "yes"), uptake = c(0.2, 0.9)), effects)
  expect_equal(summary(both)$hazard_ratio * summary(both)$uptake, rep(c(0.8 * 0.2, 0.5 * 0.9), 2))
})

test_that("tables by covariate equal sums over the histories, also in a summary-only run", {
  patients <- pathway_cohort(
    200, sex = c("male", "female", "male", "male"), diabetes = c("yes", "no", "no", "yes"), ward = c(10, 2, 2, 2),
    case_weight = 1:4
  )
  run <- function(...) {
    suppressMessages(pathway_run(pathway_model(by_diabetes), patients, list(drug = halving()), 8, seed = 1, ...))
  }
  result <- run()
  events <- as.data.frame(result)
  own <- patients[(events$id - 1) %/% 200 + 1, ]
  lived <- tapply(events$stop * events$case_weight, list(own$ward, events$scenario), sum)
  expect_equal(pathway_life_years(result, "ward")$ward, c(2, 10, 2, 10))
  expect_equal(pathway_life_years(result, "ward")$life_years, c(lived[, c("reference", "drug")]))
  impact <- subset(hia_impact(result, "ward"), measure == "life_years_gained")
  expect_equal(impact$value, unname(lived[, "drug"] - lived[, "reference"]))
  gains <- events$stop[801:1000] - events$stop[1:200]
  expect_equal(impact$se[2], sqrt(200) * stats::sd(gains))
  summary_only <- run(summary_only = TRUE)
  for (table in list(pathway_stays, pathway_occupancy, pathway_treated, hia_impact, hia_counts)) {
    expect_equal(table(summary_only, c("diabetes", "sex")), table(result, c("diabetes", "sex")))
    expect_equal(table(summary_only, "sex"), table(result, "sex"))
  }
  expect_refused(pathway_deaths(summary_only, "ward"), "`by` must be")
})

test_that("each category and coefficient is an uncertain input of its own", {
  coefficients <- data.frame(from = "well", to = "dead", covariate = c("bmi", "age"), coefficient = 0.01, se = 0.002)
  model <- pathway_model(cbind(by_diabetes, se = 0.01), coefficients = coefficients)
  effects <- data.frame(from = "well", to = "dead", diabetes = c("no", "yes"), ratio = 0.8, ratio_se = 0.1)
  inputs <- hia_uncertain_inputs(model, list(drug = pathway_treatment("drug", 1, effects)))$input
  expect_length(inputs, 6)
  expect_length(grep("diabetes (no|yes)|bmi|age", inputs), 6)
})

test_that("a column that changes a table's meaning is never dropped", {
  run <- function(hazards = dying(rate = 1), patients = pathway_cohort(1), ...) {
    pathway_run(pathway_model(hazards), patients, list(...), seed = 1)
  }
  effect <- function(...) pathway_treatment("drug", 1, data.frame(from = "well", to = "dead", hazard_ratio = 0.5, ...))
  fit <- function(edges = NULL, ..., fixed = NULL) {
    edge <- list(from = "well", to = "dead")
    pathway_fit(data.frame(c(edge, edges)), data.frame(edge, age = 60, ...), seed = 1, fixed = fixed)
  }
  expect_refused(run(by_diabetes), "differ by \"diabetes\", but `patients` has no such column")
  expect_refused(run(dying(country = c("NL", "UK"), rate = 1)), "differ by \"country\"")
  expect_refused(suppressWarnings(run(dying(year = 2020:2021, rate = 1))), "differ by \"year\"")
  expect_warning(run(dying(diabetes = "yes", rate = 1)), "\"diabetes\"")
  expect_warning(run(dying(unit = "per 1000", rate = 1)), "\"unit\"")
  expect_refused(run(a = effect(diabetes = "yes")), "\"diabetes\"")
  expect_refused(effect(age = "65+"), "\"age\"")
  expect_refused(effect(year = 2030), "\"year\"")
  expect_refused(halving(uptake = data.frame(year = 2030, uptake = 1)), "\"year\"")
  expect_refused(run(a = halving(uptake = data.frame(stat = "well", uptake = 1))), "Did you mean `state`")
  expect_warning(run(patients = pathway_cohort(1, count = 50)), "`n` or `case_weight`")
  expect_warning(run(patients = pathway_cohort(1, year = 2025:2026)), "`time`")
  expect_warning(run(patients = pathway_cohort(1, weight = 1:2)), "`case_weight`")
  expect_refused(suppressWarnings(fit(value = c(0.1, 0.3), diabetes = c("no", "yes"))), "differ by \"diabetes\"")
  expect_refused(suppressWarnings(fit(value = 0.5, fixed = by_diabetes)), "differ by \"diabetes\"")
  expect_warning(fit(list(diabetes = "yes"), value = 0.1), "\"diabetes\"")
  harmless <- dying(rate = 1:2, source = c("a", "b"), component = c("early", "late"), year = 2020, country = "NL")
  expect_equal(summary(expect_silent(run(harmless))), summary(run(dying(rate = 1:2))))
})

test_that("patients whom the rows or coefficients do not fit are refused", {
  run <- function(model, ..., scenarios = list()) pathway_run(model, pathway_cohort(1, ...), scenarios, seed = 1)
  model <- pathway_model(by_diabetes)
  extra <- function(diabetes) pathway_model(dying(diabetes = c(NA, diabetes), rate = 1))
  slope <- function(...) {
    pathway_model(dying(rate = 1), coefficients = data.frame(from = "well", to = "dead", coefficient = 1, ...))
  }
  twice <- pathway_treatment("a", 1, data.frame(from = "well", to = "dead", diabetes = c(NA, "yes"), ratio = 0.5))
  many <- expand.grid(u = 1:150, v = 1:150)
  refusals <- alist(
    "fits the male patients with diabetes \"maybe\"" = run(model, diabetes = c("no", "maybe")),
    "no usable \"diabetes\" in row 2" = run(model, diabetes = c("no", NA)),
    "Spell each category" = run(extra("yes"), diabetes = "Yes"),
    "Spell each category" = run(extra("yes"), diabetes = TRUE),
    "more than 1000 values" = run(model, diabetes = 1:1001),
    "too many combinations" = run(pathway_model(dying(u = 1, v = 1, rate = 1)), u = many$u, v = many$v),
    "200 combinations" = pathway_deaths(suppressMessages(run(model, diabetes = "no", ward = 1:201)), "ward"),
    "duplicate rows for the" = run(model, diabetes = "yes", scenarios = list(a = twice)),
    "no column \"bmi\"" = run(slope(covariate = "bmi")),
    "text in \"bmi\"" = run(slope(covariate = "bmi"), bmi = "high"),
    "no usable \"bmi\" in row 2" = run(slope(covariate = "bmi"), bmi = c(1, NA)),
    "which patients are male" = slope(covariate = "sex", level = 2),
    "which patients are male" = slope(covariate = "sex"),
    "unknown `parameter`" = slope(covariate = "bmi", parameter = "shape"),
    "both a `level` and a `centre`" = slope(covariate = "bmi", level = 1, center = 1),
    "repeats a coefficient" = slope(covariate = c("bmi", "bmi")),
    "Give those too" = pathway_model(as.data.frame(slope(covariate = "bmi"))),
    "Give their values in `covariates`" = pathway_hazards(slope(covariate = "bmi"))
  )
  for (i in seq_along(refusals)) expect_refused(eval(refusals[[i]]), names(refusals)[i])
  expect_warning(run(extra(c("I", "II")), diabetes = "III"), "none for the patients with \"III\"")
})
