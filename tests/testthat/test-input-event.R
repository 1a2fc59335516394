people <- hia_population(toy_table(size = 1000, mortality = 0.02, disability = 0.1, ages = 60:62, sexes = "male"))
attacks <- hia_event("attack", data.frame(rate = 3, fatal_fraction = 0.002, disability_years = 0.01))
years_lived <- function(rate) 3000 * -expm1(-2 * rate) / rate

for (method in c("exact", "microsim")) {
  test_that(paste("events recur, kill and disable as their rates say:", method), {
    policies <- list(
      hia_scenario("fewer", list(attack = list(incidence = 0.5))),
      hia_scenario("milder", list(attack = list(acute_fatality = 0)))
    )
    result <- short_run(hia_model(people, diseases = attacks), policies, years = 2, method = method)
    total <- function(measure) hia_counts(result, NULL, measure)$value
    lived <- years_lived(0.02 - c(0, 0.003, 0.006))
    expect_equal(total("person_years"), lived)
    expect_equal(total("new_cases"), c(3, 1.5, 3) * lived)
    expect_equal(total("prevalent") + total("any_disease"), c(0, 0, 0))
    expect_all_near(total("disabled_years"), (0.07 + c(0.03, 0.015, 0.03)) * lived, 1e-4)
    expect_equal(counted(result, "disabled", "year")[1], 300)

    valuation <- hia_valuation(hia_cost(50, "event", "attack"), discount_costs = 0)
    costs <- as.data.frame(hia_economics(result, valuation))$cost
    expect_equal(costs, 50 * (c(3, 1.5, 3) * lived - 3 * lived[1]))
  })
}

test_that("risk factors and diseases raise an event's rate, also of one that never kills", {
  falls <- hia_event("fall", data.frame(incidence = 0.5))
  frail <- hia_disease("frailty", data.frame(prevalence = 0.2, incidence = 0, excess_mortality = 0))
  steady <- hia_categorical("drinking", drinking$prevalence, "zero")
  risks <- list(drinking_risk("fall", 3), hia_rr("frailty", "fall", data.frame(rr = 2)))
  model <- hia_model(people, steady, list(frail, falls), risks)
  sober <- hia_scenario("sober", list(drinking = list(move = data.frame(from = "heavy", to = "light", share = 1))))
  result <- short_run(model, sober, years = 2)
  expect_equal(counted(result, "new_cases", NULL, disease = "fall"), 0.5 * years_lived(0.02))
  expect_equal(counted(result, "new_cases", NULL, "sober", "fall"), 0.5 * years_lived(0.02) / 1.6)
  expect_identical(summary(model)$process, c("chronic", "short event"))
  expect_identical(unique(hia_check(model)$disease), "frailty")
  expect_identical(hia_reconcile(model, "prevalence")$inputs$diseases[[2]], falls)
})

test_that("events work with groups, yearly calibration and uncertainty", {
  groups <- merge(as.data.frame(people), data.frame(group = c("poor", "rich")))
  gradient <- hia_rr("group", "attack", data.frame(group = c("poor", "rich"), rr = c(2, 1)))
  model <- hia_model(hia_population(groups), diseases = attacks, relative_risks = gradient, calibrate = "yearly")
  result <- short_run(model, years = 2)
  expect_equal(counted(result, "new_cases", "group"), c(4, 2) * years_lived(0.02), tolerance = 1e-6)

  unsure <- hia_event("attack", data.frame(rate = 3, rate_se = 0.3, disability_years = 0.01))
  fewer <- hia_scenario("fewer", list(attack = list(incidence = 0.5)))
  draws <- as.data.frame(hia_uncertainty(hia_model(people, diseases = unsure), fewer, 5, seed = 1, years = 2))
  averted <- draws$value[draws$measure == "cases_averted"]
  expect_gt(stats::sd(averted), 0)
  expect_equal(draws$value[draws$measure == "disability_free_years_gained"], 0.01 * averted)
})

test_that("what needs a lasting state is refused for an event", {
  model <- hia_model(people, diseases = attacks)
  onwards <- hia_rr("attack", "a", data.frame(rr = 2))
  deadlier <- hia_trend("excess_mortality", 0.1, "attack")
  bad <- list(
    "leaves no state" = quote(hia_model(people, list(), list(attacks, toy_disease("a")), onwards)),
    "no excess mortality" = quote(hia_model(people, list(), attacks, trends = deadlier)),
    "does not last" = quote(short_run(model, hia_scenario("care", list(attack = list(fatality = 0.5))))),
    "does not count per year" = quote(hia_economics(short_run(model), hia_valuation(hia_cost(1, "year", "attack")))),
    "short event" = quote(hia_reconcile(attacks)),
    "event" = quote(write_dynamo(model, list(), withr::local_tempdir(), "attacks"))
  )
  for (pattern in names(bad)) expect_refused(eval(bad[[pattern]]), pattern)
  expect_output(print(attacks), "Short event \"attack\"")
})
