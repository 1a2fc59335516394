# Men of one age, without diseases, so that a plain life table can follow them.

base_rate <- 0.05

plain_model <- function(factor = NULL, risk = NULL, age = 60) {
  people <- hia_population(data.frame(age, sex = "male", size = 1, mortality = base_rate))
  hia_model(people, Filter(length, list(factor)), list(), Filter(length, list(risk)))
}

plain_shares <- c(never = 0.5, former = 0.2, current = 0.3)

plain_risks <- c(never = 1, former = 1.5, current = 3)

# The death rate of each level.
plain_rates <- base_rate * plain_risks / sum(plain_shares * plain_risks)

plain_smokers <- function(transitions = "zero") {
  factor <- hia_categorical("smoking", data.frame(level = smoking_levels, prevalence = plain_shares), transitions)
  plain_model(factor, hia_rr("smoking", "death", data.frame(level = smoking_levels, rr = plain_risks)))
}

plain_weights <- function(drift = "zero") {
  factor <- hia_continuous("bmi", data.frame(mean = 27, sd = 4), 22, drift)
  plain_model(factor, hia_rr("bmi", "death", data.frame(rr = 1.06)))
}

# Those alive on 1 January of each year, under a scenario made from `...`.
survival_under <- function(model, ..., years = 8, method = "auto", n = 1000, by = "year") {
  result <- short_run(model, hia_scenario("x", ...), years, method = method, n = n)
  counted(result, "alive", by, "x")
}

survival_at <- function(rates) exp(-cumsum(c(0, rates)))

# What has arrived by each year of an effect that stood at `effect` in each year.
arrived <- function(effect, shares) {
  vapply(seq_along(effect), function(t) sum((shares * c(rev(effect[1:t]), 0 * shares)[seq_along(shares)])), 0)
}

quitting <- function(share = 0.4, ...) {
  list(smoking = list(move = data.frame(from = "current", to = "former", share, ...)))
}

# [from, to]
transition_matrix <- function(table) {
  moves <- matrix(0, 3, 3, dimnames = list(smoking_levels, smoking_levels))
  moves[cbind(table$from, table$to)] <- table$probability
  moves + diag(1 - rowSums(moves))
}

expect_same_gains <- function(model, a, b, years = 6, tolerance = 1e-10, ...) {
  a$name <- "a"
  b$name <- "b"
  result <- short_run(model, list(do.call(hia_scenario, a), do.call(hia_scenario, b)), years, ...)
  impact <- hia_impact(result, by = "year")
  gains <- split(impact$value, impact$scenario)
  testthat::expect_gt(max(abs(gains$a)), 1e-6)
  expect_all_near(gains$a, gains$b, tolerance, max(abs(gains$a)))
}
