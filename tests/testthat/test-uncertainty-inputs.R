test_that("each distribution has the stated limits as its quantiles", {
  withr::local_seed(1)
  centre <- stats::runif(200, -12, 4)
  width <- exp(stats::runif(200, log(1e-4), log(5)))
  oracles <- list(
    normal = list(identity, stats::pnorm), lognormal = list(exp, stats::plnorm), gamma = list(exp, stats::pgamma),
    beta = list(stats::plogis, stats::pbeta)
  )
  for (name in names(oracles)) {
    x <- oracles[[name]][[1]](cbind(centre - width, centre, centre + 0.7 * width))
    fit <- fit_distribution(input_families[[name]], x[, 2], x[, 1], x[, 3], rep(NA, 200))
    expect_equal(oracles[[name]][[2]](x[, 1], fit[, 1], fit[, 2]), rep(0.025, 200), tolerance = 1e-6)
    expect_equal(oracles[[name]][[2]](x[, 3], fit[, 1], fit[, 2]), rep(0.975, 200), tolerance = 1e-6)
  }
})

test_that("a standard error gives the textbook parameters", {
  fit <- function(name, value, se) fit_distribution(input_families[[name]], value, NA, NA, se)[1, ]
  expect_equal(fit("gamma", 0.02, 0.005), c(16, 800))
  expect_equal(fit("beta", 0.2, sqrt(0.2 * 0.8 / 101)), c(20, 80))
  expect_equal(fit("lognormal", 2, 0.2), c(log(2), 0.1))
  expect_equal(fit("normal", -1, 0.3), c(-1, 0.3))
})

test_that("a limit at the end of the range gives way to the value", {
  fit <- fit_distribution(input_families$beta, c(0.01, 0, 0.99, 0.5), c(0, 0, 0.95, 0), c(0.04, 0.04, 1, 1), rep(NA, 4))
  expect_equal(stats::qbeta(0.5, fit[, 1], fit[, 2]), c(0.01, 0.004, 0.99, 0.5), tolerance = 1e-6)
  expect_equal(
    stats::qbeta(c(0.975, 0.975, 0.025, 0.975), fit[, 1], fit[, 2]), c(0.04, 0.04, 0.95, 0.975), tolerance = 1e-6
  )
  zero <- fit_distribution(input_families$gamma, 0, NA, NA, 0.01)
  expect_equal(stats::qgamma(0.975, zero[1], zero[2]), stats::qnorm(0.975) * 0.01, tolerance = 1e-6)
})

test_that("uncertainty that does not fit its value is pointed out", {
  expect_error(
    hia_uncertain_inputs(small_model(disease = small_disease(prevalence = 0.1, prevalence_se = 2))), "no beta"
  )
  expect_warning(small_analysis(1, small_model(data.frame(rr = 2.05, lower = 2, upper = 4.5))), "far from the middle")
})

test_that("each kind of value has its distribution", {
  model <- small_model(
    disease = small_disease(incidence_se = 0.01), shares = data.frame(prevalence = c(0.7, 0.3), se = 0.02),
    people = small_people(0.1, mortality_se = 0.01)
  )
  care <- hia_scenario("care", list(ihd = list(incidence = data.frame(ratio = 0.8, se = 0.1))))
  inputs <- hia_uncertain_inputs(model, care, hia_valuation(hia_cost(data.frame(cost = -5, se = 1), of = "ihd")))
  expect_equal(stats::setNames(inputs$distribution, inputs$input), c(
    "population: mortality" = "gamma", "prevalence of risk factor smoking: yes" = "beta",
    "disease ihd: incidence" = "gamma", "relative risk from smoking to ihd" = "lognormal",
    "incidence of ihd in scenario care" = "lognormal", "cost ihd per year" = "normal"
  ))
})

test_that("keyed numbers are uniform, and independent across draws, names and seeds", {
  u <- t(
    vapply(
      1:2000, function(draw) c(keyed_uniforms(1, draw, c("ab", "ba", "a")), keyed_uniforms(2, draw, "ab")), numeric(4)
    )
  )
  for (i in 1:4) expect_gt(stats::ks.test(u[, i], "punif")$p.value, 0.001)
  correlations <- stats::cor(cbind(u[-1, ], u[-2000, 1]))
  expect_lt(max(abs(correlations[upper.tri(correlations)])), 4 / sqrt(2000))
})

test_that("one quantile moves all ages and levels, unless they are made independent", {
  model <- hia_example("smoking")$model
  stated <- model$inputs$relative_risks[[1]]$data
  expect_equal(drawn_inputs(model, 0.975)$relative_risks[[1]]$data$rr, stated$upper)
  parts <- analysis_parts(model, list(), NULL)
  streams <- function(...) length(unique(link_inputs(uncertain_columns(parts), parts, NULL, c(...))[[1]]$stream))
  expect_equal(c(streams(), streams("level"), streams("level", "age")), c(1, 2, sum(stated$lower < stated$upper)))
})

test_that("filling only the drawn tables gives the model that filling all does", {
  model <- small_model(
    disease = small_disease(incidence_se = 0.01), shares = data.frame(prevalence = c(0.7, 0.3), se = 0.02)
  )
  inputs <- drawn_inputs(model, 0.9)
  expect_identical(rebuild_model(model, inputs, 1), build_model(inputs, 2025L, "odds", 1))
})

test_that("begin and end move together, and `rr` beside them keeps its limits", {
  shares <- data.frame(level = c("never", "current", "former"), prevalence = c(0.5, 0.2, 0.3))
  smoking <- hia_compound("smoking", shares, "former", data.frame(duration = 0:1, prevalence = 0.5))
  risk <- hia_rr("smoking", "ihd", data.frame(
    level = c("current", "former"), rr = c(3, NA), rr_lower = c(2, NA), rr_upper = c(4.5, NA), begin = c(NA, 2),
    begin_lower = c(NA, 1.6), begin_upper = c(NA, 2.5), end = c(NA, 1.2), end_se = c(NA, 0.06), alpha = c(NA, 0.1)
  ))
  model <- hia_model(small_people(), smoking, small_disease(), risk)
  expect_equal(nrow(hia_uncertain_inputs(model)), 1)
  drawn <- drawn_inputs(model, 0.975)$relative_risks[[1]]$data
  expect_equal(c(drawn$begin, drawn$end[2]), c(4.5, 2.5, 1.2 * exp(stats::qnorm(0.975) * 0.05)))
})

test_that("drawn shares add up to 1 and reach their limits", {
  shares <- data.frame(
    level = c("a", "b", "c"), prevalence = c(0.5, 0.3, 0.2), lower = c(0.4, 0.25, 0.15), upper = c(0.6, 0.35, 0.26)
  )
  drawn <- function(shares, p, transitions = "zero") {
    drawn_inputs(hia_model(small_people(), hia_categorical("x", shares, transitions)), p)$risk_factors[[1]]
  }
  expect_equal(drawn(shares, 0.975)$prevalence$prevalence, c(0.39, 0.35, 0.26), tolerance = 1e-7)
  shares[1:2, c("lower", "upper")] <- NA
  expect_equal(drawn(shares, 0.025)$prevalence$prevalence, c(0.85 * c(5, 3) / 8, 0.15), tolerance = 1e-7)
  moves <- data.frame(
    from = c("a", "b", "b"), to = c("b", "a", "b"), probability = c(0.1, 0.2, 0.8), lower = c(0.05, 0.1, 0.7),
    upper = c(0.2, 0.3, 0.9)
  )
  expect_equal(drawn(shares, 0.975, moves)$transitions$probability, c(0.2, 0.3, 0.7), tolerance = 1e-7)
  wide <- data.frame(level = c("a", "b", "c"), prevalence = c(0.4, 0.3, 0.3), se = 0.2)
  expect_equal(drawn(wide, 0.99)$prevalence$prevalence, c(0, 0.5, 0.5))
})

test_that("a scenario's exposure follows the model's", {
  model <- small_model(
    data.frame(rr = 3), shares = data.frame(prevalence = c(0.7, 0.3), lower = c(0.6, 0.2), upper = c(0.8, 0.4))
  )
  scenarios <- list(smoking_at(0.3, "same"), smoking_at(0), smoking_at(0.15, "half"))
  swings <- measure_of(as.data.frame(hia_sensitivity(model, scenarios, years = 1)))
  halved <- (0.4 / 2) / (0.4 / 2 + 0.6 * 0.85 / 0.7)
  expect_equal(swings$high, ban_averts(3, 0.4) * c(0, 1, 1 - halved / 0.4), tolerance = 1e-6)

  bmi <- hia_continuous("bmi", data.frame(mean = 26, mean_se = 1, sd = 4), reference = 22)
  model <- hia_model(small_people(), bmi, small_disease(), hia_rr("bmi", "ihd", data.frame(rr = 1.1)))
  scenarios <- list(
    hia_scenario("table", list(bmi = list(distribution = data.frame(mean = 25, sd = 4)))),
    hia_scenario("shift", list(bmi = list(shift = -1)))
  )
  draws <- measure_of(as.data.frame(hia_uncertainty(model, scenarios, 3, 1, years = 1, n = 20)))
  expect_equal(draws$value[draws$scenario == "table"], draws$value[draws$scenario == "shift"])
})

test_that("uncertainty that was copied into a scenario gets a warning", {
  shares <- data.frame(prevalence = c(0.7, 0.3), se = 0.02)
  copy <- data.frame(level = c("no", "yes"), prevalence = c(0.8, 0.2), se = 0.02)
  scenario <- hia_scenario("tax", list(smoking = list(prevalence = copy)))
  expect_warning(hia_uncertainty(small_model(shares = shares), scenario, 1, 1, years = 1), "counts again")
})

test_that("uncertain shares must line up", {
  shares <- data.frame(
    age = c("0+", "0-49", "50+"), level = c("no", "yes", "yes"), prevalence = c(0.7, 0.3, 0.3), se = 0.02
  )
  expect_refused(hia_uncertain_inputs(hia_model(small_people(), hia_categorical("x", shares))), "same age bands")
})
