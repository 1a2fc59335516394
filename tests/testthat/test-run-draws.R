test_that("a run for gains alone has the gains of a whole run, whatever the policies", {
  people <- hia_population(
    data.frame(age = 0:3, sex = "female", size = 1000, mortality = 0.2), data.frame(year = 2025, births = 900)
  )
  moves <- data.frame(from = c("no", "yes"), to = c("yes", "no"), probability = c(0.1, 0.2))
  smoking <- hia_categorical("smoking", data.frame(level = c("no", "yes"), prevalence = c(0.7, 0.3)), moves)
  disease <- small_disease(prevalence = 0.1, excess_mortality = 0.3, disability_weight = 0.2)
  model <- hia_model(people, smoking, disease, hia_rr("smoking", "ihd", data.frame(level = "yes", rr = 3)))
  moved <- list(
    smoking_at(0), smoking_at(0.5, "more", success = 0.5, ages = c(1, 2)), smoking_at(0.3, "same")
  )
  others <- list(
    smoking_at(0.1, lag = 2), smoking_at(0.1, end = 2026), smoking_at(0.1, hold = TRUE), smoking_at(0.1, start = 2027),
    smoking_at(0.1, phase_in = 2), smoking_at(0.1, ages = c(2, 3), target = "age"),
    hia_scenario("ban", list(ihd = list(incidence = 0.5)))
  )
  settings <- list(years = 5, method = "exact", n = 20, seed = 1, threads = 1, follow_up = TRUE)
  same_gains <- function(scenarios, settings) {
    scenarios <- model_scenarios(model, scenarios)
    result <- run_checked(model, scenarios, c(settings, gains_only = TRUE, by_level = FALSE), threads = 1)
    whole <- run_model(model, scenarios, settings)
    for (horizon in c("run", "lifetime")) {
      expect_equal(hia_impact(result, "year", horizon), hia_impact(whole, "year", horizon), tolerance = 1e-10)
    }
    result
  }
  result <- same_gains(moved, settings)
  expect_true(all(result$arrays$reference$total == 0))
  for (scenario in others) same_gains(list(scenario, moved[[2]]), settings)
  same_gains(moved, replace(settings, "method", "microsim"))
})

test_that("a large model's draws take the shortcut, and equal those that are valued", {
  rates <- data.frame(prevalence = 0.1, incidence = 0.05, excess_mortality = 0.1)
  diseases <- lapply(c("ihd", letters[1:5]), hia_disease, rates)
  model <- small_model(disease = diseases, people = small_people(0.2))
  gains <- as.data.frame(small_analysis(2, model))
  valued <- as.data.frame(small_analysis(2, model, valuation = hia_valuation()))
  expect_equal(gains$value, valued$value[valued$measure %in% gains$measure], tolerance = 1e-10)
})

test_that("each draw of a grouped model equals a model made from its drawn values", {
  people <- hia_population(toy_group_table("people"))
  smoking <- hia_categorical("smoking", toy_group_table("smoking"))
  model_with <- function(link, gradient) {
    gradient$group <- toy_groups
    risks <- list(toy_risk("a", 3), hia_rr("a", "b", link), hia_rr("group", "b", gradient))
    suppressMessages(hia_model(people, smoking, lapply(letters[1:6], toy_disease), risks))
  }
  stated <- model_with(data.frame(rr = 2, se = 0.3), data.frame(rr = c(1.5, 1, 1), se = c(0.2, NA, NA)))
  quitting <- data.frame(from = smoking_levels[3], to = smoking_levels[2], share = 0.5)
  scenario <- hia_scenario("quit", list(smoking = list(move = quitting)))
  valuation <- hia_valuation(hia_cost(100, of = paste("smoking:", smoking_levels[3])))
  analysis <- function(...) hia_uncertainty(stated, scenario, draws = 3, seed = 1, years = 10, ...)
  gains_alone <- analysis(inequality = list())
  valued <- analysis(valuation = valuation)
  drawn <- hia_draws(valued)
  for (draw in drawn$draw) {
    model <- model_with(data.frame(rr = drawn[draw, 2]), data.frame(rr = c(drawn[draw, 3], 1, 1)))
    result <- hia_run(model, scenario, years = 10)
    impact <- hia_impact(result)
    for (draws in list(gains_alone, valued)) {
      own <- is_total(draws$stated) & draws$stated$measure %in% impact$measure
      expect_equal(draws$values[draw, own], impact$value, tolerance = 1e-9)
    }
    cost <- hia_economics(result, valuation)$cost
    expect_equal(hia_economics(valued)$cost[draw, ], cost[1, ], tolerance = 1e-9)
  }
})
