two_levels <- hia_categorical("x", data.frame(level = c("low", "high"), prevalence = c(0.8, 0.2)))

high_risk <- function(to, rr) hia_rr("x", to, data.frame(level = c("low", "high"), rr = c(1, rr)))

test_that("a lone disease has the parameters of the closed forms", {
  model <- hia_model(toy_population(), diseases = list(toy_disease("a", "fatal")))
  given <- lapply(model$grid$diseases$a, as.vector)
  expect_equal(estimated(model, "baseline_odds"), given$prevalence / (1 - given$prevalence))
  expect_equal(estimated(model, "baseline_incidence"), given$incidence * (1 - given$fatal_fraction))
  expect_equal(estimated(model, "baseline_fatal_incidence"), given$incidence * given$fatal_fraction)
  expect_equal(estimated(model, "attributable_mortality"), given$excess_mortality)
  expect_equal(
    estimated(model, "other_mortality"),
    c(model$grid$mortality) - given$prevalence * given$excess_mortality - given$incidence * given$fatal_fraction
  )
  expect_equal(
    1 - estimated(model, "baseline_disability"),
    c(1 - model$grid$disability) / (1 - given$prevalence * given$disability_weight)
  )
})

test_that("an excess mortality that exposure alone explains leaves no attributable mortality", {
  for (excess in c(0, 0.001)) {
    diseases <- list(toy_disease("a", values = list(excess_mortality = excess)), toy_disease("b"))
    model <- hia_model(
      toy_population(), list(two_levels), diseases, list(high_risk("a", 5), high_risk("b", 3), high_risk("death", 2))
    )
    expect_identical(estimated(model, "attributable_mortality")[1:6], rep(0, 6))
    found <- oracle_marginals(model, 60, "male")
    expect_all_near(c(found$mortality, found$excess_mortality[["b"]]), c(0.08, 0.07), 1e-9)
  }
})

test_that("negative other-cause mortality becomes zero, the total is kept, and much of it warns", {
  build <- function(share) {
    factor <- hia_categorical("x", data.frame(level = c("low", "high"), prevalence = c(1 - share, share)))
    lethal <- toy_disease("a", values = list(excess_mortality = 0.4))
    hia_model(toy_population(), list(factor), list(lethal), list(high_risk("a", 30), high_risk("death", 1.05)))
  }
  expect_no_warning(few <- build(0.1))
  expect_identical(estimated(few, "other_mortality")[7:12], rep(0, 6))
  expect_all_near(oracle_marginals(few, 60, "male")$mortality, 0.08, 1e-9)
  expect_warning(many <- build(0.31), "over 30% of people.*ages 60 to 62 \\(male\\)", class = "hiasim_warning")
  expect_all_near(oracle_marginals(many, 60, "male")$mortality, 0.08, 1e-9)
})

test_that("disease mortality above total mortality is refused, with the place and the disease", {
  excess <- toy_table(prevalence = 0.1, incidence = 0.01, excess_mortality = ifelse(age > 60 & sex == "female", 2, 0.1))
  expect_refused(
    hia_model(toy_population(), diseases = list(toy_disease("a"), hia_disease("b", excess))),
    "ages 61 to 62 \\(female\\).*most of it from \"b\".*Lower its `excess_mortality`"
  )
  expect_refused(hia_model(toy_population(0), diseases = list(toy_disease("a"))), "more deaths than")
})

test_that("more disability from diseases than in all warns, and leaves none for other causes", {
  expect_warning(
    model <- hia_model(toy_population(disability = 0.001), diseases = list(toy_disease("a"))),
    "more disability than", class = "hiasim_warning"
  )
  expect_identical(estimated(model, "baseline_disability"), rep(0, 6))
})

test_that("relative risks that put the inputs out of reach are refused", {
  nobody <- function(to) hia_rr("x", to, data.frame(level = c("low", "high"), rr = 0))
  build <- function(risk) hia_model(toy_population(), list(two_levels), list(toy_disease("a")), list(risk))
  expect_refused(build(nobody("a")), "Disease \"a\", ages 60 to 62 \\(male\\).*cannot be reached")
  expect_refused(build(nobody("death")), "cannot be estimated")
  expect_refused(build(nobody("disability")), "cannot be estimated")
})

median_model <- function(median) {
  data <- data.frame(age = 60:69, prevalence = 0.01, incidence = 0.002, median_survival = median)
  hia_model(toy_population(0.2, ages = 60:69, sexes = "male"), diseases = list(hia_disease("a", data)))
}

test_that("half of the patients outlive the median survival", {
  median <- c(3.3, 3.1, 3, 2.8, 2.6, 2.34, 2, 1.7, 1.5, 1.4)
  rates <- estimated(median_model(median), "excess_mortality")
  hazard <- vapply(1:10, function(age) sum(rates[pmin(age + 0:5, 10)] * pmin(pmax(median[age] - 0:5, 0), 1)), 0)
  expect_all_near(exp(-hazard), 0.5, 1e-12)
})

test_that("a median survival that no rate can give is refused", {
  expect_refused(median_model(c(rep(5, 4), 9, rep(1, 5))), "Disease \"a\".*median_survival.*Smooth it")
})

test_that("uncured prevalence follows the illness-death model from birth", {
  data <- data.frame(
    age = 0:20, prevalence = 0.004 * 0:20, incidence = 0.005, excess_mortality = 0.3, cured_fraction = 0.4
  )
  model <- hia_model(toy_population(ages = 0:20, sexes = "male"), diseases = list(hia_disease("a", data)))
  # Equation 6 of Boshuizen (2010).
  step <- function(p, age) {
    decay <- (p * 0.3 - 0.003) * exp(0.003 - 0.3)
    (decay + 0.003 * (1 - p)) / (decay + 0.3 * (1 - p))
  }
  uncured <- Reduce(step, 1:20, 0, accumulate = TRUE)
  expect_equal((1 - estimated(model, "cured_share")) * data$prevalence, uncured, tolerance = 1e-10)
})

# Without diseases, other-cause mortality is total mortality. A disease takes a part that does not decay alike.
duration_model <- function(begin, end, alpha = 0.25, disease_rr = c(8, 1.5, 0.15), durations = 0:9, current = 2) {
  curve <- function(to, begin, end, alpha, current) {
    hia_rr(
      "smoking", to,
      data.frame(level = smoking_levels, begin = c(1, begin, current), end = c(1, end, current), alpha = c(0, alpha, 0))
    )
  }
  shares <- data.frame(duration = durations, prevalence = prop.table(0.9^durations))
  hia_model(
    toy_population(ages = 60, sexes = "male"),
    list(hia_compound("smoking", smoking_shares(ages = 60), "former", shares)),
    list(toy_disease("a", ages = 60, values = list(excess_mortality = 0.2))),
    list(curve("death", begin, end, alpha, current), curve("a", disease_rr[1], disease_rr[2], disease_rr[3], 8))
  )
}

# What the diseases leave of each exposure's total mortality, and what the model has made of that.
other_mortality_of <- function(model) {
  stratum <- oracle_stratum(model, 60, "male")
  people <- oracle_people(stratum)
  each <- function(f) vapply(seq_len(nrow(people$mass)), function(i) f(oracle_row(people$exposure, i)), 0)
  share <- rowSums(people$mass)
  risk <- each(function(x) oracle_exposure_risk(stratum, "death", x))
  left <- 0.08 * risk / sum(share * risk) - stratum$value$attributable_mortality * people$mass[, 2] / share
  data.frame(
    x = people$exposure[, 1], share, left,
    fitted = each(function(x) oracle_hazard(stratum, "other_mortality", "death", x))
  )
}

expect_duration_fit <- function(model, fixed, lifted) {
  rates <- other_mortality_of(model)
  former <- rates[oracle_level(rates$x) == 2, ]
  held <- list(begin = rates$left[rates$x == 3], end = rates$left[rates$x == 1])[fixed]
  start <- list(begin = former$left[1], end = former$left[nrow(former)], alpha = 0.2)
  fit <- stats::nls(
    left ~ end + (begin - end) * exp(-alpha * duration), c(former, list(duration = oracle_duration(former$x)), held),
    start[setdiff(names(start), fixed)], weights = former$share, control = list(tol = 1e-6, nDcentral = TRUE)
  )
  expected <- replace(rates$left, oracle_level(rates$x) == 2, stats::fitted(fit))
  expect_all_near(rates$fitted, expected * sum(rates$share * rates$left) / sum(rates$share * expected), 1e-6)
  expect_identical(estimated(model, "lifted_restrictions"), lifted)
}

test_that("other-cause mortality over durations is the least-squares curve, under its restrictions", {
  expect_duration_fit(duration_model(2.4, 1.2), character(), 0)
  expect_duration_fit(duration_model(2.4, 1), "end", 0)
  expect_duration_fit(duration_model(2, 1.2), "begin", 0)
  expect_duration_fit(duration_model(2, 1), c("begin", "end"), 0)
})

test_that("a restriction that cannot be met is lifted, first that on the beginning", {
  expect_duration_fit(duration_model(1.5, 1, 0.1, disease_rr = c(1, 1.2, 0.3), current = 1.5), "end", 1)
})

test_that("where no alpha fits best, the curve has that of the relative risk", {
  rates <- other_mortality_of(duration_model(2.4, 1.2, disease_rr = c(8, 1.5, 0.6)))
  former <- rates[oracle_level(rates$x) == 2, ]
  expect_all_near(
    former$fitted, stats::fitted(stats::lm(left ~ exp(-0.25 * oracle_duration(x)), former, weights = share)), 1e-9
  )
})

test_that("where no curve fits, other-cause mortality is the mean over the durations", {
  model <- duration_model(1.7, 1.7, 0, disease_rr = c(1, 1000, 1e-6))
  rates <- other_mortality_of(model)
  former <- rates[oracle_level(rates$x) == 2, ]
  expect_all_near(former$fitted, stats::weighted.mean(former$left, former$share), 1e-9)
})

test_that("other-cause mortality under a continuous factor is the log-linear fit, scaled to the total", {
  for (kind in c("normal", "lognormal")) {
    model <- toy_model(kind, c(a = "chronic"), list(), ages = 60, sexes = "male")
    rates <- other_mortality_of(model)
    slope <- stats::coef(stats::lm(log(left) ~ x, rates, weights = share))[["x"]]
    expect_all_near(log(estimated(model, "other_mortality_rr")), slope, 1e-4)
    expect_all_near(sum(rates$share * rates$fitted), sum(rates$share * rates$left), 1e-5)
  }
})

test_that("hia_parameters() labels every value, and gives those asked for", {
  model <- toy_model("compound", factors = list(drinking), risks = list(drinking_risk("death", 1.3)))
  all <- hia_parameters(model)
  expect_named(all, c("parameter", "disease", "risk_factor", "level", "to", "sex", "age", "value"))
  expect_identical(as.data.frame(model), all)
  expect_identical(anyDuplicated(all[names(all) != "value"]), 0L)
  expect_true(all(is.finite(all$value)))
  other <- hia_parameters(model, "other_mortality")
  expect_identical(unique(other$risk_factor), "smoking, drinking")
  expect_identical(nrow(other), 6L * 6L * 2L)
  expect_true("former (3 years), heavy" %in% other$level)
  expect_identical(nrow(hia_parameters(model, "net_drift")), 0L)
  expect_refused(hia_parameters(model, "odds"), "baseline_odds")
  expect_refused(hia_parameters(list()), "hia_model")
})

test_that("estimates do not depend on the threads, nor on the order of the inputs", {
  inputs <- toy_model(
    diseases = c(a = "mixed", b = "fatal", c = "chronic"), links = list(c("a", "b"), c("b", "c"))
  )$inputs
  one <- do.call(hia_model, c(inputs, threads = 1))
  expect_identical(one, do.call(hia_model, c(inputs, threads = 2)))
  reversed <- hia_model(inputs$population, inputs$risk_factors, rev(inputs$diseases), rev(inputs$relative_risks))
  sorted <- function(x) x$value[order(x$parameter, x$disease)]
  expect_equal(sorted(hia_parameters(reversed)), sorted(hia_parameters(one)), tolerance = 1e-10)
})
