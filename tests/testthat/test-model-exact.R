# The exact engine with continuous factors, against integrals and sums.

exact_run <- function(model, scenarios = list(), years = 5, ...) {
  short_run(model, scenarios, years, method = "exact", ...)
}

test_that("every change to a normal factor has the gain of its integral", {
  # Without the policy, the value in year t is `start + step * (t - 1)`. `exposure` gives that whose risk people have.
  expect_gain <- function(exposure, change, ..., step = 0) {
    model <- rising_weights(step)
    baseline <- estimated(model, "other_mortality")
    breaks <- (outer(c(22, 25, 28, 30, 36, 28 / 0.9), step * 0:5, `-`) - 27) / 4
    alive <- function(value) {
      hazard <- function(z, t) baseline[t] * 1.06^(value(27 + 4 * z, 27 + 4 * z + step * (t - 1), t) - 22)
      survival_over_scores(hazard, 5, breaks)
    }
    reference <- alive(function(start, now, t) now)
    expected <- alive(exposure) - reference
    result <- exact_run(model, bmi_policy(change, ...))
    expect_all_near(counted(result, "alive", "year")[-1], reference, 1e-9)
    expect_all_near(lives_gained(result), expected, 2e-5, max(abs(expected)))
  }
  expect_gain(function(start, now, t) pmin(0.9 * now, 28), list(scale = 0.9, cap = 28))
  expect_gain(function(start, now, t) pmin(pmax(now, 22), 28), list(cap = 28, floor = 22))
  expect_gain(function(start, now, t) now - 3 * (now > 36), list(shift = -3, above = 36))
  expect_gain(function(start, now, t) now + 2 * (now > 25 & now < 30), list(shift = 2, above = 25, below = 30))
  expect_gain(function(start, now, t) 25 + (now - 27) / 2, list(distribution = data.frame(mean = 25, sd = 2)))
  obese <- list(shift = -3, above = 30)
  expect_gain(function(start, now, t) now - 3 * (start > 30), obese, step = 0.7)
  expect_gain(function(start, now, t) now - 3 * (now > 30), obese, hold = TRUE, step = 0.7)
  expect_gain(function(start, now, t) pmin(now, 28), list(cap = 28), hold = TRUE, step = 0.7)
  expect_gain(function(start, now, t) now - 3 * (start + 1.4 > 30 & t > 2), obese, start = 2027, step = 0.7)
  expect_gain(function(start, now, t) now - 3 * (start > 30 & t %in% 2:3), obese, lag = 1, end = 2026, step = 0.7)
  expect_gain(
    function(start, now, t) now - 3 * (start + 0.7 * min(t - 1, 1) > 30), obese,
    hold = TRUE, end = 2026, after = "keep", step = 0.7
  )
  expect_gain(function(start, now, t) start, list(drift = "zero"), step = 0.7)
})

test_that("a lognormal factor with a curve has the survival and the classes of its integral", {
  factor <- hia_continuous("bmi", data.frame(mean = 27, sd = 4, skewness = 1), 22, "zero", cutoffs = c(25, 30))
  curve <- data.frame(exposure = c(22, 26, 35), rr = c(1, 1.1, 3))
  model <- plain_model(factor, hia_rr("bmi", "death", curve))
  variation <- stats::uniroot(function(v) v^3 + 3 * v - 1, 0:1, tol = 1e-14)$root
  spread <- sqrt(log1p(variation^2))
  value <- function(z) 27 + 4 / variation * expm1(spread * z - spread^2 / 2)
  score <- function(x) (log1p((x - 27) * variation / 4) + spread^2 / 2) / spread
  risk <- function(x) exp(stats::approx(curve$exposure, log(curve$rr), x, rule = 2)$y)
  baseline <- estimated(model, "other_mortality")[1]
  breaks <- score(c(curve$exposure, curve$exposure + 0.1))
  alive <- function(shift) survival_over_scores(function(z, t) baseline * risk(value(z) + shift), 5, breaks)
  result <- exact_run(model, bmi_policy(list(shift = -0.1)))
  expect_all_near(lives_gained(result), alive(-0.1) - alive(0), 1e-5)
  classes <- counted(result, "alive", c("year", "level"), "x")[1:3]
  expect_all_near(classes, diff(stats::pnorm(c(-Inf, score(c(25.1, 30.1)), Inf))), 1e-6)
})

test_that("a random drift spreads people as a normal distribution does", {
  ages <- 60:64
  spread <- c(2, 3, 3.01, 3.01, 4)
  people <- hia_population(data.frame(age = ages, sex = "male", size = c(1, 0, 0, 0, 0), mortality = 1e-9))
  bmi <- hia_continuous("bmi", data.frame(age = ages, mean = 27, sd = spread), 22, cutoffs = 29)
  model <- hia_model(people, bmi)
  share_high <- function(change, ...) {
    counts <- counted(exact_run(model, bmi_policy(change, ...), 4), "alive", c("year", "level"), "x")
    counts[c(FALSE, TRUE)]
  }
  expect_all_near(share_high(list(shift = -1)), stats::pnorm(29, 26, spread, lower.tail = FALSE), 5e-5, 1)
  # After a move in year `first`, each value has the noise of the years since.
  after_move <- function(moved, first) {
    noise <- sqrt(spread[-(1:first)]^2 - spread[first]^2)
    beyond <- function(sd) {
      over_scores(function(z) stats::pnorm(moved(27 + spread[first] * z), 29, sd), (c(28.9, 30) - 27) / spread[first])
    }
    vapply(noise, beyond, 0)
  }
  capped <- share_high(list(cap = 28.9), start = 2026)
  expect_all_near(capped[-(1:2)], after_move(function(x) pmin(x, 28.9), 2), 1e-4, 1)
  shifted <- share_high(list(shift = -1.2, above = 30), start = 2026)
  expect_all_near(shifted[-(1:2)], after_move(function(x) x - 1.2 * (x > 30), 2), 1e-4, 1)
})

test_that("surveyed people keep their rank among the survivors", {
  records <- data.frame(age = rep(60:61, each = 3), value = c(0, 2, 5, 0, 1, 8), weight = c(5, 3, 2, 3, 4, 3) / 10)
  people <- hia_population(data.frame(age = 60:61, sex = "male", size = 1:0, mortality = 0.2))
  risk <- hia_rr("bmi", "death", data.frame(rr = 1.2))
  model <- hia_model(people, hia_continuous("bmi", records, 0), relative_risks = risk)
  hazard <- function(age, value) estimated(model, "other_mortality")[age] * 1.2^value
  surviving <- records$weight[1:3] * exp(-hazard(1, records$value[1:3]))
  first_year <- function(shift) exp(-hazard(1, records$value[1:3] + shift))
  # The share of each first value's survivors whose rank has each second value.
  ranks <- cumsum(c(0, surviving)) / sum(surviving)
  later <- cumsum(c(0, records$weight[4:6]))
  overlap <- outer(ranks[-1], later[-1], pmin) - outer(ranks[-4], later[-4], pmax)
  moving <- pmax(overlap, 0) / diff(ranks)
  alive <- function(shift) {
    second_year <- exp(-hazard(2, outer(shift, records$value[4:6], `+`)))
    sum(records$weight[1:3] * first_year(shift) * moving * second_year)
  }
  result <- exact_run(model, bmi_policy(list(shift = -1, above = 1)), 2)
  expect_equal(lives_gained(result)[2], alive(c(0, -1, -1)) - alive(numeric(3)), tolerance = 1e-10)
})

test_that("two correlated factors have the gain of a double integral", {
  risks <- list(hia_rr("bmi", "death", data.frame(rr = 1.5)), hia_rr("salt", "death", data.frame(rr = 1.3)))
  model <- hia_model(
    alike_cohorts(60), list(standard_normal("bmi"), standard_normal("salt")), relative_risks = risks,
    correlation = data.frame(first = "bmi", second = "salt", correlation = 0.5)
  )
  alive <- function(shift) {
    given <- function(bmi) {
      risk <- function(z) 1.5^(bmi + shift * (bmi > 1.2)) * 1.3^(0.5 * bmi + sqrt(0.75) * z)
      over_scores(function(z) exp(-3 * estimated(model, "other_mortality")[1] * risk(z)))
    }
    over_scores(Vectorize(given), 1.2)
  }
  result <- exact_run(model, bmi_policy(list(shift = -1, above = 1.2)), 3)
  expect_equal(lives_gained(result)[3], alive(-1) - alive(0), tolerance = 2e-4)
})

test_that("what the exact engine cannot follow is refused, with the reason", {
  growing <- data.frame(age = 60:62, mean = 27, sd = 3:5)
  model_of <- function(...) hia_model(alike_cohorts(60:62), hia_continuous("bmi", ..., reference = 22))
  expect_refused(exact_run(model_of(growing, tracking = 0.9)), "\"bmi\": with a `tracking`.*microsim")
  random <- model_of(growing)
  expect_refused(exact_run(random, bmi_policy(list(cap = 30), lag = 2)), "\"bmi\" in scenario \"x\". Its drift is rand")
  expect_refused(exact_run(random, bmi_policy(list(shift = -1, above = 30), end = 2026)), "drift is random")
  expect_refused(exact_run(random, bmi_policy(list(drift = "zero"), lag = 1)), "drift is random")
  records <- data.frame(value = c(20, 30), weight = 0.5)
  expect_refused(exact_run(random, bmi_policy(list(distribution = records))), "survey records.*same form")
  withr::local_options(hiasim.max_memory = 1e6)
  four <- hia_model(alike_cohorts(60), lapply(letters[1:4], standard_normal))
  expect_refused(exact_run(four), "continuous exposures")
  expect_identical(short_run(random, n = 10)$method, "microsim")
})
