# One disease and a policy that acts on nothing else, so that the main model and a one-state pathway must agree.
linked <- local({
  ages <- 50:100
  background <- 0.004 * 1.09^(ages - 50)
  population <- hia_population(data.frame(age = ages, sex = "female", size = 1e4, mortality = background + 0.1 * 0.08))
  disease <- hia_disease("ihd", data.frame(prevalence = 0.1, incidence = 0.02, excess_mortality = 0.08))
  policy <- hia_scenario("policy", list(ihd = list(incidence = 0.7)))
  edge <- data.frame(from = "ill", to = "dead", family = "piecewise")
  list(
    population = population, disease = disease,
    projection = hia_run(hia_model(population, diseases = list(disease)), list(policy), years = 15),
    model = pathway_model(data.frame(edge, age = ages, rate = background + 0.08))
  )
})

test_that("patients follow the projected cases by year, age and state", {
  patients <- pathway_patients(linked$projection, "ihd", c(a = 0.25, b = 0.75), n = 20000, seed = 1)
  for (by in c("year", "age")) {
    cases <- subset(hia_counts(linked$projection, by, "new_cases"), scenario == "reference")$value
    drawn <- rowsum(patients$case_weight, floor(patients[[if (by == "age") "age" else "time"]]))
    expect_equal(as.vector(drawn), cases, tolerance = 0.02)
  }
  expect_equal(mean(patients$state == "a"), 0.25, tolerance = 1e-3)
  expect_identical(
    pathway_patients(linked$population, linked$disease, "a", years = 3, seed = 1),
    pathway_patients(linked$projection, "ihd", "a", years = 3, seed = 1)
  )
})

test_that("a population and its incidence give the cases of the closed form", {
  population <- hia_population(data.frame(age = 60, sex = "male", size = 1e5, mortality = 0.03))
  patients <- pathway_patients(population, data.frame(incidence = 0.02), "ill", years = 5, seed = 1)
  expect_equal(sum(patients$case_weight), 1e5 * 0.02 / 0.05 * (1 - exp(-0.25)), tolerance = 1e-3)
  expect_equal(patients$age - patients$time, rep(60, nrow(patients)))
  expect_refused(pathway_patients(population, data.frame(incidence = 0), "ill"), "no new cases")
  expect_refused(pathway_patients(population, data.frame(incidence = 0.1), c(a = 60, b = 40)), "add up to 100")
  expect_refused(pathway_patients(linked$projection, "stroke", "ill"), "`disease` must be")
  expect_refused(pathway_patients(linked$projection, "ihd", "ill", years = 16), "from 1 to 15")
})

test_that("prevention gains what the main model says, and combines with treatment", {
  prevention <- pathway_prevention(linked$projection, "ihd", "policy")
  drug <- halving(from = "ill")
  patients <- pathway_patients(linked$projection, "ihd", "ill", n = 1e5, seed = 1)
  scenarios <- list(policy = prevention, drug = drug, both = list(drug, prevention))
  result <- pathway_run(linked$model, patients, scenarios, years = 15, seed = 1, summary_only = TRUE)
  impact <- hia_impact(result)
  main <- hia_impact(linked$projection)
  for (name in c("life_years_gained", "deaths_averted", "cases_averted", "disease_free_years_gained")) {
    expect_equal(subset(impact, measure == name)$value[1], subset(main, measure == name)$value, tolerance = 0.02)
  }
  gained <- subset(impact, measure == "life_years_gained")$value
  expect_equal(diff(pathway_life_years(result)$life_years[1:2]), gained[1])
  expect_true(gained[3] > max(gained[1:2]) && gained[3] < sum(gained[1:2]))
  expect_output(print(prevention), "new cases of ihd in 15 years")
  expect_silent(ggplot2::ggplot_build(plot(prevention)))
})

test_that("prevention over whole lives needs the cases of whole lives", {
  scenarios <- list(policy = pathway_prevention(linked$projection, "ihd", "policy"))
  run <- function(patients, ...) pathway_run(linked$model, patients, scenarios, seed = 1, ...)
  draw <- function(...) pathway_patients(linked$projection, "ihd", "ill", seed = 1, ...)
  expect_warning(run(draw(n = 1000)), "only postpones")
  gained <- hia_impact(expect_silent(run(draw(n = 1e5, follow_up = TRUE))), horizon = "lifetime")$value[1]
  expect_equal(gained, hia_impact(linked$projection, horizon = "lifetime")$value[1], tolerance = 0.02)
  expect_refused(run(pathway_cohort(5, "ill", sex = "f")), "acts on new cases")
  expect_refused(run(pathway_cohort(5, "ill", time = 1)), "no male cases")
})

test_that("with groups, each has its own patients, averted cases and death rate", {
  people <- expand.grid(age = 50:104, sex = "male", group = c("poor", "rich"), size = 1000)
  population <- hia_population(transform(people, mortality = ifelse(group == "poor", 0.1, 0.05)))
  disease <- hia_disease("ihd", data.frame(prevalence = 0, incidence = 0.02, excess_mortality = 0))
  ratios <- data.frame(group = c("poor", "rich"), ratio = c(0.5, 1))
  policy <- hia_scenario("policy", list(ihd = list(incidence = ratios)))
  projection <- hia_run(hia_model(population, diseases = list(disease)), list(policy), years = 2)
  patients <- pathway_patients(projection, "ihd", "ill", n = 20000, seed = 1)
  prevention <- pathway_prevention(projection, "ihd", "policy")
  expect_equal(unique(prevention$mortality[c("group", "rate")])$rate, c(0.1, 0.05))
  model <- constant_pathway("ill", "dead", 0.2)
  run <- function(patients) pathway_run(model, patients, list(p = prevention), 2, seed = 1)
  averted <- function(result) subset(hia_impact(result, by = "group"), measure == "cases_averted")$value
  expect_equal(averted(expect_silent(run(patients))), averted(projection), tolerance = 1e-3)
  expect_refused(run(patients[names(patients) != "group"]), "\"group\"")
})

test_that("a prevention reads the population's own bands as the model did, and says when it reaches nobody", {
  bands <- data.frame(age = c("50-59", "60-79", "80+"), sex = "male", size = 1000, mortality = c(0.01, 0.04, 0.2))
  disease <- hia_disease("ihd", data.frame(prevalence = 0, incidence = 0.02, excess_mortality = 0))
  policy <- hia_scenario("policy", list(ihd = list(incidence = 0.5)), start = 2027)
  model <- hia_model(hia_population(bands, interpolation = "step"), diseases = list(disease), start_year = 2025)
  projection <- hia_run(model, list(policy), years = 4)
  prevention <- function(...) pathway_prevention(projection, "ihd", "policy", ...)
  expect_equal(prevention(bands[-3]), prevention())
  expect_warning(prevention(bands[1:2, -3]), "ends at age 79")
  patients <- pathway_patients(projection, "ihd", "ill", years = 2, seed = 1)
  expect_warning(pathway_run(constant_pathway("ill", "dead", 1), patients, list(p = prevention()), 2), "reaches nobody")
})

test_that("preventions that cannot share a run are refused", {
  population <- hia_population(data.frame(age = 50:104, sex = "male", size = 1000, mortality = 0.05))
  disease <- hia_disease("ihd", data.frame(prevalence = 0, incidence = 0.02, excess_mortality = 0))
  policy <- hia_scenario("policy", list(ihd = list(incidence = 0.5)))
  projection <- hia_run(hia_model(population, diseases = list(disease)), list(policy), years = 1)
  prevention <- function(...) pathway_prevention(projection, "ihd", "policy", ...)
  run <- function(..., to = "dead") {
    pathway_run(constant_pathway("ill", to, 1), pathway_cohort(1, "ill", time = 0.5), list(...), years = 1)
  }
  expect_refused(run(reference = prevention()), "too many preventions")
  expect_refused(run(a = prevention(), b = prevention(data.frame(mortality = 1))), "differ in their `mortality`")
  expect_refused(run(a = prevention(), to = "Without disease"), "Rename the model's")
})

test_that("a scenario with cases where the reference has none is refused", {
  leaving <- data.frame(from = "exposed", to = "safe", probability = 1)
  hazard <- hia_categorical("hazard", data.frame(level = c("exposed", "safe"), prevalence = 1:0), leaving)
  risk <- hia_rr("hazard", "ihd", data.frame(level = c("exposed", "safe"), rr = 1:0))
  model <- hia_model(linked$population, hazard, linked$disease, risk)
  projection <- short_run(model, hia_scenario("stay", list(hazard = list(transitions = "zero"))), years = 2)
  expect_refused(pathway_prevention(projection, "ihd", "stay"), "where the reference has none")
})
