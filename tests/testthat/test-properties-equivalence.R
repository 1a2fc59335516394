# Two ways to say the same thing give the same result.

expect_same_counts <- function(one, other, tolerance, by = c("year", "sex", "age")) {
  expected <- hia_counts(other, by)$value
  expect_all_near(hia_counts(one, by)$value, expected, tolerance)
}

same_diseases <- list(toy_disease("a", "mixed"), toy_disease("b", "fatal"))

with_risks <- function(factors, risks) {
  hia_model(toy_population(), factors, same_diseases, c(risks, list(toy_link("a", "b", 2))))
}

outcome_risks <- c(a = 3, b = 2, death = 1.6, disability = 1.5)

test_that("a compound factor whose risks do not decay equals the categorical one", {
  risks <- Map(toy_risk, names(outcome_risks), outcome_risks)
  still <- lapply(risks, function(risk) {
    data <- as.data.frame(risk)
    suppressMessages(
      hia_rr("smoking", risk$to, data.frame(data[c("age", "sex", "level")], begin = data$rr, end = 1, alpha = 0))
    )
  })
  policy <- hia_scenario("policy", fewer_smokers, start = 2026, end = 2027)
  for (transitions in list("net", smoking_moves())) {
    expected <- short_run(with_risks(list(toy_factor(transitions = transitions)), risks), policy, 6)
    expect_same_counts(
      short_run(with_risks(list(toy_factor("compound", transitions)), still), policy, 6), expected, 1e-10
    )
  }
})

test_that("two categorical factors equal the one factor of their combinations", {
  shares <- list(smoking = c(0.5, 0.2, 0.3), drinking = c(0.7, 0.3))
  moves <- list(smoking = prop.table(diag(8, 3) + 1:9 / 9, 1), drinking = prop.table(diag(5, 2) + 1:4 / 4, 1))
  build <- function(name, share, move) {
    level <- paste0("l", seq_along(share))
    hia_categorical(
      name, data.frame(level, prevalence = share),
      data.frame(from = level, to = rep(level, each = length(level)), probability = c(move))
    )
  }
  risks <- function(name, powers) {
    Map(
      function(to, rr) hia_rr(name, to, data.frame(level = paste0("l", seq_along(powers)), rr = rr^powers)),
      names(outcome_risks), outcome_risks
    )
  }
  two <- with_risks(
    Map(build, names(shares), shares, moves), c(risks("smoking", c(0, 0.3, 1)), risks("drinking", c(0, 0.5)))
  )
  crossed <- function(smoking, drinking) {
    list(build("both", c(outer(shares$smoking, shares$drinking)), kronecker(drinking, smoking)))
  }
  one <- with_risks(crossed(moves$smoking, moves$drinking), risks("both", c(outer(c(0, 0.3, 1), c(0, 0.5), `+`))))
  frozen <- crossed(diag(3), moves$drinking)[[1]]$transitions
  expect_same_counts(
    short_run(two, hia_scenario("p", list(smoking = list(transitions = "zero"))), 6),
    short_run(
      one, hia_scenario("p", list(both = list(transitions = as.data.frame(frozen)[c("from", "to", "probability")]))), 6
    ), 1e-10
  )
})

for (skewness in c(0, 0.7)) {
  test_that(paste("a continuous factor agrees with the same factor in 200 levels, at a skewness of", skewness), {
    score <- seq(-4, 4, length.out = 200)
    value <- oracle_quantile(score, 26, 4, skewness)
    level <- paste0("l", 1:200)
    share <- diff(stats::pnorm(c(-Inf, score[-1] - diff(score) / 2, Inf)))
    levels <- with_risks(
      list(hia_categorical("x", data.frame(level, prevalence = share), "zero")),
      Map(
        function(to, rr) hia_rr("x", to, data.frame(level, rr = rr^((value - 24) / 15))), names(outcome_risks),
        outcome_risks
      )
    )
    continuous <- with_risks(
      list(hia_continuous("x", data.frame(mean = 26, sd = 4, skewness), 24, "zero")),
      Map(function(to, rr) hia_rr("x", to, data.frame(rr), per = 15), names(outcome_risks), outcome_risks)
    )
    # Ten levels down is the same distribution with every score 0.4 lower.
    lower <- data.frame(level, prevalence = c(sum(share[1:11]), share[-(1:11)], rep(0, 10)))
    moved <- oracle_quantile(score - 10 * diff(score)[1], 26, 4, skewness)
    moments <- data.frame(mean = sum(share * moved), sd = sqrt(sum(share * moved^2) - sum(share * moved)^2), skewness)
    expected <- short_run(levels, hia_scenario("p", list(x = list(prevalence = lower))), 8)
    found <- short_run(continuous, hia_scenario("p", list(x = list(distribution = moments))), 8)
    expect_same_counts(found, expected, 0.005, "year")
    expect_all_near(hia_impact(found)$value, hia_impact(expected)$value, 0.03)
  })
}

test_that("the reference value of a continuous factor changes nothing", {
  run <- function(reference) {
    factor <- hia_continuous("smoking", toy_values(list(mean = 26, sd = 4)), reference)
    short_run(with_risks(list(factor), Map(toy_risk, names(outcome_risks), outcome_risks, "normal")), n = 50)
  }
  expect_same_counts(run(0), run(30), 1e-9)
})

test_that("a continuous factor beside a categorical one agrees with its levels, under a policy on each", {
  score <- seq(-4, 4, length.out = 81)
  level <- paste0("l", 1:81)
  share <- diff(stats::pnorm(c(-Inf, score[-1] - 0.05, Inf)))
  others <- list(toy_risk("a", 2), toy_risk("death", 1.5))
  levels <- with_risks(
    list(toy_factor(), hia_categorical("x", data.frame(level, prevalence = share), "zero")),
    c(
      others,
      list(hia_rr("x", "b", data.frame(level, rr = 1.4^score)), hia_rr("x", "death", data.frame(level, rr = 1.2^score)))
    )
  )
  continuous <- with_risks(
    list(toy_factor(), hia_continuous("x", data.frame(mean = 0, sd = 1), 0, "zero")),
    c(others, list(hia_rr("x", "b", data.frame(rr = 1.4)), hia_rr("x", "death", data.frame(rr = 1.2))))
  )
  lower <- data.frame(level, prevalence = c(sum(share[1:6]), share[-(1:6)], rep(0, 5)))
  expected <- short_run(levels, hia_scenario("p", c(fewer_smokers, list(x = list(prevalence = lower))), start = 2026))
  found <- short_run(
    continuous, hia_scenario("p", c(fewer_smokers, list(x = list(shift = -0.5))), start = 2026), n = 4000
  )
  expect_same_counts(found, expected, 0.01, "year")
  expect_all_near(hia_impact(found)$value, hia_impact(expected)$value, 0.03)
})

test_that("relative risks of 1 between diseases change nothing", {
  build <- function(links) {
    hia_model(toy_population(), list(toy_factor()), same_diseases, c(list(toy_risk("a", 2), toy_risk("b", 3)), links))
  }
  expect_same_counts(short_run(build(list(hia_rr("b", "a", data.frame(rr = 1))))), short_run(build(list())), 1e-11)
})
