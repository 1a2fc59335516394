# Seeds depend on these names. They are those of release 1.

test_that("the main model's inputs keep their names", {
  spread <- function(...) data.frame(..., se = 0.01)
  people <- hia_population(
    data.frame(age = 0:100, sex = "female", size = 100, mortality = 0.1, mortality_se = 0.01),
    births = spread(year = 2025, births = 100)
  )
  smoking <- hia_compound(
    "smoking \"now\"", spread(level = c("no", "yes"), prevalence = c(0.7, 0.3)), "yes",
    spread(duration = 0:1, prevalence = c(0.6, 0.4)), spread(from = "yes", to = "no", probability = 0.1)
  )
  bmi <- hia_continuous("bmi", data.frame(mean = 26, mean_se = 1, sd = 4), 22, drift = spread(drift = 0.1))
  trends <- list(
    hia_trend("excess_mortality", spread(change = -0.01), "ihd"), hia_trend("other_mortality", spread(change = -0.01)),
    hia_migration(spread(age = "0+", sex = "female", migrants = 1))
  )
  risk <- hia_rr("bmi", "ihd", spread(rr = 1.1))
  model <- hia_model(people, list(smoking, bmi), small_disease(incidence_se = 0.01), risk, trends = trends)
  care <- hia_scenario("care", list(ihd = list(incidence = spread(ratio = 0.8))))
  valuation <- hia_valuation(hia_cost(spread(cost = -5), of = "ihd"), hia_utility(spread(utility = 0.8)))
  expect_setequal(hia_uncertain_inputs(model, care, valuation)$input, c(
    "population: mortality", "births", "prevalence of risk factor smoking \\now\\: yes",
    "transitions of risk factor smoking \\now\\: yes to no", "durations of risk factor smoking \\now\\: 1",
    "distribution of risk factor bmi: mean", "drift of risk factor bmi", "disease ihd: incidence",
    "relative risk from bmi to ihd", "trend in excess mortality of ihd", "trend in other mortality", "migration",
    "incidence of ihd in scenario care", "cost ihd per year", "utility background"
  ))
})

test_that("PopMod's and the pathways' inputs keep their names", {
  disease <- data.frame(prevalence = 0.1, incidence = 0.1, incidence_se = 0.01, case_fatality = 0)
  ratio <- data.frame(multiplier = 1.2, se = 0.1)
  popmod <- popmod_model(small_people(), list(a = disease, b = disease), ratio, list(a = list(incidence = ratio)))
  care <- popmod_scenario("care", list(a = list(incidence = ratio)), data.frame(coverage = 0.5, se = 0.1))
  expect_setequal(hia_uncertain_inputs(popmod, care)$input, c(
    "disease a: incidence", "disease b: incidence", "overlap$multiplier", "ratios$a$incidence$with_vs_without",
    "incidence of a in scenario care", "coverage in scenario care"
  ))
  pathway <- checkpointed_analyses()$pathway
  effects <- data.frame(from = "ill", to = "dead", hazard_ratio = 0.5, se = 0.05)
  drug <- pathway_treatment("drug", data.frame(uptake = 0.5, se = 0.1), effects)
  expect_setequal(hia_uncertain_inputs(pathway[[1]], list(a = list(drug)))$input, c(
    "hazard: ill to dead, weibull: shape", "uptake of drug: every state", "effect of drug: ill to dead"
  ))
})

test_that("each risk factor's trend is an input of its own", {
  factors <- lapply(c("a", "b"), hia_continuous, data.frame(mean = 20, sd = 4), 10)
  change <- data.frame(change = 0.1, se = 0.02)
  trends <- lapply(c("a", "b"), function(name) hia_trend("exposure", change, risk_factor = name))
  model <- hia_model(small_people(), factors, trends = trends)
  expect_equal(hia_uncertain_inputs(model)$input, c("trend in exposure of a", "trend in exposure of b"))
})
