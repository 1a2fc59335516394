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
