# The analyses whose checkpoints tools/save-checkpoints.R keeps of release 1: each has what is now drawn in another way.

checkpointed_analyses <- function() {
  effect <- list(ihd = list(incidence = data.frame(ratio = 0.8, lower = 0.7, upper = 0.9)))
  both <- list(hia_scenario("most", effect, success = 0.9), hia_scenario("all", effect))
  valuation <- hia_valuation(hia_cost(data.frame(cost = 900, se = 100), of = "ihd"), threshold = 1000)
  bmi <- hia_continuous("bmi", data.frame(mean = 26, sd = 4), 22)
  risk <- hia_rr("bmi", "ihd", data.frame(rr = 1.1, se = 0.02))
  diet <- hia_scenario("diet", list(bmi = list(shift = -1)))
  disease <- data.frame(prevalence = 0, incidence = 0.1, incidence_se = 0.01, case_fatality = 0.1)
  multiplier <- list(ihd = list(incidence = data.frame(multiplier = 0.6, se = 0.1)))
  weibull <- data.frame(
    from = "ill", to = "dead", family = "weibull", clock = "state", shape = 1.2, shape_se = 0.1, scale = 3
  )
  drug <- pathway_treatment("drug", 1, data.frame(from = "ill", to = "dead", hazard_ratio = 0.5, se = 0.05))
  list(
    effect = list(small_model(), both, years = 2, valuation = valuation),
    microsim = list(hia_model(small_people(), bmi, small_disease(), risk), diet, years = 2, n = 50),
    popmod = list(
      popmod_model(small_people(), list(ihd = disease)),
      list(popmod_scenario("a", multiplier), popmod_scenario("b", multiplier)),
      years = 2
    ),
    pathway = list(
      pathway_model(weibull), list(drug = list(drug)),
      patients = data.frame(age = 60, sex = "male", state = "ill", n = 200), years = 5
    )
  )
}
