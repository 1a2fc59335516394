spread <- c(0.3, 0.5, 0, 0.2)

moved_and_quitting <- list(smoking = c(fewer_smokers$smoking, more_quitting$smoking))

test_that("a ratio on mortality follows a life table, under every timing", {
  expect_ratios <- function(ratios, mortality, ...) {
    found <- survival_under(plain_model(), list(death = list(mortality = mortality)), ...)
    expect_equal(found, survival_at(base_rate * ratios), tolerance = 1e-12)
  }
  years <- 2025:2032
  expect_ratios(rep(0.8, 8), 0.8)
  path <- data.frame(year = c(2027, 2031), ratio = c(0.9, 0.5))
  on_path <- c(1, 1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.5)
  expect_ratios(on_path, path)
  expect_ratios(ifelse(years <= 2029, on_path, 1), path, end = 2029)
  expect_ratios(c(1, 1, on_path[1:6]), path, lag = 2)
  expect_ratios(exp(arrived(log(on_path), spread)), path, lag = spread)
  expect_ratios(0.5^arrived(years <= 2027, spread), 0.5, lag = spread, end = 2027)
  expect_ratios(ifelse(60:67 %in% 62:64, 0.5, 1), 0.5, ages = c(62, 64), target = "age")
  expect_ratios(0.5^arrived(60:67 %in% 62:64, spread), 0.5, ages = c(62, 64), target = "age", lag = spread)
  phased <- survival_under(plain_model(), list(death = list(mortality = 0.5)), 0.6, phase_in = 2, lag = spread)
  stage <- function(start) survival_at(base_rate * 0.5^arrived(years >= start, spread))
  expect_equal(phased, 0.4 * stage(Inf) + 0.3 * stage(2025) + 0.3 * stage(2026), tolerance = 1e-12)
})

test_that("each sex is interpolated between its own years", {
  people <- hia_population(toy_table(size = 1, mortality = base_rate, ages = 60))
  ratios <- data.frame(sex = c("male", "male", "female"), year = c(2025, 2027, 2026), ratio = c(1, 0.5, 0.8))
  result <- short_run(hia_model(people), hia_scenario("x", list(death = list(mortality = ratios))), 3)
  expected <- c(survival_at(base_rate * c(1, 0.75, 0.5)), survival_at(base_rate * c(1, 0.8, 0.8)))
  expect_equal(counted(result, "alive", c("sex", "year"), "x"), expected)
})

test_that("a ratio on mortality scales every way to die", {
  model <- toy_model(diseases = c(a = "mixed", b = "fatal"), pace = 1e-4)
  result <- short_run(model, hia_scenario("x", list(death = list(mortality = 0.7))), 1)
  ratio <- function(measure) counted(result, measure, NULL, "x") / counted(result, measure, NULL)
  expect_all_near(counted(result, "deaths", "year", "x")[1], 0.7 * counted(result, "deaths", "year")[1], 1e-4)
  expect_all_near(ratio("new_cases"), 1, 1e-4)
  cured <- counted(result, "new_cured", "year", "x")[1] / counted(result, "new_cases", "year", "x", "a")[1]
  fatal <- counted(result, "new_cured", "year")[1] / counted(result, "new_cases", "year", disease = "a")[1]
  expect_gt(cured / fatal, 1.06)
})

# Survivors by level, when everyone of a level gets the death rate in `rates` [year, level].
by_markov <- function(rates, moves, shares = plain_shares) {
  alive <- rbind(shares)
  for (t in seq_len(nrow(rates))) alive <- rbind(alive, (alive[t, ] * exp(-rates[t, ])) %*% moves)
  unname(alive)
}

# Death rates by the level that people would have had, when smokers have this share of the effect of quitting.
rates_when <- function(effect) {
  cbind(plain_rates[1], plain_rates[2], plain_rates[3] * (plain_rates[2] / plain_rates[3])^effect)
}

test_that("a held move keeps the same people moved, while a one-off move fades", {
  moves <- transition_matrix(smoking_moves())
  model <- plain_smokers(smoking_moves())
  mixed <- function(effect) {
    rowSums(0.6 * by_markov(rates_when(0 * effect), moves) + 0.4 * by_markov(rates_when(effect), moves))
  }
  years <- 2025:2032
  expect_equal(survival_under(model, quitting(), hold = TRUE), mixed(rep(1, 8)))
  expect_equal(
    survival_under(model, quitting(), hold = TRUE, start = 2026, end = 2028, lag = spread),
    mixed(arrived(years %in% 2026:2028, spread))
  )
  expect_equal(survival_under(model, quitting(), hold = TRUE, ages = 62:64, target = "age"), mixed(60:67 %in% 62:64))
  once <- by_markov(rates_when(numeric(8)), moves, plain_shares + c(0, 0.12, -0.12))
  expect_equal(survival_under(model, quitting(), by = c("year", "level")), as.vector(t(once)))
})

test_that("each part of a move that grows and shrinks by year has its own lag", {
  moves <- transition_matrix(smoking_moves())
  shares <- c(0.1, 0.3, 0.5, 0.4, 0.3, 0.2, 0.2, 0.2)
  draws <- seq(0.05, 0.95, 0.1)
  survival <- function(draw, lag) rowSums(by_markov(rates_when(arrived(draw < shares, lag)), moves))
  change <- quitting(c(0.1, 0.5, 0.2), year = c(2025, 2027, 2030))
  long <- c(0.3, 0.2, 0.1, 0.1, 0.1, 0.1, 0.1)
  expected <- rowMeans(vapply(draws, survival, numeric(9), long))
  expect_equal(survival_under(plain_smokers(smoking_moves()), change, lag = long), expected)
  # Without a lag, those who leave the move are taken from all who are in it.
  expected <- rowMeans(vapply(draws, survival, numeric(9), 1))
  expect_all_near(survival_under(plain_smokers(smoking_moves()), change), expected, 1e-3)
})

test_that("people who keep a held move then follow the transitions", {
  moves <- transition_matrix(smoking_moves())
  during <- by_markov(rates_when(c(1, 1)), moves)[2, ]
  picked <- c(during[1], sum(during[2:3]), 0)
  after <- 0.4 * by_markov(rates_when(numeric(7)), moves, picked) + 0.6 * by_markov(rates_when(numeric(8)), moves)[-1, ]
  found <- survival_under(plain_smokers(smoking_moves()), quitting(), hold = TRUE, end = 2026, after = "keep")
  expect_equal(found[-1], rowSums(after))
})

test_that("ratios on transitions follow a life table, also by year", {
  ratios <- data.frame(from = c("never", "current"), to = c("current", "former"), ratio = c(0.5, 2))
  changed <- transition_matrix(transform(smoking_moves(), probability = probability * c(0.5, 2, 1, 1)))
  model <- plain_smokers(smoking_moves())
  found <- survival_under(model, list(smoking = list(transition_ratio = ratios)), by = c("year", "level"))
  expect_equal(found, as.vector(t(by_markov(rates_when(numeric(8)), changed))))
  rising <- data.frame(from = "current", to = "former", year = c(2026, 2028), ratio = c(2, 4))
  alive <- plain_shares
  for (quit in 0.15 * c(1:4, 4)) alive <- (alive * exp(-plain_rates)) %*% transition_matrix(smoking_moves(quit))
  found <- survival_under(model, list(smoking = list(transition_ratio = rising)), years = 5, by = c("year", "level"))
  expect_equal(utils::tail(found, 3), as.vector(alive))
})

test_that("changes to a continuous factor match integrals over its distribution", {
  values <- 27 + 4 * stats::qnorm(stats::ppoints(2e4))
  # `exposure` gives the values whose risks people have in year t.
  expect_survival <- function(exposure, change, ..., drift = "zero") {
    hazard <- vapply(1:6, function(t) 1.06^exposure(t), values) * base_rate / mean(1.06^values)
    result <- short_run(plain_weights(drift), hia_scenario("x", list(bmi = change), ...), 6, n = 16000)
    gained <- counted(result, "alive", "year", "x") - counted(result, "alive", "year")
    step <- if (is.data.frame(drift)) drift$drift else 0
    reference <- outer(1.06^values, 1.06^(step * 0:5)) * base_rate / mean(1.06^values)
    alive <- function(hazard) colMeans(exp(-t(apply(hazard, 1, cumsum))))
    expected <- alive(hazard) - alive(reference)
    expect_all_near(gained[-1], expected, 3e-3, max(abs(expected)))
  }
  expect_survival(function(t) 0.9 * values, list(scale = 0.9))
  expect_survival(function(t) pmin(pmax(values, 22), 28), list(cap = 28, floor = 22))
  expect_survival(function(t) values + 2 * (values < 25), list(shift = 2, below = 25))
  expect_survival(function(t) ifelse(values > 25 & values < 30, 0.9 * values + 1, values), list(
    shift = 1, scale = 0.9, above = 25, below = 30
  ))
  regained <- data.frame(year = c(2025, 2028), shift = c(-3, 0))
  loss <- c(3, 2, 1, 0, 0, 0)
  expect_survival(function(t) values - loss[t] * (values > 30), list(shift = regained, above = 30))
  expect_survival(function(t) values - arrived(loss, spread)[t], list(shift = regained), lag = spread)
  rising <- data.frame(drift = 0.5)
  later <- function(t) values + 0.5 * (t - 1)
  change <- list(shift = -3, above = 30)
  expect_survival(function(t) later(t) - 3 * (values > 30), change, drift = rising)
  expect_survival(function(t) later(t) - 3 * (later(t) > 30), change, hold = TRUE, drift = rising)
  expect_survival(
    function(t) later(t) + arrived(-1 - 0.5 * 0:5, spread)[t], list(shift = -1, drift = "zero"),
    lag = spread, drift = rising
  )
})

test_that("two ways of saying a policy give the same result", {
  for (kind in c("categorical", "compound")) {
    model <- toy_model(kind, births = data.frame(year = 2025, births = 900), ages = 0:2)
    same <- function(a, b) expect_same_gains(model, a, b)
    shares <- smoking_shares(ages = 0:2)
    quitters <- 0.4 * shares$prevalence[shares$level == "current"]
    shares$prevalence <- shares$prevalence + as.vector(rbind(0, quitters, -quitters))
    new_shares <- list(smoking = list(prevalence = shares))
    same(list(changes = quitting()), list(changes = new_shares))
    same(list(changes = quitting(), hold = TRUE), list(changes = new_shares, hold = TRUE))
    same(list(changes = quitting(), hold = TRUE), list(changes = quitting(1), hold = TRUE, success = 0.4))
    same(list(changes = quitting(), hold = TRUE, start = 2027), list(changes = quitting(year = 2027)))
    same(list(changes = moved_and_quitting, lag = 2), list(changes = moved_and_quitting, lag = c(0, 0, 1, 0)))
    same(list(changes = moved_and_quitting), list(changes = moved_and_quitting, lag = c(1, 0)))
    same(list(changes = fewer_smokers, one_year = TRUE), list(changes = fewer_smokers, hold = TRUE, end = 2025))
    by_age <- quitting(c(0.4, 0), age = c("1", "2+"))
    same(list(changes = by_age, hold = TRUE), list(changes = quitting(), hold = TRUE, ages = 1, target = "age"))
    doubled <- list(smoking = list(transition_ratio = data.frame(from = "current", to = "former", ratio = 2)))
    same(list(changes = doubled), list(changes = list(smoking = list(transitions = smoking_moves(0.3)))))
    still <- toy_model(kind, transitions = "zero")
    lagged <- list(changes = quitting(), lag = spread)
    expect_same_gains(still, lagged, c(lagged, hold = TRUE))
  }
  scaled <- toy_values(list(mean = 0.9 * 26, sd = 0.9 * 4))
  for (kind in c("normal", "lognormal")) {
    expect_same_gains(
      toy_model(kind), list(changes = list(smoking = list(scale = 0.9)), hold = TRUE),
      list(changes = list(smoking = list(distribution = scaled)), hold = TRUE),
      n = 50, tolerance = 1e-8
    )
  }
})

test_that("the microsimulation agrees with the exact engine on every kind of schedule", {
  ratios <- data.frame(from = "current", to = "former", year = c(2025, 2028), ratio = c(1.5, 3))
  sober <- list(drinking = list(move = data.frame(from = "heavy", to = "light", share = 0.5)))
  scenarios <- list(
    hia_scenario("held", c(fewer_smokers, sober), hold = TRUE),
    hia_scenario("path", quitting(c(0.2, 0.8, 0.1), year = c(2025, 2027, 2029)), lag = spread, phase_in = 2),
    hia_scenario("ages", quitting(), ages = c(61, 62), target = "age", lag = 1),
    hia_scenario("kept", fewer_smokers, hold = TRUE, end = 2026, after = "keep", lag = spread),
    hia_scenario("flows", list(smoking = c(quitting()$smoking, list(transition_ratio = ratios))), end = 2028),
    hia_scenario("lagged", c(moved_and_quitting, list(death = list(mortality = 0.9))), lag = spread, end = 2027)
  )
  for (kind in c("categorical", "compound")) {
    model <- toy_model(kind, factors = list(drinking), risks = list(drinking_risk("a", 2)), ages = 60, sexes = "male")
    exact <- short_run(model, scenarios, 6, method = "exact")
    simulated <- short_run(model, scenarios, 6, method = "microsim", n = 2e4)
    expect_all_near(hia_impact(simulated)$value, hia_impact(exact)$value, 0.02, pmax(abs(hia_impact(exact)$value), 5))
    levels <- function(result) hia_counts(result, c("year", "level"), "alive")$value
    expect_all_near(levels(simulated), levels(exact), 0.02, pmax(levels(exact), 100))
  }
})

test_that("a policy's ratios and moves come on top of a reference that is calibrated yearly, with a trend", {
  inputs <- plain_smokers(smoking_moves())$inputs
  model <- hia_model(
    inputs$population, inputs$risk_factors, list(), inputs$relative_risks,
    trends = list(hia_trend("mortality", -0.1)), calibrate = "yearly"
  )
  hazards <- function(...) -diff(log(survival_under(model, ...)))
  reference <- hazards()
  expect_all_near(reference, base_rate * 0.9^(0:7), 0.02)
  lagged <- hazards(list(death = list(mortality = 0.5)), lag = spread)
  expect_all_near(lagged / reference, 0.5^arrived(rep(1, 8), spread), 0.02)
  held <- function(...) list(..., hold = TRUE)
  expect_same_gains(model, held(changes = quitting()), held(changes = quitting(1), success = 0.4))
})

test_that("a lag delays a policy's transitions, and not the reference's trend in them", {
  inputs <- plain_smokers(smoking_moves())$inputs
  quits <- data.frame(from = "current", to = "former", change = 0.05)
  rising <- hia_trend("transitions", quits, risk_factor = "smoking")
  model <- hia_model(inputs$population, inputs$risk_factors, list(), inputs$relative_risks, trends = list(rising))
  restated <- list(smoking = list(transitions = smoking_moves()))
  expect_identical(survival_under(model, restated, lag = spread), survival_under(model))
  ratios <- data.frame(from = "current", to = "former", year = c(2025, 2027), ratio = c(2, 4))
  alive <- rbind(plain_shares)
  for (quit in 0.15 * 1.05^(0:7) * c(1, 1, 2, 3, 4, 4, 4, 4)) {
    alive <- rbind(alive, (alive[nrow(alive), ] * exp(-plain_rates)) %*% transition_matrix(smoking_moves(quit)))
  }
  expect_equal(survival_under(model, list(smoking = list(transition_ratio = ratios)), lag = 2), unname(rowSums(alive)))
})
