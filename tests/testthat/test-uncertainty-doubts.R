three_levels <- function(shares) data.frame(level = c("never", "former", "current"), prevalence = shares)

test_that("levels whose errors cancel are pointed out, and no others", {
  risks <- data.frame(level = c("former", "current"), rr = c(1.5, 3), lower = c(1.1, 2.2), upper = c(2.05, 4.1))
  smoking <- hia_categorical("smoking", three_levels(c(0.5, 0.2, 0.3)), "zero")
  model <- hia_model(small_people(), smoking, small_disease(), hia_rr("smoking", "ihd", risks))
  moved_to <- function(shares) hia_scenario("quit", list(smoking = list(prevalence = three_levels(shares))))
  quit <- moved_to(c(0.5, 0.35, 0.15))
  advice <- "levels of \"relative risk from smoking to ihd\".*independent = \"level\""
  expect_warning(joint <- hia_uncertainty(model, quit, 20, 1, years = 1), advice, class = "hiasim_warning")
  expect_no_warning(apart <- hia_uncertainty(model, quit, 20, 1, years = 1, independent = "level"))
  expect_gt(measure_of(summary(apart))$sd, 2 * measure_of(summary(joint))$sd)
  expect_no_warning(hia_uncertainty(model, moved_to(c(1, 0, 0)), 5, 1, years = 1))

  expect_warning(hia_sensitivity(model, quit, years = 1), advice)
  swings <- measure_of(summary(hia_sensitivity(model, quit, years = 1, independent = "level")))
  expect_setequal(swings$input, paste0("relative risk from smoking to ihd: ", c("former", "current")))
})

# Both states have one death rate, so recovering sooner adds no life.
no_gain <- function(analyse, seed, ...) {
  model <- pathway_model(data.frame(
    from = c("well", "well", "ill", "ill"), to = c("ill", "dead", "well", "dead"), family = "exponential",
    rate = c(0.4, 0.2, 0.6, 0.2)
  ))
  drug <- pathway_treatment("drug", 1, data.frame(from = "ill", to = "well", hazard_ratio = 2, se = 0.005))
  patients <- data.frame(age = 60, sex = "male", state = "well", n = 300)
  analyse(model, list(drug = list(drug)), seed = seed, patients = patients, ...)
}

test_that("a pathway's interval holds its Monte Carlo error", {
  analysis <- no_gain(hia_uncertainty, 1, draws = 40)
  gain <- measure_of(summary(analysis), "life_years_gained")
  expect_lt(abs(gain$mean), 4 * gain$se / sqrt(40))
  expect_equal(gain$sd, gain$se, tolerance = 0.35)
  expect_output(print(analysis), "own error is in the intervals")
})

test_that("an error that all runs share does not pass for an effect", {
  expect_warning(no_gain(hia_uncertainty, 1, draws = 5, monte_carlo = FALSE), "Monte Carlo error alone")
  expect_warning(no_gain(hia_sensitivity, 1), "Monte Carlo error alone")
})

test_that("the microsimulation's error goes into the intervals on request", {
  moves <- data.frame(from = c("no", "yes"), to = c("yes", "no"), probability = 0.3)
  smoking <- hia_categorical("smoking", data.frame(level = c("no", "yes"), prevalence = c(0.7, 0.3)), moves)
  risk <- hia_rr("smoking", "ihd", data.frame(level = "yes", rr = 3, se = 1e-5))
  model <- hia_model(small_people(), smoking, small_disease(), risk)
  averted <- function(...) {
    measure_of(summary(hia_uncertainty(model, smoking_at(0), 20, 1, years = 4, method = "microsim", n = 30, ...)))
  }
  expect_gt(averted(monte_carlo = TRUE)$sd, 100 * averted()$sd)
})
