j_curve <- data.frame(exposure = c(18, 23, 27, 40), rr = c(1.4, 1, 1.05, 2.2))

curve_at <- function(points, x) exp(stats::approx(points$exposure, log(points$rr), x, rule = 2)$y)

over_bmi <- function(f, mean = 26, sd = 4) {
  x <- seq(mean - 7 * sd, mean + 7 * sd, length.out = 20001)
  stats::weighted.mean(f(x), stats::dnorm(x, mean, sd))
}

curve_people <- function(...) hia_population(data.frame(age = 70, sex = "male", size = 1e5, mortality = 0.02, ...))

curve_bmi <- function(sd = 4) hia_continuous("bmi", data.frame(mean = 26, sd), 23, drift = "zero")

curve_ihd <- hia_disease("ihd", data.frame(prevalence = 0.1, incidence = 0.01, excess_mortality = 0.05))

shifted <- function(model, shift, n = 2000) {
  short_run(model, hia_scenario("policy", list(bmi = list(shift = shift))), years = 1, n = n)
}

test_that("deaths follow a J-shaped curve, as its integral says", {
  model <- hia_model(curve_people(), list(curve_bmi()), relative_risks = hia_rr("bmi", "death", j_curve))
  baseline <- 0.02 / over_bmi(function(x) curve_at(j_curve, x))
  for (shift in c(-8, -2, 3)) {
    deaths <- 1e5 * over_bmi(function(x) -expm1(-baseline * curve_at(j_curve, x + shift)))
    expect_all_near(counted(shifted(model, shift), "deaths", NULL, "policy"), deaths, 1e-4)
  }
})

test_that("a curve holds where everyone has the same exposure, and is flat beyond its points", {
  model <- hia_model(curve_people(), list(curve_bmi(0)), relative_risks = hia_rr("bmi", "death", j_curve))
  for (shift in c(-20, -5, -3, 8, 100)) {
    rate <- 0.02 * curve_at(j_curve, 26 + shift) / curve_at(j_curve, 26)
    expect_all_near(counted(shifted(model, shift, 2), "deaths", NULL, "policy"), -1e5 * expm1(-rate), 1e-9)
  }
})

test_that("new cases follow a curve, and a range", {
  threshold <- data.frame(exposure = c(24, 1024), rr = c(1, 1.4^200))
  cases <- list(
    list(risk = hia_rr("bmi", "a", j_curve), points = j_curve),
    list(risk = hia_rr("bmi", "a", data.frame(rr = 1.4), per = 5, range = c(24, Inf)), points = threshold),
    list(
      risk = hia_rr("bmi", "a", data.frame(rr = 1.4), per = 5, range = c(20, 30)),
      points = data.frame(exposure = c(20, 30), rr = 1.4^c(-0.6, 1.4))
    ),
    list(
      risk = hia_rr("bmi", "a", j_curve, range = c(23, 30)),
      points = data.frame(exposure = c(23, 27, 30), rr = curve_at(j_curve, c(23, 27, 30)))
    ),
    list(risk = hia_rr("bmi", "a", j_curve, mediation = 0.25), points = transform(j_curve, rr = 0.25 + 0.75 * rr))
  )
  new <- hia_disease("a", data.frame(prevalence = 0, incidence = 0.01, excess_mortality = 0))
  for (case in cases) {
    model <- hia_model(curve_people(), list(curve_bmi()), list(new), case$risk)
    baseline <- 0.01 / over_bmi(function(x) curve_at(case$points, x))
    expect_all_near(estimated(model, "baseline_incidence"), baseline, 1e-4)
    expected <- 1e5 * over_bmi(function(x) {
      onset <- baseline * curve_at(case$points, x - 3)
      -expm1(-onset - 0.02) * onset / (onset + 0.02)
    })
    expect_all_near(counted(shifted(model, -3), "new_cases", NULL, "policy"), expected, 2e-4)
  }
})

test_that("beside a disease, total mortality and disability still follow their curves", {
  ihd <- hia_disease("ihd", data.frame(as.data.frame(curve_ihd), disability_weight = 0.3))
  risks <- list(
    hia_rr("bmi", "death", j_curve), hia_rr("bmi", "disability", j_curve),
    hia_rr("bmi", "ihd", data.frame(rr = 1.5), per = 5)
  )
  model <- hia_model(curve_people(disability = 0.25), list(curve_bmi()), list(ihd), risks)
  ratios <- hia_parameters(model, "other_mortality_rr")
  x <- as.numeric(ratios$level)
  expect_true(all(j_curve$exposure %in% x))
  prevalence <- stats::plogis(log(estimated(model, "baseline_odds")) + log(1.5) * (x - 23) / 5)
  total <- estimated(model, "other_mortality") * ratios$value + estimated(model, "attributable_mortality") * prevalence
  expected <- 0.02 * curve_at(j_curve, x) / over_bmi(function(x) curve_at(j_curve, x))
  expect_all_near(total, expected, 1e-3)
  ability <- (1 - estimated(model, "baseline_disability"))^estimated(model, "baseline_disability_rr")
  odds <- 1 / (ability * (1 - 0.3 * prevalence)) - 1
  expect_all_near(odds / odds[x == 23], curve_at(j_curve, x), 1e-3)
})

test_that("a straight curve, or a range that nobody reaches, is the plain relative risk", {
  line <- data.frame(exposure = c(-27, 23, 73), rr = 1.3^c(-10, 0, 10))
  counts <- function(...) {
    risks <- lapply(c("ihd", "death", "disability"), hia_rr, from = "bmi", ...)
    model <- hia_model(curve_people(disability = 0.25), list(curve_bmi()), list(curve_ihd), risks)
    hia_counts(shifted(model, -3, 50), NULL, c("deaths", "new_cases", "disabled_years"))$value
  }
  plain <- counts(data.frame(rr = 1.3), per = 5)
  expect_all_near(counts(line), plain, 1e-10)
  expect_all_near(counts(data.frame(rr = 1.3), per = 5, range = c(0, Inf)), plain, 1e-10)
  expect_all_near(counts(transform(line, rr = 3 * rr)[3:1, ])[c(1, 4)], plain[c(1, 4)], 1e-10)
})

test_that("each age and sex has a curve with points of its own", {
  points <- rbind(
    data.frame(age = "61", sex = "male", j_curve),
    data.frame(age = "62+", sex = "male", exposure = c(20, 35), rr = c(1, 1.5)),
    data.frame(age = "0+", sex = "female", exposure = 0, rr = 1)
  )
  expect_message(risk <- hia_rr("bmi", "death", points), "starts at age 61")
  model <- hia_model(toy_population(), list(curve_bmi(0)), relative_risks = risk)
  result <- shifted(model, -5, 2)
  hazard <- function(scenario) -log1p(-counted(result, "deaths", c("sex", "age"), scenario) / c(model$grid$size))
  expected <- c(1, curve_at(j_curve, 21) / curve_at(j_curve, 26), 1.5^(-1 / 3), 1, 1, 1)
  expect_all_near(hazard("policy") / hazard("reference"), expected, 1e-8)
  expect_identical(suppressMessages(hia_rr("bmi", "death", as.data.frame(risk))), risk)
})

test_that("a curve can be smoothed over age bands", {
  points <- merge(data.frame(age = c("60-64", "65-69", "70+"), top = c(3, 2, 1.5)), data.frame(exposure = c(20, 40)))
  points <- transform(points, rr = ifelse(exposure == 20, 1, top), top = NULL)
  risk <- hia_rr("bmi", "death", points, interpolation = "smooth") |> suppressMessages()
  model <- hia_model(toy_population(ages = 60:74, sexes = "male"), list(curve_bmi()), relative_risks = risk)
  ratios <- hia_parameters(model, "other_mortality_rr")
  expect_true(all(diff(ratios$value[ratios$level == "40"][1:11]) < 0))
})

test_that("the limits of a curve are drawn together", {
  points <- data.frame(exposure = c(23, 30, 40), rr = c(1, 1.5, 2), lower = c(1, 1.2, 1.5), upper = c(1, 1.875, 8 / 3))
  model_of <- function(points) {
    hia_model(curve_people(), list(curve_bmi()), relative_risks = hia_rr("bmi", "death", points))
  }
  policy <- hia_scenario("policy", list(bmi = list(shift = -2)))
  expect_identical(nrow(hia_uncertain_inputs(model_of(points))), 1L)
  ends <- vapply(points[c("lower", "upper")], function(rr) {
    result <- short_run(model_of(data.frame(exposure = points$exposure, rr)), policy, years = 1, n = 50)
    subset(hia_impact(result), measure == "deaths_averted")$value
  }, 0)
  found <- hia_sensitivity(model_of(points), policy, years = 1, n = 50, seed = 1)
  found <- subset(as.data.frame(found), measure == "deaths_averted")
  expect_all_near(c(found$low, found$high), ends, 1e-6)
})

test_that("a column `exposure` that names the factor or describes levels makes no curve", {
  expect_identical(hia_rr("pm", "a", data.frame(exposure = "PM2.5", rr = 2)), hia_rr("pm", "a", data.frame(rr = 2)))
  levels <- data.frame(level = c("low", "high"), rr = 1:2)
  expect_identical(hia_rr("pm", "a", data.frame(levels, exposure = c(5, 20))), hia_rr("pm", "a", levels))
})

test_that("curves and ranges that have no meaning are refused", {
  risk <- function(data = j_curve, ...) hia_rr("bmi", "death", data, ...)
  uneven <- data.frame(age = c("0-49", "0-49", "50+", "50+"), j_curve)
  expect_refusal(risk(per = 5), "Leave out `per`")
  expect_refusal(risk(j_curve[1, ]), "only one `exposure`")
  expect_refusal(risk(j_curve[c(1, 1, 2), ]), "duplicate")
  expect_refusal(risk(transform(j_curve, exposure = c("1", "2", "3", "lots"))), "\"lots\" in row 4. Give a finite")
  expect_refusal(risk(data.frame(exposure = 1:2, begin = 2, end = 1, alpha = 1)), "beside `begin`")
  expect_refusal(risk(uneven, interpolation = "smooth"), "cannot be smoothed")
  expect_refusal(risk(range = c(50, 60)), "would never change")
  for (range in list(5, c(5, 5), c(NA, 1), c("a", "b"))) expect_refusal(risk(range = range), "`range` must be")
  diseases <- list(curve_ihd, toy_disease("a"))
  build <- function(risk) hia_model(curve_people(), list(curve_bmi(), drinking), diseases, risk)
  expect_refusal(build(risk(transform(j_curve, rr = c(0, 1, 1, 2)))), "is 0 at exposure 18")
  expect_refusal(build(hia_rr("a", "ihd", j_curve)), "column `exposure`, but \"a\" is a disease")
  ranged <- hia_rr("drinking", "ihd", data.frame(level = "heavy", rr = 2), range = 1:2)
  expect_refusal(build(ranged), "`range`, but \"drinking\" is categorical")
})
