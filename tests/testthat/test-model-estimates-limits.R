# A degenerate input gives the limit of nearby inputs. Each case is a function of how near the input is.

limit_ages <- 60:66

# Of every measure, in the reference and as the policy's change in it.
limit_totals <- function(factor, risks, change, diseases = list(), population = toy_population(ages = limit_ages)) {
  model <- hia_model(population, list(factor), diseases, risks)
  result <- short_run(model, hia_scenario("policy", change), years = 5, n = 40)
  counts <- hia_counts(result, NULL, c("deaths", "new_cases", "disease_years", "disabled_years"))
  reference <- counts$value[counts$scenario == "reference"]
  c(reference, counts$value[counts$scenario == "policy"] - reference)
}

expect_limit <- function(totals, near = 1e-7, tolerance = 1e-4) {
  expect_no_warning(at_zero <- totals(0))
  nearby <- totals(near)
  expect_gt(max(abs(utils::tail(nearby, length(nearby) / 2))), 0.01)
  expect_all_near(at_zero, nearby, tolerance, scale = abs(nearby) + 1e-2)
}

limit_disease <- function(...) toy_disease("a", "fatal", list(...), ages = limit_ages)

straight_risks <- lapply(c("a", "death", "disability"), hia_rr, from = "x", data = data.frame(rr = 1.3), per = 5)

level_risks <- function(rr, outcomes = c("a", "death", "disability")) {
  lapply(outcomes, hia_rr, from = "x", data = data.frame(level = smoking_levels, rr))
}

level_shares <- function(...) data.frame(level = smoking_levels, prevalence = c(...))

test_that("a factor without spread keeps its effect on death, disability and disease", {
  for (skewness in c(0, 0.8)) {
    for (spread_from in c(Inf, 63)) {
      expect_limit(near = 1e-4, function(sd) {
        shape <- data.frame(age = limit_ages, mean = 10, sd = ifelse(limit_ages >= spread_from, 2, sd), skewness)
        factor <- hia_continuous("x", shape, 5, drift = "zero")
        limit_totals(factor, straight_risks, list(x = list(shift = -3)), list(limit_disease()))
      })
    }
  }
})

test_that("with one exposure for all, a cut averts the deaths of the closed form", {
  people <- hia_population(data.frame(age = 70, sex = "male", size = 1000, mortality = 0.02))
  pm <- hia_continuous("pm", data.frame(mean = 10, sd = 0), reference = 5)
  model <- hia_model(people, list(pm), relative_risks = hia_rr("pm", "death", data.frame(rr = 1.08), per = 10))
  result <- short_run(model, hia_scenario("cut", list(pm = list(shift = -5))), years = 1, n = 2)
  expect_equal(counted(result, "deaths", NULL, "cut"), -1000 * expm1(-0.02 / sqrt(1.08)), tolerance = 1e-8)
})

test_that("people whom a policy puts in an empty level have its risks and its net transitions", {
  for (transitions in c("zero", "net")) {
    expect_limit(function(share) {
      factor <- hia_categorical("x", level_shares(0.7, share, 0.3 - share), transitions)
      change <- list(x = list(prevalence = level_shares(0.7, 0.2, 0.1)))
      limit_totals(factor, level_risks(c(1, 1.2, 2)), change, list(limit_disease()))
    })
  }
})

test_that("a disease that nobody has yet is as lethal as a rare one", {
  expect_limit(function(prevalence) {
    factor <- hia_categorical("x", level_shares(0.5, 0.2, 0.3))
    change <- list(a = list(incidence = 0.5))
    limit_totals(factor, level_risks(c(1, 2, 4)), change, list(limit_disease(prevalence = prevalence)))
  })
})

test_that("zero rates give the limit of small ones", {
  factor <- hia_categorical("x", level_shares(0.5, 0.2, 0.3))
  change <- list(x = list(prevalence = level_shares(0.7, 0.2, 0.1)))
  opposed <- c(level_risks(c(1, 0.5, 0.2), "a"), level_risks(c(1, 1.5, 2), c("death", "disability")))
  for (column in c("incidence", "excess_mortality", "fatal_fraction", "disability_weight")) {
    expect_limit(near = 1e-12, function(value) {
      disease <- do.call(limit_disease, stats::setNames(list(value), column))
      limit_totals(factor, opposed, change, list(disease))
    })
  }
  for (column in c("mortality", "disability")) {
    expect_limit(near = 1e-13, function(value) {
      population <- do.call(toy_population, stats::setNames(list(value, limit_ages), c(column, "ages")))
      limit_totals(factor, opposed[-1], change, population = population)
    })
  }
})

test_that("risks fall over the years also where everyone has the same duration, or nobody has one", {
  decay <- data.frame(level = smoking_levels, begin = c(1, 2, 2), end = c(1, 1.1, 2), alpha = c(0, 0.3, 0))
  risks <- lapply(c("a", "death", "disability"), hia_rr, from = "x", data = decay)
  change <- list(x = list(prevalence = level_shares(0.5, 0.4, 0.1)))
  for (former in c(0, 0.2)) {
    for (years in c(0, 3)) {
      expect_limit(near = 1e-6, tolerance = 1e-3, function(share) {
        durations <- data.frame(duration = 0:19, prevalence = prop.table(share + (0:19 == years)))
        durations <- durations[durations$prevalence > 0, ]
        factor <- hia_compound("x", level_shares(0.5, former, 0.5 - former), "former", durations, "zero")
        limit_totals(factor, risks, change, list(limit_disease()))
      })
    }
  }
})
