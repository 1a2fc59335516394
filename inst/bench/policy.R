# Each way to say a policy, beside a one-off move of the same model.

epa_lag <- c(0.3, rep(0.5 / 4, 4), rep(0.2 / 15, 15))

# The first of the `scenarios` is the one-off move.
policy_timings <- function(model, scenarios, title, ...) {
  seconds <- function(scenario) {
    run <- function() hia_run(model, scenario, seed = 1, ...)
    median_seconds(run, 5)
  }
  taken <- vapply(scenarios, seconds, 0)
  names <- vapply(scenarios, `[[`, "", "name")
  timing(paste0(title, ": ", names[-1]), taken[-1], names[1], taken[1])
}

level_policies <- function() {
  flow <- function(...) data.frame(from = "current", to = "former", ...)
  quit <- list(smoking = list(move = flow(share = 0.15)))
  growing <- list(smoking = list(move = flow(year = c(2025, 2035), share = c(0, 0.15))))
  fewer_deaths <- list(death = list(mortality = 0.95))
  list(
    hia_scenario("a one-off move", quit),
    hia_scenario("a held move", quit, hold = TRUE),
    hia_scenario("a move by year", growing),
    hia_scenario("a target of current age", quit, ages = c(60, 69), target = "age"),
    hia_scenario("a ratio on transitions", list(smoking = list(transition_ratio = flow(ratio = 2)))),
    hia_scenario("a ratio on mortality", fewer_deaths),
    hia_scenario("a spread lag", quit, lag = epa_lag),
    hia_scenario("a held move with a spread lag", quit, hold = TRUE, lag = epa_lag),
    hia_scenario("a ratio on mortality with a spread lag", fewer_deaths, lag = epa_lag)
  )
}

# A new prevalence moves people out of several levels.
prevalence_policies <- function() {
  shares <- data.frame(level = c("never", "former", "current"), prevalence = c(0.55, 0.35, 0.1))
  fewer <- list(smoking = list(prevalence = shares))
  list(hia_scenario("a one-off prevalence", fewer), hia_scenario("a held prevalence", fewer, hold = TRUE))
}

value_policies <- function() {
  on_bmi <- function(...) list(bmi = list(...))
  gradual <- data.frame(year = c(2025, 2034), shift = c(-0.1, -1))
  list(
    hia_scenario("a one-off shift", on_bmi(shift = -1)),
    hia_scenario("a held shift above a threshold", on_bmi(shift = -1, above = 30), hold = TRUE),
    hia_scenario("a scale and a cap", on_bmi(scale = 0.95, cap = 35)),
    hia_scenario("a shift by year", on_bmi(shift = gradual)),
    hia_scenario("a shift by year with a spread lag", on_bmi(shift = gradual), lag = epa_lag)
  )
}

bench_policies <- function() {
  smoking <- hia_example("smoking")$model
  on_levels <- function(method) {
    title <- paste("smoking,", method)
    rbind(
      policy_timings(smoking, level_policies(), title, method = method),
      policy_timings(smoking, prevalence_policies(), title, method = method)
    )
  }
  on_values <- policy_timings(hia_example("bmi")$model, value_policies(), "bmi, n = 200", n = 200)
  # Too large for the exact engine, so it is simulated by default.
  large <- policy_timings(large_model(15, "smoking"), level_policies()[c(1:3, 6)], "15 diseases, microsim")
  rbind(on_levels("exact"), on_levels("microsim"), large, on_values)
}
