# An input at the upper end of its interval must give what typing that value gives.

frail_model <- function(factor, risk, ...) {
  people <- hia_population(data.frame(age = 98:100, sex = "female", size = 1000, mortality = 0.3))
  hia_model(people, factor, small_disease(prevalence = 0.1, excess_mortality = 0.2), risk, ...)
}

with_levels <- function(...) {
  moves <- data.frame(from = "yes", to = "no", probability = 0.1)
  smoking <- hia_categorical("x", data.frame(level = c("no", "yes"), prevalence = c(0.7, 0.3)), moves)
  frail_model(smoking, hia_rr("x", "ihd", data.frame(level = "yes", rr = 3)), ...)
}

with_values <- function(risk = data.frame(rr = 1.1), ...) {
  frail_model(hia_continuous("x", data.frame(mean = 20, sd = 4), reference = 10), hia_rr("x", "ihd", risk), ...)
}

changing <- function(...) hia_scenario("policy", list(...))

quitting <- changing(x = list(move = data.frame(from = "yes", to = "no", share = 0.5)))

# Each has a table whose last three columns are a value and its limits, and a function from it to a model and scenario.
uncertain_tables <- list(
  move = list(
    data.frame(from = "yes", to = "no", year = 2025:2026, share = 2:3 / 10, lower = 1:2 / 10, upper = 3:4 / 10),
    function(table) list(with_levels(), changing(x = list(move = table)))
  ),
  transition_ratio = list(
    data.frame(from = "yes", to = "no", ratio = 2, lower = 1.6, upper = 2.5),
    function(table) list(with_levels(), changing(x = list(transition_ratio = table)))
  ),
  shift = list(
    data.frame(year = c(2025, 2027), shift = c(-3, 0), lower = c(-4, 0), upper = c(-2, 0)),
    function(table) list(with_values(), changing(x = list(shift = table, above = 20)))
  ),
  cap = list(
    data.frame(cap = 20, lower = 19, upper = 21),
    function(table) list(with_values(), changing(x = list(cap = table)))
  ),
  mortality = list(
    data.frame(ratio = 0.9, lower = 0.85, upper = 0.95),
    function(table) list(with_levels(), changing(death = list(mortality = table)))
  ),
  curve = list(
    data.frame(exposure = c(10, 20, 30), rr = c(1, 1.5, 2), lower = c(1, 1.25, 1.6), upper = c(1, 1.8, 2.5)),
    function(table) list(with_values(table), changing(x = list(shift = -2)))
  ),
  "trend in exposure" = list(
    data.frame(change = 1, lower = 0, upper = 2),
    function(table) {
      trend <- hia_trend("exposure", table, risk_factor = "x")
      held <- hia_scenario("policy", list(x = list(cap = 22)), hold = TRUE)
      list(with_values(trends = trend, calibrate = "yearly"), held)
    }
  ),
  "short event" = list(
    data.frame(rate = 0.1, lower = 0.08, upper = 0.125),
    function(table) {
      names(table) <- sub("(lower|upper)", "rate_\\1", names(table))
      inputs <- with_levels()$inputs
      falls <- hia_event("falls", data.frame(table, fatal_fraction = 0.2))
      risk <- hia_rr("x", "falls", data.frame(level = "yes", rr = 2))
      list(hia_model(inputs$population, inputs$risk_factors, falls, risk), quitting)
    }
  ),
  trend = list(
    data.frame(change = -0.05, lower = -0.08, upper = -0.02),
    function(table) list(with_levels(trends = hia_trend("mortality", table), birthdays = "spread"), quitting)
  )
)

for (name in names(uncertain_tables)) {
  test_that(paste("the limits of a", name, "reach the result"), {
    table <- uncertain_tables[[name]][[1]]
    study <- uncertain_tables[[name]][[2]]
    swings <- summary(do.call(hia_sensitivity, c(study(table), years = 3, n = 20, seed = 1)))
    typed <- table[seq_len(ncol(table) - 2)]
    typed[[ncol(typed)]] <- table$upper
    impact <- hia_impact(do.call(hia_run, c(study(typed), years = 3, n = 20, seed = 1)))
    expect_equal(swings$high, impact$value, tolerance = 1e-6)
    expect_gt(swings$swing[1], 1e-3)
  })
}
