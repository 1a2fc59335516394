pair_of <- function(first, second, correlation) data.frame(first, second, correlation)

habit <- function(name, share, transitions = "zero") {
  hia_categorical(name, data.frame(level = c("no", "yes"), prevalence = c(1 - share, share)), transitions)
}

habit_risk <- function(name, rr, to = "death") hia_rr(name, to, data.frame(level = "yes", rr))

one_cohort <- hia_population(data.frame(age = 70, sex = "male", size = 1, mortality = 0.02))

# The chance that two standard normal scores are both in their top shares.
both_high <- function(first, second, correlation) {
  given <- function(z) stats::pnorm((correlation * z + stats::qnorm(second)) / sqrt(1 - correlation^2))
  stats::integrate(function(z) stats::dnorm(z) * given(z), -stats::qnorm(first), Inf, rel.tol = 1e-10)$value
}

test_that("two binary factors have the joint distribution of the closed form, in both engines", {
  expect_equal(both_high(0.5, 0.5, 0.6), 1 / 4 + asin(0.6) / (2 * pi))
  for (correlation in c(-0.7, 0.4, 0.95)) {
    model <- hia_model(
      one_cohort, list(habit("a", 0.3), habit("b", 0.2)), relative_risks = list(habit_risk("a", 2), habit_risk("b", 3)),
      correlation = pair_of("b", "a", correlation)
    )
    both <- both_high(0.3, 0.2, correlation)
    shares <- c(0.5 + both, 0.3 - both, 0.2 - both, both)
    rates <- 0.02 * c(1, 2, 3, 6) / sum(shares * c(1, 2, 3, 6))
    expect_all_near(estimated(model, "other_mortality"), rates, 1e-6)
    quit <- hia_scenario("quit", list(a = list(prevalence = data.frame(level = "no", prevalence = 1))))
    for (method in c("exact", "microsim")) {
      result <- short_run(model, quit, years = 10, method = method, n = 20)
      expect_all_near(counted(result, "deaths", NULL), sum(shares * -expm1(-10 * rates)), 1e-6)
      expect_all_near(counted(result, "deaths", NULL, "quit"), sum(shares * -expm1(-10 * rates[c(1, 1, 3, 3)])), 1e-6)
    }
  }
})

test_that("three binary factors have the orthant probability, and an empty level changes nothing", {
  padded <- hia_categorical("c", data.frame(level = c("no", "nobody", "yes"), prevalence = c(0.5, 0, 0.5)), "zero")
  rare <- hia_disease("x", data.frame(prevalence = 0, incidence = 0.01, excess_mortality = 0))
  only_yes <- function(name, levels) hia_rr(name, "x", data.frame(level = levels, rr = as.numeric(levels == "yes")))
  risks <- list(only_yes("a", c("no", "yes")), only_yes("b", c("no", "yes")), only_yes("c", padded$levels))
  correlation <- pair_of(c("a", "a", "b"), c("b", "c", "c"), c(0.5, -0.2, 0.3))
  model <- hia_model(one_cohort, list(habit("a", 0.5), habit("b", 0.5), padded), rare, risks, correlation = correlation)
  expect_all_near(0.01 / estimated(model, "baseline_incidence"), 1 / 8 + sum(asin(c(0.5, -0.2, 0.3))) / (4 * pi), 1e-5)
})

# Each kind of factor, with its relative risk as a function of its normal score.
copula_kinds <- function(name) {
  slope <- function(rr) hia_rr(name, "death", data.frame(rr))
  shares <- data.frame(level = smoking_levels, prevalence = c(0.5, 0.2, 0.3))
  by_level <- hia_rr(name, "death", data.frame(level = smoking_levels, rr = c(1, 1.5, 3)))
  of_level <- function(z) c(1, 1.5, 3)[findInterval(stats::pnorm(z), c(0, 0.5, 0.7))]
  surveyed <- data.frame(value = 0:2, weight = c(0.5, 0.2, 0.3))
  list(
    levels = list(hia_categorical(name, shares, "zero"), by_level, of_level),
    durations = list(hia_compound(name, shares, "former", toy_durations, "zero"), by_level, of_level),
    normal = list(hia_continuous(name, data.frame(mean = 0, sd = 1), 0, "zero"), slope(1.6), function(z) 1.6^z),
    records = list(
      hia_continuous(name, surveyed, 0, "zero"), slope(1.8),
      function(z) 1.8^findInterval(stats::pnorm(z), c(0.5, 0.7))
    )
  )
}

test_that("every pair of kinds of factor follows the copula, in estimation and in the run", {
  z <- stats::qnorm((1:600 - 0.5) / 600)
  other <- outer(0.6 * z, 0.8 * z, `+`)
  firsts <- copula_kinds("a")
  seconds <- copula_kinds("b")
  for (i in seq_along(firsts)) {
    for (j in i:length(seconds)) {
      first <- firsts[[i]]
      second <- seconds[[j]]
      model <- hia_model(
        one_cohort, list(first[[1]], second[[1]]), relative_risks = list(first[[2]], second[[2]]),
        correlation = pair_of("a", "b", 0.6)
      )
      risk <- first[[3]](z) * second[[3]](other)
      baseline <- 0.02 / mean(risk)
      label <- paste(names(firsts)[i], names(seconds)[j])
      expect_all_near(estimated(model, "other_mortality")[1], baseline, 4e-3, label = label)
      deaths <- counted(short_run(model, years = 1, n = 16000), "deaths", NULL)
      expect_all_near(deaths, mean(-expm1(-baseline * risk)), 8e-3, label = label)
    }
  }
})

test_that("the first day has the input's mortality, excess mortality and disability", {
  population <- hia_population(data.frame(age = 70, sex = "male", size = 1, mortality = 0.05, disability = 0.3))
  given <- data.frame(prevalence = 0.1, incidence = 0.01, excess_mortality = 0.1, disability_weight = 0.4)
  risks <- list(habit_risk("a", 2), habit_risk("a", 1.5, "disability"), habit_risk("b", 4, "x"))
  model <- hia_model(
    population, list(habit("a", 0.3), habit("b", 0.2)), hia_disease("x", given), risks,
    correlation = pair_of("a", "b", 0.7)
  )
  both <- both_high(0.3, 0.2, 0.7)
  shares <- c(0.5 + both, 0.3 - both, 0.2 - both, both)
  ill <- stats::plogis(log(estimated(model, "baseline_odds") * c(1, 1, 4, 4)))
  other <- rep(estimated(model, "other_mortality"), 2)
  attributable <- estimated(model, "attributable_mortality")
  excess <- stats::weighted.mean(other, shares * ill) + attributable - stats::weighted.mean(other, shares * (1 - ill))
  ability <- (1 - estimated(model, "baseline_disability")) * (1 - 0.4 * ill)
  found <- c(sum(shares * ill), sum(shares * (other + attributable * ill)), excess, sum(shares * ability))
  expect_all_near(found, c(0.1, 0.05, 0.1, 0.7), 1e-6)
  # The relative risk of `a` on death is that among people who are alike in `b`.
  standardised <- other[1:2] + attributable * sum(c(0.8, 0.2) * ill[2:3])
  expect_equal(standardised[2] / standardised[1], 2)
})

test_that("the covariance shrinks as people change level", {
  mixing <- function(share) data.frame(from = c("no", "yes"), to = c("yes", "no"), probability = share / 2)
  people <- hia_population(data.frame(age = 70, sex = "male", size = 1, mortality = 1e-7))
  model <- hia_model(
    people, list(habit("a", 0.5, mixing(0.1)), habit("b", 0.5, mixing(0.2))),
    relative_risks = list(habit_risk("a", 2), habit_risk("b", 2)), correlation = pair_of("a", "b", 0.6)
  )
  covariance <- asin(0.6) / (2 * pi) * (0.9 * 0.8)^(0:4)
  deaths <- counted(short_run(model, years = 5, method = "exact"), "deaths", "year")[1:5]
  expect_all_near(deaths / 1e-7, (2.25 + covariance) / (2.25 + covariance[1]), 1e-5)
})

correlated_model <- function(correlation) {
  hia_model(
    one_cohort, lapply(c("a", "b", "c", "d"), habit, 0.3),
    relative_risks = list(habit_risk("a", 2), habit_risk("b", 3)), correlation = correlation
  )
}

test_that("a correlation of zero is none, and a whole matrix may be listed", {
  expect_identical(correlated_model(pair_of("a", "b", 0))$parameters, correlated_model(NULL)$parameters)
  whole <- pair_of(c("a", "a", "b", "b"), c("a", "b", "a", "b"), c(1, 0.4, 0.4, 1))
  expect_identical(correlated_model(whole)$parameters, correlated_model(pair_of("a", "b", 0.4))$parameters)
  expect_output(print(correlated_model(pair_of("a", "b", 0.4))), "a with b (0.4)", fixed = TRUE)
})

test_that("each group has its own correlation, also when a national disease is shared out", {
  people <- hia_population(data.frame(group = c("p", "q"), age = 70, sex = "male", size = 1, mortality = 0.02))
  rare <- hia_disease("x", data.frame(prevalence = 0, incidence = 0.01, excess_mortality = 0))
  model <- hia_model(
    people, list(habit("a", 0.5), habit("b", 0.5)), rare, list(habit_risk("a", 2, "x"), habit_risk("b", 2, "x")),
    correlation = data.frame(group = c("p", "q"), pair_of("a", "b", c(0.6, -0.6)))
  )
  expect_all_near(estimated(model, "baseline_incidence"), 0.01 / 2.25, 1e-6)
})

test_that("an uncertain correlation is drawn", {
  quit <- hia_scenario("quit", list(a = list(prevalence = data.frame(level = "no", prevalence = 1))))
  averted <- function(x) subset(as.data.frame(x), measure == "deaths_averted")
  ends <- vapply(c(0.2, 0.6), function(correlation) {
    averted(hia_impact(short_run(correlated_model(pair_of("a", "b", correlation)), quit, years = 1)))$value
  }, 0)
  model <- correlated_model(data.frame(pair_of("a", "b", 0.4), lower = 0.2, upper = 0.6))
  found <- averted(hia_sensitivity(model, quit, years = 1))
  expect_all_near(c(found$low, found$high), ends, 1e-8)
})

test_that("correlations that cannot be are refused, naming the pairs", {
  impossible <- pair_of(c("a", "b", "c"), c("b", "d", "d"), c(0.9, 0.9, 0.1))
  expect_refusal(
    correlated_model(impossible),
    "positive definite.* \"a\" with \"b\" \\(0.9\\), \"a\" with \"d\" \\(0\\) and \"b\" with \"d\" \\(0.9\\) together"
  )
  expect_refusal(correlated_model(pair_of("a", "z", 0.1)), "unknown risk factor \"z\"")
  expect_refusal(correlated_model(pair_of("a", "a", 0.1)), "two different")
  expect_refusal(correlated_model(pair_of("a", "b", -1)), "-1 for \"a\" with \"b\".*between -1 and 1")
  expect_refusal(correlated_model(pair_of(c("a", "b"), c("b", "a"), c(0.1, 0.2))), "other way round")
  expect_refusal(correlated_model(data.frame(sex = "male", pair_of("a", "b", 0.1))), "sex")
  expect_refusal(correlated_model(diag(2)), "must be a data frame")
})
