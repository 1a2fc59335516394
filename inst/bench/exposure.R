# Risk curves beside straight risks, survey records, and quadrature beside sampling.

# Estimation and 25 years, with a risk on death and on each of `diseases` diseases.
curve_seconds <- function(risk, diseases) {
  age <- 0:95
  people <- hia_population(data.frame(age, size = 1e5, mortality = 2e-4 + 3e-5 * exp(0.095 * age)))
  bmi <- hia_continuous("bmi", data.frame(age, mean = 22 + age / 15, sd = 4), reference = 22)
  rates <- data.frame(age, prevalence = 1e-5 * age^2, incidence = 3e-5 * age, excess_mortality = 1e-4 * age)
  names <- sprintf("disease %d", seq_len(diseases))
  diseases <- lapply(names, hia_disease, rates)
  risks <- lapply(c("death", names), risk)
  policy <- hia_scenario("lighter", list(bmi = list(shift = -1)))
  median_seconds(function() {
    model <- hia_model(people, list(bmi), diseases, risks)
    hia_run(model, policy, years = 25, seed = 1)
  })
}

bench_curves <- function() {
  exposure <- seq(15, 50, length.out = 100)
  points <- data.frame(exposure, rr = exp((exposure - 23)^2 / 400))
  curve <- function(to) hia_rr("bmi", to, points)
  straight <- function(to) hia_rr("bmi", to, data.frame(rr = 1.2), per = 5)
  rbind(
    timing("a 100-point curve on death", curve_seconds(curve, 0), "a straight risk", curve_seconds(straight, 0)),
    timing("the same on 5 diseases too", curve_seconds(curve, 5), "straight risks", curve_seconds(straight, 5))
  )
}

bench_records <- function() {
  set.seed(1)
  count <- 1e6
  records <- data.frame(
    age = sample(18:95, count, replace = TRUE),
    sex = sample(c("male", "female"), count, replace = TRUE),
    value = stats::rbinom(count, 1, 0.4) * stats::rlnorm(count, 2, 1),
    weight = stats::runif(count, 0.5, 2)
  )
  timing("a million survey records: hia_continuous()", median_seconds(function() hia_continuous("x", records, 0)))
}

# The example's drift is random, mostly in childhood.
bench_quadrature <- function() {
  example <- hia_example("bmi")
  run <- function(method) {
    median_seconds(function() hia_run(example$model, example$scenarios, method = method, seed = 1))
  }
  timing("the bmi example: exact", run("exact"), "microsim, n = 1000", run("microsim"))
}
