test_that("net transitions solve the transport problem, after selective mortality", {
  skip_if_not_installed("lpSolve")
  set.seed(1)
  levels <- letters[1:6]
  shares <- prop.table(matrix(stats::rexp(60), 6), 2)
  rr <- c(1, 0.8, 1.5, 2, 3, 5)
  model <- hia_model(
    toy_population(0.2, ages = 60:69, sexes = "male"),
    list(hia_categorical("x", data.frame(age = rep(60:69, each = 6), level = levels, prevalence = c(shares)))),
    relative_risks = list(hia_rr("x", "death", data.frame(level = levels, rr)))
  )
  distance <- abs(outer(1:6, 1:6, `-`))
  for (i in 1:10) {
    survivors <- prop.table(shares[, i] * exp(-model$grid$mortality[i] * rr / sum(shares[, i] * rr)))
    flows <- lpSolve::lp.transport(
      distance * (distance + 1) / 2, "min", rep("=", 6), survivors, rep("=", 6), shares[, min(i + 1, 10)],
      integers = NULL
    )
    expect_all_near(oracle_rule(oracle_stratum(model, 59 + i, "male"), "x", "net"), flows$solution / survivors, 1e-8, 1)
  }
})

# Durations move away from their input, so a compound factor's mortality is as estimated in the first year only.
test_that("net transitions keep each age's prevalence", {
  for (kind in c("categorical", "compound")) {
    years <- if (kind == "compound") 1 else 10
    model <- toy_model(kind, character(), list(), transitions = "net", ages = 60:75, sexes = "female")
    counts <- hia_counts(short_run(model, years = years), c("year", "age", "level"), "alive")
    counts <- counts[counts$year == 2025 + years & counts$age <= 75, ]
    share <- counts$value / stats::ave(counts$value, counts$age, FUN = sum)
    expect_all_near(share, c(t(model$grid$risk_factors$smoking$prevalence[-(1:years), 1, ])), 1e-8)
  }
})

# The largest gap between the mean by age and the input, in standard deviations.
drift_gap <- function(model, n, ...) {
  factor <- model$grid$risk_factors[[1]]
  result <- short_run(model, years = 30, n = n, ...)
  counts <- hia_counts(result, c("year", "sex", "age", "level"), c("alive", "mean_value"))
  cells <- merge(
    counts[counts$measure == "alive", ], counts[counts$measure == "mean_value", ], c("year", "sex", "age", "level")
  )
  cells <- cells[cells$age <= max(model$grid$ages), ]
  at <- cbind(match(cells$age, model$grid$ages), match(cells$sex, model$grid$sexes))
  sums <- rowsum(
    cells$value.x * cbind(1, (cells$value.y - factor$mean[at]) / factor$sd[at]), do.call(paste, cells[1:3])
  )
  max(abs(sums[, 2] / sums[, 1]))
}

ageing_model <- function(skewness, ...) {
  age <- 45:90
  shape <- data.frame(
    age, mean = 28 - ((age - 65) / 12)^2, sd = 4.5 - (pmin(age - 65, 5) / 25)^2,
    skewness = skewness * (1.2 - (age - 45) / 90)
  )
  hia_model(
    suppressMessages(hia_population(data.frame(age, sex = "male", size = 100, mortality = 5e-5 * exp(0.09 * age)))),
    list(hia_continuous("x", shape, 22, ...)),
    relative_risks = list(hia_rr("x", "death", data.frame(rr = 1.25), per = 5))
  )
}

test_that("net drift keeps the mean by age for 30 years", {
  expect_lt(drift_gap(ageing_model(0), 400), 0.05)
  expect_lt(drift_gap(ageing_model(0.8), 400), 0.05)
})

test_that("net drift keeps the mean of the Dutch BMI for 30 years, with and without a relative risk on death", {
  inputs <- suppressMessages(read_dynamo(shared_path("dynamo", "netherlands"), "bmi_lognormal"))$model$inputs
  expect_lt(drift_gap(do.call(hia_model, inputs), 200), 0.05)
  bmi <- inputs$risk_factors[[1]]
  normal <- as.data.frame(bmi$distribution)[c("age", "sex", "mean", "sd")]
  inputs$risk_factors <- list(hia_continuous(bmi$name, normal, bmi$reference))
  expect_lt(drift_gap(do.call(hia_model, inputs), 100), 0.05)
  inputs$relative_risks <- Filter(function(risk) risk$to != "death", inputs$relative_risks)
  expect_lt(drift_gap(do.call(hia_model, inputs), 100, detail = "start_level"), 0.05)
})

test_that("a net drift or trend is the same in a scenario as in the model", {
  counts <- function(model, change) {
    result <- short_run(model, hia_scenario("p", list(x = change)), years = 20, n = 100)
    found <- hia_counts(result, c("year", "level"), c("alive", "mean_value"))
    found$value[found$scenario == "p"]
  }
  rising <- counts(ageing_model(0.8, trend = 0.1), list(shift = 0))
  expect_all_near(counts(ageing_model(0.8), list(trend = 0.1)), rising, 1e-5)
  expect_all_near(counts(ageing_model(0.8, drift = "zero"), list(drift = "net", trend = 0.1)), rising, 1e-5)
})

test_that("net drift and its spread are those of the formulas for a normal factor", {
  model <- ageing_model(0)
  factor <- model$grid$risk_factors$x
  for (i in c(1, 10, 30)) {
    moment <- function(f) {
      stats::integrate(function(x) f(x) * stats::dnorm(x, factor$mean[i], factor$sd[i]), 0, 60, rel.tol = 1e-10)$value
    }
    survival <- function(x) exp(-model$grid$mortality[i] * 1.25^(x / 5) / moment(function(x) 1.25^(x / 5)))
    average <- function(f) moment(function(x) f(x) * survival(x)) / moment(survival)
    mean <- average(identity)
    expect_all_near(estimated(model, "net_drift")[i], factor$mean[i + 1] - mean, 1e-4, 1)
    expect_all_near(
      estimated(model, "drift_sd")[i]^2, max(factor$sd[i + 1]^2 - average(function(x) (x - mean)^2), 0), 1e-4, 1
    )
  }
})

harmless_model <- function(skewness, ...) {
  tilt <- 1 + 0.025 * 0:4
  shape <- data.frame(age = 60:64, mean = 25 * tilt, sd = 4 * tilt^3, skewness)
  hia_model(toy_population(ages = 60:64, sexes = "male"), list(hia_continuous("x", shape, 22, ...)))
}

first_cohort <- function(result, measure, scenario = "reference") {
  counts <- hia_counts(result, c("cohort", "year", "level"), measure)
  counts$value[counts$cohort == 60 & counts$scenario == scenario]
}

for (skewness in c(0, 0.8)) {
  test_that(paste("drifts, trends and shifts move the mean by what they say, at a skewness of", skewness), {
    net <- 25 * (1 + 0.025 * 0:4)
    means <- function(model, change = list()) {
      first_cohort(short_run(model, hia_scenario("p", list(x = change)), n = 20000), "mean_value", "p")
    }
    expect_all_near(means(harmless_model(skewness)), net, 0.03, 1)
    expect_all_near(means(harmless_model(skewness, drift = "zero")), 25, 0.003, 1)
    expect_all_near(means(harmless_model(skewness, drift = data.frame(drift = -0.3)))[1:2], c(25, 24.7), 0.02, 1)
    # In later years a lognormal factor scales what was added.
    years <- if (skewness == 0) 1:5 else 1:2
    rising <- harmless_model(skewness, trend = 0.2)
    expect_all_near(means(rising)[years], (net + 0.2 * 0:4)[years], 0.03, 1)
    expect_all_near(means(rising, list(trend = -0.1))[years], (net - 0.1 * 0:4)[years], 0.03, 1)
    expect_all_near(means(harmless_model(skewness), list(shift = -2, drift = "zero")), 23, 0.003, 1)
    lower <- list(distribution = data.frame(mean = 22, sd = 2, skewness = 0.8 - skewness), drift = "zero")
    expect_all_near(means(harmless_model(skewness), lower), 22, 0.003, 1)
  })

  test_that(paste("classes hold the shares of the distribution as its spread grows, at a skewness of", skewness), {
    result <- short_run(harmless_model(skewness, cutoffs = c(22, 30)), n = 40000)
    alive <- matrix(first_cohort(result, "alive"), 3)
    for (year in c(1, 5)) {
      tilt <- 1 + 0.025 * (year - 1)
      score <- function(x) {
        stats::uniroot(function(z) oracle_quantile(z, 25 * tilt, 4 * tilt^3, skewness) - x, c(-5, 5), tol = 1e-8)$root
      }
      expect_all_near(
        prop.table(alive[, year]), diff(stats::pnorm(c(-Inf, score(22), score(30), Inf))),
        if (year == 1) 1e-3 else 0.01, 1
      )
    }
    expect_identical(unique(hia_counts(result, "level")$level), c("under 22", "22 to 30", "30 and over"))
  })
}

gap_after_shift <- function(shape) {
  factor <- hia_continuous("x", data.frame(age = 60:64, mean = 26, shape), 22)
  model <- hia_model(toy_population(ages = 60:64, sexes = "male"), factor)
  result <- short_run(model, hia_scenario("p", list(x = list(shift = 0.5))))
  first_cohort(result, "mean_value", "p") - first_cohort(result, "mean_value")
}

test_that("shifted people keep their new rank as a lognormal factor's skewness and spread change", {
  shapes <- list(
    data.frame(sd = 4, skewness = c(0, 0, 1, 1, 1)), data.frame(sd = 4, skewness = c(2, 2, 0, 0, 0)),
    data.frame(sd = c(4, 5, 6, 3, 2), skewness = c(1, 1, 0.5, 0.5, 1.5))
  )
  score <- seq(-4, 4, by = 0.1)
  weight <- prop.table(stats::dnorm(score))
  for (shape in shapes) {
    value_at <- function(age, score) oracle_quantile(score, 26, shape$sd[age], shape$skewness[age])
    shifted <- vapply(value_at(1, score) + 0.5, FUN.VALUE = 0, function(value) {
      stats::uniroot(function(z) value_at(1, z) - value, c(-6, 6), tol = 1e-10)$root
    })
    expected <- vapply(1:5, function(age) sum(weight * (value_at(age, shifted) - value_at(age, score))), 0)
    expect_all_near(gap_after_shift(shape), expected, 0.002)
  }
})

test_that("a shift outlasts a spread of zero", {
  for (sd in list(c(0, 0, 4, 4, 4), c(0, 0.1, 1, 3, 4), c(4, 4, 0, 0, 4))) {
    expect_all_near(gap_after_shift(data.frame(sd, skewness = 1)), 0.5, 1e-6)
  }
})

test_that("a lognormal factor has the input's distribution after ages without spread", {
  shape <- data.frame(age = 60:64, mean = c(0, 0, 10, 12, 12), sd = c(0, 0, 4, 5, 5), skewness = 1)
  people <- hia_population(data.frame(age = 60:64, sex = "male", size = 1, mortality = 0))
  result <- short_run(hia_model(people, hia_continuous("x", shape, 0, cutoffs = c(8, 16))), years = 4, n = 4000)
  counts <- subset(hia_counts(result, c("year", "age", "level"), "alive"), age == 63)
  expect_all_near(counts$value[counts$year == 2028], counts$value[counts$year == 2025], 2e-3, scale = 1)
})

test_that("a drift that a lognormal factor cannot follow is refused", {
  expect_refused(short_run(harmless_model(3, drift = data.frame(drift = -8))), "drift of \"x\".*age 60 \\(male\\)")
})
