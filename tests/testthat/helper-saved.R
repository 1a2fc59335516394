# What tools/save-objects.R keeps of a release, and what a user reads from it.

objects_to_save <- function() {
  policy <- list(hia_scenario("fewer", fewer_smokers, success = 0.8, start = 2026))
  model <- toy_model("compound", c(a = "mixed", b = "chronic"), sexes = "male")
  continuous <- toy_model("lognormal", sexes = "female")
  popmod <- popmod_interacting(ages = 0:2)
  treatment <- list(popmod_scenario("care", list(a = list(case_fatality = 0.7))))
  drug <- list(drug = list(halving(to = "ill")))
  valuation <- hia_valuation(list(hia_cost(100, per = "year", of = "a")))
  result <- short_run(model, policy, detail = "start_level")
  list(
    model = model, policy = policy, result = result, valuation = valuation, continuous = continuous,
    simulated = short_run(continuous, hia_scenario("less", list(smoking = list(shift = -1))), n = 20),
    economics = hia_economics(result, valuation), consistency = hia_consistency(model), check = hia_check(model),
    uncertainty = small_analysis(), sensitivity = hia_sensitivity(small_model(), smoking_at(0), years = 1, seed = 1),
    popmod = popmod, treatment = treatment, popmod_result = popmod_run(popmod, treatment, 2, follow_up = FALSE),
    pathway = looping_pathway(), drug = drug,
    pathway_result = pathway_run(looping_pathway(), pathway_cohort(20), drug, seed = 1)
  )
}

# Nothing here depends on how random numbers are drawn, which a release may improve.
read_saved <- function(saved) {
  tables <- lapply(Filter(is.object, saved[names(saved) != "valuation"]), as.data.frame)
  results <- saved[c("result", "simulated", "popmod_result", "pathway_result")]
  again <- short_run(saved$model, saved$policy)
  c(tables, list(
    impact = lapply(results, hia_impact), expectancy = hia_expectancy(saved$result),
    by_start = hia_counts(saved$result, "start_level"), intervals = summary(saved$uncertainty),
    run_again = hia_counts(again), valued_again = as.data.frame(hia_economics(again, saved$valuation)),
    estimated_again = hia_parameters(do.call(hia_model, saved$continuous$inputs)),
    popmod_again = hia_impact(popmod_run(saved$popmod, saved$treatment, 2, follow_up = FALSE)),
    pathway_again = names(summary(pathway_run(saved$pathway, pathway_cohort(20), saved$drug, seed = 1)))
  ))
}
