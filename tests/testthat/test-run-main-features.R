skip_if_not_installed("Matrix")

# The exact engine equals the oracle, and the microsimulation is within its error of both.
expect_engines <- function(model, scenarios, years = 4, solver = year_by_expm, tolerance = 1e-10, reference = TRUE) {
  exact <- short_run(model, scenarios, years, method = "exact", detail = "start_level")
  for (name in c(if (reference) "reference", names(exact$scenarios))) {
    oracle <- oracle_run(model, exact$scenarios[[name]], years, solver)
    for (key in list(NULL, "level", "start_level")) {
      expect_as_oracle(exact, oracle, name, c("year", "sex", "age", key), tolerance)
    }
  }
  simulated <- short_run(model, scenarios, years, method = "microsim", n = 1e5)
  by <- c("year", "sex", "level")
  expected <- hia_counts(exact, by)$value
  expect_all_near(hia_counts(simulated, by)$value, expected, 0.02, pmax(expected, 1))
  # Eight seeds estimate the error well enough to judge one run by.
  error <- sqrt(rowMeans(vapply(2:9, function(seed) {
    hia_impact(short_run(model, scenarios, years, seed, method = "microsim", n = 200))$se^2
  }, hia_impact(exact)$se)))
  found <- hia_impact(short_run(model, scenarios, years, method = "microsim", n = 200))
  expect_all_near(found$value, hia_impact(exact)$value, 4.5, error + 1e-10)
}

both_changes <- list(smoking = c(fewer_smokers$smoking, more_quitting$smoking))

men <- function(...) toy_model(..., ages = 60:61, sexes = "male")

test_that("given and net transitions, and risks between diseases by age and sex, are followed", {
  expect_engines(toy_model(), hia_scenario("fewer", fewer_smokers))
  expect_engines(toy_model(transitions = "net"), hia_scenario("quit", more_quitting))
})

test_that("success and targets mix a policy with the reference", {
  expect_engines(toy_model(), list(
    hia_scenario("some", both_changes, success = 0.4, ages = c(61, 70), sex = "female"),
    hia_scenario("later", fewer_smokers, ages = c(0, 62), start = 2027)
  ), years = 3, reference = FALSE)
})

timings <- list(
  start = list(start = 2027), `phase-in` = list(start = 2026, phase_in = 3), lag = list(lag = 2),
  `end with return` = list(start = 2026, end = 2027, after = "return"),
  `end with keep` = list(end = 2026, after = "keep"),
  `one year` = list(one_year = TRUE), `one late, lagged year` = list(one_year = TRUE, start = 2026, lag = 1),
  `phase-in past the end` = list(phase_in = 3, end = 2026), `lag and keep` = list(lag = 1, end = 2026, after = "keep"),
  `phase-in, lag and end` = list(start = 2026, phase_in = 2, lag = 1, end = 2027, success = 0.7)
)

for (timing in names(timings)) {
  test_that(paste("a policy's timing is followed:", timing), {
    changes <- list(
      moves = fewer_smokers, transitions = more_quitting, all = c(both_changes, list(a = list(incidence = 0.5)))
    )
    scenarios <- Map(
      function(name, change) do.call(hia_scenario, c(list(name, change), timings[[timing]])), names(changes), changes
    )
    expect_engines(toy_model(ages = 60, sexes = "male"), scenarios, years = 5, reference = FALSE)
  })
}

test_that("each change to a disease is followed", {
  changes <- list(
    incidence = list(a = list(incidence = toy_table(ratio = 0.6 * tilt, ages = 60))),
    fatality = list(b = list(fatality = 0.5)),
    acute = list(a = list(acute_fatality = 0.3)), remission = list(a = list(remission = 2)),
    added = list(b = list(added_remission = toy_table(rate = 0.2 * tilt, ages = 60))),
    all = list(a = list(incidence = 0.8, fatality = 0, acute_fatality = 0.5, remission = 2, added_remission = 0.1))
  )
  timed <- hia_scenario("timed", changes$acute, success = 0.6, phase_in = 2, lag = 1, end = 2026)
  model <- toy_model(diseases = c(a = "mixed", b = "chronic"), ages = 60, sexes = "male")
  expect_engines(model, c(Map(hia_scenario, names(changes), changes), list(timed)))
})

test_that("remission is multiplied before it is added to, in whatever order they are given", {
  changes <- list(added_remission = 0.1, remission = 2)
  scenarios <- list(hia_scenario("x", list(a = changes)), hia_scenario("y", list(a = rev(changes))))
  result <- short_run(men(diseases = c(a = "remitting"), links = list()), scenarios)
  expect_identical(counted(result, "prevalent", scenario = "x"), counted(result, "prevalent", scenario = "y"))
})

toy_trends <- list(
  hia_trend("incidence", toy_table(change = -0.1 * tilt), "a"), hia_trend("remission", 0.2, "a"),
  hia_trend("excess_mortality", data.frame(year = c(2025, 2027), ratio = c(1, 0.5)), "b"),
  hia_trend("other_mortality", -0.05)
)

toy_migration <- hia_migration(
  rbind(toy_table(year = 2025, migrants = 1000 * (tilt - 1)), toy_table(year = 2027, migrants = 80))
)

test_that("trends and migration are followed", {
  policy <- hia_scenario("policy", c(fewer_smokers, list(a = list(incidence = 0.7))), success = 0.5)
  expect_engines(men(diseases = c(a = "mixed", b = "chronic"), trends = toy_trends), policy)
  expect_engines(toy_model(trends = list(toy_migration)), policy)
})

test_that("newborns enter with the exposure of the policy, and the diseases of that exposure", {
  model <- toy_model(births = data.frame(year = 2025:2026, births = c(900, 1200)), ages = 0:1, sexes = "female")
  expect_engines(model, list(
    hia_scenario("now", fewer_smokers),
    hia_scenario("infants", both_changes, ages = c(0, 0), start = 2026, phase_in = 2),
    hia_scenario("brief", fewer_smokers, end = 2026, lag = 1)
  ))
})

test_that("durations grow, restart and carry their risks", {
  expect_engines(toy_model("compound", ages = 60, sexes = "male"), years = 5, list(
    hia_scenario("fewer", both_changes), hia_scenario("timed", both_changes, start = 2026, end = 2027, lag = 1)
  ))
})

test_that("several factors, with mediation, are followed", {
  mediated <- hia_rr("drinking", "b", data.frame(level = "heavy", rr = 3), mediation = 0.4)
  model <- men(factors = list(drinking), risks = list(mediated, drinking_risk("death", 1.3), drinking_risk("a", 1.5)))
  sober <- list(drinking = list(prevalence = data.frame(level = c("light", "heavy"), prevalence = c(0.9, 0.1))))
  expect_engines(
    model, list(hia_scenario("sober", sober), hia_scenario("both", c(sober, both_changes), end = 2026)), years = 3
  )
  plain <- men(
    factors = list(drinking),
    risks = list(drinking_risk("b", 2.2), drinking_risk("death", 1.3), drinking_risk("a", 1.5))
  )
  expect_equal(hia_parameters(model), hia_parameters(plain), tolerance = 1e-12)
})

test_that("all features at once equal the solution of the differential equations", {
  skip_if_not_installed("deSolve")
  model <- toy_model(
    "compound", c(a = "mixed", b = "chronic", c = "fatal"), list(c("a", "b"), c("b", "c"), c("c", "b")),
    factors = list(drinking), risks = list(drinking_risk("c", 2), drinking_risk("disability", 1.2)),
    trends = c(toy_trends, list(toy_migration)), ages = 60, sexes = "female"
  )
  policy <- hia_scenario(
    "policy", c(both_changes, list(c = list(fatality = 0.5))), 0.8, phase_in = 2, lag = 1, end = 2026
  )
  expect_engines(model, policy, years = 3, solver = year_by_ode, tolerance = 1e-8)
})

test_that("counts by combination are the oracle's states", {
  model <- men(diseases = c(a = "cured", b = "fatal", c = "chronic"), links = list(c("b", "a")))
  oracle <- oracle_run(model)
  states <- oracle_states(model$grid)
  counts <- hia_counts(short_run(model, detail = "combinations"), c("year", "level", "combination"))
  expect_setequal(counts$combination, c("none", "a", "a (cured)", "b", "b + a", "b + a (cured)", "c"))
  expected <- vapply(seq_len(nrow(counts)), function(i) {
    members <- strsplit(counts$cluster[i], ", ")[[1]]
    parts <- strsplit(counts$combination[i], " + ", fixed = TRUE)[[1]]
    state <- (members %in% parts) + 2 * (paste(members, "(cured)") %in% parts)
    rows <- oracle$keys$year == counts$year[i] & smoking_levels[oracle$level] == counts$level[i]
    sum(oracle$mass[rows, colSums(t(states[, members]) != state) == 0])
  }, 0)
  expect_all_near(counts$value, expected, 1e-10)
})
